"""A statement with a relation, read as rows, as a sign or as bounds."""

import re
from collections.abc import Iterator
from itertools import pairwise

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.lp.cutting import AT_MOST, INEQUALITY, RELATION
from grader.reading.lp.declarations import NAMES
from grader.reading.lp.raw_problem import RawConstraint, RawProblem
from grader.reading.lp.source import LPSource
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME, Linear, read_linear
from grader.reading.syntax.numbers import INFINITE
from grader.simplex.bigm import split
from grader.simplex.matrices import ONE, ZERO, Rational
from grader.simplex.problem import REVERSED, Relation

_INFINITY = regex(r"([-+]?) ?(?:inf(?:inity)?|∞)", re.IGNORECASE)
_POWER = regex(r"[²³⁴⁵⁶⁷⁸⁹]")
_WITH_COMMAS = regex(r"(?<![\w,.])(?<![\w\]][(\[])\d++(?:,\d++)++(?:\.\d++)?")


def _without_commas(number: re.Match[str]) -> str:
    """`2,5` is a decimal and `1,200,000` has thousands. `1,200` could be either."""
    text = number[0]
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        message = tr_later('"{text}" could be {whole} or {decimal}. Write one of those.')
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(tr(message, text=text, whole=whole, decimal=decimal))
    if re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})++(?:\.\d++)?", text):
        return text.replace(",", "")
    return text.replace(",", ".") if re.fullmatch(r"\d+,\d+", text) else text


def read_sum(text: str) -> Linear:
    linear = read_linear(_WITH_COMMAS.sub(_without_commas, text) if "," in text else text)
    if name := next(filter(_POWER.search, linear.terms), None):
        raise InputError(tr('"{name}" is a power, and so is not linear.', name=name))
    return linear


def read_restriction(
    raw: RawProblem, text: str, line: int, *, is_bare: bool, in_bounds: bool
) -> None:
    """A restriction that `is_bare` has no label, and so may be a sign or a bound."""
    parts = [_without_brackets(part.strip()) for part in RELATION.split(text)]
    sides, relations = parts[::2], [_relation(symbol) for symbol in parts[1::2]]
    if not relations:
        raise InputError(tr('it has no <=, >= or =. If it is a comment, put "#" before it.'))
    if relations == ["="] and sides[1] == "0,1":
        raise InputError(tr('"0,1" could be a decimal, or the two values of a binary variable.'))
    runs_on = len(sides) == 3 and re.match(r"[-+]? ?[\d./]+ ", sides[1])
    if relations not in (["<="], [">="], ["="], ["<=", "<="], [">=", ">="]) or (
        runs_on and not _INFINITY.fullmatch(sides[0]) and read_sum(sides[0] or "0").terms
    ):
        raise InputError(tr("write one constraint on each line."))
    subjects = [index for index, side in enumerate(sides) if _is_names(side)]
    # The one side that holds only names, and how each other side limits it.
    limits = [
        (relations[index] if other > index else REVERSED[relations[other]], side)
        for index in subjects[:1]
        for other, side in enumerate(sides)
        if abs(other - index) == 1
    ]
    is_simple = len(subjects) == 1 and len(limits) == len(relations)
    if in_bounds and not is_simple:
        raise InputError(tr('a bound looks like "0 <= x1 <= 4" or "x1 free".'))
    names = sides[subjects[0]] if is_simple else ""
    is_family = raw.key(names) not in raw.used and bool(raw.family(names))
    is_list = is_simple and (is_family or not re.fullmatch(NAME, names))
    if is_list and "," in names and any("," in side for _, side in limits):
        raise InputError(tr("give each variable its limit in a statement of its own."))
    is_zero = len(limits) == 1 and bool(re.fullmatch(r"0(?:\.0*)?", limits[0][1]))
    sign = limits[0][0] if is_simple and is_zero and not in_bounds else None
    if (sign == ">=" and (is_bare or is_list)) or (sign == "<=" and is_list):
        raw.declare("non-negative" if sign == ">=" else "non-positive", names)
        raw.states_signs = True
    elif in_bounds or is_list or (is_simple and is_bare and _is_range(limits)):
        values = [(relation, read_limit(side, relation)) for relation, side in limits]
        named, covered = raw.listed(names)
        for name in (*named, *covered):
            for relation, value in values:
                raw.limit(name, relation, value, replaces=in_bounds)
    else:
        _read_rows(raw, sides, relations, line, is_lone=is_simple and is_bare)


def _without_brackets(side: str) -> str:
    """`(x1, x2) >= (0, 0)` as `x1, x2 >= 0`."""
    if side[:1] + side[-1:] != "()" or "," not in side:
        return side
    inner = side[1:-1].strip()
    return "0" if re.fullmatch(r"0(?: ?, ?0)++", inner) else inner if _is_names(inner) else side


def _relation(symbol: str) -> Relation:
    return "<=" if AT_MOST.search(symbol) else ">=" if INEQUALITY.search(symbol) else "="


