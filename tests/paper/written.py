"""What a student writes in a booklet's boxes, worked out from an answer as it would be typed."""

import re

from grader.documents.booklet.answers import Field, Grid, Iteration, Pivot
from grader.documents.booklet.boxes import TICKED
from grader.marking.marker import pose

_PIVOT = re.compile(r"enter (\S+), leave (\S+)")


def model_values(layout, exercises):
    """Each box that a student who is right writes in. They write every 0 of a tableau."""
    values = {}
    for exercise in exercises:
        values |= values_for(layout, exercise.id, model_text(exercise))
    return values


def model_text(exercise):
    """The model answer, with English labels in any language."""
    return "\n".join(part.model().strip("\n") for part in pose(exercise).parts) + "\n"


def values_for(layout, problem, text):
    """The boxes for `text`, which is laid out like a model answer but may take any path."""
    pieces, values = layout.answers[problem], {}
    labels = {piece.label for piece in pieces if isinstance(piece, Field | Grid) and piece.label}
    working, fields = _labelled(text, labels)
    grids = [piece for piece in pieces if isinstance(piece, Grid)]
    if grids:
        values |= _grids(grids, fields.get(grids[0].label, "") if grids[0].label else working)
    elif rounds := [piece for piece in pieces if isinstance(piece, Iteration)]:
        texts = re.split(r"iteration \d+\n", working)[1:]
        assert len(texts) <= len(rounds), "the booklet has too few iterations"
        for piece, own in zip(rounds, texts):
            values |= _fields(piece.fields, _labelled(own, {f.label for f in piece.fields})[1])
    elif pivots := [piece for piece in pieces if isinstance(piece, Pivot)]:
        values |= _pivots(iter(pivots), working)
    elif working.strip():
        values[pieces[0].rows[0][0]] = working.strip()
    return values | _fields([piece for piece in pieces if isinstance(piece, Field)], fields)


def _labelled(text, labels):
    """What stands before the first label, and what follows each."""
    parts = re.split(rf"^({'|'.join(map(re.escape, labels))}):", text, flags=re.MULTILINE)
    return parts[0], dict(zip(parts[1::2], parts[2::2]))


def _pivots(pivots, text):
    values, pivot = {}, next(pivots)
    for line in filter(None, text.splitlines()):
        if move := _PIVOT.fullmatch(line):
            values |= {pivot.enter: move[1], pivot.leave: move[2]}
            pivot = next(pivots)
        else:
            values[pivot.phase_two] = TICKED
    return values


def _fields(fields, texts):
    values = {}
    for field in fields:
        if text := texts.get(field.label, "").strip():
            values |= _field(field, text)
    return values


def _items(text):
    return re.split(r"[,;] ", text.strip("()[]"))


def _field(field, text):
    ticks = {tick.text: tick.box for tick in field.ticks}
    if field.shape == "members" or text in ticks:
        return {ticks[word]: TICKED for word in ([text] if text in ticks else _items(text))}
    first = field.rows[0]
    if field.shape in ("text", "lines", "number"):
        return {first[0]: text}
    if field.shape == "values":
        boxes = dict(zip(field.names, first))
        return {boxes[name]: value for name, value in (i.split(" = ") for i in _items(text))}
    if field.shape == "range":
        ends = zip(first, _items(text), strict=True)
        return dict((ticks[end], TICKED) if end in ticks else (box, end) for box, end in ends)
    if field.shape == "matrix":
        rows = [line.split() for line in text.splitlines()]
    else:
        rows = [_items(point) for point in re.findall(r"\([^)]*\)", text) or [text]]
    assert len(rows) <= len(field.rows), "the booklet has too few rows"
    return {b: v for boxes, row in zip(field.rows, rows) for b, v in zip(boxes, row, strict=True)}


def _grids(grids, text):
    values, unused, starts_phase_two, added = {}, list(grids), False, []
    grid, rows, columns = None, [], []
    for paragraph in filter(None, (each.strip("\n") for each in text.split("\n\n"))):
        if paragraph.startswith("phase"):
            starts_phase_two = paragraph == "phase 2"
        elif move := _PIVOT.fullmatch(paragraph):
            values[grid.enter[columns.index(move[1])]] = TICKED
            values[grid.leave[rows.index(move[2])]] = TICKED
        else:
            assert unused, "the booklet has too few grids"
            grid = unused.pop(0)
            if grid.shape == "dictionary":
                own, rows, columns = _dictionary(grid, paragraph.splitlines(), added)
            else:
                own, rows, columns = _tableau(grid, paragraph.splitlines())
            values |= own | ({grid.phase_two: TICKED} if starts_phase_two else {})
            starts_phase_two = False
    return values


def _placed(grid, lines):
    """Each line with its row of the grid. Rows that phase two leaves out are the last ones."""
    lacking = len(grid.cells) - len(lines)
    assert lacking >= 0, "the grid has too few rows"
    unused = grid.rows[len(grid.rows) - lacking :]
    return zip([i for i in range(len(grid.cells)) if i not in unused], lines)


def _tableau(grid, lines):
    values, rows, start = {}, [], grid.columns[0]
    for i, line in _placed(grid, lines):
        groups = [group.strip() for group in line.split("|")]
        body = groups[start].split()
        assert len(body) <= len(grid.columns), "the grid has too few columns"
        texts = [*groups[:start], *body, *[""] * (len(grid.columns) - len(body))]
        for cell, text in zip(grid.cells[i], [*texts, *groups[start + 1 :]], strict=True):
            values |= {cell.box: text} if cell.box and text else {}
        if i == grid.name_row:
            columns = body
        elif i in grid.rows:
            rows.append(groups[grid.name_column])
    return values, rows, columns


def _dictionary(grid, lines, added):
    """`added` keeps the variables that have been given spare columns."""
    values, rows, heads = {}, [], grid.cells[0]
    printed = [heads[j].text for j in grid.columns if j not in grid.spare]
    for i, line in list(_placed(grid, ["", *lines]))[1:]:
        label, right = (" ".join(side.split()) for side in line.split("="))
        constant, *terms = re.split(r" ([+-]) ", right)
        cells = grid.cells[i]
        values[cells[grid.columns[0] - 1].box] = constant
        if i in grid.rows:
            values[cells[0].box] = label
            rows.append(label)
        for sign, term in zip(terms[::2], terms[1::2]):
            size, _, name = term.rpartition(" ")
            if name not in (*printed, *added):
                added.append(name)
            j = grid.columns[[*printed, *added].index(name)]
            values[cells[j].box] = _coefficient(sign, size or "1")
            values |= {heads[j].box: name} if heads[j].box else {}
    return values, rows, [*printed, *added]


def _coefficient(sign, size):
    """`- (2M+3)` is written as `-2M-3`."""
    size = size[1:-1] if size.startswith("(") and size.endswith(")") else size
    return size if sign == "+" else "-" + size.translate(str.maketrans("+-", "-+"))
