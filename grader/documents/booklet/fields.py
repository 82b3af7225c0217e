"""The boxes for short answers, and for the iterations that are made of them."""

import re
from collections.abc import Sequence
from typing import Literal

from grader.documents.booklet.answers import Cell, Field, Iteration
from grader.documents.booklet.boxes import Rect
from grader.documents.booklet.drawing import QUIET
from grader.documents.booklet.panel import (
    CELL_HEIGHT,
    CELL_WIDTH,
    LEADING,
    NAME_WIDTH,
    SMALL,
    SQUARE,
    TICK,
    Panel,
    in_a_line,
    width_of,
)
from grader.documents.render.formulas import with_names_set
from grader.language import tr
from grader.marking.exercise import Entry, Listing
from grader.notation.blocks import Math, Prose, Strong

LINE_HEIGHT = 9.0

_SYMBOL = re.compile(r"[A-Za-z](?:[0-9]+|_[A-Za-z]|\^-1)?")
_NARROWEST_CELL, _NARROWEST_PROMPT = 12.5, 36.0
_TALLEST_MATRIX = 12
_CAPTION, _HEADS = 4.8, 4.0
_SKETCH = 90.0


def field_panel(entry: Entry, blank: Panel, room: float, *, prompts: bool) -> tuple[Panel, Field]:
    """Fills `blank` with the entry's label, its prompt if wanted, and its boxes."""
    boxes = Panel(blank.problem, blank.group, blank.title)
    field = _boxes(entry, boxes, room)
    used = blank.text(0, 3.2, label_of(entry), 10, room=room)
    is_written = field.shape in ("text", "lines")
    if is_written and entry.example and "\n" not in entry.example:
        example = with_names_set((tr("like this: {example}", example=entry.example),))
        blank.text(used + 2, 3.2, example, SMALL, grey=QUIET, room=room - used - 2)
    top = _CAPTION
    if prompts:
        end = blank.paragraph(0, top, entry.prompt, max(boxes.width, _NARROWEST_PROMPT))
        # Boxes stand level with their neighbours', whose prompts may take two lines.
        level = top + 2 * LEADING + _HEADS * (field.shape == "number")
        top = 0.5 + (max(end, level) if field.rows else end)
    blank.add(boxes, 0, top)
    return blank, field


def label_of(entry: Entry) -> Prose:
    label = entry.shown_label
    return (Math(label),) if _SYMBOL.fullmatch(label) else with_names_set((label,))


def iteration_panels(
    entry: Entry, problem: str, group: str, number: int, room: float, tallest: float
) -> tuple[list[Panel], Iteration]:
    """One panel if the iteration fits on a page, and otherwise one for each line of it."""
    title = tr("iteration {number}", number=number)
    head = Panel(problem, group, title, leads=True, is_alone=True)
    head.text(0, 3.5, (Strong(tr("Iteration {number}", number=number)),))
    strike = head.strike(room)
    head.rule(Rect(0, TICK + 1, room, 0), 0.2)
    head.height = TICK + 1
    blanks = (Panel(problem, group, f"{title}, {field.shown_label}") for field in entry.fields)
    made = [field_panel(*pair, room, prompts=False) for pair in zip(entry.fields, blanks)]
    short = in_a_line([panel for panel, field in made if field.shape != "matrix"], room)
    lines = short + in_a_line([panel for panel, field in made if field.shape == "matrix"], room)
    lines = min(lines, _beside_matrices(made, room), key=lambda own: sum(p.height for p in own))
    fits = head.height + sum(line.height + 1.5 for line in lines) <= tallest
    for line in lines:
        line.is_alone, line.leads = True, fits and line is not lines[-1]
    fields = tuple(field for _, field in made)
    return [head, *lines], Iteration(shape="iteration", fields=fields, strike=strike)


def _beside_matrices(made: Sequence[tuple[Panel, Field]], room: float) -> list[Panel]:
    """The lines, with the last two short fields one above the other, beside any matrices."""
    short = [panel for panel, field in made if field.shape != "matrix"]
    stacked = Panel()
    for panel in short[-2:]:
        stacked.add(panel, 0, stacked.height and stacked.height + 3)
    tall = [stacked, *(panel for panel, field in made if field.shape == "matrix")]
    return in_a_line(short[:-2], room) + in_a_line(tall, room)


