"""Statements about variables that are made in words: `x3 free`, `all variables non-negative`."""

import re
from collections.abc import Collection
from typing import Literal, TypeAlias

from grader.reading.lp import keywords
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME

Sign: TypeAlias = Literal["free", "non-negative", "non-positive"]

_DOTS = r"\.{2,}|…|⋯"
NAMES = regex(
    rf"(?>{NAME})(?:(?>(?: ?,)? ?(?:{_DOTS})(?: ?,)? ?| ?, ?(?:and )?| and )(?>{NAME})?)*+"
)

_SET = r"(?:∈|\bin\b) ?"
_POWER = r"(?:\^?\(?[\dn²³]\)?)?"
_PLUS = rf"{_POWER}(?:'|[_^]?\(?(?:\+|₊|[≥]0|>=0)\)?|_?0'){_POWER}"
_SIGNS: dict[Sign, re.Pattern[str]] = {
    "non-negative": regex(rf"{keywords.NON_NEGATIVE}|{_SET}(?:[ℝRℤZ]{_PLUS}|[ℕN]_?0?{_POWER})$"),
    "non-positive": regex(keywords.NON_POSITIVE),
    "free": regex(rf"{keywords.FREE}|{_SET}[ℝR]{_POWER}$"),
}
_INTEGER = regex(rf"(?:,? ?{keywords.AND}|,| [ye](?= ))? ?({keywords.INTEGER})")
_INTEGER_SET = regex(rf"{_SET}(?:[ℤZℕN](?![^\W\d_])|\{{ ?0 ?, ?1 ?\}})")
_ITEM = regex(
    rf"(?P<all>{keywords.ALL})|(?P<filler>{keywords.FILLER}|{keywords.AND})|{NAME}|(?P<dots>{_DOTS})|[^\s,:]"
)


def integer_word(text: str, variables: Collection[str]) -> str:
    """The word by which `text` asks for whole numbers, if it has one."""
    found = [match[1] for match in _INTEGER.finditer(text) if match[1] not in variables]
    return next(iter(found or _INTEGER_SET.findall(text)), "")


def without_integers(text: str) -> str:
    return re.sub(rf" ?{_SET}[ℤZ]{_POWER}$", "", _INTEGER.sub("", text)).strip(" ,")


def read_declaration(text: str, variables: Collection[str]) -> tuple[Sign, str] | None:
    """The sign that `text` declares, and its subject."""
    for sign, pattern in _SIGNS.items():
        if matches := [*pattern.finditer(text)]:
            rest = f"{text[: matches[-1].start()]} {text[matches[-1].end() :]}".strip()
            names = read_subject(rest, variables)
            return None if names is None else (sign, names)
    return None


def read_subject(text: str, variables: Collection[str]) -> str | None:
    """The variables that a declaration is about.

    `x1 and x2 are` gives "x1, x2", `all the variables` gives "", and other words give None.
    """
    names, is_all = [], False
    for item in _ITEM.finditer(re.sub(rf"(?<=[a-zA-Z\d])(?={keywords.HAN})", " ", text)):
        if item[0] in variables or item["dots"]:
            names.append(item[0])
        elif item["all"] or item["filler"]:
            is_all |= bool(item["all"])
        elif re.fullmatch(r"[^\W\d_](?:_?[ijk]{1,2}|_?\d+|[nm])?'*", item[0]):
            names.append(item[0])
        else:
            return None
    if names:
        return ", ".join(names) if NAMES.fullmatch(", ".join(names)) else None
    return "" if is_all else None


def items_of(names: str) -> list[str]:
    """The names of a list, with `…` for its dots."""
    items = re.findall(rf"{NAME}|…", re.sub(r"(?<=[ ,])and ", "", re.sub(_DOTS, " … ", names)))
    return [names] if re.fullmatch(NAME, names) else items
