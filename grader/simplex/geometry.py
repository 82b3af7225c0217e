"""A feasible region seen as a shape: its corners, its vertices and its rays."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from math import gcd, lcm
from operator import mul, neg
from typing import NamedTuple, TypeAlias

from grader.simplex.matrices import ONE, ZERO, Rational, Vector, dot, echelon, unit, vector
from grader.simplex.methods import solve
from grader.simplex.problem import Constraint, Problem, Relation, Sense
from grader.simplex.tableau import argmins

_Integers: TypeAlias = tuple[int, ...]


class Hull(NamedTuple):
    """The region is the convex hull of `points`, plus the cone of `rays`, plus any of `lines`."""

    points: list[Vector]
    rays: list[Vector]
    lines: list[Vector]


def bound_rows(problem: Problem) -> list[Constraint]:
    relations: list[Relation] = [">=", "<="]
    return [
        Constraint(unit(len(problem.bounds), axis), relation, end)
        for axis, ends in enumerate(problem.bounds)
        for relation, end in zip(relations, ends)
        if end is not None
    ]


def boundaries(problem: Problem) -> list[Constraint]:
    """The constraints that hold a variable, and then the bounds as constraints."""
    return [row for row in problem.constraints if any(row.coefficients)] + bound_rows(problem)


def halfspaces(row: Constraint) -> list[Vector]:
    """A row as vectors (a, −b), each of which says a·x − b ≤ 0."""
    below = [(*row.coefficients, -row.rhs)] if row.relation != ">=" else []
    return below + ([(*map(neg, row.coefficients), row.rhs)] if row.relation != "<=" else [])


def primitive(direction: Sequence[Rational]) -> Vector:
    """The positive multiple of `direction` whose entries are integers with no common factor."""
    return vector(_in_integers(direction))


def _in_integers(direction: Sequence[Rational]) -> _Integers:
    scale = lcm(*[entry.denominator for entry in direction])
    return _reduced([int(entry * scale) for entry in direction])


def _reduced(entries: Sequence[int]) -> _Integers:
    common = gcd(*entries) or 1
    return tuple([entry // common for entry in entries])


def hull(problem: Problem) -> Hull:
    """Found in the cone of all t·(x, 1) with x feasible and t ≥ 0, where rays have t = 0."""
    size = len(problem.variables)
    rows = (*bound_rows(problem), *problem.constraints)
    cuts = [(*(0,) * size, -1), *(_in_integers(cut) for row in rows for cut in halfspaces(row))]
    edges, lines = _double_description(cuts)
    points = sorted(tuple([Rational(x, t) for x in edge]) for *edge, t in edges if t)
    rays = sorted(vector(edge) for *edge, t in edges if not t)
    return Hull(points, rays, [vector(line[:-1]) for line in lines]) if points else Hull([], [], [])


def vertices(problem: Problem) -> list[Vector]:
    """In lexicographic order. A region that is empty, or holds a whole line, has none."""
    points, _, lines = hull(problem)
    return [] if lines else points


def extreme_rays(problem: Problem) -> list[Vector]:
    """The edges of the recession cone, as primitive vectors; none if the region has no vertex."""
    _, rays, lines = hull(problem)
    return [] if lines else rays


def _double_description(cuts: Sequence[_Integers]) -> tuple[list[_Integers], list[_Integers]]:
    """The edges and lines of the cone where every cut·x ≤ 0, made by one cut after another."""
    size = len(cuts[0])
    lines = [(0,) * axis + (1,) + (0,) * (size - axis - 1) for axis in range(size)]
    edges: dict[_Integers, set[int]] = {}  # each with the cuts that it lies on
    for index, cut in enumerate(cuts):
        if line := next((line for line in lines if _side(cut, line)), None):
            inward = tuple([-entry for entry in line]) if _side(cut, line) > 0 else line
            lines = [_onto(cut, other, inward) for other in lines if other != line]
            edges = {_onto(cut, edge, inward): on | {index} for edge, on in edges.items()}
            edges[inward] = set(range(index))
            continue
        sides = {edge: _side(cut, edge) for edge in edges}
        crossings = {
            _onto(cut, outside, inside): shared | {index}
            for outside in edges
            if sides[outside] > 0
            for inside in edges
            if sides[inside] < 0
            for shared in [edges[outside] & edges[inside]]
            if sum(map(shared.issubset, edges.values())) == 2
        }
        kept = {e: on if sides[e] else on | {index} for e, on in edges.items() if sides[e] <= 0}
        edges = kept | crossings
    return list(edges), lines


def _side(cut: _Integers, direction: _Integers) -> int:
    side: int = sum(map(mul, cut, direction))
    return side


def _onto(cut: _Integers, start: _Integers, inward: _Integers) -> _Integers:
    """Where the line through `start` in the direction `inward` meets the cut, up to scale."""
    if not (step := _side(cut, start)):
        return start
    scale = -_side(cut, inward)
    return _reduced([scale * a + step * b for a, b in zip(start, inward)])


def active(problem: Problem, point: Vector) -> list[Constraint]:
    return [row for row in boundaries(problem) if dot(row.coefficients, point) == row.rhs]


def rank(rows: Sequence[Constraint]) -> int:
    return len(echelon(tuple(row.coefficients for row in rows))[1])


def is_basic(problem: Problem, point: Vector) -> bool:
    """Whether every equality holds at `point`, and the active rows leave it no freedom."""
    equalities = (row for row in problem.constraints if row.relation == "=")
    is_fixed = rank(active(problem, point)) == len(point)
    return is_fixed and all(row.holds(point) for row in equalities)


def is_degenerate(problem: Problem, point: Vector) -> bool:
    return len(active(problem, point)) > len(point)


def basic_points(problem: Problem) -> list[Vector]:
    """Every basic solution, feasible or not."""
    size, found = len(problem.variables), set()
    for rows in combinations(boundaries(problem), size):
        solved, leads = echelon(tuple((*row.coefficients, row.rhs) for row in rows))
        if leads == tuple(range(size)):
            found.add(tuple(row[-1] for row in solved))
    return sorted(point for point in found if is_basic(problem, point))


def best_of(problem: Problem, points: Sequence[Vector]) -> list[Vector]:
    sign = -1 if problem.sense == "max" else 1
    return argmins({point: sign * problem.objective_at(point) for point in points})


def combination(point: Vector, corners: Sequence[Vector], rays: Sequence[Vector]) -> Vector | None:
    """Weights ≥ 0 for the corners and then the rays that give `point`; the corners' add to 1."""
    columns = [(*corner, ONE) for corner in corners] + [(*ray, ZERO) for ray in rays]
    rows = zip(zip(*columns), (*point, ONE))
    trace = solve(Problem.of("min", [ZERO] * len(columns), ((a, "=", b) for a, b in rows)))
    return trace.point if trace.status == "optimal" else None


def violation(problem: Problem, row: Constraint) -> Vector | None:
    """A feasible point of `problem` that breaks `row`; None if the problem implies the row."""
    senses: list[Sense] = ["max", "min"]
    for sense in senses[row.relation == ">=" : 2 - (row.relation == "<=")]:
        trace = solve(replace(problem, sense=sense, costs=row.coefficients))
        if trace.status == "infeasible":
            return None
        if not row.holds(trace.point):
            return trace.point
        if ray := trace.ray:
            reach = (row.rhs - dot(row.coefficients, trace.point)) / dot(row.coefficients, ray)
            return tuple(
                value + (int(reach) + 1) * change for value, change in zip(trace.point, ray)
            )
    return None
