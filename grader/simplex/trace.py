"""The record of a solve: every basis, and why each pivot was made."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from grader.display import Displayed
from grader.simplex.bigm import Value, weighted_sum
from grader.simplex.factorizations import Inverse, count_nonzeros
from grader.simplex.matrices import (
    Column,
    Matrix,
    Rational,
    Row,
    Vector,
    eliminate,
    eta,
    eta_inverse,
)
from grader.simplex.problem import Problem, Status
from grader.simplex.revised import Revised
from grader.simplex.rules import Rule
from grader.simplex.standard_form import PhaseOne, StandardForm
from grader.simplex.tableau import State, System, Tableau

Method: TypeAlias = Literal["tableau", "dictionary", "revised", "eta", "lu", "dual"]

# rule: the trace's rule chose it. given: the caller did. bland: the fallback after a cycle.
# special: x0's first pivot. drive-out: it removes an artificial that is basic at zero.
Reason: TypeAlias = Literal["rule", "given", "bland", "special", "drive-out"]


class Pivot(NamedTuple):
    row: Row
    column: Column
    reason: Reason = "rule"


@dataclass(frozen=True, slots=True)
class Step(Displayed):
    """One basis, and the pivot that leads away from it (None at the end of a phase).

    `repeats` is the earlier step with the same basis, where this one closes a cycle. `units` are
    the columns in which the system holds an identity, if it is known to.
    """

    phase: int
    system: System
    state: State
    pivot: Pivot | None = None
    repeats: int | None = None
    units: tuple[Column, ...] | None = None

    @property
    def tableau(self) -> Tableau:
        return self.state.tableau

    @property
    def basis(self) -> tuple[str, ...]:
        return self.state.basic_names

    @property
    def entering(self) -> str | None:
        return self.state.columns[self.pivot.column] if self.pivot else None

    @property
    def leaving(self) -> str | None:
        return self.basis[self.pivot.row] if self.pivot else None

    @property
    def ratios(self) -> dict[Row, Rational]:
        return self.state.ratios(self.pivot.column) if self.pivot else {}

    @property
    def basis_inverse(self) -> Matrix:
        if isinstance(self.state, Tableau) and (units := self.units):
            return tuple([tuple([row[j] for j in units]) for row in self.state.rows])
        if isinstance(self.state, Revised):
            return self.state.basis_inverse
        return Inverse.of(self.system.basis_matrix(self.state.basis)).matrix

    @property
    def multipliers(self) -> tuple[Value, ...]:
        """y = c_B B⁻¹."""
        if isinstance(self.state, Tableau) and (units := self.units):
            return tuple([self.system.costs[j] - self.state.reduced_costs[j] for j in units])
        if isinstance(self.state, Revised):
            return self.state.multipliers
        return self.multipliers_from(self.basis_inverse)

    def multipliers_from(self, basis_inverse: Matrix) -> tuple[Value, ...]:
        costs = [self.system.costs[column] for column in self.state.basis]
        return tuple(weighted_sum(costs, column) for column in zip(*basis_inverse))

    def nonzeros(self, basis_inverse: Matrix | None = None) -> dict[str, int]:
        """The non-zeros of B, B⁻¹ and the factors. An eta matrix counts as its one column."""
        return {
            "basis": count_nonzeros(self.system.basis_matrix(self.state.basis)),
            "basis_inverse": count_nonzeros(basis_inverse or self.basis_inverse),
            **(self.state.factors.nonzeros() if isinstance(self.state, Revised) else {}),
        }

    @property
    def eta(self) -> Matrix | None:
        return self.pivot and eta(self.state.column(self.pivot.column), self.pivot.row)

    @property
    def eta_inverse(self) -> Matrix | None:
        return self.pivot and eta_inverse(self.state.column(self.pivot.column), self.pivot.row)


def worked_out(steps: Iterable[Step]) -> Iterator[tuple[Step, Tableau, Matrix]]:
    """Each step with its tableau and B⁻¹, for the price of one pivot a step by any method."""
    following: tuple[Tableau, Matrix] | None = None
    for step in steps:
        tableau, inverse = following or (step.tableau, step.basis_inverse)
        yield step, tableau, inverse
        following = None
        if step.pivot:
            row, column, _ = step.pivot
            inverse = eliminate(inverse, tableau.column(column), row)
            following = tableau.pivot(row, column), inverse


@dataclass(frozen=True, slots=True)
class Trace(Displayed):
    """A whole solve. Big-M has a single phase, numbered 2 because it holds the real objective.

    `witness` is the last step's column that grows for ever, if the problem is unbounded, or its
    row that cannot be mended, if the dual method found it infeasible. `redundant` lists the
    equations of `form` that phase two leaves out.
    """

    form: StandardForm
    method: Method
    rule: Rule
    phase_one: PhaseOne | None
    steps: tuple[Step, ...]
    status: Status
    witness: int | None = None
    redundant: tuple[Row, ...] = ()

    @property
    def problem(self) -> Problem:
        return self.form.problem

    @property
    def pivots(self) -> int:
        return len([step for step in self.steps if step.pivot])

    @property
    def cycled(self) -> bool:
        return any(step.repeats is not None for step in self.steps)

    @property
    def path(self) -> tuple[Vector, ...]:
        """Each step's basic solution, in the user's own variables."""
        return tuple(self.form.substitution.point(step.state.point) for step in self.steps)

    @property
    def point(self) -> Vector:
        return self.form.substitution.point(self.steps[-1].state.point)

    @property
    def objective(self) -> Rational | None:
        return self.problem.objective_at(self.point) if self.status == "optimal" else None

    @property
    def solution(self) -> dict[str, Rational]:
        """The optimum, or the point at which an unbounded ray starts; empty if infeasible."""
        return {} if self.status == "infeasible" else dict(zip(self.problem.variables, self.point))

    @property
    def ray(self) -> Vector | None:
        if self.status != "unbounded" or self.witness is None:
            return None
        return self.form.substitution.direction(self.steps[-1].state.direction(self.witness))
