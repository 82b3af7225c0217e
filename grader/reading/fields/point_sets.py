"""A convex set as a student describes it: by its corners, by a parameter, or by constraints."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.fields.formulas import (
    GAP,
    NUMBER,
    VECTOR,
    entries_of,
    respelt,
    split_outside_brackets,
    without_words,
)
from grader.reading.fields.relations import read_relations
from grader.reading.fields.tokens import PUNCTUATION, misread, tokens
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.names import find_name
from grader.reading.syntax.numbers import read_number
from grader.reading.vocabulary import mentions, simplified, without
from grader.simplex.geometry import Hull, hull, primitive
from grader.simplex.matrices import ZERO, Vector
from grader.simplex.problem import FREE, Problem

MAX_SET_VARIABLES = 6
MAX_RELATIONS = 24
MAX_PARAMETERS = 6

_NOT_A_SET = tr_later('"{text}" is not a set of points, such as "the segment from … to …".')
_SEGMENT = regex(r"\[ ?\([^\[]*\) ?\]\.?$|\d\) (?:to|a|bis) \(")
# The meanings of words that are understood in a description, or do not bear on it.
_PLAIN = {"math", "plain", "at", "and", "is", "all", "from", "to", "so", *PUNCTUATION}
_PLAIN |= {"many", "solution", "combination", "vertex", "optimal"}
_NAMED_POINT = regex(rf"\b([A-Za-z]\d?'*)(?:\^\((\d)\))? ?[=:]? ?({VECTOR.pattern})")


class Description(NamedTuple):
    """`within` is the part of the set that is feasible, if it was given by formulas.

    A list of points with no word such as "segment" `is_list`. `is_plain` is false if the text may
    mean more than was read from it.
    """

    hull: Hull
    within: Hull | None = None
    is_list: bool = False
    is_plain: bool = True


def read_set(text: str, problem: Problem, earlier: str, listed: Hull) -> Description:
    """The `earlier` fields may name points, and "their convex hull" is of those `listed` there."""
    words, names = simplified(text), problem.variables
    said = without(words, "harmless negation")
    if mentions(said, "negation") or mentions(said, "exception"):
        raise misread(_NOT_A_SET, text)
    body = _with_points(with_vectors(respelt(text), names), respelt(earlier), names)
    is_hull = mentions(words, "convex hull") or bool(_SEGMENT.search(body))
    is_plain = {token.meaning for token in tokens(text, frozenset(names))} <= _PLAIN
    has_limits = bool(re.search("[<>≤≥]", body))
    if not has_limits:
        body = re.sub(r"(?<=\d\)) ?-? ?(?=\(-?\d)", ", ", body)
    statements = list(_statements(body, names))
    points = [_point(each, len(names)) for each in statements]
    found, rays = [point for point in points if point], _directions(body, len(names))
    # In "the segment from A to B on the line x1 + x2 = 4", the equation is only a remark.
    if not all(points) and (has_limits or len(found) < 2 or not (is_hull or rays)):
        formulas = [each for each, point in zip(statements, points) if not point]
        system = _system(formulas, names, is_hull)
        return _described(system, problem, words, is_plain=is_plain and not found)
    if not found and is_hull and listed.points:
        has_rays = mentions(said, "half line") or mentions(said, "along")
        return Description(listed._replace(rays=listed.rays * has_rays), is_plain=False)
    corners = list((Counter(found) - Counter(rays)).keys())
    if not corners or (mentions(said, "half line") and not rays):
        raise misread(_NOT_A_SET, text)
    whole = Hull(corners, [primitive(ray) for ray in rays], [])
    return Description(whole, None, not (is_hull or rays), is_plain and all(points))


def with_vectors(text: str, names: Sequence[str]) -> str:
    """With `x1 = 2, x2 = 6` as `(2, 6)`."""
    values = r"[,; ]+".join(rf"\b{re.escape(name)} ?= ?({NUMBER})" for name in names)
    alone = rf"\(?{values}\)?(?![\w./]| ?[-+*(]| [^\W\d]\d*\b(?! ?[=(]| x))"
    return re.sub(alone, lambda match: f"({', '.join(match.groups())})", text)


def _described(system: Problem, problem: Problem, words: str, *, is_plain: bool) -> Description:
    size = len(problem.variables)
    padding = (ZERO,) * (len(system.variables) - size)
    rows = [replace(row, coefficients=row.coefficients + padding) for row in problem.constraints]
    signed = replace(system, bounds=problem.bounds + system.bounds[size:])
    within = _shadow(replace(signed, constraints=(*system.constraints, *rows)), size)
    whole = within if mentions(words, "feasible points") else _shadow(system, size)
    # A student may take x >= 0 for granted. Whether to allow that is for a person to say.
    lacks_signs = not padding and whole != within == _shadow(signed, size)
    return Description(whole, within, is_plain=is_plain and not lacks_signs)


def _with_points(text: str, earlier: str, names: Sequence[str]) -> str:
    """With each letter that was given to a point, as in "A = (2, 6)", replaced by the point."""
    known: dict[str, str] = {}
    for match in _NAMED_POINT.finditer(f"{earlier}\n{text}"):
        is_named = match[1][0].isupper() or "=" in match[0]
        is_sum = re.match(r" ?[-+]", match.string[match.end() :])
        is_free = match[1] not in ("x", "X") and not find_name(match[1], names)
        if is_named and is_free and not is_sum and not re.search(r"[^\W\d]", match[3]):
            known[match[1]] = match[3]
    text = _NAMED_POINT.sub(lambda m: m[3] if known.get(m[1]) == m[3] else m[0], text)
    text = re.sub(
        r"\b[A-Z]{2,4}\b", lambda m: ", ".join(m[0]) if {*m[0]} <= {*known} else m[0], text
    )
    return re.sub(r"(?<![A-Za-z])[A-Za-z]\d?'*(?!\w)", lambda m: known.get(m[0], m[0]), text)


def _statements(text: str, names: Sequence[str]) -> Iterator[str]:
    text = re.sub(r"(?:\b[A-Z] ?= ?)?\{|\}(?: ?\+)?|∈ ?[Rℝ]\^?\(?\d?\)?|\bs\.t\.", GAP, text)
    text = re.sub(r"\[ ?(\(.*\)) ?\]", r"\1", re.sub(r"(?i)\bsum\b", "Σ", text))
    text = re.sub(rf"{GAP}[ {GAP}]*\(( ?\(.*\) ?)\)", rf"{GAP}\1", without_words(text, names))
    # Brackets round a condition are only punctuation.
    text = re.sub(rf"\(([^()]*[<>≤≥{GAP}][^()]*)\)", rf"{GAP}\1{GAP}", text)
    waiting: list[str] = []
    for part in split_outside_brackets(text, f",;:|\n{GAP}"):
        head, _, rest = part.partition("=")
        is_objective = re.fullmatch(r"[zZfP] ?", head) and not find_name(head.strip(), names)
        if re.fullmatch(NAME, part):
            waiting.append(part)
            continue
        # In "λ, μ >= 0" the condition is on both.
        if shared := re.fullmatch(rf"{NAME}( ?[<>≤≥] ?\d+)", part):
            yield from (name + shared[1] for name in waiting if name != "x" or name in names)
        waiting = []
        is_header = (vector := VECTOR.fullmatch(part)) and entries_of(vector) == list(names)
        if not is_header and not is_objective and re.search(r"\w", part):
            yield part.lstrip("= ") if rest else part


def _point(statement: str, size: int) -> Vector | None:
    vector = VECTOR.fullmatch(statement.rpartition("=")[2].strip())
    if not vector or re.search(r"[^\W\d]", vector[1]) or len(entries_of(vector)) < size:
        return None
    return tuple(map(read_number, entries_of(vector)[:size]))


def _directions(text: str, size: int) -> list[Vector]:
    """The vectors that follow a word such as "direction"."""
    leads = map(simplified, VECTOR.split(text)[::2])
    return [
        point
        for lead, vector in zip(leads, VECTOR.finditer(text))
        if mentions(lead, "along") and not mentions(lead, "convex hull")
        if (point := _point(vector[0], size))
    ]


def _system(statements: Sequence[str], names: Sequence[str], is_convex: bool) -> Problem:
    """The statements as constraints on the variables and then the parameters."""
    relations = [each for statement in statements for each in _scalar(statement, names)]
    relations = [re.sub(r"-? ?∞ ?[<≤]|[<≤] ?\+? ?∞", "", each) for each in relations]
    used = dict.fromkeys(re.findall(NAME, re.sub(r"[Σ∑]|[α-ω][ij]\b", "", " ".join(relations))))
    letters = [name for name in used if not find_name(name, names)]
    relations = [each for relation in relations for each in _for_each_index(relation, letters)]
    if is_convex and letters and not re.search("[<>≤≥]", "".join(relations)):
        relations += [f"0 ≤ {letter} ≤ 1" for letter in letters]
    if len(relations) > MAX_RELATIONS or len(letters) > MAX_PARAMETERS:
        message = tr_later("a set may have at most {rows} conditions and {letters} parameters.")
        raise InputError(tr(message, rows=MAX_RELATIONS, letters=MAX_PARAMETERS))
    columns = (*names, *letters)
    closed = (each.replace("<", "≤").replace(">", "≥") for each in relations)
    rows = tuple(row for each in closed for row in read_relations(each, columns))
    return Problem("max", columns, (ZERO,) * len(columns), rows, (FREE,) * len(columns))


def _scalar(statement: str, names: Sequence[str]) -> Iterator[str]:
    """A statement about vectors, as one for each variable."""
    if whole := re.fullmatch(r"x ?([≥>] ?0)", statement) if "x" not in names else None:
        yield from (f"{name} {whole[1]}" for name in names)
    elif not (vectors := list(VECTOR.finditer(statement))):
        yield statement
    elif any(len(entries_of(vector)) < len(names) for vector in vectors):
        raise misread(_NOT_A_SET, statement)
    else:
        sides = [side for side in statement.split("=") if VECTOR.search(side)]
        for index, name in enumerate(names):
            yield from (f"{name} = {_entry(side, index)}" for side in sides)


def _entry(side: str, index: int) -> str:
    return VECTOR.sub(lambda vector: f" ({entries_of(vector)[index]}) ", side)


def _for_each_index(relation: str, letters: Sequence[str]) -> list[str]:
    """`λi >= 0` is said of λ1, λ2 and so on, and `Σ λi = 1` of their sum."""
    match = re.search(r"([Σ∑] ?)?([α-ω])[ij]\b", relation)
    if not match:
        return [relation]
    family = [letter for letter in letters if letter.startswith(match[2])]
    terms = [" + ".join(family)] if match[1] else family
    return [relation.replace(match[0], term) for term in terms]


def _shadow(system: Problem, size: int) -> Hull:
    """The values that the first `size` variables can take."""
    points, rays, lines = hull(system)
    rays += [tuple(sign * entry for entry in line) for line in lines for sign in (1, -1)]
    directions = [primitive(ray[:size]) for ray in rays if any(ray[:size])]
    return Hull(list(dict.fromkeys(point[:size] for point in points)), directions, [])
