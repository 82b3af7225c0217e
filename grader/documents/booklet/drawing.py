"""The three things that a booklet is drawn with. A `grey` runs from 0, black, to 1, white."""

from typing import Literal, NamedTuple, TypeAlias

from grader.documents.booklet.boxes import Box, Rect
from grader.notation.blocks import Math, Prose

Point: TypeAlias = tuple[float, float]
Align: TypeAlias = Literal["left", "center", "right"]

BLACK, QUIET, OUTLINE, FAINT = 0.0, 0.33, 0.45, 0.8
MM_PER_POINT = 25.4 / 72
# The part of a name box, from its left side, in which the stem is printed.
STEM_WIDTH = 5.0

_RULING = 9.0


class Text(NamedTuple):
    """One line, whose baseline is at `y`. Its `size` is in points. It shrinks to fit any `room`."""

    x: float
    y: float
    content: Prose
    size: float = 9
    align: Align = "left"
    grey: float = BLACK
    room: float = 0


class Stroke(NamedTuple):
    points: tuple[Point, ...]
    width: float = 0.2
    grey: float = OUTLINE


class Fill(NamedTuple):
    """A black rectangle."""

    rect: Rect


Drawn: TypeAlias = Text | Stroke | Fill


def outline(rect: Rect, width: float = 0.2, grey: float = OUTLINE) -> Stroke:
    x, y, right, bottom = rect.x, rect.y, rect.x + rect.width, rect.y + rect.height
    return Stroke(((x, y), (right, y), (right, bottom), (x, bottom), (x, y)), width, grey)


def moved_rect(rect: Rect, x: float, y: float) -> Rect:
    return Rect(*(round(each, 2) for each in (rect.x + x, rect.y + y, rect.width, rect.height)))


def moved(item: Drawn, x: float, y: float) -> Drawn:
    if isinstance(item, Text):
        return item._replace(x=round(item.x + x, 2), y=round(item.y + y, 2))
    if isinstance(item, Fill):
        return Fill(moved_rect(item.rect, x, y))
    return item._replace(points=tuple((round(a + x, 2), round(b + y, 2)) for a, b in item.points))


def box_drawing(box: Box) -> list[Drawn]:
    """All that is printed in a box. Only its outline and its stem are dark."""
    x, y, width, height = box.rect
    drawn: list[Drawn] = []
    if box.sign:
        drawn.append(outline(box.sign, 0.15, FAINT))
    if bar := box.bar:
        middle = bar.y + bar.height / 2
        drawn.append(Stroke(((bar.x, middle), (bar.x + bar.width, middle)), bar.height, FAINT))
    if box.stem:
        stem = (Math(box.stem),)
        drawn.append(Text(x + STEM_WIDTH - 0.6, y + height / 2 + 0.8, stem, 14, "right", QUIET))
    if box.kind == "writing":
        lines = round(height / _RULING)
        levels = (y + height * line / lines for line in range(1, lines))
        drawn += [Stroke(((x, level), (x + width, level)), 0.15, FAINT) for level in levels]
    return [*drawn, outline(box.rect)]
