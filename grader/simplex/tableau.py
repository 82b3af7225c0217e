"""A system of equations, its tableau at each basis, and the pivot from one to the next."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from grader.display import Displayed
from grader.errors import InputError
from grader.simplex.bigm import Value, magnitude
from grader.simplex.matrices import ZERO, Basis, Column, Matrix, Rational, Row, Vector, eliminate
from grader.simplex.problem import Sense

Key = TypeVar("Key")


def argmins(values: Mapping[Key, Value]) -> list[Key]:
    if len(values) < 2:
        return list(values)
    least = min(values.values())
    return [key for key, value in values.items() if value == least]


def _named(name: str, places: Mapping[str, int], verb: str) -> int:
    if name not in places:
        raise InputError(f"{name} cannot {verb} the basis. Choose from {', '.join(places)}.")
    return places[name]


class State(ABC):
    """What a basis determines. The solver, the generator and the marker all ask it these questions.

    `reduced_costs` are c_j − z_j in the problem's own sense, whatever a textbook prints.
    """

    __slots__ = ()

    sense: Sense
    columns: tuple[str, ...]
    basis: Basis
    rhs: Vector
    reduced_costs: tuple[Value, ...]
    objective: Value

    @abstractmethod
    def column(self, column: Column) -> Vector:
        """B⁻¹A_j."""

    @abstractmethod
    def row(self, row: Row) -> Vector:
        """One row of B⁻¹A."""

    @abstractmethod
    def pivot(self, row: Row, column: Column) -> "State":
        """The state after `column` enters in position `row`; any non-zero entry will do."""

    @property
    @abstractmethod
    def tableau(self) -> "Tableau":
        """This state with every entry worked out."""

    @property
    def basic_names(self) -> tuple[str, ...]:
        return tuple([self.columns[column] for column in self.basis])

    @property
    def nonbasic(self) -> list[Column]:
        return [column for column in range(len(self.columns)) if column not in self.basis]

    @property
    def point(self) -> Vector:
        """The basic solution, over all columns."""
        values = dict(zip(self.basis, self.rhs))
        return tuple([values.get(column, ZERO) for column in range(len(self.columns))])

    def direction(self, entering: Column) -> Vector:
        """How every variable changes as `entering` grows by one."""
        changes = {basic: -entry for basic, entry in zip(self.basis, self.column(entering))}
        changes[entering] = Rational(1)
        return tuple(changes.get(column, ZERO) for column in range(len(self.columns)))

    def improving(self) -> list[Column]:
        if self.sense == "max":
            return [j for j, cost in enumerate(self.reduced_costs) if cost > ZERO]
        return [j for j, cost in enumerate(self.reduced_costs) if cost < ZERO]

    def ratios(self, entering: Column) -> dict[Row, Rational]:
        """How far `entering` can grow before each row's basic variable reaches zero."""
        column = self.column(entering)
        return {row: self.rhs[row] / entry for row, entry in enumerate(column) if entry > ZERO}

    def blocking(self, entering: Column) -> list[Row]:
        return argmins(self.ratios(entering))

    def unblocked(self) -> list[Column]:
        """The improving columns that can grow for ever."""
        return [column for column in self.improving() if not self.ratios(column)]

    def infeasible_rows(self) -> list[Row]:
        return [row for row, value in enumerate(self.rhs) if value < ZERO]

    def dual_ratios(self, leaving: Row) -> dict[Column, Value]:
        """The dual simplex method's ratios, over the negative entries of the leaving row."""
        entries = enumerate(self.row(leaving))
        return {j: magnitude(self.reduced_costs[j] / entry) for j, entry in entries if entry < 0}

    def is_feasible(self) -> bool:
        return min(self.rhs, default=ZERO) >= ZERO

    def is_optimal(self) -> bool:
        return self.is_feasible() and not self.improving()

    def is_degenerate(self) -> bool:
        return not all(self.rhs)


