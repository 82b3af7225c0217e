"""Answers about a feasible region: lettered points, the cone, optima and convex combinations."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from grader.errors import InputError
from grader.language import tr
from grader.notation.numbers import Written, write_vector
from grader.reading.fields.clauses import claims, clauses, items_of
from grader.reading.fields.intervals import says_unlimited
from grader.reading.fields.members import read_vectors
from grader.reading.fields.relations import read_relations
from grader.reading.fields.tokens import ORIGIN, normalized
from grader.reading.fields.values import read_point
from grader.reading.fields.vectors import Numbers, vector_of
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.numbers import read_written
from grader.simplex import geometry
from grader.simplex.matrices import Vector
from grader.simplex.problem import Problem

_MOST_RELATIONS = 8
_LETTER = regex(r"(?<![^\s,;:{])[A-E](?![^\s,;.}]| {0,3}[=:(]| (?:solu|única|região))")
_SET_BUILDER = regex(r"[^{]{0,60}\{[^:|]*[:|](.*)\}\.?", re.DOTALL)


def letters_as_points(points: Mapping[str, Vector], text: str) -> str:
    """A letter stands for its point, unless the student gives letters to points too."""
    if re.search(r"\b[A-E] ?[=:]? ?\(", text):
        return text
    return _LETTER.sub(lambda m: write_vector(points[m[0]]) if m[0] in points else m[0], text)


def points_as_letters(points: Mapping[str, Vector], text: str) -> str:
    """`AE` is two letters, and a point may be given in place of its letter, or beside it."""
    letters = {write_vector(point).replace(" ", ""): name for name, point in points.items()}
    text = re.sub(r"\b[A-E]{2,5}\b", lambda run: " ".join(run[0]), normalized(text))
    return re.sub(
        r"(?:= ?)?(\([^()]*\))",
        lambda m: " " + letters.get(re.sub(" *[,;] *", ",", m[1]), m[0]),
        text,
    )


def cone_as_constraints(names: Sequence[str], text: str) -> str:
    """A cone may be written as a set, `{d : d1 <= 0}`, or as the origin alone, `{0}`."""
    text = built[1] if (built := _SET_BUILDER.fullmatch(text.strip())) else text
    is_origin = re.fullmatch(r"(?:d ?= ?)?[{( ]*0(?:, ?0)*[}) .]*", text.strip())
    return "\n".join(f"{name} = 0" for name in names) if is_origin else text


def claimed_optima(text: str, problem: Problem) -> list[Numbers]:
    """One point; or the ends of a set, as listed or as its equation gives them; or none at all."""
    if says_unlimited(text):
        return []
    size = len(problem.variables)
    if any("many" in clause.meanings for clause in clauses(text)):
        with suppress(InputError):
            return read_vectors(text, size, "optimal")
    try:
        return [read_point(text, problem.variables, symbols=("x",))]
    except InputError:
        with suppress(InputError):
            if len(points := read_vectors(text, size, "optimal")) > 1:
                return points
        with suppress(InputError):
            if corners := _corners(text, problem):
                return corners
        raise


def _corners(text: str, problem: Problem) -> list[Numbers]:
    rows = [
        row
        for item in items_of(claims(text))
        for row in read_relations(item.text, problem.variables)
    ]
    if not any(row.relation == "=" for row in rows) or len(rows) > _MOST_RELATIONS:
        return []
    face = replace(problem, constraints=(*problem.constraints, *rows))
    return [tuple(map(Written, point)) for point in geometry.vertices(face)]


def said_of_optimum(text: str) -> set[str]:
    """Which of `unique`, `several` and `integer` the student calls the optimum."""
    found = clauses(text)
    said = {
        "unique": any(clause.stance("unique") for clause in found),
        "several": any(c.stance("unique") is False or c.stance("many") for c in found),
        "integer": any(clause.stance("integer") for clause in found),
    }
    return {word for word, is_said in said.items() if is_said}


MAX_TERMS = 12

# Brackets that hold a single number, as in `(1/2)(0, 4)`, are part of the weight.
_VECTOR = regex(r"([(\[](?=[^()\[\]]*(?:[,;\n]|\d[ \t]+-?\d))[^()\[\]]*[)\]])ᵀ?")
_WEIGHTED = regex(rf"[\d)][ *]*{_VECTOR.pattern}")
_BETWEEN_TERMS = regex(r"(?<=[)\]]) ,\+?(?= *\d[^=]*+$)")
# What a word does inside a sum. Any other word ends the sum, as `=` does.
_IN_A_SUM = {"and": "+", ",": ",", "plain": "", "vertex": "", "ray": "", "solution": ""}


def read_combination(text: str, size: int) -> list[tuple[Written, Numbers]]:
    """Of an equation, the side with most vectors."""
    sides = list(_sums(text, size)) or [""]
    if sum(bool(_WEIGHTED.search(side)) for side in sides) > text.count("=") + 1:
        raise InputError(tr("join its terms with +, as in 1/2 (0, 4) + 1/2 (3, 0)."))
    *parts, rest = max(map(_VECTOR.split, reversed(sides)), key=len)
    weights = [re.sub(r"^\s*\+|\*\s*$", "", part).strip() for part in parts[::2]]
    if not parts or rest.strip(" .\n") or not all(re.match(r"\s*[-+]", p) for p in parts[2::2]):
        raise InputError(tr("write it as a sum of weights times vectors: 1/2 (0, 4) + 1/2 (3, 0)."))
    if len(weights) > MAX_TERMS:
        raise InputError(tr("a sum may have at most {limit} terms.", limit=MAX_TERMS))
    return [
        (read_written(f"{weight}1" if weight in ("", "-") else weight), vector_of(v, [size]))
        for weight, v in zip(weights, parts[1::2])
    ]


def _sums(text: str, size: int) -> Iterator[str]:
    """The mathematics in a field, with letters such as `λ1` or `A` replaced by what they are."""
    definition = rf"({NAME}) ?= ?([-\d./ ]+|[(\[][^()\[\]]*[)\]])"
    given = (re.fullmatch(definition, item.text) for item in items_of(claims(text)))
    values = {match[1]: match[2] for match in given if match}
    zero = f"({', '.join('0' * size)})"
    # A sum that words break up, as in "1/2 of (0, 4) plus 1/2 of (3, 0)", is put together again.
    for clause in (each for each in claims(text) if not each.is_denial):
        pieces = (
            f" {t.text} " if t.meaning == "math" else _IN_A_SUM.get(t.meaning, "=")
            for t in clause.tokens
        )
        whole = _BETWEEN_TERMS.sub("+", "".join(pieces).replace(ORIGIN, zero))
        for side in re.split("=| ,", whole):
            if "+" in side or not re.fullmatch(NAME, side.strip()):
                yield re.sub(NAME, lambda name: values.get(name[0], name[0]), side)
