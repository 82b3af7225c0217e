"""Equations inside a field, such as `y1 + 4 y2 = 6`, and the prices and rows that they name."""

import re
from collections.abc import Sequence
from contextlib import suppress

from grader.errors import InputError
from grader.language import tr_later
from grader.reading.fields.clauses import MathItem
from grader.reading.fields.tokens import misread
from grader.reading.fields.values import known_name, names_in, read_scalar
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME, read_linear
from grader.reading.syntax.names import find_name
from grader.simplex.bigm import split
from grader.simplex.geometry import primitive
from grader.simplex.matrices import ZERO
from grader.simplex.problem import Constraint, Problem, Relation

_SIGNS: dict[str, Relation] = {"<=": "<=", "≤": "<=", ">=": ">=", "≥": ">=", "=": "="}
_COMPARED = regex(rf"((?:{NAME} ?= ?)*{NAME}) ?(=|>|≠|!=) ?([-\d./]+)(?: ?> ?0)?")


def read_relations(text: str, names: Sequence[str]) -> list[Constraint]:
    """A constraint on `names` for each sign in `text`."""
    parts = re.split(f"({'|'.join(_SIGNS)})", text)
    if len(parts) < 3:
        raise misread(tr_later('"{text}" is not an equation.'), text)
    rows = []
    for left, sign, right in zip(parts[::2], parts[1::2], parts[2::2]):
        difference = read_linear(f"{left} - ({right})")
        terms = {known_name(name, names): split(v)[1] for name, v in difference.terms.items()}
        coefficients = tuple(terms.get(name, ZERO) for name in names)
        rows.append(Constraint(coefficients, _SIGNS[sign], -split(difference.constant)[1]))
    return rows


def zero_prices_in(item: MathItem, numbers: Sequence[str]) -> list[str]:
    """The constraints that `2`, `y2` or `y2 = y3 = 0` names. `y1 = 6` and `2 < 4` name none."""
    if match := _COMPARED.fullmatch(item.text):
        if match[1][0] in "xsw":
            raise misread(tr_later('"{text}" does not say which price is 0.'), item.text)
        is_zero = match[2] == "=" and not read_scalar(match[3]).value
        return names_in(match[1].replace("=", " "), numbers) if is_zero else []
    if "row" in item.after and (head := re.match(r"(\d+) ?:", item.text)):
        return [known_name(head[1], numbers)]
    if re.fullmatch(r"[^a-z]*[<>≠][^a-z]*|0", item.text):
        return []
    return names_in(item.text, numbers)


def tight_rows_in(item: MathItem, names: Sequence[str], duals: Sequence[Problem]) -> list[str]:
    """The variables that `x1`, `x1 > 0` or the equation of a row of one of the `duals` names."""
    text = item.text.rpartition(":")[2].strip()
    for dual in duals if re.search("=|≥|≤", text) and not text.startswith(tuple(names)) else ():
        with suppress(InputError):
            rows = [_scaled(row) for row in dual.constraints]
            written = {_scaled(row) for row in read_relations(text, dual.variables)}
            if found := [name for name, row in zip(names, rows) if row in written]:
                return found
    if (match := _COMPARED.fullmatch(text)) and match[1][0].lower() == names[0][0].lower():
        is_zero = match[2] == "=" and not read_scalar(match[3]).value
        return [] if is_zero else names_in(match[1].replace("=", " "), names)
    if re.search(r"[=<>≤≥]", text) and not re.search(r"= ?[(\[{]", text):
        raise misread(tr_later('"{text}" is not one of the dual constraints.'), text)
    return names_in(text, names)


def places_among(names: Sequence[str], own: Sequence[str]) -> dict[str, int]:
    """Where each name stands among the student's: as itself, with primes, or by its subscript."""
    stems = [re.split(r"[' ]", name.lstrip("("))[0] for name in own]
    places = {name: stems.index(stem) for name in names if (stem := find_name(name, stems))}
    if places:
        return dict(zip(places, dict.fromkeys(places.values())))
    numbers = [re.sub(r"^\D+", "", stem) for stem in stems]
    subscripts = {re.sub(r"^\D+", "", name): name for name in names}
    return {name: numbers.index(n) for n, name in subscripts.items() if n and n in numbers}


def _scaled(row: Constraint) -> frozenset[tuple[object, ...]]:
    """What all multiples of an equation share."""
    cells = primitive((*row.coefficients, row.rhs))
    return frozenset((cells, tuple(-cell for cell in cells)))