@dataclass(frozen=True, slots=True)
class Tableau(State, Displayed):
    """The equations B⁻¹A x = B⁻¹b for one basis, with their reduced costs.

    `places` is the order in which the pivots so far have left the non-basic columns, if any has.
    """

    sense: Sense
    columns: tuple[str, ...]
    basis: Basis
    rows: Matrix
    rhs: Vector
    reduced_costs: tuple[Value, ...]
    objective: Value
    places: tuple[Column, ...] = field(default=(), compare=False, repr=False)

    @property
    def nonbasic_by_place(self) -> list[Column]:
        """The non-basic columns, where each that left the basis took the entering one's place."""
        kept = [column for column in self.places if column not in self.basis]
        return kept + [column for column in self.nonbasic if column not in kept]

    def column(self, column: Column) -> Vector:
        return tuple([row[column] for row in self.rows])

    def row(self, row: Row) -> Vector:
        return self.rows[row]

    @property
    def tableau(self) -> "Tableau":
        return self

    def pivot(self, row: Row, column: Column) -> "Tableau":
        entries, cost = self.column(column), self.reduced_costs[column]
        rows = eliminate(self.rows, entries, row)
        step = self.rhs[row] / entries[row]
        rhs = [value - entry * step for value, entry in zip(self.rhs, entries)]
        rhs[row] = step
        leaving = self.basis[row]
        # A system on its way to a first basis has rows with no basic variable.
        places = self.places or self.nonbasic if leaving >= 0 else ()
        return Tableau(
            self.sense,
            self.columns,
            (*self.basis[:row], column, *self.basis[row + 1 :]),
            rows,
            tuple(rhs),
            tuple([c - cost * a if a else c for c, a in zip(self.reduced_costs, rows[row])]),
            self.objective + cost * step,
            tuple([leaving if each == column else each for each in places]),
        )

    def pivot_on(self, entering: str, leaving: str | None = None) -> "Tableau":
        """The tableau after a pivot on any non-zero entry, which is chosen by its variables' names.

        With no `leaving` variable, the ratio test chooses. Of tied rows it takes the first.
        """
        column = _named(entering, {self.columns[j]: j for j in self.nonbasic}, "enter")
        if leaving is not None:
            row = _named(leaving, {name: i for i, name in enumerate(self.basic_names)}, "leave")
        elif blocking := self.blocking(column):
            row = blocking[0]
        else:
            raise InputError(f"no row limits {entering}: its column has no positive entry.")
        if not self.rows[row][column]:
            raise InputError(f"the entry in row {leaving}, column {entering} is 0, so is no pivot.")
        return self.pivot(row, column)

    def priced(self, costs: Sequence[Value], constant: Value = ZERO) -> "Tableau":
        """The same equations under the objective `costs`, with its basic variables substituted."""
        reduced, objective = tuple(costs), constant
        for column, row, value in zip(self.basis, self.rows, self.rhs):
            if cost := costs[column]:
                reduced = tuple([c - cost * a if a else c for c, a in zip(reduced, row)])
                objective += cost * value
        return self.with_objective(reduced, objective)

    def with_objective(self, reduced_costs: tuple[Value, ...], objective: Value) -> "Tableau":
        if (reduced_costs, objective) == (self.reduced_costs, self.objective):
            return self
        return Tableau(
            self.sense,
            self.columns,
            self.basis,
            self.rows,
            self.rhs,
            reduced_costs,
            objective,
            self.places,
        )

    def with_rows(self, order: Sequence[Row]) -> "Tableau":
        """Only the rows in `order`, in that order."""
        return Tableau(
            self.sense,
            self.columns,
            tuple([self.basis[row] for row in order]),
            tuple([self.rows[row] for row in order]),
            tuple([self.rhs[row] for row in order]),
            self.reduced_costs,
            self.objective,
            self.places,
        )

    def with_columns(self, order: Sequence[Column]) -> "Tableau":
        """Only the columns in `order`, in that order. The basic ones must be among them."""
        return Tableau(
            self.sense,
            tuple([self.columns[column] for column in order]),
            tuple([order.index(column) for column in self.basis]),
            tuple([tuple([row[column] for column in order]) for row in self.rows]),
            self.rhs,
            tuple([self.reduced_costs[column] for column in order]),
            self.objective,
            tuple([order.index(column) for column in self.places if column in order]),
        )

    def rebased(self, basis: Sequence[Column]) -> "Tableau | None":
        """The tableau of `basis`, with its rows in that order; None if it is singular."""
        if len(set(basis)) != len(self.basis):
            return None
        tableau = self
        for column in basis:
            if column not in tableau.basis:
                entries = enumerate(tableau.column(column))
                row = next((i for i, a in entries if a and tableau.basis[i] not in basis), None)
                if row is None:
                    return None
                tableau = tableau.pivot(row, column)
        if tableau.basis == tuple(basis):
            return tableau
        return tableau.with_rows([tableau.basis.index(column) for column in basis])


@dataclass(frozen=True, slots=True)
class System:
    """Optimize c·x + constant subject to Ax = b and x ≥ 0. The artificial columns come last."""

    sense: Sense
    columns: tuple[str, ...]
    matrix: Matrix
    rhs: Vector
    costs: tuple[Value, ...]
    constant: Rational = ZERO
    artificials: tuple[Column, ...] = ()

    def column(self, column: Column) -> Vector:
        return tuple([row[column] for row in self.matrix])

    def basis_matrix(self, basis: Sequence[Column]) -> Matrix:
        return tuple(tuple([row[column] for column in basis]) for row in self.matrix)

    def tableau(self, basis: Sequence[Column]) -> Tableau | None:
        """The tableau of any basis, with its rows in that order; None if it is singular."""
        if len(basis) != len(self.rhs):
            return None
        no_basis = (-1,) * len(basis)
        raw = Tableau(
            self.sense, self.columns, no_basis, self.matrix, self.rhs, self.costs, self.constant
        )
        return raw.rebased(basis)

    def first_tableau(self, basis: Sequence[Column]) -> Tableau:
        """The tableau of a basis whose matrix is the identity."""
        raw = Tableau(self.sense, self.columns, tuple(basis), self.matrix, self.rhs, (), ZERO)
        return raw.priced(self.costs, self.constant)