def sketch_panel(room: float) -> Panel:
    panel = Panel()
    panel.text(0, 3.2, (tr("Rough work, which is not marked"),), SMALL, grey=QUIET)
    panel.scratch(Rect(0, _CAPTION, room // SQUARE * SQUARE, _SKETCH), is_squared=True)
    return panel


def writing(panel: Panel, label: str, rect: Rect, shape: Literal["text", "lines"]) -> Field:
    box = panel.box("writing", label or "writing", rect)
    return Field(shape=shape, label=label, rows=((box,),))


def _boxes(entry: Entry, panel: Panel, room: float) -> Field:
    label, listing = entry.label, entry.listing
    if entry.shape == "choice":
        ticks = _ticks(panel, label, entry.choices, entry.names, room)
        return Field(shape="choice", label=label, ticks=ticks)
    if listing:
        return _listed(entry, listing, panel, room)
    if entry.shape == "number":
        return _listed(entry, Listing("number"), panel, room)
    if entry.shape == "vector":
        is_named = not all(name.isdigit() or "[" in name for name in entry.columns)
        row = _numbers(panel, label, entry.columns, room, is_headed=is_named)
        return Field(shape="vector", label=label, rows=(row,), names=entry.columns)
    if entry.shape == "matrix":
        across = min(CELL_WIDTH, room / len(entry.columns))
        if across >= _NARROWEST_CELL and len(entry.rows) <= _TALLEST_MATRIX:
            return _matrix(entry, panel, across)
    if entry.shape == "text":
        return writing(panel, label, Rect(0, 0, room, 2 * LINE_HEIGHT), "text")
    lines = min(max(12 if entry.is_prose else 8, len(entry.rows) + 3), 20)
    return writing(panel, label, Rect(0, 0, room, lines * LINE_HEIGHT), "lines")


def _listed(entry: Entry, listing: Listing, panel: Panel, room: float) -> Field:
    label, form = entry.label, listing.form
    names, count, words = listing.names, listing.count, listing.words
    if form == "members":
        ticks = _ticks(panel, label, (*names, *words), names, room)
        return Field(shape=form, label=label, ticks=ticks)
    if form == "range":
        return _range(entry, panel)
    if form == "order":
        places = enumerate(_places(count, NAME_WIDTH, room, 0), start=1)
        rows = [tuple(panel.name(f"{label}.{k}", rect, names, str(k)) for k, rect in places)]
    elif form == "points":
        rows, points = [], []
        for number in range(1, count + 1):
            title = f"{panel.title} {number}" if count > 1 else panel.title
            points.append(point := Panel(panel.problem, panel.group, title))
            rows.append(_numbers(point, f"{label}.{number}", names, room, is_headed=True))
        for line in in_a_line(points, room, 4):
            panel.add(line, 0, panel.height and panel.height + 1)
    elif form == "values":
        rows = [_numbers(panel, label, names, room, is_headed=True)]
    else:
        rows = [(panel.number(label, Rect(0, 0, CELL_WIDTH + 4, CELL_HEIGHT)),)]
    beside = Panel(panel.problem, panel.group, panel.title)
    ticks = _ticks(beside, label, words, (), room)
    if ticks and panel.width + 4 + beside.width <= room:
        panel.add(beside, panel.width + 4, panel.boxes[0].rect.y)
    elif ticks:
        panel.add(beside, 0, panel.height + 1)
    return Field(shape=form, label=label, rows=tuple(rows), names=names, ticks=ticks)


def _places(count: int, across: float, room: float, heads: float) -> list[Rect]:
    """Cells from left to right, and then on the next line."""
    in_line = int(room // across)
    lines = (divmod(index, in_line) for index in range(count))
    pitch = heads + CELL_HEIGHT + 1
    return [Rect(k * across, heads + line * pitch, across, CELL_HEIGHT) for line, k in lines]


def _numbers(
    panel: Panel, key: str, names: Sequence[str], room: float, *, is_headed: bool
) -> tuple[str, ...]:
    boxes = []
    places = _places(len(names), CELL_WIDTH, room, _HEADS if is_headed else 0)
    for index, (name, rect) in enumerate(zip(names, places), start=1):
        boxes.append(panel.number(f"{key}.{index}", rect, name))
        if is_headed:
            middle = rect.x + rect.width / 2
            panel.text(middle, rect.y - 1.5, (Math(name),), 10, "center", room=rect.width - 1)
    return tuple(boxes)


def _matrix(entry: Entry, panel: Panel, across: float) -> Field:
    def cell(row: int, column: int) -> str:
        rect = Rect(column * across, row * CELL_HEIGHT, across, CELL_HEIGHT)
        place = tr("row {row}, column {column}", row=row + 1, column=column + 1)
        return panel.number(f"{entry.label}.{row + 1}.{column + 1}", rect, place)

    columns = range(len(entry.columns))
    rows = tuple(tuple(cell(row, j) for j in columns) for row in range(len(entry.rows)))
    return Field(shape="matrix", label=entry.label, rows=rows, names=entry.columns)


def _range(entry: Entry, panel: Panel) -> Field:
    boxes, ticks, across = [], [], CELL_WIDTH + 4
    for end, (name, word, sign) in enumerate(zip(entry.columns, ("-inf", "inf"), "−+")):
        x, key = end * (across + 2), f"{entry.label}.{end + 1}"
        panel.text(x + across / 2, _HEADS - 1.3, (name,), SMALL, "center", QUIET, across)
        boxes.append(panel.number(key, Rect(x, _HEADS, across, CELL_HEIGHT), name))
        level = _HEADS + CELL_HEIGHT + 1.5
        ticks.append(Cell(panel.tick(f"{key}.{word}", x + 3, level, f"{sign}∞"), word))
        panel.text(x + TICK + 4.5, level + 3.3, (f"{sign}∞",), 10)
    rows = (tuple(boxes),)
    return Field(shape="range", label=entry.label, rows=rows, names=entry.columns, ticks=(*ticks,))


def _ticks(
    panel: Panel, key: str, words: Sequence[str], names: Sequence[str], room: float
) -> tuple[Cell, ...]:
    """Short words stand over their ticks, in a row. Longer ones stand beside them, in a list."""
    shown = [word if word in names else tr(word) for word in words]
    labels: list[Prose] = [(Math(s) if w in names else s,) for w, s in zip(words, shown)]
    is_row = all(width_of(label, 10) < 16 for label in labels)
    ticks, x, y = [], 0.0, 0.0
    for index, (word, place, label) in enumerate(zip(words, shown, labels), start=1):
        if is_row:
            across = max(TICK + 3, width_of(label, 10) + 1)
            x, y = (x, y) if x + across <= room else (0, y + 12)
            panel.text(x + across / 2, y + 3.5, label, 10, "center")
            box = panel.tick(f"{key}.tick{index}", x + (across - TICK) / 2, y + 5.5, place)
            x += across
        else:
            panel.text(TICK + 2, y + 3.9, label, 10, room=room - TICK - 2)
            box = panel.tick(f"{key}.tick{index}", 0, y + 0.5, place)
            y += TICK + 2
        ticks.append(Cell(box, word))
    return tuple(ticks)
