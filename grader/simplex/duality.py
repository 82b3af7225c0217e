"""The dual of a problem whose variables are restricted only in sign."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from grader.simplex.matrices import ZERO, Column, Row, Vector, dot, echelon, unit
from grader.simplex.problem import (
    FREE,
    NON_NEGATIVE,
    NON_POSITIVE,
    REVERSED,
    Bounds,
    Constraint,
    Problem,
    Relation,
)

# For a maximum: the dual variable of each kind of row, and the dual row of each kind of variable.
_SIGNS: dict[Relation, Bounds] = {"<=": NON_NEGATIVE, ">=": NON_POSITIVE, "=": FREE}
_RELATIONS: dict[Bounds, Relation] = {NON_NEGATIVE: ">=", NON_POSITIVE: "<=", FREE: "="}


def has_only_signs(problem: Problem) -> bool:
    return all(bounds in _RELATIONS for bounds in problem.bounds)


def dual_of(problem: Problem) -> Problem:
    """Signed so that each variable is the shadow price of its constraint."""

    def as_for_max(relation: Relation) -> Relation:
        return relation if problem.sense == "max" else REVERSED[relation]

    letter = "p" if any(name.lower().startswith("y") for name in problem.variables) else "y"
    rows = problem.constraints
    return Problem(
        "min" if problem.sense == "max" else "max",
        tuple(f"{letter}{number}" for number in range(1, len(rows) + 1)),
        tuple(row.rhs for row in rows),
        tuple(
            Constraint(tuple(row.coefficients[j] for row in rows), as_for_max(_RELATIONS[ends]), c)
            for j, (ends, c) in enumerate(zip(problem.bounds, problem.costs))
        ),
        tuple(_SIGNS[as_for_max(row.relation)] for row in rows),
        problem.constant,
    )


def slack_rows(problem: Problem, point: Vector) -> list[Row]:
    """The constraints that are not tight at `point`, whose dual variables must be zero."""
    rows = enumerate(problem.constraints)
    return [index for index, row in rows if dot(row.coefficients, point) != row.rhs]


def complementary_point(
    rows: Sequence[Constraint], zero: Collection[Row], tight: Collection[Column]
) -> Vector | None:
    """The one point that is 0 in the places `zero` and meets the `tight` rows exactly, if one."""
    size = len(rows[0].coefficients)
    equations = [(*unit(size, place), ZERO) for place in zero]
    equations += [(*rows[index].coefficients, rows[index].rhs) for index in tight]
    solved, leads = echelon(tuple(equations))
    return tuple(row[-1] for row in solved) if leads == tuple(range(size)) else None


def optimal_face(problem: Problem, optimum: Vector) -> Problem:
    """The dual, cut down to its optimal solutions."""
    dual = dual_of(problem)
    best = Constraint(dual.costs, "=", dot(problem.costs, optimum))
    return replace(dual, constraints=(*dual.constraints, best))
