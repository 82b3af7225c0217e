"""A filled tableau or dictionary, as the lines of a sheet."""

import re
from collections.abc import Iterator, Sequence

from grader.documents.booklet.answers import Cell, Grid
from grader.documents.booklet.values import BLANK, UNKNOWN, Placed, SheetLine, Values

_SIGNED = re.compile(r"([-+−]?) ?([0-9]*(?:[.,/][0-9]+)?)")


def grid_lines(grid: Grid, values: Values, heads: dict[int, str]) -> Iterator[SheetLine]:
    """`heads` keeps the names of spare columns from grid to grid, so one need be written only once.

    An empty cell is 0. But a row with nothing in it is left out, and so is a spare column.
    """
    texts = [[values[cell.box] or cell.text for cell in row] for row in grid.cells]
    names = texts[grid.name_row]
    if grid.shape != "condensed":
        for column in grid.spare:
            own = values[grid.cells[grid.name_row][column].box]
            names[column] = heads[column] = own or heads.get(column, UNKNOWN)
    if values[grid.phase_two]:
        yield from (SheetLine("phase 2", (grid.phase_two,)), BLANK)
    boxes = [cell.box for row in grid.cells for cell in row if cell.box]
    if any(values.layout.boxes[box].kind == "number" for box in values.given(boxes)):
        write = _dictionary if grid.shape == "dictionary" else _tableau
        yield from (*write(grid, values, texts), BLANK)
    elif labels := values.given(boxes):
        # Labels alone are no table, and zeros beside them would be ours.
        yield from (SheetLine(f"# {', '.join(values[box] for box in labels)}", (*labels,)), BLANK)
    enter = [names[j] for j, tick in zip(grid.columns, grid.enter) if values[tick]]
    leave = [texts[i][grid.name_column] for i, tick in zip(grid.rows, grid.leave) if values[tick]]
    moves = [f"{verb} {' or '.join(of)}" for verb, of in (("enter", enter), ("leave", leave)) if of]
    if moves:
        yield from (SheetLine(", ".join(moves), (*grid.enter, *grid.leave)), BLANK)


def _is_written(cells: Sequence[Cell], values: Values) -> bool:
    return bool(values.given(cell.box for cell in cells))


def _kept_rows(grid: Grid, values: Values) -> list[int]:
    rows = enumerate(grid.cells)
    return [i for i, cells in rows if i == grid.name_row or _is_written(cells, values)]


def _kept_columns(grid: Grid, values: Values) -> list[int]:
    """A condensed tableau loses a column wherever a variable of phase one was.

    The basic costs, before the labels, are optional too.
    """
    added = grid.columns if grid.shape == "condensed" and grid.spare else grid.spare
    optional, columns = (*range(grid.name_column), *added), enumerate(zip(*grid.cells))
    return [j for j, cells in columns if j not in optional or _is_written(cells, values)]


def _line(text: str, grid: Grid, texts: list[list[str]], row: int, kept: list[int]) -> SheetLine:
    def name(column: int) -> str:
        if column == grid.name_column:
            return "basis"
        head = texts[grid.name_row][column]
        return head if column in grid.columns or head in ("c_B", label) else "rhs"

    label, cells = texts[row][grid.name_column], grid.cells[row]
    placed = tuple(Placed(label, name(j), cells[j].box) for j in kept if cells[j].box)
    return SheetLine(text, tuple(each.box for each in placed), placed)


def _tableau(grid: Grid, values: Values, texts: list[list[str]]) -> Iterator[SheetLine]:
    rows, columns = _kept_rows(grid, values), _kept_columns(grid, values)
    widths = {j: max(len(texts[i][j]) for i in rows) for j in columns}
    for i in rows:
        text = " | ".join(texts[i][j].ljust(widths[j]) for j in columns).rstrip()
        yield _line(text, grid, texts, i, columns)


def _dictionary(grid: Grid, values: Values, texts: list[list[str]]) -> Iterator[SheetLine]:
    columns, names = _kept_columns(grid, values), texts[grid.name_row]
    for i in _kept_rows(grid, values)[1:]:
        row = texts[i]
        terms = (_term(row[j], names[j]) for j in grid.columns)
        constant = row[grid.columns[0] - 1]
        # Before a term, a sign alone would pass for that term's own.
        constant = f"{constant}{UNKNOWN}" if constant in "+-−" else constant
        text = " ".join([row[grid.name_column], "=", constant, *filter(None, terms)])
        line = _line(text, grid, texts, i, columns)
        heads = (grid.cells[grid.name_row][j].box for j in grid.spare if j in columns)
        yield line._replace(boxes=(*line.boxes, *heads))


def _term(coefficient: str, name: str) -> str:
    """A sign alone is 1 or −1, as in `- x3`. A term with 0 is left out."""
    if not (match := _SIGNED.fullmatch(coefficient)):
        return f"+ ({coefficient}) {name}"
    sign, size = "+" if match[1] in "+" else "-", match[2]
    return "" if size == "0" else " ".join(filter(None, [sign, size, name]))
