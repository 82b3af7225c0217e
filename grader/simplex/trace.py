"""The record of a solve: every basis, and why each pivot was made."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from grader.simplex import matrices
from grader.simplex.bigm import Value, weighted_sum
from grader.simplex.matrices import Column, Matrix, Rational, Row, Vector
from grader.simplex.problem import Problem, Status
from grader.simplex.rules import Rule
from grader.simplex.standard import PhaseOne, StandardForm
from grader.simplex.system import System
from grader.simplex.tableau import State, Tableau

Method: TypeAlias = Literal["tableau", "dictionary", "revised", "eta", "lu", "dual"]

# rule: the trace's rule chose it. given: the caller did. bland: the fallback after a cycle.
# special: x0's first pivot. drive-out: it removes an artificial that is basic at zero.
Reason: TypeAlias = Literal["rule", "given", "bland", "special", "drive-out"]


class Pivot(NamedTuple):
    row: Row
    column: Column
    reason: Reason = "rule"


@dataclass(frozen=True, slots=True)
class Step:
    """One basis, and the pivot that leads away from it (None at the end of a phase).

    `repeats` is the earlier step with the same basis, where this one closes a cycle.
    """

    phase: int
    system: System
    state: State
    pivot: Pivot | None = None
    repeats: int | None = None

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
        """B⁻¹: read from under the system's identity, where it still has one."""
        columns = matrices.transposed(self.system.matrix)
        units = matrices.identity(len(self.state.basis))
        if all(unit in columns for unit in units):
            return matrices.transposed([self.state.column(columns.index(unit)) for unit in units])
        inverse = matrices.inverse(self.system.basis_matrix(self.state.basis))
        assert inverse is not None
        return inverse

    @property
    def multipliers(self) -> tuple[Value, ...]:
        """y = c_B B⁻¹."""
        costs = [self.system.costs[column] for column in self.state.basis]
        return tuple(weighted_sum(costs, col) for col in matrices.transposed(self.basis_inverse))

    @property
    def eta(self) -> Matrix | None:
        if self.pivot is None:
            return None
        return matrices.eta(self.state.column(self.pivot.column), self.pivot.row)

    @property
    def eta_inverse(self) -> Matrix | None:
        if self.pivot is None:
            return None
        return matrices.eta_inverse(self.state.column(self.pivot.column), self.pivot.row)


@dataclass(frozen=True, slots=True)
class Trace:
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
        return sum(step.pivot is not None for step in self.steps)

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
