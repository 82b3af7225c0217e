"""Pivots and bases as they are typed on a command line: `x1:x5,x3:x4` and `x1,x2`."""

import re
from collections.abc import Mapping

from grader.errors import InputError
from grader.notation.numbers import shortened
from grader.reading.patterns import regex
from grader.reading.syntax.names import find_name

# A comma within brackets belongs to the name, as in x[1,2].
_ITEM = regex(r"(?:\[[^\[\]]*\]|\([^()]*\)|[^\s,;])+")


def read_basis(text: str, columns: Mapping[str, str]) -> list[str]:
    """`columns` maps each accepted name to the column that it stands for."""
    text = re.sub(r"^\s*[({](.*)[)}]\s*$", r"\1", text)
    return [_column(name, columns) for name in _ITEM.findall(text)]


def read_pivots(text: str, columns: Mapping[str, str]) -> list[tuple[str, str]]:
    pivots = []
    for item in _ITEM.findall(":".join(map(str.strip, text.split(":")))):
        entering, _, leaving = item.partition(":")
        if not entering or not leaving:
            raise InputError(
                f'"{shortened(item)}" is not a pivot. Write entering:leaving, as in x1:x5,x3:x4.'
            )
        pivots.append((_column(entering, columns), _column(leaving, columns)))
    return pivots


def _column(name: str, columns: Mapping[str, str]) -> str:
    if known := find_name(name, list(columns)):
        return columns[known]
    names = shortened(", ".join(dict.fromkeys(columns.values())), 200)
    raise InputError(f"{shortened(name)} is not one of the variables {names}.")
