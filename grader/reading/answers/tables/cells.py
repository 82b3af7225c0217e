"""Cutting a typed line into the cells of a row. Most lines can be cut in several ways."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from grader.reading.answers.tables.raw_table import (
    ROW_NUMBER,
    is_label,
    is_number,
    names_objective,
    typed,
)
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.names import looks_like_variable
from grader.reading.syntax.numbers import is_mixed_number
from grader.reading.vocabulary import means
from grader.simplex.bigm import BigM

_SIMPLE_ROW = regex(r" *+(?:(-?[a-z]\d*)(?=[ |]))?[ |]*+((?:-?\d++(?:/\d++)?(?:[ |]++|$)){3,})")
_DIFFERENCE = regex(r"\b([cz])_?[ijk]? ?- ?([cz])_?[ijk]?\b", re.IGNORECASE)
_ROW_BRACKETS = regex(r"\[?\[([^][]*(?:\[[^][]*\][^][]*)*)\]\]?[,;]?|\(([^()]*)\),?")
_TALL_BRACKETS = str.maketrans(dict.fromkeys("⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠", " "))
_SYMBOLIC_SUM = regex(r"(?:(?<=[M)])|(?<=\b[zZP])) ([-+]) |(?<=[\d)]) ([-+]) (?=[\d/(]*M|[zZP]\b)")
_LABEL = regex(r"[-*(\[←→⇐⇒<> ]*+([^\W\d][\w\u0304'^()+ .-]*?)[*)\]←→⇐⇒↑↓:= ]*")
_LONGEST_LABEL = 40
_MOST_LEADING_CELLS = 5


class CutRow(NamedTuple):
    """A line as a label and then its `cells`, which run on into any remarks at the right.

    `lead` are the numbers before the label. `words` counts the words before the cells.
    """

    label: str
    cells: tuple[str, ...]
    lead: tuple[str, ...] = ()
    words: int = 0
    corner: str = ""  # of a row that starts "z = 6"

    @property
    def numbers(self) -> int:
        """How many of the cells are numbers, counting from the first."""
        return len([*takewhile(is_number, self.cells)])


def simple_row(line: Line) -> CutRow | None:
    """A label and then plain fractions, as most rows are: there is no need to try other cuts."""
    return None if line.kind == "row" else _simple_row(line.text)


@lru_cache(maxsize=512)
def _simple_row(text: str) -> CutRow | None:
    match = _SIMPLE_ROW.fullmatch(text)
    return match and CutRow(match[1] or "", tuple(match[2].replace("|", " ").split()))


def delimited(line: Line) -> tuple[str, ...] | None:
    """The cells of a line that has a separator after each, so that an empty one is a blank."""
    if line.kind == "row":
        return tuple(_DIFFERENCE.sub(r"\1j-\2j", cell) for cell in line.cells)
    return _delimited(line.text)


@lru_cache(maxsize=512)
def _delimited(text: str) -> tuple[str, ...] | None:
    text = _without_decoration(text)
    if "&" in text:
        cells = text.split("&")
    elif "\t" in text:
        cells = text.split("\t")
    elif text.count("|") > 2:
        cells = re.sub(r"^ *\||\| *$", "", text).split("|")
    elif text.count(";") > 1:
        cells = re.split(r"[;|]", text)
    elif text.count(", ") > 3:
        cells = text.split(", ")
    elif re.search(r"\S,\S|^,", text) and not re.search(r"\d,? +[-\d]", text.replace(" 1/", "1/")):
        cells = _comma_separated(text)
    else:
        return None
    trimmed = tuple(cell.strip(' "|') for cell in cells)
    return None if any(_holds_several(cell) for cell in trimmed) else trimmed


def _holds_several(cell: str) -> bool:
    words = cell.split()
    are_alike = all(map(is_number, words)) or all(looks_like_variable(w, ()) for w in words)
    return len(words) > 1 and are_alike and not (len(words) == 2 and is_mixed_number(*words))


def cuts(line: Line) -> Iterator[Sequence[str]]:
    """The ways to cut a line, the likeliest first. Blank cells are left out."""
    if cells := delimited(line):
        yield [cell for cell in cells if cell]
    if line.kind == "row":
        return
    text = _without_decoration(line.text)
    if (joined := _SYMBOLIC_SUM.sub(r"\1\2", text)) != text:
        yield _spaced(joined)
    yield _spaced(text)
    yield [cell for part in re.split(r"  +|[|\t]|, ", text) if (cell := part.strip(" ,"))]
    if "," in text:
        yield [cell for cell in _comma_separated(text) if cell]


@lru_cache(maxsize=512)
def _without_decoration(text: str) -> str:
    text = _DIFFERENCE.sub(r"\1j-\2j", text.translate(_TALL_BRACKETS))
    if ".." in text or "…" in text:
        text = re.sub(r"\.{2,}|…+", lambda dots: " " * max(2, len(dots[0])), text)
    match = _ROW_BRACKETS.fullmatch(text.strip()) if text.lstrip().startswith(("[", "(")) else None
    return match[match.lastindex or 0] if match else text


def _spaced(text: str) -> list[str]:
    if "/ " in text or " /" in text:
        text = re.sub(r" ?/ ?", "/", text)
    text = re.sub(r"(?<![^\s|(\[])([-+]) (?=[\d.(M])", r"\1", text).replace("|", " ")
    text = re.sub(r"(?<![^\s:=])\[(?=[^][]*\s[^][]*\])([^][]*)\]", r" \1 ", text)
    return [cell for word in text.split() if (cell := word.strip(',;&"'))]


def _comma_separated(text: str) -> list[str]:
    cells = next(csv.reader([text.replace("|", ",")], skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def rows_in(line: Line) -> tuple[CutRow, ...]:
    """Each way to read a line as a row, the likeliest first."""
    return (simple,) if (simple := simple_row(line)) else _rows_in(line._replace(number=0))


@lru_cache(maxsize=512)
def _rows_in(line: Line) -> tuple[CutRow, ...]:
    def rank(row: CutRow) -> int:
        """A cut that leaves most of its cells unread comes last."""
        is_sound = 2 * sum(map(is_number, row.cells)) >= len(row.cells) > 1
        return -len(line.text) if is_sound else -len(row.cells)

    return tuple(sorted(dict.fromkeys(map(_row, cuts(line))), key=rank))


def _row(cut: Sequence[str]) -> CutRow:
    """The label is the last name before the numbers. c_B or a row number may come before it."""
    cells = [part for k, cell in enumerate(cut) for part in (_split(cell) if k < 2 else [cell])]
    label, start, words = "", 0, 0
    for index, cell in enumerate(cells[:_MOST_LEADING_CELLS]):
        is_m = cell == "M" and not index and all(map(is_number, cells[1:4]))
        if is_number(cell) and not is_m:
            continue
        numbers = sum(map(is_number, cells[:index]))
        follows_label = start < index and label and not _may_precede_label(label)
        if numbers > 2 or follows_label or not (label_in(cell) or not numbers):
            break
        name = label_in(cell)
        is_better = not label or _may_precede_label(label) or not is_label(label)
        label, start = name if name and (is_better or is_label(name)) else label, index + 1
        words += len(cell.split()) if name or cell.endswith(":") else 0
    lead = tuple(cell for cell in cells[:start] if is_number(cell) and cell != label)
    corner = lead[0] if lead and names_objective(label_in(cells[0])) else ""
    return CutRow(label, tuple(cells[start:]), lead, words, corner)


def _split(cell: str) -> list[str]:
    """`x3 = 4` in one cell is a label and a value."""
    name, equals, value = (part.strip() for part in cell.partition("="))
    return [name, value] if equals and label_in(name) and is_number(value) else [cell]


def _may_precede_label(word: str) -> bool:
    return bool(ROW_NUMBER.fullmatch(word)) or word in "zZ" or means(word, "row heading")


@lru_cache(maxsize=1024)
def label_in(cell: str) -> str:
    """The name in a cell that labels a row, without the arrows or stars round it."""
    cell = re.sub(r"^\(\d+'*\) (?=[^\W\d])", "", cell)
    match = _LABEL.fullmatch(cell) if len(cell) < _LONGEST_LABEL else None
    if not match:
        return ""
    name = match[1] + ")" * (match[1].count("(") > match[1].count(")"))
    return "-" * bool(re.match(r"\(?- ?\w", cell)) + name


def is_ratio(text: str, cells: Sequence[str], ends: Sequence[str] | None = None) -> bool:
    """Whether `text` is a row's right-hand side over one of its cells.

    `ends` are the cells that may be the right-hand side: by default, those near either end.
    """
    ratio = typed(text).number
    entries = [number.value for cell in cells if (number := typed(cell).number) is not None]
    if ratio is None or len(entries) < 3:
        return False
    tops = [number.value for cell in ends or () if (number := typed(cell).number)]
    divisors = [entry for entry in entries if entry and not isinstance(entry, BigM)]
    return any(
        ratio.stands_for(exact) or (ratio.places == 1 and -1 <= (ratio.value - exact) * 10 <= 1)
        for exact in (
            top / each for top in tops or (*entries[:2], entries[-1]) for each in divisors
        )
    )
