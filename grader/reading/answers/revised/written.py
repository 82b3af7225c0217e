"""The numbers, vectors, matrices and lists of variables in an answer, on one line or several."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from grader.errors import InputError
from grader.notation.numbers import Written
from grader.reading.answers.prose.sentences import Formula, clauses_in
from grader.reading.answers.prose.stated import bare_name, number_in
from grader.reading.answers.revised import labels
from grader.reading.answers.tables.cells import CutRow, rows_in
from grader.reading.answers.tables.raw_table import is_number, typed
from grader.reading.fields.values import read_vector
from grader.reading.lines import Line, matrix_text
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.names import name_key
from grader.simplex.bigm import Value, split
from grader.simplex.matrices import ONE, Rational

_LITERAL = regex(
    r"(-|-? ?\(?-?\d+ ?/ ?\d+\)?|-?\d+)? ?\*? ?([(\[{].*[)\]}])( ?\^? ?\(?[Tt']\)?)?", re.DOTALL
)
_ROWS = regex(r"(?:(?:\[[^][]*+\]|\([^(),\t ]*+[,\t ][^()]*+\))[\s,;]*+)++")
_NO_RATIO = regex(r"[-*x/]*|\+?(?:inf\w*|∞)|.*/ ?0", re.IGNORECASE)
_BRACKETED_ROW = regex(r"[\[⎡⎢⎣⎛⎜⎝]([^][;⎤⎥⎦⎞⎟⎠\t]*\d[^][;⎤⎥⎦⎞⎟⎠\t]*)[\]⎤⎥⎦⎞⎟⎠]")
_DECIMAL_COMMA = regex(r" *-?\d+,\d{2,} *")
_BARE_LIST = regex(r"([^=]{1,30}=) ?((?:-?[\d./]+(?:, |; |\t| +(?=-?\d))){1,30}-?[\d./]*\d)\.?")
# Folding "B⁻¹" to "B^-1" moves the rest of its line along.
_DRIFT = 3


class WrittenValue(NamedTuple):
    """A value, row by row: one number, a vector as one row, or a matrix. A blank cell is None.

    `sides` are what it is said to equal, its name first. `told` is the field that the words before
    it speak of. `columns` are the variables that it lists, or that label its rows.
    """

    line: int
    sides: tuple[str, ...]
    rows: tuple[tuple[Written | None, ...], ...]
    told: str | None = None
    columns: tuple[int, ...] = ()
    lead: str = ""

    @property
    def name(self) -> str:
        return self.sides[0] if self.sides else ""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), max(map(len, self.rows), default=0)

    @property
    def cells(self) -> list[Written | None]:
        return [cell for row in self.rows for cell in row]

    @property
    def values(self) -> list[list[Value]]:
        return [[cell.value for cell in row if cell] for row in self.rows]


def items_in(lines: Sequence[Line], names: Mapping[str, int], size: int) -> Iterator[WrittenValue]:
    """`names` gives each variable's column, and `size` is the number of rows."""
    for clause in clauses_in(lines, names):
        for formula in clause.formulas:
            if not formula.compares:
                yield from _items(formula, names, size)


def _items(formula: Formula, names: Mapping[str, int], size: int) -> Iterator[WrittenValue]:
    sides, words = formula.sides, formula.lead.split()
    told = labels.field_told(f" {' '.join(words[-5:])} ")
    item = WrittenValue(formula.line, sides[:-1], (), told, lead=" ".join(words[-2:]))
    terms = re.findall(NAME, sides[0]) if len(sides) > 1 else []
    if len(terms) > 1 and all(name_key(each) in names for each in terms) and sides[0][-1] != "]":
        return  # one of the problem's equations, or a point
    if len(sides) == 2 and terms and re.search(r"\[.*;", sides[0]):
        return  # a system that is yet to be solved
    if len(sides) > 1 and (number := number_in(sides)) is not None:
        yield item._replace(rows=((number,),))
        return
    if len(sides) > 1 and re.fullmatch(r"I_?\d*", sides[-1]):
        units = [[typed(str(int(i == j))).number for j in range(size)] for i in range(size)]
        yield item._replace(rows=tuple(map(tuple, units)))
        return
    for side in sides[1:-1]:
        listed = _literal(item._replace(sides=sides[:1]), side, names, size)
        if listed and not listed.rows:
            yield listed
    last = _literal(item, sides[-1], names, size)
    is_point = bare_name(item.name) in ("x", "X")
    if last and (not is_point or last.shape[1] == len(set(names.values()))):
        yield last


