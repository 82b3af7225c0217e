"""What a plot shows, in exact coordinates: a window, and the part of the region inside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.notation.blocks import Plot
from grader.simplex.geometry import boundaries, halfspaces, hull, vertices
from grader.simplex.matrices import ONE, ZERO, Rational, Vector, dot, unit
from grader.simplex.problem import Bounds, Constraint, Problem

_MOST_TICKS = 10


class Span(NamedTuple):
    """How much of one axis is in view."""

    low: Rational
    high: Rational

    def holds(self, value: Rational) -> bool:
        return self.low <= value <= self.high

    def ticks(self) -> list[Rational]:
        """Multiples of 1, 2 or 5 times a power of ten, without zero."""
        least = (self.high - self.low) / _MOST_TICKS
        power = Rational(10) ** (len(str(least.numerator)) - len(str(least.denominator)) - 1)
        step = next(k * power for k in (1, 2, 5, 10, 20, 50, 100) if k * power >= least)
        if step < 1 and self.high - self.low > 2:
            step = ONE
        multiples = range(int(self.low / step), int(self.high / step) + 1)
        return [tick for k in multiples if k and self.low < (tick := k * step) < self.high]


class Face(NamedTuple):
    """The corners on one bounding plane. A `cut` face is where the window cuts the region off."""

    corners: tuple[Vector, ...]
    outward: Vector
    cut: bool


class Scene(NamedTuple):
    window: tuple[Span, ...]
    corners: tuple[Vector, ...]  # of the region as the window cuts it
    vertices: tuple[Vector, ...]  # of the region itself
    faces: tuple[Face, ...]

    def line(self, row: Constraint) -> list[Vector]:
        """The ends of a line in the plane, as far as it is in view."""
        (a, b), (across, up) = row.coefficients, self.window
        ends = [(x, (row.rhs - a * x) / b) for x in across if b]
        ends += [((row.rhs - b * y) / a, y) for y in up if a]
        return sorted({(x, y) for x, y in ends if across.holds(x) and up.holds(y)})

    def end_of_ray(self, start: Vector, ray: Vector) -> Vector:
        reach = min(
            ((span.high if change > 0 else span.low) - value) / change
            for span, value, change in zip(self.window, start, ray)
            if change
        )
        return tuple(value + reach * change for value, change in zip(start, ray))


def scene(plot: Plot) -> Scene:
    problem = plot.problem
    points, rays, lines = hull(problem)
    directions = [*rays, *lines, *(tuple(-change for change in line) for line in lines)]
    landmarks = () if len(points) > len(problem.variables) else _intercepts(problem)
    origin = (ZERO,) * len(problem.variables)
    window = _window([origin, *points, *plot.path, *landmarks], directions)
    corners = _inside(window, problem) if directions else points
    frame = replace(problem, constraints=(), bounds=tuple(Bounds(*span) for span in window))
    # A bounded region lies well inside its window.
    cuts = _faces(frame, corners, cut=True) if directions else ()
    faces = (*_faces(problem, corners, cut=False), *cuts)
    return Scene(window, tuple(corners), () if lines else tuple(points), faces)


def _intercepts(problem: Problem) -> Iterator[Vector]:
    """Where the boundaries meet the axes, which frames a region that has few vertices or none."""
    size = len(problem.variables)
    for row in boundaries(problem):
        excludes_origin = not row.holds((ZERO,) * size)
        for axis, (entry, bounds) in enumerate(zip(row.coefficients, problem.bounds)):
            if entry and (excludes_origin or bounds.allow(row.rhs / entry)):
                yield tuple(row.rhs / entry * k for k in unit(size, axis))


def _window(points: Sequence[Vector], directions: Sequence[Vector]) -> tuple[Span, ...]:
    """All of `points`, with more room on each side towards which the region goes on."""
    widest = max(abs(value) for point in points for value in point) or Rational(4)
    spans = []
    for axis, values in enumerate(zip(*points)):
        low, high = min(values), max(values)
        extent = (high - low) or widest
        changes = [direction[axis] for direction in directions]
        below = 6 if min(changes, default=0) < 0 else 2 if low < 0 else 1
        above = 6 if max(changes, default=0) > 0 else 2
        spans.append(Span(low - extent * below / 10, low + extent + extent * above / 10))
    return tuple(spans)


def _inside(window: Sequence[Span], problem: Problem) -> list[Vector]:
    bounds = (
        Bounds(low if foot is None else max(low, foot), high if top is None else min(high, top))
        for (low, high), (foot, top) in zip(window, problem.bounds)
    )
    return vertices(replace(problem, bounds=tuple(bounds)))


def _faces(problem: Problem, corners: Sequence[Vector], cut: bool) -> Iterator[Face]:
    for row in boundaries(problem):
        if tight := tuple(point for point in corners if dot(row.coefficients, point) == row.rhs):
            yield from (Face(tight, halfspace[:-1], cut) for halfspace in halfspaces(row))
