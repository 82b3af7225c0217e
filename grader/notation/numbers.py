"""Numbers as people write them, and as we write them back."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from grader.errors import InputError
from grader.notation.expressions import plain, read_linear
from grader.simplex.bigm import BigM, Value, magnitude, split
from grader.simplex.matrices import ZERO, Rational

Decimals: TypeAlias = Literal["rounded", "exact"]
NumberStyle: TypeAlias = Literal["fractions", "decimals"]

MAX_CELL = 1_000

_MONTH = (
    "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
    r"(?:r?uary?|ch|z|il|[eiyt]|ust|[te]?e?mber|ober)?\.?"
)
DATE = re.compile(
    r"\d{4}-\d\d-\d\d(?:[T ][\d:]+)?|\d\d?[/.]\d\d?[/.](?:19|20)\d\d|\d\d/\d\d/\d\d"
    rf"|\d\d?[-. ]+{_MONTH}(?:[- ]\d+)?|{_MONTH}[- ]\d+",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"[-+]? ?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")


class Written(NamedTuple):
    """A number as typed. `1,250` has two honest readings; `other` is then the less likely."""

    value: Value
    places: int = 0
    other: "Written | None" = None

    def is_exactly(self, expected: Value) -> bool:
        return self.value == expected or (self.other is not None and self.other.value == expected)

    def stands_for(self, expected: Value, decimals: Decimals = "rounded") -> bool:
        """Whether this is `expected`, or under `rounded`, its rounding to two or more places."""
        if self.value == expected or (self.other and self.other.stands_for(expected, decimals)):
            return True
        if decimals == "exact" or self.places < 2:
            return False
        half = Rational(1, 2 * 10**self.places)
        return all(abs(a - b) <= half for a, b in zip(split(self.value), split(expected)))

    def times(self, factor: int) -> "Written":
        if factor == 1 or not self.value:
            return self
        return Written(self.value * factor, self.places, self.other and self.other.times(factor))


@lru_cache(maxsize=4096)
def read_written(text: str) -> Written:
    """Read one number, perhaps with M in it: `-22/5`, `\\frac76`, `37,5`, `4½`, `(-M/3)+2`."""
    if len(text) > MAX_CELL:
        raise InputError(f"a number is longer than {MAX_CELL:,} characters, the limit.")
    typed = plain(text).strip()
    if DATE.fullmatch(typed):
        raise InputError(
            f'"{text.strip()}" is a date. Spreadsheets turn fractions such as 1/2 into dates: '
            "format the cells as text, and type the fraction again."
        )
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
        raise InputError(f'"{shortened(text)}" is not a number: {error.message}') from None
    if linear.terms:
        raise InputError(f'"{shortened(text)}" is not a number.')
    return Written(linear.constant, linear.places.get("", 0))


def read_number(text: str) -> Rational:
    """Read one number that has no M and just one reading."""
    value, _, other = read_written(text)
    if isinstance(value, BigM):
        raise InputError(f'"{shortened(text)}" is not a number.')
    if other is not None:
        raise InputError(f'"{text}" could be {value} or {other.value}. Write it without a comma.')
    return value


def shortened(text: str, limit: int = 40) -> str:
    """Users' text, cut to a length that a message can quote."""
    text = " ".join(text[: 4 * limit].split())
    return text if len(text) <= limit else text[: limit - 1] + "…"


def write_number(value: Value, style: NumberStyle = "fractions") -> str:
    """`-14/5`; under `decimals`, `-2.8`. A decimal that would not terminate stays a fraction."""
    if style == "fractions" or isinstance(value, BigM) or value.denominator == 1:
        return str(value)
    places = next((k for k in range(1, 13) if 10**k % value.denominator == 0), None)
    if places is None:
        return str(value)
    digits = str(abs(value) * 10**places).zfill(places + 1)
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def write_vector(values: Iterable[Value], style: NumberStyle = "fractions") -> str:
    return f"({', '.join(write_number(value, style) for value in values)})"


def signed_term(value: Value, name: str, style: NumberStyle = "fractions") -> tuple[str, str]:
    """One term of a sum as its sign and the rest: `("-", "1/2 x3")`."""
    size = write_number(magnitude(value), style)
    if isinstance(value, BigM) and (value.constant or value.multiple.denominator > 1):
        size = f"({size})"
    if name:
        size = name if size == "1" else f"{size} {name}"
    return "-" if value < 0 else "+", size


def write_linear(
    terms: Iterable[tuple[Value, str]], constant: Value = ZERO, style: NumberStyle = "fractions"
) -> str:
    """`3 x1 - 1/2 x2 + 5`, leaving out the terms that are zero."""
    parts = [signed_term(value, name, style) for value, name in (*terms, (constant, "")) if value]
    text = " ".join(f"{sign} {size}" for sign, size in parts)
    return text[2:] if text.startswith("+") else text.replace("- ", "-", 1) or "0"