def _is_names(side: str) -> bool:
    return bool(NAMES.fullmatch(side)) and not _INFINITY.fullmatch(side)


def _is_range(limits: list[tuple[Relation, str]]) -> bool:
    """`-2 <= x1 <= 4` and `x1 >= -inf` are bounds wherever they stand."""
    finite = [side for _, side in limits if not _INFINITY.fullmatch(side)]
    return len(limits) > len(finite) or (
        len(limits) == 2 and not any(read_sum(side).terms for side in finite)
    )


def _read_rows(
    raw: RawProblem, sides: list[str], relations: list[Relation], line: int, *, is_lone: bool
) -> None:
    # Every side is read before any is kept, so that a refused statement leaves nothing behind.
    rows: list[tuple[Linear, Relation, Linear | None]] = []
    for (left, right), relation in zip(pairwise(sides), relations):
        if _INFINITY.fullmatch(left):
            left, right, relation = right, left, REVERSED[relation]
        if _INFINITY.fullmatch(right) and read_limit(right, relation) is None:
            rows.append((read_sum(left), relation, None))
            continue
        # Solvers write a row of zeros with nothing on its left.
        first, second = read_sum(left or "0"), read_sum(right)
        is_turned = second.terms and not first.terms
        rows.append((second, REVERSED[relation], first) if is_turned else (first, relation, second))
    for name in (name for row in rows for side in row[::2] if side for name in side.terms):
        if name[-2:] in ("_i", "_j", "_k") and name not in raw.costs and raw.family(name):
            message = tr('"{name}" stands for several variables. Write out each row.', name=name)
            raise InputError(message)
    for kept, relation, other in rows:
        terms, constant = raw.terms(kept, *[other] if other else [])
        if other:
            lone = is_lone and len(terms) == 1
            raw.rows.append(RawConstraint(terms, relation, -constant, line, lone))


def read_limit(text: str, relation: Relation) -> Rational | None:
    if match := _INFINITY.fullmatch(text):
        value = -INFINITE if match[1] == "-" else INFINITE
    elif (linear := read_sum(text)).terms:
        raise InputError(tr("a bound must be a number."))
    else:
        value = split(linear.constant)[1]
    if abs(value) < INFINITE:
        return value
    if relation != (">=" if value < ZERO else "<="):
        raise InputError(tr("no value meets that bound."))
    return None


def settle_lone_rows(raw: RawProblem, source: LPSource) -> Iterator[InputError]:
    """Decide whether each row in one variable, such as `x <= 0` or `x >= -5`, is a bound.

    If other variables have their signs stated and x has none, `x <= 0` is its sign. `x >= -5` is
    then a bound in an answer and to lp_solve, and a row to other solvers. In a typed file it could
    be either, and is refused.
    """
    in_answer = source.is_typed and source.is_answer
    in_file = source.is_typed and not source.is_answer
    lone = [row for row in raw.rows if row.is_lone and row.rhs <= 0 and row.relation != "="]
    signed = {name for row in lone if not row.rhs for name in row.terms}
    is_all = len(signed) == len(raw.spellings) > 1
    if is_all and in_file and not any(map(raw.has_sign, signed)):
        message = tr(
            "every variable is at most 0, and these could be signs or rows. For signs, list the "
            'variables together, as in "x1, x2 <= 0".'
        )
        yield InputError(message, line=lone[0].line)
    # A sign comes first: with "x <= 0", the row "x >= -5" stays a row.
    for row in sorted(lone, key=lambda row: bool(row.rhs)):
        [name] = row.terms
        if raw.has_sign(name):
            continue
        if not row.rhs:
            if (raw.states_signs or in_answer) and name not in raw.uppers:
                raw.lowers[name], raw.uppers[name] = None, row.rhs
                raw.rows.remove(row)
        elif row.relation == ">=" and (source.format == "lp_solve" or in_answer):
            raw.lowers[name] = row.rhs if row.rhs > -INFINITE else None
            raw.rows.remove(row)
        elif in_file and (row.relation == ">=" or raw.states_signs):
            message = tr(
                '"{typed}" could be a bound, or a row beside {name} >= 0. Add "{name} free" if it '
                'may be negative, or else "{name} >= 0".',
                typed=f"{name} {row.relation} {row.rhs}",
                name=name,
            )
            yield InputError(message, line=row.line)


def as_lp_solve_bound(row: RawConstraint) -> RawConstraint | None:
    """To lp_solve, `2 x >= -6` and `-x <= 3` are the bound `x >= -3`, and `x <= 1e30` is none."""
    if row.relation == "<=" and row.rhs >= INFINITE:
        return None
    if len(row.terms) != 1 or row.relation == "=":
        return row
    [(name, coefficient)] = row.terms.items()
    if not coefficient or (coefficient > 0) != (row.relation == ">=") or row.rhs / coefficient >= 0:
        return row
    return RawConstraint({name: ONE}, ">=", row.rhs / coefficient, row.line, is_lone=True)