def _literal(
    item: WrittenValue, text: str, names: Mapping[str, int], size: int
) -> WrittenValue | None:
    """The item with the bracketed value in `text`, if that is all that `text` is."""
    match = _LITERAL.fullmatch(text)
    table = match and _cut(match[2], size, len(set(names.values())))
    if not match or not table:
        return None
    if len(table[0]) == 1 or (match[3] and len(table) > 1):
        table = [list(column) for column in zip(*table)]
    columns = _columns(table[0], names, is_set=text.startswith("{"))
    if columns and len(table) == 1:
        return item._replace(columns=columns)
    if not any(map(is_number, table[0])):
        table = table[1:]  # a header
    labelled = [cells[0] for cells in table if not is_number(cells[0]) and cells[0].strip("-")]
    if len(labelled) >= size > 0 and len(table) > 1:
        columns = tuple(names[key] for label in labelled if (key := name_key(label)) in names)
        table = [cells[1:] for cells in table]
    if not table or not all(
        is_number(c) or _NO_RATIO.fullmatch(c) for cells in table for c in cells
    ):
        return None
    factor = typed("-1" if match[1] == "-" else match[1] or "1").number or Written(ONE)
    rows = tuple(tuple(_scaled(cell, split(factor.value)[1]) for cell in cells) for cells in table)
    return item._replace(rows=rows, columns=columns) if any(map(any, rows)) else None


def _scaled(cell: str, factor: Rational) -> Written | None:
    number = typed(cell).number if is_number(cell) else None
    return number if factor == 1 or number is None else Written(number.value * factor)


def _cut(text: str, size: int, width: int) -> list[list[str]] | None:
    """The cells of a bracketed value. None for a product, or for a sum of several."""
    body = text[1:-1].strip()
    if _ROWS.fullmatch(body):
        rows = re.findall(r"\[[^][]*\]|\([^()]*\)", body)
        return [_cells(row[1:-1], size, width) for row in rows]
    if re.search(r"[][]|^[^(]*\)", body):
        return None
    texts = body.split(";")
    is_list = len(texts) > 1 and "\t" not in body and all(is_number(t.strip()) for t in texts)
    has_rows = re.search(r"\d,? +-?\d" if "; " in body else r"\d[, ]+-?\d", body)
    if is_list and (text[0] != "[" or not has_rows):
        return [[each.strip() for each in texts]]
    return [_cells(each, size, width) for each in texts]


def _cells(text: str, size: int, width: int) -> list[str]:
    if "\t" in text:
        return [cell.strip() for cell in text.split("\t")]
    with suppress(InputError):
        numbers = read_vector(text, size, width - size, width)
        if "," in text and len(numbers) != text.count(",") + 1:
            return [
                re.sub(r"(?<=\d),(?=\d)", ".", cell) for cell in text.replace(", ", " ").split()
            ]
    return [cell.strip() for cell in text.split(",")] if "," in text else text.split() or [""]


def _columns(cells: Sequence[str], names: Mapping[str, int], *, is_set: bool) -> tuple[int, ...]:
    """The variables in a list such as `x3, x4` or `A3, A4`; in braces, also `3, 4`."""
    keys = [name_key(bare_name(cell)) for cell in cells]
    pattern = r"^[ap]?(?=\d)" if is_set else r"^[ap](?=\d)"
    keys = [key if key in names else re.sub(pattern, "x", key) for key in keys]
    is_list = all(key in names for key in keys) and len(set(keys)) == len(keys)
    return tuple(names[key] for key in keys) if is_list else ()


