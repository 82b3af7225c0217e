"""Numbers as people write them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.notation.numbers import Written, shortened
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.expressions import read_linear
from grader.simplex.bigm import BigM
from grader.simplex.matrices import Rational

MAX_CELL = 1_000
# Solvers write a bound of this size, or beyond it, for no bound.
INFINITE = Rational(10) ** 30

_MONTH = (
    "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
    r"(?:r?uary?|ch|z|il|[eiyt]|ust|[te]?e?mber|ober)?\.?"
)
DATE = regex(
    r"\d{4}-\d\d-\d\d(?:[T ][\d:]+)?|\d\d?[/.]\d\d?[/.](?:19|20)\d\d|\d\d/\d\d/\d\d"
    rf"|\d\d?[-. ]+{_MONTH}(?:[- ]\d+)?|{_MONTH}[- ]\d+",
    re.IGNORECASE,
)
FRACTION = r"-?(?:0|[1-9][0-9]{0,8})(?:/[1-9][0-9]{0,8})?"
_FRACTION = regex(FRACTION)
_GROUPED = regex(r"[-+]? ?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")


@lru_cache(maxsize=4096)
def read_written(text: str) -> Written:
    """Read one number, perhaps with M in it: `-22/5`, `37,5`, `4½`, `(-M/3)+2`."""
    if _FRACTION.fullmatch(text):
        return Written(Rational(text))
    if len(text) > MAX_CELL:
        message = tr("a number is longer than {limit:,} characters, the limit.", limit=MAX_CELL)
        raise InputError(message)
    typed = strip_markup(text).strip()
    if DATE.fullmatch(typed):
        message = tr(
            '"{text}" is a date. Spreadsheets turn fractions such as 1/2 into dates: format the '
            "cells as text, and type the fraction again.",
            text=text.strip(),
        )
        raise InputError(message)
    if not _GROUPED.fullmatch(typed):
        return _read(re.sub(r"(?<=\d),(?=\d)", ".", typed), text)
    thousands = _read(typed.replace(",", ""), text)
    if typed.count(",") > 1 or "." in typed:
        return thousands
    fraction = _read(typed.replace(",", "."), text)
    likely, other = (thousands, fraction) if typed.endswith("0") else (fraction, thousands)
    return likely._replace(other=other)


def _read(typed: str, text: str) -> Written:
    try:
        linear = read_linear(typed, big_m=True)
    except InputError as error:
        message = tr_later('"{text}" is not a number: {reason}')
        raise InputError(tr(message, text=shortened(text), reason=error.message)) from None
    if linear.terms:
        raise InputError(tr('"{text}" is not a number.', text=shortened(text)))
    return Written(linear.constant, linear.places.get("", 0))


def read_number(text: str) -> Rational:
    """Read one number that has no M and just one reading."""
    value, _, other = read_written(text)
    if isinstance(value, BigM):
        raise InputError(tr('"{text}" is not a number.', text=shortened(text)))
    if other is not None:
        message = tr_later('"{text}" could be {value} or {other}. Write it without a comma.')
        raise InputError(tr(message, text=text, value=value, other=other.value))
    return value


def is_proper(fraction: str) -> bool:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", fraction)
    return bool(match and int(match[1]) < int(match[2]))


def is_mixed_number(whole: str, fraction: str) -> bool:
    return is_proper(fraction) and bool(re.fullmatch(r"-?[1-9]\d*", whole))


def mixed_numbers(cells: Sequence[str]) -> list[int]:
    """Where a whole number and the next cell could be one mixed number, as in `1 1/2`."""
    return [k for k in range(len(cells) - 1) if is_mixed_number(cells[k], cells[k + 1])]
