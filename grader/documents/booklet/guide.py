"""The top of a booklet's first page: whose it is, and how to write in it."""

from collections.abc import Sequence
from math import cos, radians, sin

from grader.documents.booklet.boxes import Rect
from grader.documents.booklet.drawing import BLACK, Point, Stroke, box_drawing
from grader.documents.booklet.panel import CELL_HEIGHT, CELL_WIDTH, Panel
from grader.language import tr


def _arc(x: float, y: float, across: float, down: float, start: int, end: int) -> list[Point]:
    angles = map(radians, range(start, end + 1, 15))
    return [(x + across * cos(angle), y + down * sin(angle)) for angle in angles]


# What a pen would draw, each in a square of side 1.
_TWO = [*_arc(0.45, 0.28, 0.36, 0.28, 195, 390), (0.05, 1), (0.95, 0.97)]
_THREE = [*_arc(0.42, 0.24, 0.38, 0.24, 210, 450), *_arc(0.42, 0.74, 0.46, 0.26, 270, 510)]
_SEVEN: list[Point] = [(0.05, 0.03), (0.92, 0), (0.6, 0.45), (0.35, 1)]
_DASH: list[Point] = [(0, 0.55), (1, 0.45)]
_RISING: list[Point] = [(0, 1), (1, 0)]
_FALLING: list[Point] = [(0, 0), (1, 1)]
_FRACTION = [
    (_DASH, Rect(1.4, 6.5, 2.6, 1)),
    (_THREE, Rect(9.3, 1.4, 3.2, 4.4)),
    (_DASH, Rect(7.5, 6.5, 7, 1)),
    (_TWO, Rect(9.3, 8.2, 3.2, 4.4)),
]
_CORRECTION = [
    (_TWO, Rect(6.2, 4, 3.6, 6)),
    (_RISING, Rect(5.3, 3.2, 5.4, 7.6)),
    (_FALLING, Rect(5.3, 3.2, 5.4, 7.6)),
    (_SEVEN, Rect(12.4, 4, 3.6, 6)),
]
_CROSS = [(_RISING, Rect(0.7, 0.7, 3.1, 3.1)), (_FALLING, Rect(0.7, 0.7, 3.1, 3.1))]


def student_panel(room: float) -> Panel:
    """One box, so that a single picture shows a person both the name and the id."""
    panel = Panel(group="page 1", is_alone=True)
    panel.text(0, 3, (tr("Name"),))
    panel.text(0.62 * room, 3, (tr("Student id"),))
    panel.box("student", "student", Rect(0, 4.5, room, 15), tr("Name"))
    return panel


def guide_panel(room: float) -> Panel:
    cell, tick = Panel(), Panel()
    cell.number("", Rect(0, 0, CELL_WIDTH, CELL_HEIGHT))
    tick.tick("", 0, 0)
    numbers = tr(
        "Use a dark pen. Put a minus sign in the small square, and a fraction or a whole number "
        "on the faint line. In a table or a vector, an empty cell is 0."
    )
    correcting = tr(
        "To correct a cell or a tick, cross it out and write what you mean beside it. A person "
        "will read it."
    )
    striking = tr(
        'To start a step again, tick "strike out" and use the next one. You may not need them all.'
    )
    panel, left = Panel(is_alone=True), 0.0
    for example, strokes, words, share in (
        (cell, _FRACTION, numbers, 0.4),
        (cell, _CORRECTION, correcting, 0.35),
        (tick, _CROSS, striking, 0.25),
    ):
        panel.add(_written_in(example, strokes), left, 0.5)
        indent = example.width + 2
        panel.paragraph(left + indent, 0, (words,), share * room - indent - 1)
        left += share * room
    return panel


def _written_in(example: Panel, strokes: Sequence[tuple[Sequence[Point], Rect]]) -> Panel:
    """A picture of the example's box, which is no box to be read."""
    [box] = example.boxes
    picture = Panel(width=example.width, height=example.height, drawn=box_drawing(box))
    picture.printed.append(Rect(-0.3, -0.3, example.width + 0.6, example.height + 0.6))
    for points, (x, y, across, down) in strokes:
        placed = tuple((x + a * across, y + b * down) for a, b in points)
        picture.drawn.append(Stroke(placed, 0.4, BLACK))
    return picture
