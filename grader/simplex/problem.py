"""A linear program as its author wrote it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from grader.display import Displayed
from grader.simplex.matrices import ZERO, Rational, Vector, dot, vector

Sense: TypeAlias = Literal["max", "min"]
Relation: TypeAlias = Literal["<=", ">=", "="]
Status: TypeAlias = Literal["optimal", "unbounded", "infeasible"]

REVERSED: dict[Relation, Relation] = {"<=": ">=", ">=": "<=", "=": "="}


@dataclass(frozen=True, slots=True)
class Constraint:
    coefficients: Vector
    relation: Relation
    rhs: Rational

    def holds(self, point: Vector) -> bool:
        gap = self.rhs - dot(self.coefficients, point)
        return gap == 0 or self.relation == ("<=" if gap > 0 else ">=")


class Bounds(NamedTuple):
    """The range of one variable; None is no bound."""

    lower: Rational | None = ZERO
    upper: Rational | None = None

    def allow(self, value: Rational) -> bool:
        above = self.lower is None or value >= self.lower
        return above and (self.upper is None or value <= self.upper)


NON_NEGATIVE = Bounds()
NON_POSITIVE = Bounds(None, ZERO)
FREE = Bounds(None, None)


@dataclass(frozen=True, slots=True)
class Problem(Displayed):
    sense: Sense
    variables: tuple[str, ...]
    costs: Vector
    constraints: tuple[Constraint, ...]
    bounds: tuple[Bounds, ...]
    constant: Rational = ZERO

    @classmethod
    def of(
        cls,
        sense: Sense,
        costs: Sequence[int | Rational],
        rows: Iterable[tuple[Sequence[int | Rational], Relation, int | Rational]],
    ) -> "Problem":
        """A problem in non-negative variables x1, x2, …"""
        names = tuple(f"x{number}" for number in range(1, len(costs) + 1))
        constraints = tuple(Constraint(vector(a), relation, Rational(b)) for a, relation, b in rows)
        return cls(sense, names, vector(costs), constraints, (NON_NEGATIVE,) * len(names))

    def objective_at(self, point: Vector) -> Rational:
        return dot(self.costs, point) + self.constant

    def is_feasible(self, point: Vector) -> bool:
        within_bounds = all(bounds.allow(value) for bounds, value in zip(self.bounds, point))
        return within_bounds and all(row.holds(point) for row in self.constraints)

    def recession_cone(self) -> "Problem":
        """The directions d1, d2, … along which the region goes on for ever."""
        names = tuple(f"d{number}" for number in range(1, len(self.variables) + 1))
        rows = (Constraint(row.coefficients, row.relation, ZERO) for row in self.constraints)
        signs = (Bounds(*(None if end is None else ZERO for end in ends)) for ends in self.bounds)
        return Problem("max", names, (ZERO,) * len(names), tuple(rows), tuple(signs))

    def is_improving_ray(self, direction: Vector) -> bool:
        """Whether the objective improves along `direction`, and nothing ever stops the move."""
        gain = dot(self.costs, direction) * (1 if self.sense == "max" else -1)
        return gain > 0 and self.recession_cone().is_feasible(direction)
