"""The state of an iteration: the true one, or one that follows from a student's values."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from grader.simplex.bigm import split
from grader.simplex.matrices import (
    ZERO,
    Column,
    Matrix,
    Rational,
    Row,
    Vector,
    dot,
    inverse,
    product,
    times_vector,
    transposed,
)
from grader.simplex.tableau import System, Tableau, argmins

T = TypeVar("T")
# A row that does not limit the entering variable has no ratio.
Ratios: TypeAlias = tuple[Rational | None, ...]


class RevisedState(NamedTuple):
    """The quantities of one iteration, filled in as the iteration goes on.

    In `nonbasic`, as in `basis`, a pivot's two variables trade places.
    `update` takes B⁻¹ to the next B⁻¹ from the left. `before` is the previous iteration.
    """

    system: System
    basis: tuple[Column, ...]
    nonbasic: tuple[Column, ...]
    inverse: Matrix = ()
    values: Vector = ()
    multipliers: Vector = ()
    reduced_costs: Vector = ()
    entering: Column = -1
    column: Vector = ()
    row: Row = -1
    ratios: Ratios = ()
    step: Rational | None = None
    update: Matrix = ()
    before: "RevisedState | None" = None
    is_true: bool = False

    @classmethod
    def true(cls, system: System, basis: Sequence[Column]) -> "RevisedState | None":
        """The real B⁻¹ and basic values of `basis`; None if it is singular."""
        inverted = inverse(system.basis_matrix(basis)) if len(basis) == len(system.rhs) else None
        if inverted is None:
            return None
        values = times_vector(inverted, system.rhs)
        nonbasic = tuple(column for column in range(len(system.columns)) if column not in basis)
        return cls(system, tuple(basis), nonbasic, inverted, values, is_true=True)

    @property
    def costs(self) -> Vector:
        return tuple([split(cost)[1] for cost in self.system.costs])

    @property
    def basic_costs(self) -> Vector:
        costs = self.costs
        return tuple([costs[column] for column in self.basis])

    @property
    def basic_names(self) -> tuple[str, ...]:
        return tuple([self.system.columns[column] for column in self.basis])

    @property
    def point(self) -> Vector:
        values = dict(zip(self.basis, self.values))
        return tuple(values.get(column, ZERO) for column in range(len(self.system.columns)))

    @property
    def original_column(self) -> Vector:
        """A_j, for the entering variable."""
        return self.system.column(self.entering)

    @property
    def can_pivot(self) -> bool:
        return self.row >= 0 and bool(self.column[self.row])

    @property
    def tableau(self) -> Tableau:
        """This state as a tableau, from which the legal pivots and the outcome can be read."""
        rows, j = product(self.inverse, self.system.matrix), self.entering
        if self.column:
            rows = tuple((*row[:j], entry, *row[j + 1 :]) for row, entry in zip(rows, self.column))
        reduced = self.reduced_costs or self.priced(times_matrix(self.basic_costs, self.inverse))
        costs = tuple([ZERO if j in self.basis else cost for j, cost in enumerate(reduced)])
        system = self.system
        objective = dot(self.basic_costs, self.values) + system.constant
        return Tableau(
            system.sense, system.columns, self.basis, rows, self.values, costs, objective
        )

    def priced(self, multipliers: Vector) -> Vector:
        """c_j − y A_j, for every column."""
        columns = transposed(self.system.matrix) or [()] * len(self.costs)
        return tuple([cost - dot(multipliers, column) for cost, column in zip(self.costs, columns)])

    def pivoted(self) -> "RevisedState":
        """The next basis, with nothing about it worked out yet."""
        basis = (*self.basis[: self.row], self.entering, *self.basis[self.row + 1 :])
        nonbasic = tuple(self.basis[self.row] if j == self.entering else j for j in self.nonbasic)
        before = self._replace(before=None)
        return RevisedState(self.system, basis, nonbasic, before=before, is_true=self.is_true)

    def reordered(self, order: Sequence[Row]) -> "RevisedState":
        """The same state, with the positions of the basis listed in `order`."""

        def listed(entries: tuple[T, ...]) -> tuple[T, ...]:
            return entries and tuple(entries[row] for row in order)

        return self._replace(
            basis=listed(self.basis),
            inverse=listed(self.inverse),
            values=listed(self.values),
            column=listed(self.column),
            ratios=listed(self.ratios),
            row=order.index(self.row) if self.row >= 0 else self.row,
            update=tuple(map(listed, listed(self.update))),
            before=self.before and self.before.reordered(order),
        )


def times_matrix(row: Vector, matrix: Matrix) -> Vector:
    return times_vector(transposed(matrix), row)


def ratios_of(values: Vector, column: Vector) -> Ratios:
    return tuple([value / entry if entry > 0 else None for value, entry in zip(values, column)])


def least(ratios: Ratios) -> Rational | None:
    return min((ratio for ratio in ratios if ratio is not None), default=None)


def least_rows(ratios: Ratios) -> list[Row]:
    return argmins({row: ratio for row, ratio in enumerate(ratios) if ratio is not None})


def moved(values: Vector, column: Vector, row: Row, step: Rational) -> Vector:
    """x_B − θd, with θ itself in the position that the entering variable takes."""
    changed = [value - step * entry for value, entry in zip(values, column)]
    changed[row] = step
    return tuple(changed)
