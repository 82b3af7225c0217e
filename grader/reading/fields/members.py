"""The members of a set, told in sentences: "Only (5, 3). The others are not degenerate"."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.fields.clauses import (
    NEGATIONS,
    NUMBER,
    FieldClause,
    MathItem,
    clauses,
    items_of,
    statements,
)
from grader.reading.fields.tokens import ORIGIN, misread, normalized
from grader.reading.fields.values import NOT_NAMES, read_point, says_none
from grader.reading.fields.vectors import GROUP, Numbers, cells, vector_of
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.names import name_key
from grader.reading.syntax.numbers import read_written

MAX_VECTORS = 200


_SEPARATOR = regex(r"[,;|\s]")
_PREDICATES = {"feasible", "basic", "degenerate", "tight", "slack", "optimal"}


def _belongs(clause: FieldClause, quality: str) -> bool | None:
    """Whether a clause lists members or the others. None if it does not say."""
    if (stance := clause.stance(quality)) is not None:
        return stance
    is_outside = clause.stance("feasible") is False and quality != "basic"
    is_excluded = clause.is_denial or is_outside or clause.meanings & {"except", "others"}
    return False if is_excluded else None


def _listing(text: str, quality: str) -> Iterator[tuple[FieldClause, bool, bool]]:
    """Each clause that lists something, whether its list belongs, and whether a "so" follows."""
    found = clauses(text)
    for index, clause in enumerate(found):
        later = found[index + 1 : index + 2]
        stance = _belongs(clause, quality)
        if "except" in clause.meanings and index and "none" in found[index - 1].meanings:
            stance = True
        # In "C, which is not basic" and "C (not basic)", the next clause has the verdict.
        if stance is None and later and "math" not in later[0].meanings:
            is_single = len(clause.items()) == 1 and not later[0].meanings & {"others", "none"}
            stance = later[0].stance(quality) if is_single and later[0].role != "reason" else None
        is_other_topic = index and stance is None and clause.meanings & _PREDICATES
        if is_other_topic and clause.is_stated and "math" in clause.meanings:
            # "A is basic. B is feasible too" may or may not list B.
            if not clause.meanings & {"optimal", "tight", "degenerate"}:
                raise misread(tr_later('it is not clear whether "{text}" is listed.'), clause.text)
        elif clause.is_stated:
            yield clause, stance is not False, bool(later) and later[0].role == "result"


def read_members(
    text: str, names: Sequence[str], quality: str, read: Callable[[MathItem], Sequence[str]]
) -> set[str]:
    """Those of `names` that are said to have a quality. `read` gives the names in an item."""
    inside, outside = set[str](), set[str]()
    is_all = any("except" in clause.meanings for clause in clauses(text)[:1])  # "all but 1"
    is_answered = False
    for clause, belongs, is_premise in _listing(text, quality):
        listed: list[str] = []
        for item in clause.items():
            # In "constraint 1 has a slack of 2", only the first number names anything.
            if listed and item.text.isdigit() and item.after and "row" not in item.after:
                break
            try:
                listed += read(item)
            except InputError:
                if not is_premise and (item.clause.role != "result" or not inside):
                    raise
        (inside if belongs else outside).update(listed)
        is_answered |= bool(listed) and belongs
        if "math" not in clause.meanings and clause.meanings & {"all", "others"}:
            affirms = clause.stance(quality) or clause.meanings <= {"all", "plain", "is", "except"}
            is_all |= affirms or (belongs and not is_answered and "all" in clause.meanings)
    if inside & outside:
        raise InputError(tr("{name} is both listed and ruled out.", name=min(inside & outside)))
    if is_all and not inside:
        return set(names) - outside
    if not inside and not _is_empty(text, quality) and outside != set(names):
        raise misread(NOT_NAMES, text, names)
    return inside


def _is_empty(text: str, quality: str) -> bool:
    """Whether the list is empty: "none", "all are non-degenerate", or "bounded" for rays."""
    found = statements(text)
    lists_some = any("math" in c.meanings and not c.meanings & NEGATIONS for c in found)
    is_denied = any(c.stance(quality) is False and "math" not in c.meanings for c in found)
    return says_none(text) or (is_denied and not lists_some)


def read_vectors(text: str, size: int, quality: str = "") -> list[Numbers]:
    """Any number of vectors, each in brackets or on a line of its own; or `none`."""
    body = normalized(text)
    if max(map(body.count, "([;\n")) > MAX_VECTORS:
        raise InputError(tr("a list may have at most {limit} vectors.", limit=MAX_VECTORS))
    if _is_empty(text, quality):
        return []
    names = [f"x{i + 1}" for i in range(size)]
    if table := _table(body, names):
        return table
    listing = [clause for clause, belongs, _ in _listing(text, quality) if belongs]
    # In "three constraints are tight at (5, 3)", the point is all that is listed.
    asides = (c for c in clauses(text) if c.role == "aside" and not c.is_denial)
    for source in map(items_of, (listing, asides)):
        if vectors := [vector for item in source for vector in _vectors_in(item, names)]:
            if any(not item.after and _is_stray(item) for item in source):
                raise InputError(tr("some numbers stand outside brackets. Write each like (1, 2)."))
            return vectors
    if len(listing) == len(clauses(text)) and NUMBER.search(body):
        lines = body.splitlines()
        with suppress(InputError):
            return [read_point(line, names) for line in lines]
        return [read_point(part, names) for line in lines for part in line.split(";") if part]
    raise misread(tr_later('"{text}" is not a list like (1, 2), (3, 0), or "none".'), text)


def _table(body: str, names: Sequence[str]) -> list[Numbers]:
    """A point in each row, under a header with `names` in it. Other columns are working."""
    header, *rows = (re.findall(r"[^\s|;]+", line) for line in body.split("\n"))
    keys = [name_key(cell) for cell in header]
    is_even = all(len(row) - len(header) in (0, 1) for row in rows)
    if not is_even or not set(names) <= set(keys) or NUMBER.search(" ".join(header)):
        return []
    places = [keys.index(name) - len(keys) for name in names]
    return [tuple(read_written(row[place]) for place in places) for row in rows]


def _vectors_in(item: MathItem, names: Sequence[str]) -> list[Numbers]:
    if item.text == ORIGIN:
        return [vector_of(ORIGIN, [len(names)])]
    body = re.sub(r"^\[(?= ?[(\[])(.*)\]$", r"\1", item.text, flags=re.DOTALL)
    groups = [group for group in GROUP.findall(body) if _SEPARATOR.search(group.strip())]
    if len(groups) == 1 and "=" in groups[0]:
        return [read_point(groups[0], names)]
    return [cells(group, [len(names)]) for group in groups if not re.search(rf"\b{NAME}", group)]


def _is_stray(item: MathItem) -> bool:
    """Whether it has a number outside any vector, label, equation or numbering of the list."""
    rest = re.sub(r"^\d+[.)]? ?(?=\(|$)", "", item.text) if len(item.text) < 3 else item.text
    rest = re.sub(r"^\d+\) |\(1 ?- ?\w+\)", "", rest)
    # Brackets that hold no vector, such as (2/0), are not passed over.
    rest = GROUP.sub(lambda m: m[1] if re.fullmatch(r"\d+[^\w,;|\s]\d+", m[1]) else "", rest)
    return bool(NUMBER.search(rest)) and not re.search(r"[=<>≤≥∈]", rest)
