"""The constraints that a student says a point breaks: by number, written out, or by their sides."""

import re
from collections.abc import Iterator
from contextlib import suppress

from grader.errors import InputError
from grader.reading.fields.clauses import NEGATIONS, MathItem, clauses, items_of
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import read_linear
from grader.reading.syntax.names import find_name
from grader.reading.vocabulary import typed_phrases
from grader.simplex.bigm import split
from grader.simplex.geometry import primitive
from grader.simplex.matrices import ZERO, Vector, dot
from grader.simplex.problem import Problem
from grader.simplex.proofs import rows_and_bounds

_NUMBERED = regex(r"([CcRr])?\(?(\d{1,3})\)?\.?( ?:.*| = .*)?", re.DOTALL)
_RELATION = regex(r"<=|>=|!=|[<>≤≥≠=≰≱]")


def read_broken_rows(text: str, problem: Problem, point: Vector) -> list[int]:
    """Places in `rows_and_bounds`. If some clauses speak of breaking, only those count."""
    found = clauses(text)
    against = [clause for clause in found if clause.meanings & {"infeasible", *NEGATIONS}]
    holds = set(typed_phrases("conditions", "holds"))
    neutral = [c for c in found if not holds & {token.text.lower() for token in c.tokens}]
    for group in (against, neutral):
        items = items_of(group)
        is_bare = all(_NUMBERED.fullmatch(item.text) for item in items)
        rows = [row for item in items for row in _numbered(item, is_bare, problem)]
        if rows := rows or [row for item in items for row in _written(item, problem, point)]:
            return list(dict.fromkeys(rows))
    return []


def _numbered(item: MathItem, is_bare: bool, problem: Problem) -> Iterator[int]:
    match = _NUMBERED.fullmatch(item.text)
    is_listed = "row" in item.clause.meanings and item.after <= {"row", "plain", "or"}
    is_number = match and (is_bare or is_listed or match[1] or "row" in item.after)
    if match and is_number and 0 < int(match[2]) <= len(problem.constraints):
        yield int(match[2]) - 1


def _written(item: MathItem, problem: Problem, point: Vector) -> Iterator[int]:
    """`3 x1 + 2 x2 <= 18`, `3 x1 + 2 x2 = 24 > 18`, `24 > 18`, or "x2 is negative"."""
    sides = _RELATION.split(text := item.text.rpartition(":")[2])
    if "negative" in item.clause.meanings:
        sides = [sides[0], "0"]
    elif len(sides) < 2 or ("+" not in text and set(_RELATION.findall(text)) == {"="}):
        return
    with suppress(InputError):
        left, right = read_linear(sides[0]), split(read_linear(sides[-1]).constant)[1]
        terms = {find_name(name, problem.variables): split(v)[1] for name, v in left.terms.items()}
        own = primitive([*(terms.get(name, ZERO) for name in problem.variables), right])
        for index, row in enumerate(rows_and_bounds(problem)):
            whole = primitive([*row.coefficients, row.rhs])
            is_same = own in (whole, tuple(-entry for entry in whole))
            has_sides = (left.constant, right) == (dot(row.coefficients, point), row.rhs)
            if is_same if terms else has_sides:
                yield index
