"""The value of a labelled field: a number, a vector, a matrix, names, or values by name.

Each reader takes a field's text, and raises `InputError` with words meant for the student.
"""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import TypeVar

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.notation.numbers import Written
from grader.reading.fields.clauses import (
    NEGATIONS,
    NUMBER,
    MathItem,
    claims,
    clauses,
    items_of,
    stated,
    statements,
)
from grader.reading.fields.tokens import ORIGIN, misread, normalized
from grader.reading.fields.vectors import IDENTITY, Numbers, matrix_of, unwrapped, vector_of
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.names import find_name
from grader.reading.syntax.numbers import FRACTION, read_written
from grader.simplex.matrices import ZERO

T = TypeVar("T")

NOT_NAMES = tr_later('"{text}" is not some of {names}, or "none".')
_BOUNDS = {"above", "below", "at least", "at most", "except"}
_LITERAL = regex(r"\s*-?\s*\d+(?: ?/ ?\d+)?\s*")
_SIGN_REMARK = regex(r"(?<=[\d)]) ?(?:[<>]=?|[≤≥≠]) ?0$")
# Values as our own sheets ask for them, which need no grammar.
_USUAL_VECTOR = regex(rf"\(?{FRACTION}(?:[,;] {FRACTION})+\)?")
_USUAL_MATRIX = regex(rf"\s*{FRACTION}(?:;?\s++{FRACTION})+")
_USUAL_NAMED = regex(rf"[a-z]\d+ = {FRACTION}(?:[,;] [a-z]\d+ = {FRACTION})*")
_LISTED = regex(r"\A[^(\[<{]*+.(?>.*?(?:[,;\t\n]|\d +-?\d)).*[)\]>}]", re.DOTALL)
_TUPLE = regex(rf"[(\[]((?:[\s,;]*{NAME}(?![\w']))+) ?[)\]]ᵀ? ?=(?:.*=)?([^=]*)", re.DOTALL)
_NAMES_INSIDE = regex(rf"[(\[{{] ?{NAME} ?[=:]")
# A value with the next name straight after it, as in `x1 = 2 x2 = 6`; but not `3 x1 + 2 x2 = 18`.
_BEFORE_NAME = regex(
    rf"([=:](?:[-\d\s./,*]|\([-+\d/]*\)){{,80}}?(?<=[\d)]))[\s,|]++(?={NAME} ?[=:])"
)


def says_none(text: str) -> bool:
    """As in "none", "there are no such points" and "ninguno, ya que es acotada"."""
    found = statements(text)
    denials = [k for k, clause in enumerate(found) if clause.meanings & NEGATIONS]
    if not denials or (denials[0] and found[denials[0]].role != "result"):
        return False
    rest = found[denials[0] :]
    is_bare = "math" not in rest[0].meanings
    return is_bare and not any(
        "math" in c.meanings and (c.meanings & {"or", "but", "except"} or len(c.tokens) < 3)
        for c in rest
    )


def read_scalar(text: str, symbols: Collection[str] = ()) -> Written:
    """`3/2`, or the end of some working: `min(4/2, 6/1) = 2`. Of `1/3 = 0.3`, the fraction.

    The number may stand among others, and go by one of `symbols`.
    """

    def read(item: MathItem) -> Written | None:
        is_place = "row" in item.after and item.text.isdigit()
        is_working = re.search(r"[<>≤≥]", _SIGN_REMARK.sub("", item.text).rpartition(" = ")[2])
        if is_place or is_working or item.end == ORIGIN or _LISTED.search(item.end):
            return None
        if not NUMBER.search(item.end) and item.end.strip("+- ") != "M":
            return _number(item.text.rpartition("=")[0]) if NUMBER.match(item.text) else None
        # A reduced cost is itself a change, but the objective's value is not.
        is_change = (
            "z" in symbols and item.after & {"increase", "decrease", "by"} and "=" not in item.text
        )
        if item.after & _BOUNDS or (is_change and not item.after & {"to", "from"}):
            raise misread(tr_later('"{text}" does not give the number itself.'), item.clause.text)
        is_fall = "decrease" in item.after and not item.after & {"to", "from"}
        return _number(item.text).times(-1 if is_fall or item.subject[:1] == "-" else 1)

    number = stated(text, read, symbols, agree=_agree)
    return _found(number, text, tr_later('"{text}" is not a number.'))


def _number(chain: str) -> Written:
    pieces = re.split("[=:]", _SIGN_REMARK.sub("", chain.replace("\n", " ")))
    is_rounded = len(pieces) > 1 and re.search(r"\d[.,]\d", pieces[-1])
    last = read_written(re.sub(r"\binf\b|∞", "M", pieces[-1].strip(" \t|").rstrip(".…")))
    if is_rounded and _LITERAL.fullmatch(pieces[-2]):
        exact = read_written(pieces[-2])
        return exact if -1 < (exact.value - last.value) * 10**last.places < 1 else last
    return last


