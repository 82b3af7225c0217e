"""What a plot shows, in exact coordinates: a window, and the part of the region inside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.notation.blocks import Plot
from grader.simplex.geometry import vertices
from grader.simplex.matrices import ONE, ZERO, Rational, Vector, dot, unit
from grader.simplex.problem import Bounds, Constraint, Problem

_MOST_TICKS = 8


class Span(NamedTuple):
    """How much of one axis is in view."""

    low: Rational
    high: Rational

    def ticks(self) -> list[Rational]:
        """Multiples of 1, 2 or 5 times a power of ten, without zero."""
        least = (self.high - self.low) / _MOST_TICKS
        power = Rational(10) ** (len(str(least.numerator)) - len(str(least.denominator)) - 1)
        step = next(k * power for k in (1, 2, 5, 10, 20, 50, 100) if k * power >= least)
        if step < 1 and self.high - self.low > 2:
            step = ONE
        multiples = range(int(self.low / step), int(self.high / step) + 1)
        return [k * step for k in multiples if k and self.low < k * step < self.high]


class Face(NamedTuple):
    """The corners on one bounding plane. A `cut` face is the window's, not the region's."""

    corners: tuple[Vector, ...]
    outward: Vector
    cut: bool


class Scene(NamedTuple):
    window: tuple[Span, ...]
    corners: tuple[Vector, ...]  # of the region as the window cuts it
    vertices: tuple[Vector, ...]  # of the region itself
    faces: tuple[Face, ...]

    @property
    def is_cut(self) -> bool:
        return any(face.cut for face in self.faces)

    def line(self, row: Constraint) -> list[Vector]:
        """The ends of a line in the plane, as far as it is in view."""
        bounds = tuple(Bounds(*span) for span in self.window)
        line = Problem("max", ("x", "y"), (ZERO, ZERO), (replace(row, relation="="),), bounds)
        return list(vertices(line)) if any(row.coefficients) else []

    def end_of_ray(self, start: Vector, ray: Vector) -> Vector:
        reach = min(
            ((span.high if change > 0 else span.low) - value) / change
            for span, value, change in zip(self.window, start, ray)
            if change
        )
        return tuple(value + reach * change for value, change in zip(start, ray))


def scene(plot: Plot) -> Scene:
    problem = plot.problem
    own = tuple(vertices(problem))
    points = [*own, *plot.path, *(() if len(own) > len(problem.variables) else _landmarks(problem))]
    seen = _through(_window(points, len(problem.variables), Rational(1, 6)), problem, own)
    if seen.is_cut:  # An unbounded region needs room to be seen as one.
        seen = _through(_window(points, len(problem.variables), Rational(1, 2)), problem, own)
    return seen


def boundaries(problem: Problem) -> list[Constraint]:
    """The constraints, and then the bounds as constraints."""
    rows = [row for row in problem.constraints if any(row.coefficients)]
    for axis, (lower, upper) in enumerate(problem.bounds):
        along = unit(len(problem.bounds), axis)
        rows += [] if lower is None else [Constraint(along, ">=", lower)]
        rows += [] if upper is None else [Constraint(along, "<=", upper)]
    return rows


def _landmarks(problem: Problem) -> Iterator[Vector]:
    """Where the boundaries meet the axes, which frames a region that has few vertices or none."""
    for row in boundaries(problem):
        for axis, coefficient in enumerate(row.coefficients):
            if coefficient:
                point = tuple(row.rhs / coefficient * k for k in unit(len(row.coefficients), axis))
                if all(
                    b.allow(x) or x == 0 for b, x in zip(problem.bounds, point)
                ) or not row.holds((ZERO,) * len(point)):
                    yield point


def _window(points: Sequence[Vector], size: int, margin: Rational) -> tuple[Span, ...]:
    spans = []
    widest = max((abs(value) for point in points for value in point), default=ZERO) or Rational(4)
    for axis in range(size):
        values = [ZERO, *(point[axis] for point in points)]
        low, high = min(values), max(values)
        extent = (high - low) or widest
        below = extent * (margin if low < 0 else Rational(1, 10))
        spans.append(Span(low - below, max(high, low + extent) + extent * margin))
    return tuple(spans)


def _through(window: tuple[Span, ...], problem: Problem, own: tuple[Vector, ...]) -> Scene:
    # A variable that may be negative without end needs as much room on that side.
    window = tuple(
        Span(min(low, -high / 2) if bounds.lower is None and not own else low, high)
        for (low, high), bounds in zip(window, problem.bounds)
    )
    clipped = tuple(
        Bounds(
            low if lower is None else max(low, lower), high if upper is None else min(high, upper)
        )
        for (low, high), (lower, upper) in zip(window, problem.bounds)
    )
    corners = tuple(vertices(replace(problem, bounds=clipped)))
    frame = replace(problem, constraints=(), bounds=tuple(Bounds(*span) for span in window))
    faces = []
    for rows, cut in ((boundaries(problem), False), (boundaries(frame), True)):
        for row in rows:
            tight = tuple(point for point in corners if dot(row.coefficients, point) == row.rhs)
            signs = {"<=": (1,), ">=": (-1,), "=": (1, -1)}[row.relation] if tight else ()
            faces += [Face(tight, tuple(s * a for a in row.coefficients), cut) for s in signs]
    return Scene(window, corners, own, tuple(faces))
