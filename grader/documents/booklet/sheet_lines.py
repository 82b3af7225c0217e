"""Turning the values of a booklet's boxes into the lines of an ordinary sheet.

Labels are English, which the marker reads in a course of any language. What cannot be known, such
as a missing name, is written as `?`, and the marker says what it makes of that.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from grader.documents.booklet.answers import Field, Grid, Iteration, Piece, Pivot, boxes_of
from grader.documents.booklet.grid_lines import grid_lines
from grader.documents.booklet.model import Layout
from grader.documents.booklet.values import BLANK, UNKNOWN, Placed, SheetLine, Values
from grader.marking.report import WrongCell

__all__ = ["SheetLine", "box_of_cell", "boxes_in_use", "conflicting_boxes", "sheet_lines"]


def sheet_lines(layout: Layout, values: Mapping[str, str]) -> dict[str, list[SheetLine]]:
    """Each problem's answer. Every item is exactly one line, and an empty one parts two tables."""
    written = Values(layout, values)
    return {id: list(_answer(pieces, written)) for id, pieces in layout.answers.items()}


def boxes_in_use(layout: Layout, values: Mapping[str, str]) -> set[str]:
    """The boxes of each piece that was written in and not struck out, and the ticks that decide."""
    written, used = Values(layout, values), set()
    for piece in (piece for pieces in layout.answers.values() for piece in pieces):
        if written.given(boxes_of(piece)):
            used |= set() if isinstance(piece, Field) else {piece.strike}
            used |= set(boxes_of(piece) if _counts(piece, written) else ())
    return used


def conflicting_boxes(layout: Layout, values: Mapping[str, str]) -> set[str]:
    """The boxes in use that contradict each other, such as two ticks in one choice."""
    written = Values(layout, values)
    pieces = (piece for own in layout.answers.values() for piece in own if _counts(piece, written))
    return {box for piece in pieces for box in _conflicts(piece, written)}


def box_of_cell(lines: Sequence[SheetLine], index: int | None, cell: WrongCell) -> str | None:
    """The box of a finding's wrong cell, if just one fits. The finding is about `lines[index]`."""
    start, end = 0, len(lines)
    if index is not None and 0 <= index < len(lines):
        blanks = [k for k, line in enumerate(lines) if not line.text]
        start = max((k for k in blanks if k < index), default=start)
        end = min((k for k in blanks if k > index), default=end)
    placed = [each for line in lines[start:end] for each in line.cells]
    own = lines[index].cells if index is not None and start <= index < end else ()
    for found in (
        [each.box for each in placed if (each.row, each.column) == (cell.row, cell.column)],
        [each.box for each in own if each.column == cell.column],
    ):
        if len(found) == 1:
            return found[0]
    return None


def _counts(piece: Piece, values: Values) -> bool:
    is_struck = not isinstance(piece, Field) and values[piece.strike]
    return bool(values.given(boxes_of(piece))) and not is_struck


def _conflicts(piece: Piece, values: Values) -> list[str]:
    given = ([boxes for boxes in map(values.given, rivals) if boxes] for rivals in _rivals(piece))
    return [box for each in given if len(each) > 1 for boxes in each for box in boxes]


def _rivals(piece: Piece) -> Iterator[list[list[str]]]:
    """Sets of boxes, of which a student should write in only one."""
    if isinstance(piece, Iteration):
        yield from (rivals for field in piece.fields for rivals in _rivals(field))
    elif isinstance(piece, Grid):
        yield from ([[tick] for tick in ticks] for ticks in (piece.enter, piece.leave))
    elif isinstance(piece, Field):
        ticks = [tick.box for tick in piece.ticks]
        if piece.shape == "range":
            yield from ([[box], [tick]] for box, tick in zip(piece.rows[0], ticks))
        elif piece.shape == "members":
            yield [ticks[:-1], ticks[-1:]]
        else:
            yield [[box for row in piece.rows for box in row], *([tick] for tick in ticks)]


def _answer(pieces: Sequence[Piece], values: Values) -> Iterator[SheetLine]:
    iterations, heads, labels = count(1), dict[int, str](), set[str]()
    for piece in (piece for piece in pieces if _counts(piece, values)):
        if isinstance(piece, Grid):
            if piece.label and piece.label not in labels:
                yield SheetLine(f"{piece.label}:")
            labels.add(piece.label)
            yield from grid_lines(piece, values, heads)
        elif isinstance(piece, Iteration):
            yield SheetLine(f"iteration {next(iterations)}")
            for field in (field for field in piece.fields if _counts(field, values)):
                yield from (line for line in _field(field, values) if line.text)
            yield BLANK
        elif isinstance(piece, Pivot):
            yield from _pivot(piece, values)
        else:
            yield from _field(piece, values)


def _pivot(pivot: Pivot, values: Values) -> Iterator[SheetLine]:
    if values[pivot.phase_two]:
        yield SheetLine("phase 2", (pivot.phase_two,))
    if values.given(boxes := (pivot.enter, pivot.leave)):
        enter, leave = (values[box] or UNKNOWN for box in boxes)
        yield SheetLine(f"enter {enter}, leave {leave}", boxes)


def _field(field: Field, values: Values) -> Iterator[SheetLine]:
    label, boxes = field.label, tuple(boxes_of(field))
    if _conflicts(field, values):
        # The marker might take either answer alone, and so reward a student who gives both.
        yield SheetLine(f"{label}: {UNKNOWN}", boxes)
        yield SheetLine(f"# {_short_answer(field, values)}", boxes)
    elif field.shape in ("text", "lines"):
        lines = values.lines(boxes[0])
        if field.shape == "text" and len(lines) == 1:
            yield SheetLine(f"{label}: {lines[0]}", boxes)
        else:
            yield SheetLine(f"{label}:", boxes) if label else BLANK
            yield from (*(SheetLine(line, boxes) for line in lines), BLANK)
    elif field.shape == "matrix":
        yield SheetLine(f"{label}:")
        for number, row in enumerate(field.rows, start=1):
            cells = tuple(Placed(str(number), name, box) for name, box in zip(field.names, row))
            yield SheetLine(" | ".join(values[box] or "0" for box in row), row, cells)
        yield BLANK
    else:
        first = field.rows[0] if len(field.rows) == 1 else ()
        cells = tuple(
            Placed(label, name, box) for name, box in zip(field.names or ["value"], first)
        )
        yield SheetLine(f"{label}: {_short_answer(field, values)}", boxes, cells)


def _short_answer(field: Field, values: Values) -> str:
    """Semicolons part the numbers, which may have decimal commas."""
    words = [tick.text for tick in field.ticks if values[tick.box]]
    rows = [row for row in field.rows if values.given(row)]
    if field.shape == "members":
        return ", ".join(words)
    if field.shape == "range":
        ends = [
            " or ".join(filter(None, [values[box], values[tick.box] and tick.text])) or UNKNOWN
            for box, tick in zip(field.rows[0], field.ticks)
        ]
        opening, closing = "(" if ends[0] == "-inf" else "[", ")" if ends[1] == "inf" else "]"
        return f"{opening}{'; '.join(ends)}{closing}"
    if field.shape == "values":
        pairs = ((name, values[box]) for row in rows for name, box in zip(field.names, row))
        own = "; ".join(f"{name} = {value}" for name, value in pairs if value)
    elif field.shape in ("vector", "points"):
        own = ", ".join(f"({'; '.join(values[box] or '0' for box in row)})" for row in rows)
    else:
        own = ", ".join(values[box] or UNKNOWN for row in rows for box in row)
    return " or ".join(filter(None, [own, *words]))
