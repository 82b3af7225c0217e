"""The few things that a picture is made of, and the placing of labels among them.

Lengths are in points, from the bottom left corner.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import pairwise
from math import dist
from typing import NamedTuple, TypeAlias

from grader.documents.render.measures import has_fraction, inline_width
from grader.notation.blocks import Cell, Math, prose
from grader.notation.numbers import shortened

Point: TypeAlias = tuple[float, float]
# Left, bottom, right and top.
_Box: TypeAlias = tuple[float, float, float, float]

LABEL_SIZE = 8.0

_MARGIN = 5
_LONGEST_LABEL = 48
_SIDES = ((1, 1), (1, 0), (0, 1), (-1, 1), (1, -1), (-1, 0), (0, -1), (-1, -1))


class Pen(NamedTuple):
    """Colours are hexadecimal; an empty one is not drawn. `dash` is a dash and then a gap."""

    stroke: str = ""
    width: float = 0.5
    dash: tuple[float, ...] = ()
    fill: str = ""


class Shape(NamedTuple):
    """A line through the points, which is closed if the pen fills."""

    points: tuple[Point, ...]
    pen: Pen


class Dot(NamedTuple):
    centre: Point
    radius: float
    pen: Pen


class Label(NamedTuple):
    centre: Point
    content: tuple[str | Math, ...]
    colour: str
    reach: Point  # half its width and half its height


Mark: TypeAlias = Shape | Dot | Label


class Drawing(NamedTuple):
    """Later marks cover earlier ones. `description` says in words what is shown."""

    width: float
    height: float
    marks: tuple[Mark, ...]
    description: str


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


@dataclass
class Canvas:
    """The `source` of a label is text, with mathematics between dollar signs."""

    marks: list[Mark] = field(default_factory=list)
    # Points along all that is drawn, which a label should not cover.
    _ink: list[Point] = field(default_factory=list)
    _labelled: list[_Box] = field(default_factory=list)

    def line(self, points: Sequence[Point], pen: Pen) -> None:
        if len(points) < (3 if pen.fill else 2):
            return
        self.marks.append(Shape(tuple(points), pen))
        for start, end in pairwise(points) if pen.stroke else ():
            (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
            self._ink += [(x + s * dx, y + s * dy) for s in _shares(int(dist(start, end) / 5) + 1)]

    def arrow(self, start: Point, end: Point, pen: Pen, head_at: float = 1.0) -> None:
        length = dist(start, end)
        if length < 1e-6:
            return
        size = 3.5 + 2.5 * pen.width
        dx, dy = (size * (b - a) / length for a, b in zip(start, end))
        x, y = between(start, end, head_at)
        self.line([start, (x - dx, y - dy) if head_at == 1 else end], pen)
        barbs = [(x - dx + side * dy, y - dy - side * dx) for side in (0.36, -0.36)]
        if length > 2 * size or head_at == 1:
            self.line([(x, y), *barbs], Pen(fill=pen.stroke))

    def dot(self, centre: Point, radius: float, pen: Pen) -> None:
        self.marks.append(Dot(centre, radius, pen))
        x, y = centre
        self._ink += [(x + radius * dx / 2, y + radius * dy / 2) for dx, dy in _SIDES]

    def label(self, source: str, centre: Point, colour: str) -> None:
        content, reach = _measured(source)
        self._write(Label(centre, content, colour, reach))

    def label_beside(self, source: str, at: Point, side: Point, colour: str, gap: float) -> None:
        content, reach = _measured(shortened(source, _LONGEST_LABEL))
        self._write(Label(_beside(at, side, gap, reach), content, colour, reach))

    def label_near(self, source: str, anchors: Sequence[Point], colour: str, gap: float) -> None:
        """Put a label by one of `anchors`, wherever it covers least. Earlier ones win ties."""
        content, reach = _measured(shortened(source, _LONGEST_LABEL))
        tried: dict[Point, int] = {}
        for centre, covered in self._places_near(anchors, gap, reach):
            tried[centre] = covered
            if not covered:
                break
        self._write(Label(min(tried, key=tried.__getitem__), content, colour, reach))

    def _places_near(
        self, anchors: Sequence[Point], gap: float, reach: Point
    ) -> Iterator[tuple[Point, int]]:
        """Each centre that a label might have, with how much it would cover there."""
        for anchor in anchors:
            left, low, right, high = _box(anchor, (2 * reach[0], 2 * reach[1]), gap + 2)
            near = [p for p in self._ink if low < p[1] < high and left < p[0] < right]
            for side in _SIDES:
                left, low, right, high = _box(centre := _beside(anchor, side, gap, reach), reach, 1)
                ink = [x for x, y in near if low < y < high and left < x < right]
                words = [
                    a
                    for a, b, c, d in self._labelled
                    if b < high and low < d and a < right and left < c
                ]
                yield centre, len(ink) + 20 * len(words)

    def _write(self, label: Label) -> None:
        self.marks.append(label)
        self._labelled.append(_box(label.centre, label.reach))

    def finished(self, description: str) -> Drawing:
        """The marks, moved so that they just fit."""
        xs, ys = zip(*[point for mark in self.marks for point in _extent(mark)])
        left, bottom = min(xs) - _MARGIN, min(ys) - _MARGIN

        @cache  # many marks meet at each corner, and rounding is slow
        def moved(point: Point) -> Point:
            return round(point[0] - left, 2), round(point[1] - bottom, 2)

        marks: list[Mark] = []
        for mark in self.marks:
            if isinstance(mark, Shape):
                marks.append(Shape(tuple(map(moved, mark.points)), mark.pen))
            elif isinstance(mark, Dot):
                marks.append(Dot(moved(mark.centre), *mark[1:]))
            else:
                marks.append(Label(moved(mark.centre), *mark[1:]))
        return Drawing(*moved((max(xs) + _MARGIN, max(ys) + _MARGIN)), tuple(marks), description)


@lru_cache(maxsize=128)
def _shares(steps: int) -> tuple[float, ...]:
    return tuple(step / steps for step in range(steps + 1))


@lru_cache(maxsize=1024)
def _measured(source: str) -> tuple[tuple[str | Math, ...], Point]:
    """A label's content and its reach."""
    content = prose(source)
    height = 1.5 if has_fraction([Cell(part) for part in content]) else 1.0
    return content, (sum(map(inline_width, content)) * LABEL_SIZE / 2, height * LABEL_SIZE / 2)


def _beside(anchor: Point, side: Point, gap: float, reach: Point) -> Point:
    gap /= dist((0, 0), side)
    return anchor[0] + side[0] * (gap + reach[0]), anchor[1] + side[1] * (gap + reach[1])


def _box(centre: Point, reach: Point, margin: float = 0) -> _Box:
    (x, y), (across, up) = centre, reach
    return x - across - margin, y - up - margin, x + across + margin, y + up + margin


def _extent(mark: Mark) -> Sequence[Point]:
    if isinstance(mark, Shape):
        return mark.points
    box = _box(mark.centre, (mark.radius, mark.radius) if isinstance(mark, Dot) else mark.reach)
    return box[:2], box[2:]
