"""Finding the grids of numbers among the lines of an answer, each with its header if it has one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from grader.reading.answers.tables.cells import CutRow, cuts, delimited, rows_in, simple_row
from grader.reading.answers.tables.raw_table import RHS_COLUMN, is_label, is_number
from grader.reading.lines import Line, row
from grader.reading.patterns import regex
from grader.reading.syntax.labels import PADDING
from grader.reading.syntax.names import looks_like_variable
from grader.reading.vocabulary import means

_RULE = regex(r"[\s|+:,;]*+(?:[-=_─━═┼╋╪╬├┤┬┴┌┐└┘][\s|+:,;]*+){3,}")
_USUAL_HEADER = regex(r" *basis(?:[ |]++(?:[xswa]\d++|rhs)){3,}")
_USUAL_REMARK = regex(
    r"enter \w+, leave \w+$|(?:status|objective|solution|ray): [^\t|]*$"
    r"| *-?\w+ *= *-?[\d/]+ +[-+] +[\d/]* *[a-z]\d"
)
# A vector of the problem's data, or the result of a row operation.
_WORKED_VECTOR = regex(r"(?:[Tt'bc]|[\d)] ?[RLFrlf]_?\d|[-+] [RLFrlf]_?\d) ?= ?[(\[]")
# Two numbers side by side, or a mark that parts cells.
_MAY_BE_ROW = regex(r"[|&\t]|[\dM][^\w=]*+(?<=[-+ ,;.(\[…])[\dM]")
_MATRIX = regex(r"\[\s*+(\[[^][]*\](?:[\s,;]*+\[[^][]*\])++|[^][;]*+;[^][]*+)\s*\]")
# A sum with spaces round its signs, or with a variable among its terms.
_SUM = regex(r"\d [-+*] |[-+] ?[\d/]* ?[^\W\dM]|[^\W\d]\d* [-+] ")


@dataclass(slots=True)
class NumberGrid:
    """Rows with nothing between them. `above` is a row of numbers that stood over the header."""

    header: Line | None = None
    above: Line | None = None
    rows: list[Line] = field(default_factory=list)


def grids_in(
    lines: Sequence[Line], variables: Sequence[str], height: int, nonbasic: int
) -> list[NumberGrid]:
    """`height` is that of a whole table, which blank lines may have broken up.

    `nonbasic` is the number of variables that head the narrowest condensed tableau.
    """
    finder = _Finder(tuple(variables), height)
    for line in lines:
        if not line.text and not line.cells:
            finder.end(is_apart=False)
        elif simple_row(line):
            finder.add_row(line)
        elif usual_header(line.text) or (nonbasic < 2 and _is_narrow(line, nonbasic)):
            finder.add_header(line)
        elif not line.text or _USUAL_REMARK.match(line.text):
            finder.end(is_apart=bool(line.text))
        elif matrices := list(matrices_in(line)):
            finder.end(is_apart=True)
            for rows in matrices:
                for each in rows:
                    finder.take(each)
                finder.end(is_apart=True)
        else:
            finder.take(line)
    return [each for grid in finder.grids if grid.rows for each in _side_by_side(grid)]


def _side_by_side(grid: NumberGrid) -> Iterator[NumberGrid]:
    """Part a grid at a column with no numbers or names, if its header starts again beyond it."""
    header, table = grid.header, [line.cells for line in grid.rows]
    words = header.cells if header else ()
    for gap, cells in enumerate(zip(words, *table) if words else ()):
        is_again = len({*words[:gap]} & {*words[gap:]} - {""}) > 1
        if header and is_again and not any(map(str.isalnum, "".join(cells))):
            for part in (slice(gap), slice(gap + 1, None)):
                rows = [row(line.number, line.cells[part]) for line in grid.rows]
                yield from _side_by_side(NumberGrid(row(header.number, words[part]), None, rows))
            return
    yield grid


@lru_cache(maxsize=256)
def usual_header(text: str) -> tuple[str, ...]:
    """The columns of a header as our own sheets write it. Any other header gives none."""
    words = text.replace("|", " ").split()[1:] if _USUAL_HEADER.fullmatch(text) else []
    columns = tuple(RHS_COLUMN if word == "rhs" else word for word in words)
    return columns if columns.count(RHS_COLUMN) == 1 else ()


def condensed_header(line: Line) -> tuple[str, ...]:
    """The columns of a header that has only names and the right-hand side, after a first word."""
    for cells in cuts(line):
        keys = [RHS_COLUMN if means(cell, "rhs heading") else heading_name(cell) for cell in cells]
        keys = keys[0 if keys and _is_column(keys[0]) else 1 :]
        if keys.count(RHS_COLUMN) == 1 and all(map(_is_column, keys)):
            return tuple(keys)
    return ()


def _is_column(key: str) -> bool:
    return key == RHS_COLUMN or looks_like_variable(key, ())


def _is_narrow(line: Line, nonbasic: int) -> bool:
    """Whether a line heads a condensed tableau too narrow to have two names side by side."""
    return len(line.text) < 80 and nonbasic < len(condensed_header(line)) <= 2


def matrices_in(line: Line) -> Iterator[list[Line]]:
    """The rows of each bracketed matrix in a line that is wide enough to be a table."""
    for match in _MATRIX.finditer(line.text) if "[" in line.text and line.kind != "row" else ():
        texts = re.findall(r"\[([^][]*)\]", match[1]) or match[1].split(";")
        rows = [Line(line.number, text) for text in texts]
        if "\t" in match[1]:
            rows = [row(line.number, text.split("\t")) for text in texts]
        if any(len(rows_in(each)[0].cells) > 2 for each in rows):
            yield rows


def without_matrices(line: Line) -> Line:
    return line._replace(text=_MATRIX.sub(" ", line.text)) if "[" in line.text else line


class _Finder:
    def __init__(self, variables: tuple[str, ...], height: int) -> None:
        self.variables, self.height = variables, height
        self.grids: list[NumberGrid] = []
        self.open: NumberGrid | None = None
        self.is_broken = False  # by a blank line
        self.is_double_spaced = False
        self.pending: Line | None = None  # a line that is a row only if more rows follow

    def take(self, line: Line) -> None:
        if not line.text.strip(PADDING):
            self.end(is_apart=False)
        elif _RULE.fullmatch(line.text):
            return
        elif is_header(line._replace(number=0), self.variables):
            self.add_header(line)
        elif self.is_row(line):
            self.add_row(line)
        elif line.kind == "row" and not any(map(is_number, line.cells)):
            return  # a caption, or arrows under a column
        elif self.open and 0 < len(self.open.rows) < self.height and not self.is_broken:
            self.pending, self.open = (None, None) if self.pending else (line, self.open)
        else:
            self.end(is_apart=True)

    def end(self, *, is_apart: bool) -> None:
        if is_apart or self.pending:
            self.open = self.pending = None
        self.is_broken = True

    def add_header(self, line: Line) -> None:
        rows = self.open.rows if self.open and not self.pending else []
        label = rows_in(rows[-1])[0].label if rows else ""
        is_first = len(rows) == 1 and not (self.open and self.open.header)
        above = rows.pop() if rows and (is_first or names_costs(label)) else None
        self.grids.append(NumberGrid(line, above))
        self.open, self.pending, self.is_broken = self.grids[-1], None, False
        self.is_double_spaced = True

    def add_row(self, line: Line) -> None:
        grid = self.open
        if grid and grid.rows:
            self.is_double_spaced &= self.is_broken
            is_whole = len(grid.rows) >= self.height or "row" in (line.kind, grid.rows[-1].kind)
            grid = None if self.is_broken and is_whole and not self.is_double_spaced else grid
        if grid is None:
            self.grids.append(grid := NumberGrid())
            self.is_double_spaced = True
        grid.rows += [self.pending, line] if self.pending else [line]
        self.open, self.pending, self.is_broken = grid, None, False

    def is_row(self, line: Line) -> bool:
        if not _MAY_BE_ROW.search(line.text) or is_equation(line):
            return False
        first, grid = rows_in(line)[0], self.open
        above = grid and (grid.rows[-1] if grid.rows else grid.header)
        numbers = sum(map(is_number, first.cells))
        if above and not self.is_broken and numbers and self.resembles(line, first, above):
            return True
        if line.kind == "row":
            return numbers > 2
        is_labelled = first.words < 2 and (not first.label or is_label(first.label, self.variables))
        is_like_next = first.words < 4 and not means(first.label, "ratio heading")
        has_run = sum(map(is_number, first.cells[:4])) > 2 and is_number(first.cells[0])
        return has_run and (is_labelled or (is_like_next and first.numbers > 3))

    def resembles(self, line: Line, first: CutRow, above: Line) -> bool:
        """Whether a line with few numbers in it still belongs to the table above."""
        if line.kind == "row" or any(mark in line.text and mark in above.text for mark in "|&"):
            return True
        cells, others = delimited(line), delimited(above)
        is_as_wide = cells and others and len(cells) == len(others) > 3
        is_labelled = (
            first.words == 1 and is_label(first.label, self.variables) and "=" not in line.text
        )
        return bool(is_as_wide or is_labelled) and first.numbers > 1


def is_equation(line: Line) -> bool:
    """An equation may be spread over the cells of a table, and a row may start `x3 =`."""
    if not re.search("[=≤≥<>]", line.text):
        return False
    if _WORKED_VECTOR.search(line.text):
        return True
    first = rows_in(line)[0]
    if line.kind == "row":
        has_terms = any(re.search(r"\d ?[a-z]_?\d", cell) for cell in first.cells[:3])
        return has_terms or "+" in line.cells or first.numbers < 3
    head = line.text.partition("=")[0]
    is_named = len(head) < 13 and not is_number("".join(head.split()[-1:]))
    return first.numbers < 3 or (is_named and bool(_SUM.search(line.text[: len(head) + 12])))


def names_costs(label: str) -> bool:
    return means(label, "cost heading") or label in ("c", "C")


@lru_cache(maxsize=256)
def is_header(line: Line, variables: tuple[str, ...]) -> bool:
    """Whether a line names two variables side by side, and has hardly a number."""
    if line.kind != "row" and re.search(r" [+=] .*[+=]|[<≤≥]|>=| = -?\d", line.text):
        return False
    for cells in cuts(line):
        named = [looks_like_variable(heading_name(cell), variables) for cell in cells]
        named = [
            is_name and (cell != "M" or cell in variables) for is_name, cell in zip(named, cells)
        ]
        is_sentence = line.kind != "row" and len(cells) - sum(named) > 7
        numbers = sum(is_number(cell) and cell != "M" for cell in cells)
        has_pair = any(a and b for a, b in pairwise(named))
        if has_pair and numbers < 2 and not is_sentence and len(set(cells)) > 2 - (len(cells) == 2):
            return True
    return False


def heading_name(cell: str) -> str:
    """The name that heads a column, without an arrow, a minus sign or its cost in brackets."""
    match = re.fullmatch(r"[-*(↓↑ ]*+([^\W\d][\w']*+[-+]?)(?:[*)↓↑ ]*| \(-?[\dM./]+\))", cell)
    return match[1] if match else cell