class Joined(NamedTuple):
    """A line, and the numbers of all the source's lines that it was put together from."""

    line: Line
    numbers: frozenset[int]


def with_brackets_joined(lines: Sequence[Line]) -> Iterator[Joined]:
    """Bracketed rows that stand one above another become a matrix, on the line that has words."""
    run: list[Line] = []
    for line in (*lines, Line(0, "")):
        is_drawn = line.kind != "row" and bool(_BRACKETED_ROW.search(line.text))
        if run and (not is_drawn or (_has_words(line) and any(map(_has_words, run)))):
            yield from _stacked(run)
            run = []
        if is_drawn:
            run.append(line)
        elif line.number:
            yield _alone(line)


def _alone(line: Line) -> Joined:
    return Joined(line, frozenset([line.number]))


def _has_words(line: Line) -> bool:
    return bool(_BRACKETED_ROW.sub("", line.text).strip(" ,;.[]"))


def _stacked(run: Sequence[Line]) -> Iterator[Joined]:
    main = next(filter(_has_words, run), run[0])
    pieces = [(line, match) for line in run for match in _BRACKETED_ROW.finditer(line.text)]
    own = [match for line, match in pieces if line is main]
    rows: dict[int, list[Sequence[str]]] = {match.start(): [] for match in own}
    for _, match in pieces:
        start = min(rows, key=lambda at: abs(at - match.start()))
        row = rows_in(Line(0, match[1]))[0]
        if len(run) == 1 or row.label or (len(own) > 1 and abs(start - match.start()) > _DRIFT):
            yield from map(_alone, run)
            return
        rows[start].append([match[1]] if _DECIMAL_COMMA.fullmatch(match[1]) else row.cells)
    text = _BRACKETED_ROW.sub(lambda match: matrix_text(rows[match.start()]), main.text)
    yield Joined(Line(main.number, text), frozenset(line.number for line in run))


def with_rows_joined(lines: Sequence[Line]) -> list[Joined]:
    """Rows of numbers become one matrix, and a formula that runs on becomes one line."""
    joined: list[Joined] = []
    for line, numbers in _with_tables(lines):
        text = line.text.lstrip()
        awaits = joined and joined[-1].line.text.rstrip().endswith("=")
        if joined and (text.startswith("=") or (awaits and re.match(r"[-(\[\d]", text))):
            above, earlier = joined.pop()
            joined.append(
                Joined(Line(above.number, f"{above.text} {line.text}"), earlier | numbers)
            )
        elif text or not awaits:
            if listed := _BARE_LIST.fullmatch(line.text):
                line = Line(line.number, f"{listed[1]} ({listed[2]})")
            joined.append(Joined(line, numbers))
    return joined


def _with_tables(lines: Sequence[Line]) -> Iterator[Joined]:
    run: list[tuple[Line, CutRow]] = []
    for line in (*lines, Line(0, "")):
        if row := _row_of_numbers(line):
            run.append((line, row))
            continue
        if run:
            table = Line(run[0][0].number, _matrix([each for _, each in run]))
            yield Joined(table, frozenset(each.number for each, _ in run))
            run = []
        if line.number:
            yield _alone(line)


def _row_of_numbers(line: Line) -> CutRow | None:
    if not re.search(r"\d", line.text) or (line.kind != "row" and re.search(r"[=(\[]", line.text)):
        return None
    row = rows_in(line)[0]
    is_row = row.numbers > 1 and row.words < 2 and (line.kind == "row" or "," not in line.text)
    return row if is_row or is_number(line.text.strip(" |")) else None


def _matrix(rows: Sequence[CutRow]) -> str:
    is_labelled = any(row.label for row in rows)
    cut = (
        [cell.rpartition("=")[2] if is_number(cell) else "-" for cell in row.cells] for row in rows
    )
    names = (re.sub(r"\W", "", row.label)[:1] + re.sub(r"\D", "", row.label) or "z" for row in rows)
    return matrix_text([name, *cells] if is_labelled else cells for name, cells in zip(names, cut))