def _agree(first: Written, second: Written) -> bool:
    return first.stands_for(second.value) or second.stands_for(first.value)


def _all_agree(first: Numbers, second: Numbers) -> bool:
    return len(first) == len(second) and all(map(_agree, first, second))


def _found(value: T | None, text: str, message: str, names: Sequence[str] = ()) -> T:
    if value is None:
        raise misread(message, text, names)
    return value


def read_vector(text: str, *sizes: int) -> Numbers:
    """A row or a column of numbers. The first of `sizes` that fits decides what a comma means."""
    if _USUAL_VECTOR.fullmatch(text) and len(cells := _fractions(text)) in sizes:
        return cells
    return _bracketed_vector(text, sizes, ()) or _bare_vector(text, sizes)


def _fractions(text: str) -> Numbers:
    return tuple(map(read_written, re.findall(FRACTION, text)))


def _bracketed_vector(text: str, sizes: Sequence[int], symbols: Collection[str]) -> Numbers | None:
    def read(item: MathItem) -> Numbers | None:
        # A point may have a letter before it, as in A(2, 6).
        end = re.sub(r"^[^\W\d]\w?\*? ?(?=\()", "", item.end)
        is_vector = end == ORIGIN or (_LISTED.search(end) and NUMBER.search(end))
        return vector_of(end, sizes) if is_vector and not re.search(r"[^\W\dᵀ]\d", end) else None

    return stated(text, read, symbols, agree=_all_agree)


def _bare_vector(text: str, sizes: Sequence[int]) -> Numbers:
    def read(item: MathItem) -> Numbers | None:
        return vector_of(item.end, sizes) if NUMBER.search(item.end) else None

    found = stated(text, read, whole_lists=True)
    return _found(found, text, tr_later('"{text}" is not a list of numbers.'))


def read_matrix(text: str, height: int, width: int) -> tuple[Numbers, ...]:
    """Rows on lines, between semicolons or in brackets; perhaps after a factor, as in `1/5 [`."""
    if _USUAL_MATRIX.fullmatch(text):
        rows = tuple(map(_fractions, text.strip().split("\n")))
        if list(map(len, rows)) == [width] * height:
            return rows

    def read(item: MathItem) -> tuple[Numbers, ...] | None:
        end = item.text.rpartition("=")[2].strip()
        is_whole = len(NUMBER.findall(end)) >= min(height * width, 2) or IDENTITY.fullmatch(end)
        return matrix_of(end, height, width) if is_whole else None

    matrix = stated(text, read, whole_lists=True)
    named = (c for c in statements(text) if "identity" in c.meanings and not c.is_denial)
    if matrix is None and height == width and any(named):
        return matrix_of("I", height, width)
    return _found(matrix, text, tr_later('"{text}" is not a matrix of numbers.'))


def read_point(
    text: str, names: Sequence[str], *other_sizes: int, symbols: Collection[str] = ()
) -> Numbers:
    """A value for each of `names`: in their order, or by name, when those left out are zero."""
    sizes = (len(names), *other_sizes)
    items = items_of(statements(text))
    is_listed = any(_LISTED.search(item.end) and item.subject in ("", *symbols) for item in items)
    is_named = any(_TUPLE.fullmatch(item.text) or _NAMES_INSIDE.match(item.text) for item in items)
    if (is_named or not is_listed) and (values := read_assignments(text, names)):
        return tuple(values.get(name, Written(ZERO)) for name in names)
    point = _bracketed_vector(text, sizes, symbols) or _bare_vector(text, sizes)
    # A field that opens with values by name must not go on to another point.
    if items and (name := find_name(items[0].subject, names)) and len(point) == len(names):
        with_name = read_assignments(items[0].text, names).get(name)
        if with_name and not _agree(with_name, point[names.index(name)]):
            raise InputError(tr("{name} is given two values.", name=name))
    return point


def read_assignments(text: str, names: Sequence[str]) -> dict[str, Written]:
    """`x1 = 2, x3 = x4 = 0` or `(x1, x2) = (2, 3)`. Empty if nothing is given a value by name."""
    if _USUAL_VECTOR.fullmatch(text):
        return {}
    if _USUAL_NAMED.fullmatch(text):
        pairs = [pair.split(" = ") for pair in re.split("[,;] ", text)]
        if len({name for name, _ in pairs} & set(names)) == len(pairs):
            return {name: read_written(value) for name, value in pairs}
    given = _assignments(unwrapped(normalized(text)))
    words = {word for word, _ in given}
    if {"x", "y"} <= words and not any(find_name(word, names) for word in words):
        letters = dict(zip("xyz", names))
        given = [(letters.get(word, word), value) for word, value in given]
    # Beside the names asked for, those with another letter are working, or the objective's value.
    stems = {word[0].lower() for word, _ in given if find_name(word, names)}
    given = [
        (word, value)
        for word, value in given
        if find_name(word, names)
        or (word[-1].isdigit() and word[0].lower() in (stems or word.lower()))
    ]
    if not any(meant_name(word, names) for word, _ in given):
        return {}
    values: dict[str, Written] = {}
    for word, value in given:
        if value and not _agree(values.setdefault(known_name(word, names), value), value):
            raise InputError(tr("{name} is given two values.", name=known_name(word, names)))
    # Only a name that is left out altogether is taken as 0.
    told = " ".join(item.text for item in items_of(statements(text)))
    named = [word for word in re.findall(NAME, told) if find_name(word, names)]
    named += [word for word, _ in given]
    if lacking := next((word for word in named if known_name(word, names) not in values), ""):
        raise InputError(tr("{name} is given no value.", name=lacking))
    return values


