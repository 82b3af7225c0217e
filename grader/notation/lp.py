"""LPs as text: textbook notation, and the continuous part of the CPLEX LP format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from grader.errors import InputError
from grader.notation.expressions import NAME, Linear, plain, read_linear
from grader.notation.names import in_order
from grader.notation.numbers import shortened, write_linear
from grader.simplex.bigm import split
from grader.simplex.matrices import ZERO, Rational, Vector
from grader.simplex.problem import (
    FREE,
    NON_NEGATIVE,
    REVERSED,
    Bounds,
    Constraint,
    Problem,
    Relation,
    Sense,
)

MAX_PROBLEM_CHARACTERS = 1_000_000
MAX_ROWS = 500
MAX_VARIABLES = 1_000

# Solvers write a bound of this size, or beyond it, for no bound.
INFINITE = Rational(10) ** 30

_END_OF_WORD = r"(?![\w'])\s*:?"
_SENSE = re.compile(rf"(max|min)(?:imi[sz]e|imum|\.)?{_END_OF_WORD}", re.IGNORECASE)
_SECTION = re.compile(
    r"(?:(?P<rows>subject\s+to|such\s+that|s\.\s?t\.?|st\.?|constraints)|(?P<bounds>bounds?)"
    r"|(?P<integers>(?:generals?|gen|integers?|int|binary|binaries|bin|semi-continuous|semis?|sos)"
    rf"(?=\s*:?$|\s+[^\W\d][^<>=]*$))|(?P<end>end$)){_END_OF_WORD}(?!\s*[<>=])",
    re.IGNORECASE,
)
_INLINE_SECTION = re.compile(r"(?<=[\s,])(?=subject to\b|such that\b|s\.t\.)", re.IGNORECASE)
_COMMENT = re.compile(r"(?:^|\s)(?:#|//).*|\\(?!(?:[dt]?frac|[lg]eq?|cdot|infty)(?![a-zA-Z])).*")
_RELATION = re.compile(r"(<=|=<|>=|=>|==|[<>=≤≥⩽⩾≦≧]|\\[lg]eq?(?![a-zA-Z]))")
_LABEL = re.compile(r"[^\s:<>=]+\s*:(?!=)")
_NAMES = rf"{NAME}(?:\s*,\s*(?:{NAME}|\.\.\.|…))*"
_FREE = re.compile(
    rf"({_NAMES})\s+(?:(?:is|are)\s+)?(?:free|urs|unrestricted(?: in sign)?)", re.IGNORECASE
)
_INTEGER = re.compile(rf"{_NAMES}\s+(?:(?:is|are)\s+)?(?:integers?|binary)", re.IGNORECASE)
_INFINITY = re.compile(r"([-+]?)\s*(?:inf(?:inity)?|∞|\\infty|1e\+?30)", re.IGNORECASE)
_AFTER_A_STATEMENT = re.compile(
    r"(?:[=<>≤≥]\s*[-+]?[\d./]+|\bfree|\burs)\s*(,\s+|,(?=[^\W\d])|\sand\s)", re.IGNORECASE
)


class _Statement(NamedTuple):
    section: str
    line: int
    text: str


@dataclass
class _Draft:
    """A problem while it is read, with its variables in order of first use."""

    bounds: dict[str, Bounds] = field(default_factory=dict)
    rows: list[tuple[dict[str, Rational], Relation, Rational]] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)

    def variable(self, name: str) -> str:
        name = self.spellings.setdefault(re.sub(r"_(?=\d+$)", "", name), name)
        self.bounds.setdefault(name, NON_NEGATIVE)
        if len(self.bounds) > MAX_VARIABLES:
            raise InputError(f"there are more than {MAX_VARIABLES:,} variables, the limit.")
        return name

    def terms(self, *sides: Linear) -> tuple[dict[str, Rational], Rational]:
        """The first side less the second, as coefficients and a constant."""
        terms, constant = dict[str, Rational](), ZERO
        for sign, side in zip((1, -1), sides):
            constant += sign * split(side.constant)[1]
            for spelling, value in side.terms.items():
                name = self.variable(spelling)
                terms[name] = terms.get(name, ZERO) + sign * split(value)[1]
        return terms, constant


def parse_problem(text: str) -> Problem:
    """Read an LP. An error names the line and the cause."""
    if len(text) > MAX_PROBLEM_CHARACTERS:
        raise InputError(f"an LP may have at most {MAX_PROBLEM_CHARACTERS:,} characters.")
    statements = list(_joined(_statements(text)))
    if not statements:
        raise InputError('there is no LP here. Start with a line such as "max 3 x1 + 2 x2".')
    draft = _Draft()
    costs, constant = dict[str, Rational](), ZERO
    for section, line, statement in statements:
        try:
            if section in ("max", "min"):
                costs, constant = draft.terms(read_linear(_unnamed(statement) or "0"))
            else:
                _read_restriction(draft, statement, in_bounds=section == "bounds")
        except InputError as error:
            message = f'cannot read "{shortened(statement)}": {error.message}'
            raise InputError(message, line=line) from None
    names = tuple(in_order(draft.bounds))
    if not names:
        raise InputError("the LP has no variables.", line=statements[0].line)

    def dense(terms: dict[str, Rational]) -> Vector:
        return tuple([terms.get(name, ZERO) for name in names])

    sense: Sense = "max" if statements[0].section == "max" else "min"
    rows = tuple(Constraint(dense(terms), relation, rhs) for terms, relation, rhs in draft.rows)
    bounds = tuple(draft.bounds[name] for name in names)
    return Problem(sense, names, dense(costs), rows, bounds, constant)


def _statements(text: str) -> Iterator[_Statement]:
    section = ""
    for number, line in enumerate(text.splitlines(), start=1):
        line = _INLINE_SECTION.sub(";", " ".join(plain(_COMMENT.sub("", line)).split()))
        for part in (part.strip(" ,") for part in _separated(line).split(";")):
            if part and not section:
                if not (match := _SENSE.match(part)):
                    message = f'an LP starts with "max" or "min", not "{shortened(part)}".'
                    raise InputError(message, line=number)
                section = match[1].lower()
                yield _Statement(section, number, part[match.end() :].strip())
                continue
            if (match := _SECTION.match(part)) and not _is_label(match, part):
                section, part = match.lastgroup or "", part[match.end() :].strip()
            if section == "integers" or _INTEGER.fullmatch(part):
                name = match[0].strip(" :") if match else shortened(part)
                message = f'"{name}" declares integer variables; only continuous LPs are solved.'
                raise InputError(message, line=number)
            if section == "end":
                return
            if part:
                yield _Statement(section, number, re.sub(r"(?<=\d)\.$", "", part))


def _is_label(heading: re.Match[str], text: str) -> bool:
    """`bound: x1 + x2 <= 4` names a row, and opens no section."""
    return heading.lastgroup == "bounds" and ":" in heading[0] and "+" in text


def _separated(line: str) -> str:
    """Put a semicolon between statements that share a line: `x1 >= 0, x2 free`."""
    return _AFTER_A_STATEMENT.sub(
        lambda match: match[0][: match.start(1) - match.start()] + ";", line
    )


def _joined(statements: Iterator[_Statement]) -> Iterator[_Statement]:
    """Join the statements that run over several lines."""
    head, parts, related = None, list[str](), False
    for statement in statements:
        text = statement.text
        relates = bool(_RELATION.search(text) or _FREE.fullmatch(text))
        if head and head.section == statement.section:
            if head.section in ("max", "min"):
                continues = not relates or not any(parts)
            else:
                continues = not related or parts[-1].endswith(("=", "<", ">", "+", "-", "≤", "≥"))
            if continues:
                parts.append(text)
                related |= relates
                continue
        if head:
            yield head._replace(text=" ".join(parts))
            # A row may follow the objective with no "subject to" between them.
            if statement.section in ("max", "min"):
                statement = statement._replace(section="rows")
        head, parts, related = statement, [text], relates
    if head:
        yield head._replace(text=" ".join(parts))


def _unnamed(objective: str) -> str:
    """The objective without `obj:` or `z =` before it."""
    return re.sub(rf"^\s*(?:[^\s:]+\s*:\s*)?(?:{NAME}(?:\(\w\))?\s*=)?", "", objective).strip()


def _read_restriction(draft: _Draft, text: str, *, in_bounds: bool) -> None:
    label = _LABEL.match(text)
    text = text[label.end() :].strip() if label else text
    if match := _FREE.fullmatch(text):
        draft.bounds.update(dict.fromkeys(_listed(draft, match[1]), FREE))
        return
    parts = [part.strip() for part in _RELATION.split(text)]
    sides, relations = parts[::2], [_relation(symbol) for symbol in parts[1::2]]
    if not relations:
        raise InputError("it has no <=, >= or =.")
    if len(relations) > 2 or (len(relations) == 2 and len({*relations} - {"="}) != 1):
        raise InputError("write one constraint on each line.")
    subject = next((i for i, side in enumerate(sides) if _is_names(side)), None)
    if subject is not None and (in_bounds or (not label and _restricts_sign(sides, relations))):
        _read_bounds(draft, sides, relations, subject, in_bounds)
        return
    if in_bounds:
        raise InputError('a bound looks like "0 <= x1 <= 4" or "x1 free".')
    for (left, right), relation in zip(pairwise(map(read_linear, sides)), relations):
        if not left.terms:
            left, right, relation = right, left, REVERSED[relation]
        terms, constant = draft.terms(left, right)
        draft.rows.append((terms, relation, -constant))
    if len(draft.rows) > MAX_ROWS:
        raise InputError(f"there are more than {MAX_ROWS} constraints, the limit.")


def _relation(symbol: str) -> Relation:
    return "<=" if set(symbol) & set("<≤⩽≦l") else ">=" if set(symbol) & set(">≥⩾≧g") else "="


def _is_names(side: str) -> bool:
    return bool(re.fullmatch(_NAMES, side)) and not _INFINITY.fullmatch(side)


def _restricts_sign(sides: list[str], relations: list[Relation]) -> bool:
    """Whether a line among the rows is `x1 >= 0`, or anything else that only bounds can be."""
    if any(_INFINITY.fullmatch(side) or ("," in side and _is_names(side)) for side in sides):
        return True
    return (
        (relations, sides[1]) == ([">="], "0")
        or (relations, sides[0]) == (["<="], "0")
        or (relations == ["<="] and sides[1] == "0")
    )


def _listed(draft: _Draft, text: str) -> list[str]:
    """The variables of `x1, x2` or `x1, ..., x4`."""
    names = [draft.variable(name) for name in re.findall(NAME, text)]
    if "..." not in text and "…" not in text:
        return names
    known = in_order(draft.bounds)
    return known[known.index(names[0]) : known.index(names[-1]) + 1]


def _read_bounds(
    draft: _Draft, sides: list[str], relations: list[Relation], subject: int, in_bounds: bool
) -> None:
    limits = [(REVERSED[relations[subject - 1]], sides[subject - 1])] if subject else []
    limits += [(relations[subject], sides[subject + 1])] if subject < len(relations) else []
    if len(limits) < len(relations):
        raise InputError('a bound looks like "0 <= x1 <= 4" or "x1 free".')
    for name in _listed(draft, sides[subject]):
        lower, upper = draft.bounds[name]
        for relation, side in limits:
            value = _limit(side, relation)
            lower = lower if relation == "<=" else value
            upper = upper if relation == ">=" else value
        # Among the rows, "x2 <= 0" is a textbook's sign restriction, which replaces x2 >= 0.
        if not in_bounds and limits == [("<=", "0")] and lower == 0:
            lower = None
        draft.bounds[name] = Bounds(lower, upper)


def _limit(text: str, relation: Relation) -> Rational | None:
    if match := _INFINITY.fullmatch(text):
        if relation != (">=" if match[1] == "-" else "<="):
            raise InputError("no value meets that bound.")
        return None
    linear = read_linear(text)
    if linear.terms:
        raise InputError("a bound must be a number.")
    return split(linear.constant)[1]


def write_problem(problem: Problem) -> str:
    """Text that `parse_problem` reads back as the same problem."""
    names = problem.variables

    def side(values: Vector, constant: Rational = ZERO) -> str:
        text = write_linear(zip(values, names), constant)
        return f"0 {names[0]}" if text == "0" else text

    objective = side(problem.costs, problem.constant)
    rows = [problem.costs, *(row.coefficients for row in problem.constraints)]
    if tuple(in_order(n for row in rows for n, value in zip(names, row) if value)) != names:
        zeros = " + ".join(f"{cost} {name}" for cost, name in zip(problem.costs, names))
        objective = f"{zeros} + {problem.constant}".removesuffix(" + 0").replace("+ -", "- ")
    lines = [f"{problem.sense} {objective}", "subject to"]
    for row in problem.constraints:
        left = side(row.coefficients)
        # A lone "x1 >= 0" would be read as a sign restriction.
        lines.append(
            f"  {'1 ' if left in names and not row.rhs else ''}{left} {row.relation} {row.rhs}"
        )
    bounds = [(name, ends) for name, ends in zip(names, problem.bounds) if ends != NON_NEGATIVE]
    lines += ["bounds"] if bounds else []
    for name, (lower, upper) in bounds:
        if upper is None:
            lines.append(f"  {name} free" if lower is None else f"  {name} >= {lower}")
        else:
            lines.append(f"  {'-inf' if lower is None else lower} <= {name} <= {upper}")
    return "\n".join(lines) + "\n"
