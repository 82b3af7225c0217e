"""What the spelling of a student's names, labels and remarks suggests to the markers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count

from grader.reading.answers.revised import labels
from grader.reading.answers.tables.raw_table import Typed
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.names import name_key
from grader.reading.vocabulary import mentions, simplified
from grader.simplex.standard_form import NUMBERED

# The revised method's quantities are vectors, in brackets, in a row or after a label.
_MAY_BE_REVISED = regex(r"[(\[:\t]|\d[,; ]+-?\d|=.*=.*[-+]")


def may_be_revised(lines: Iterable[Line]) -> bool:
    return any(_MAY_BE_REVISED.search(line.text) for line in lines)


def has_costs_field(lines: Iterable[Line]) -> bool:
    return any(line.text.startswith(f"{labels.COSTS}:") for line in lines)


def has_a_word(line: Line) -> bool:
    return bool(re.search(r"[^\W\d_]{4}", line.text))


def has_a_number(line: Line) -> bool:
    return bool(re.search(r"(?<![\w^-])-?\d", line.text))


def has_content(line: Line) -> bool:
    """Whether a line is more than punctuation, or a label with nothing after it."""
    return bool(re.search(r"\w", line.text)) and not line.text.endswith(":")


def any_mentions(lines: Iterable[Line], meaning: str) -> bool:
    return any(mentions(simplified(line.text), meaning) for line in lines)


def numbered_lines(text: str) -> list[Line]:
    return [Line(number, line) for number, line in enumerate(text.split("\n"), start=1)]


def is_typed_as(cell: Typed, digit: int) -> bool:
    """Whether a cell is just that digit, as in a unit column, and not a blank or `1.0`."""
    return cell.text == str(digit)


def is_negated(label: str) -> bool:
    """Whether a row is labelled like −z."""
    return label.startswith("-")


def objective_name(name: str) -> str:
    """What a value was called, without the sense that may follow it: `z` for `z max`."""
    return name.partition(" m")[0]


def is_another_objective(name: str, sense: str) -> bool:
    """Whether a value's name is not z, or has the opposite of the problem's `sense`."""
    opposite = " min" if sense == "max" else " max"
    return opposite in name or objective_name(name).strip("*^zZ") != ""


@lru_cache(maxsize=256)
def looks_artificial(name: str) -> bool:
    return bool(re.fullmatch(r"(?:a|r|art|t|y)\d*'*|x0", name_key(name)))


def is_named_after(name: str, variable: str) -> bool:
    """Whether `name` may be a part of `variable`, as x2' and x21 may be of x2."""
    return bool(re.fullmatch(rf"{re.escape(name_key(variable))}(\D.*|[12])?", name_key(name)))


def names_after(last: str) -> Iterator[str]:
    """x3, x4, … after x2; and s1, s2, … after a name with no number."""
    match = NUMBERED.fullmatch(last.rstrip("'"))
    letter, number = (match[1], int(match[2])) if match else ("s", 0)
    return (f"{letter}{each}" for each in count(number + 1))


def by_number(names: Sequence[str]) -> list[str]:
    """x3, x4, x0, a1 in that order. Names of several letters besides `a` stay as they are."""
    matches = {name: match for name in names if (match := NUMBERED.fullmatch(name_key(name)))}
    if len(matches) < len(names) or len({match[1] for match in matches.values()} - {"a"}) > 1:
        return list(names)
    return sorted(names, key=lambda name: (matches[name][1] == "a", int(matches[name][2]) or 999))