def _assignments(text: str) -> list[tuple[str, Written | None]]:
    """Each name with its value, or with None if it is set equal to something else."""
    given: list[tuple[str, Written | None]] = []
    found = clauses(text)
    for clause, following in pairwise(found):
        # "3/2 for constraint 2"
        if following.meanings == {"at", "row", "math"} and len(items := clause.items()) == 1:
            given += [(f"r{row.text}", _number(items[0].text)) for row in following.items()]
        # "row 2 → 3/2"
        elif clause.meanings == {"row", "math"} and following.meanings == {"so", "math"}:
            row, price = clause.items()[0].text, following.items()[0].text
            given += [(f"r{row}", _number(price))] if row.isdigit() and "=" not in price else []
    for clause in found:
        if "others" in clause.meanings and any(item.end != "0" for item in clause.items()):
            raise InputError(tr("give each value that is not 0 by its name."))
        if clause.role == "reason" or clause.is_denial:
            continue
        waiting: list[str] = []
        for item in clause.items():
            whole = f"r{item.text}" if "row" in item.after and item.text[0].isdigit() else item.text
            if match := _TUPLE.fullmatch(whole):
                listed = re.findall(NAME, match[1])
                given += zip(listed, vector_of(match[2], [len(listed)]))
                continue
            for piece in _BEFORE_NAME.sub("\\1\0", unwrapped(whole)).split("\0"):
                sides = [side.strip(" \t|") for side in re.split(r"(?<![<>])[=:]", piece)]
                named = [side for side in sides[: -1 or None] if re.fullmatch(NAME, side)]
                if len(sides) == 1:
                    waiting = [*waiting, piece] if re.fullmatch(NAME, piece) else []
                elif named and not _LISTED.search(sides[-1]):
                    is_number = sides[-1] and not re.search(NAME, sides[-1])
                    value = _number(piece) if is_number else None
                    given += [(name, value) for name in (*waiting, *named)]
                    waiting = []
    return given


def names_in(text: str, names: Sequence[str]) -> list[str]:
    listed = re.sub(r"(?:= ?0\b|=(?=[^,;(\[{]*= ?0\b))", " ", text).rpartition("=")[2]
    return [known_name(word, names) for word in re.findall(r"[^\s,;|&/()\[\]{}ᵀ]+", listed)]


def read_name(text: str, names: Sequence[str]) -> str | None:
    """Just one of `names`, perhaps with a reason after it; None for `none`."""
    return read_pivot_name(text, names, "leaves")


def read_pivot_name(text: str, names: Sequence[str], move: str) -> str | None:
    """The variable that `enters` or `leaves`, as `move` says. A number might be a row: not read."""
    if says_none(text):
        return None
    offers: list[tuple[int, str]] = []
    for clause in claims(text):
        is_move = move in clause.meanings
        if clause.is_denial or (clause.meanings & {"enters", "leaves"} and not is_move):
            continue
        for item in clause.items():
            head = re.split("[=:]", item.text)[0].strip()
            words = re.findall(NAME, head) if not NUMBER.search(head) else []
            is_alone = (
                clause.meanings <= {"math", "so", ",", ";", "and", "or"} and head == item.text
            )
            weight = 2 if is_move or is_alone or "or" in clause.meanings else 1
            weight += 2 * (weight == 2 and clause.role == "result")
            weight -= 2 * (clause.role == "aside" and "or" not in clause.meanings)
            offers += [(weight, name) for word in words if (name := meant_name(word, names))]
    found = {name for weight, name in offers if weight == max(offers)[0]}
    if len(found) != 1:
        raise InputError(tr("name just one of {names}.", names=", ".join(names)))
    return found.pop()


def meant_name(word: str, names: Sequence[str]) -> str | None:
    """The name that `word` spells, or else the only one with its subscript: `d2` for `x2`."""
    if name := find_name(word, names):
        return name
    match = re.fullmatch(r"[^\W\d_]?_?(\d+)", word)
    alike = [name for name in names if match and re.fullmatch(rf"\D*{match[1]}\]?", name)]
    return alike[0] if len(alike) == 1 else None


def known_name(word: str, names: Sequence[str]) -> str:
    return _found(meant_name(word, names), word, tr_later('"{text}" is not one of {names}.'), names)
