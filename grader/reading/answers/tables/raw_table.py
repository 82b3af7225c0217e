"""A tableau or dictionary as it was typed, before the marker has said which step it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr
from grader.notation.layouts import Layout
from grader.notation.numbers import Written
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import read_linear
from grader.reading.syntax.names import OBJECTIVE_NAME, looks_like_variable
from grader.reading.syntax.numbers import MAX_CELL, read_written
from grader.simplex.matrices import ZERO

MAX_TABLE_ROWS = 60
MAX_TABLE_COLUMNS = 150

# Columns that are not variables. No name can be spelt like these.
RHS_COLUMN = "=rhs"
Z_COLUMN = "=z"

ROW_NUMBER = regex(r"[RL]_?\d+|[IVX]+")
# Brackets, stars and arrows that single out a pivot, or point at its row or column.
_MARKED = regex(
    r"\[([^][]+)\]|\(([^()]+)\)|\{([^{}]+)\}|[<>]+([^<>]+)[<>]+|\*+([^*]+)\*+|([^*^]+)\^?\(?\*+\)?"
)
_POINTERS = "←→↑↓⇐⇒⇑⇓✓✔✅ "
# Words after a number: "5 ← largest", "6 (minimum)".
_REMARK = regex(r"(?<=[\d)*M]) ?(?:(?:[←⇐↑↓]|<-+ )\D{0,40}|\([^\W\d]{3}[^()\d]{0,40}\))$")
_ROW_DIFFERENCE = regex(r"([cz])_?[ijk]? ?- ?[cz]_?[ijk]?", re.IGNORECASE)
_OTHER_OBJECTIVES = regex(
    r"-?(?:[czrd]_?j|c\u0304(?:_?j|\^T)?|c'?bar|[δσλ]_?j?|delta|net|reduced|[zwf]_?0)",
    re.IGNORECASE,
)


class Typed(NamedTuple):
    """One cell. `number` is None if it cannot be read, and `fault` then says why."""

    text: str
    number: Written | None
    marked: bool = False

    @property
    def fault(self) -> str:
        """Worked out on each use, because cells are cached and the language may change."""
        try:
            read_written(_unmarked(self.text))
        except InputError as error:
            return error.message
        return ""


BLANK = Typed("", Written(ZERO))


class RawRow(NamedTuple):
    """One cell for each column. A row that cannot be read has no cells, and a `fault`."""

    line: int
    label: str
    cells: tuple[Typed, ...]
    fault: str = ""
    basic_cost: Typed | None = None

    @property
    def faults(self) -> list[str]:
        unread = [cell.fault for cell in self.cells if cell.number is None]
        return [self.fault] if self.fault else unread


@dataclass(frozen=True)
class RawTable:
    """`columns` holds names, RHS_COLUMN and Z_COLUMN; it is empty if there was no header.

    A dictionary's cells are as on its right-hand sides. `costs` and `totals` are the c_j and Z_j
    rows. With `rhs_unnamed`, the right-hand side might equally be the first column. `is_gathered`
    equations stood apart among sentences, and were put together by the reader.
    """

    columns: tuple[str, ...]
    rows: tuple[RawRow, ...]
    layout: Layout = Layout.TABLEAU
    rhs_unnamed: bool = False
    costs: RawRow | None = None
    totals: RawRow | None = None
    is_gathered: bool = False
    header_line: int | None = None

    @cached_property
    def line(self) -> int:
        return min(self.rows[0].line, self.rows[-1].line)

    @property
    def top(self) -> int:
        return min(self.header_line or self.line, (self.costs or self.rows[0]).line)

    @cached_property
    def last_line(self) -> int:
        return max(self.rows[0].line, self.rows[-1].line, self.totals.line if self.totals else 0)

    @property
    def all_rows(self) -> list[RawRow]:
        return [row for row in (self.costs, *self.rows, self.totals) if row is not None]

    @property
    def width(self) -> int:
        return len(self.columns) or max(len(row.cells) for row in self.rows)


def too_large(line: int) -> InputError:
    message = tr(
        "a table may have at most {rows} rows and {columns} columns.",
        rows=MAX_TABLE_ROWS,
        columns=MAX_TABLE_COLUMNS,
    )
    return InputError(message, line=line)


@lru_cache(maxsize=4096)
def typed(text: str) -> Typed:
    """Read a cell. It may be marked as the pivot, show its working, or be a corner: `150 - z`."""
    text = _REMARK.sub("", text).strip(_POINTERS) if not text[-1:].isdigit() else text
    text = text.lstrip(_POINTERS)
    if not text.strip("-./*"):
        return BLANK
    inner = _unmarked(text)
    if inner != text and _MARKED.fullmatch(inner) and len(inner) < MAX_CELL // 20:
        return typed(inner)._replace(marked=True)
    try:
        return Typed(inner, read_written(inner), inner != text)
    except InputError:
        return Typed(text, _worked(inner) or _corner(inner))


def _unmarked(text: str) -> str:
    mark = _MARKED.fullmatch(text)
    return mark[mark.lastindex or 0].strip() if mark else text


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    return bool(typed(cell).text) and typed(cell).number is not None


def _worked(text: str) -> Written | None:
    """The result of `3 - 2*1 = 1` or of `z = 6`. Of `5/3 = 1.67`, the fraction."""
    *steps, result = (side.strip() for side in re.split("[=≈]", text))
    if not steps or not is_number(result) or not (is_number(steps[0]) or names_objective(steps[0])):
        return None
    exact, last = typed(steps[-1]).number, typed(result).number
    is_rounded = exact and last and last.places and last.stands_for(exact.value)
    return exact if is_rounded and "/" in steps[-1] else last


def _corner(text: str) -> Written | None:
    if len(text) > MAX_CELL or not any(map(str.isdigit, text)):
        return None
    try:
        linear = read_linear(text, big_m=True)
    except InputError:
        return None
    names = [name for name, value in linear.terms.items() if value in (1, -1)]
    if len(linear.terms) == len(names) == 1 and OBJECTIVE_NAME.fullmatch(names[0]):
        return Written(linear.constant, linear.places.get("", 0))
    return None


@lru_cache(maxsize=1024)
def names_objective(label: str) -> bool:
    """Whether a row's label is one that courses give to an objective row."""
    patterns = (OBJECTIVE_NAME, _ROW_DIFFERENCE, _OTHER_OBJECTIVES)
    return any(pattern.fullmatch(label) for pattern in patterns)


def is_label(word: str, variables: Sequence[str] = ()) -> bool:
    return looks_like_variable(word, variables) or names_objective(word)


def difference_sign(label: str) -> int | None:
    """1 for a row labelled C_j − Z_j, and −1 for Z_j − C_j."""
    match = _ROW_DIFFERENCE.fullmatch(label)
    return (1 if match[1] in "cC" else -1) if match else None
