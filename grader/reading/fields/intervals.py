"""Ranges, and numbers that may be infinite."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr_later
from grader.notation.numbers import INFINITY, Written
from grader.reading.fields.clauses import (
    NEGATIONS,
    NUMBER,
    FieldClause,
    MathItem,
    claims,
    clauses,
    items_of,
    statements,
)
from grader.reading.fields.tokens import misread
from grader.reading.fields.values import read_scalar, says_none
from grader.reading.fields.vectors import vector_of
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.simplex.matrices import Rational

_INFINITE = regex(r"\binf\b|∞|\b1[eE]\+?30\b")
_RELATION = regex(r"(<=|=<|>=|[<>≤≥⩽⩾≦≧])")
_CHANGE = regex(r"[Δδ∆]|delta|\b[tθλε]\b", re.IGNORECASE)
_SUBJECT = regex(rf"(?:[Dd]elta ?|[Δδ∆] ?)?(?:{NAME})?")
_NOT_A_RANGE = tr_later('"{text}" is not a range like [2, 10] or [2, inf).')
# Whether a word gives the upper end, and whether that end is left out.
_LIMITS = {
    "at least": (False, False),
    "at most": (True, False),
    "least": (False, False),
    "greatest": (True, False),
    "above": (False, True),
    "below": (True, True),
}


class _End(NamedTuple):
    is_upper: bool
    value: Written
    is_open: bool = False
    is_change: bool = False


def says_unlimited(text: str) -> bool:
    """`unbounded`, `inf` or "no finite optimum", unless only the region is said to be so."""
    found = statements(text)
    stances = {clause.stance("unbounded") for clause in found}
    ends = [item.end for item in items_of(found) if NUMBER.search(item.end)]
    is_infinite = any(re.fullmatch(r"[-+]? ?(?:inf|∞)", end) for end in ends)
    has_value = any(
        NUMBER.search(item.end) and not _INFINITE.search(item.end)
        for clause in found
        if not clause.meanings & {"ray", "direction"} and not clause.stance("unbounded")
        for item in clause.items()
    )
    is_hedged = any("or" in clause.meanings for clause in found)
    if False in stances or has_value or is_hedged:
        return False
    return True in stances or is_infinite or says_none(text)


def read_extent(text: str, symbols: Collection[str] = ()) -> Written:
    return Written(INFINITY) if says_unlimited(text) else read_scalar(text, symbols)


def read_interval(text: str, present: Rational) -> tuple[Written, Written, bool]:
    """`[2, 10]`, `2 to inf` or `2 <= b1 <= 10`. `-1 <= Δ <= 7` is a change from `present`.

    After the two ends comes whether a finite one was left out, as in `(2, 10)` or `b1 < 10`.
    """
    found = claims(text)
    # In working such as "-1 <= Δ <= 7, so 2 <= b1 <= 10", the last range is the answer.
    last = max((k for k, c in enumerate(found) if c.role == "result" and _ends([c])), default=0)
    while last and found[last - 1].role == "result" and "so" not in found[last].meanings:
        last -= 1
    ends = _ends(c for c in found[last:] if c.is_stated) or _ends(found)
    # In "it stays optimal if 2 <= b1 <= 10", the condition is the answer.
    ends = ends or _ends(c for c in clauses(text) if "if" in c.meanings)
    if any(
        c.meanings & {"infeasible", "except", "suboptimal"} or c.stance("optimal") is False
        for c in found[:1]
    ):
        ends = []
    earlier = _ends(c for c in found[:last] if c.is_stated)
    chosen = []
    for is_upper in (False, True):
        side = [end for end in ends if end.is_upper == is_upper]
        side = side or [end for end in earlier if end.is_upper == is_upper]
        side = [end for end in side if not end.is_change] or side
        if not ends or not all(end.value.stands_for(side[0].value.value) for end in side):
            raise misread(_NOT_A_RANGE, text)
        endless = _End(is_upper, Written(INFINITY if is_upper else -INFINITY))
        chosen.append(side[0] if side else endless)
    low, high = (_shifted(end.value, present if end.is_change else 0) for end in chosen)
    return low, high, any(end.is_open and _is_finite(end.value) for end in chosen)


def _ends(found: Iterable[FieldClause]) -> list[_End]:
    ends: list[_End] = []
    for clause in found:
        is_change = bool(_CHANGE.search(clause.text))
        try:
            ends += (e._replace(is_change=e.is_change or is_change) for e in _clause_ends(clause))
        except InputError:
            # Working such as "6 + Δ/3 >= 0" is passed over, but a range that is misspelt is not.
            if not is_change:
                raise
    return ends


def _clause_ends(clause: FieldClause) -> Iterator[_End]:
    said, is_negated = clause.meanings, bool(clause.meanings & NEGATIONS)
    items = [item for item in clause.items() if NUMBER.search(item.text) or "M" in item.text]
    items = [item for item in items if not ("row" in item.after and item.text.isdigit())]
    is_endless, ways = "unbounded" in said, said & {"increase", "decrease"}
    if any(_RELATION.search(item.text) for item in items):
        if not clause.is_denial:
            yield from (end for item in items for end in _inequalities(item.text))
    elif ways and not said & {"to", "from", "above", "below"}:
        for item in items:
            for way in item.after & ways or ways:
                value = _value(item.text).times(1 if way == "increase" else -1)
                yield _End(way == "increase", value, is_change=True)
    elif len(items) == 1 and "±" in items[0].text:
        middle, _, step = items[0].text.rpartition("=")[2].partition("±")
        for sign in (-1, 1):
            value = _value(f"{middle} + {sign} * ({step})")
            yield _End(sign > 0, value, is_change=not middle.strip())
    elif len(items) == 1 and (words := said & _LIMITS.keys()) and not _is_pair(items[0]):
        word = min(words)
        is_upper, is_open = _LIMITS[word]
        is_turned = is_negated and is_open
        yield _End(is_upper != is_turned, _value(items[0].text), is_open and not is_turned)
    elif len(items) == 1 and not _is_pair(items[0]) and "to" in items[0].after and not is_endless:
        if ways:
            yield _End("increase" in ways, _value(items[0].text))
    elif items and not clause.is_denial:
        yield from _pair(items, is_endless)


def _is_pair(item: MathItem) -> bool:
    return bool(re.search(r"[,;] |[;\t…]|\.\.|^[][(].*,|\d +-? ?\d", item.end))


def _pair(items: Sequence[MathItem], is_endless: bool) -> Iterator[_End]:
    """Two ends in order. A lone number is not a range, but the present value or the like."""
    body = "; ".join(item.text for item in items)
    body = _INFINITE.sub("M", re.split("[=∈:]", body)[-1]).strip().rstrip(";")
    is_alone = len(items) == 1 and not _is_pair(items[0])
    if is_endless and is_alone:
        is_first = items[0].clause.tokens[-1].meaning != "math" and body[-1] not in ")]"
        body = f"{body.strip('[(, ')}; M" if is_first else f"M; {body.strip(')], ')}"
    elif is_alone and "," not in body:
        return
    ends = re.sub(r"\.{2,}|…|(?<=\d) ?- (?=\d)", ";", re.sub(r"^[][(]|[][)]$", "", body))
    low, high = vector_of(ends, [2])
    yield _End(False, Written(-INFINITY) if low.value == INFINITY else low, body[0] in "(]")
    yield _End(True, high, body[-1] in ")[")


def _inequalities(text: str) -> Iterator[_End]:
    text = re.sub(r"^\{[^:|]*[:|]", "", _INFINITE.sub("M", text)).strip("[]{} ")
    for statement in text.split(", "):
        parts = [part.strip() for part in _RELATION.split(statement)]
        is_subject = [part != "M" and bool(_SUBJECT.fullmatch(part)) for part in parts]
        for index in range(1, len(parts), 2):
            before, after = is_subject[index - 1], is_subject[index + 1]
            if before == after:
                raise misread(_NOT_A_RANGE, text)
            is_upper = before == bool(re.search(r"[<≤⩽≦]", parts[index]))
            value = _value(parts[index + 1 if before else index - 1])
            yield _End(is_upper, value, parts[index] in ("<", ">"))


def _value(text: str) -> Written:
    return read_scalar(_INFINITE.sub("M", text))


def _is_finite(end: Written) -> bool:
    return end.value not in (INFINITY, -INFINITY)


def _shifted(end: Written, shift: Rational | int) -> Written:
    return Written(end.value + shift, end.places) if shift and _is_finite(end) else end
