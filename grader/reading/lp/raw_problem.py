"""A problem while it is read: its variables, its rows, and what has been said of each bound."""

import re
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr
from grader.reading.lp.cutting import RELATION
from grader.reading.lp.declarations import NAMES, Sign, items_of
from grader.reading.lp.remarks import names_in
from grader.reading.lp.source import LPSource
from grader.reading.lp.statements import LPStatement
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import Linear
from grader.reading.syntax.names import in_order, look_alike, without_underscore
from grader.simplex.bigm import split
from grader.simplex.matrices import ZERO, Rational, dense
from grader.simplex.problem import Bounds, Constraint, Problem, Relation, Sense

Terms = dict[str, Rational]

_NUMBERED = regex(r"([^\W\d_]+)_?(\d+)")
_INDEX = regex(r"(?<=.)_?[ijknm]{1,2}$")


class RawConstraint(NamedTuple):
    """A row that `is_lone`, such as a bare `x2 <= 0`, may turn out to be a bound."""

    terms: Terms
    relation: Relation
    rhs: Rational
    line: int
    is_lone: bool = False


class Spellings:
    """Names that look alike are two variables if some statement has both.

    Otherwise they are one variable in an answer, and one of the `clashes` in a file. `used` are the
    names in the objective and in sums; `named` has those that are only listed, too.
    """

    def __init__(
        self, source: LPSource, sums: list[tuple[LPStatement, str]], is_name: Callable[[str], bool]
    ) -> None:
        self._source = source
        self._merged: dict[str, str] = {}
        self.used: set[str] = set()
        self.named: dict[str, int] = {}
        self.clashes: list[InputError] = []
        apart, constrained = set[str](), set[str]()
        for statement, text in sums:
            sides = [side.strip() for side in RELATION.split(text)[::2]]
            names = [*filter(is_name, names_in(text))]
            if not statement.objective and len(sides) == 1:
                names = [name for name in names if not source.is_answer or len(name) > 1]
            else:
                lettered = [side for side in sides if names_in(side)]
                is_list = len(lettered) == 1 and NAMES.fullmatch(lettered[0])
                self.used.update(names if statement.objective or not is_list else ())
            constrained.update(() if statement.objective else map(self.key, names))
            seen: dict[str, str] = {}
            for name in names:
                self.named.setdefault(name, statement.line)
                if seen.setdefault(alike := self._alike(name), self.key(name)) != self.key(name):
                    apart.add(alike)
        first: dict[str, str] = {}
        for name, line in self.named.items():
            halves = re.fullmatch(r"([^\W\d]+\d+)([^\W\d]+\d+)", name)
            if halves and not source.has_end and set(halves.groups()) <= self.named.keys():
                message = tr(
                    '"{name}" multiplies two variables, or a sign is missing between them.',
                    name=name,
                )
                self.clashes.append(InputError(message, line=line))
            earlier = first.setdefault(alike := self._alike(name), name)
            pair = {self.key(earlier), self.key(name)}
            if len(pair) == 1 or alike in apart:
                continue
            if source.is_answer:
                self._merged[self.key(name)] = self.key(earlier)
            elif source.format != "CPLEX" or not pair <= constrained:
                message = tr(
                    '"{name}" looks like "{earlier}" of line {line}, but is spelt differently. Use '
                    "one spelling, or give two variables two different names.",
                    name=name,
                    earlier=earlier,
                    line=self.named[earlier],
                )
                self.clashes.append(InputError(message, line=line))

    def key(self, name: str) -> str:
        """People write one variable as both x_1 and x1. To a solver those are two."""
        key = name if self._source.has_end else without_underscore(name)
        return self._merged.get(key, key)

    def lines(self) -> dict[str, int]:
        """A line for each variable of the sums, however it is spelt."""
        return {self.key(name): line for name, line in self.named.items() if name in self.used}

    def _alike(self, name: str) -> str:
        return look_alike(self._source.restored(name))


class RawProblem:
    """A variable that is absent from `lowers` has had no lower limit stated. None means −∞."""

    def __init__(self, spellings: Spellings, restored: Callable[[str], str]) -> None:
        self.key, self._restored = spellings.key, restored
        self.used = set(map(self.key, spellings.used))
        self.spellings: dict[str, str] = {}
        self.sense: Sense = "max"
        self.costs: Terms = {}
        self.constant = ZERO
        self.rows: list[RawConstraint] = []
        self.lowers: dict[str, Rational | None] = {}
        self.uppers: dict[str, Rational | None] = {}
        self.non_negative: set[str] = set()
        self.general: dict[str, Sign] = {}  # said of a whole family, or under "" of all variables
        self.states_signs = False
        self._families: dict[str, dict[str, str]] = {}
        for name in spellings.named:
            if match := re.fullmatch(r"([^\W\d_]+)_?(\d[\d_]*)'*", name):
                self._families.setdefault(match[1].casefold(), {}).setdefault(self.key(name), name)

    def variable(self, name: str) -> str:
        return self.spellings.setdefault(self.key(name), name)

    def terms(self, *sides: Linear) -> tuple[Terms, Rational]:
        """The first side less the second, as coefficients and a constant."""
        terms, constant = Terms(), ZERO
        for sign, side in zip((1, -1), sides):
            constant += sign * split(side.constant)[1]
            for spelling, value in side.terms.items():
                name = self.variable(spelling)
                terms[name] = terms.get(name, ZERO) + sign * split(value)[1]
        return terms, constant

    def family(self, name: str) -> list[str]:
        """x1, x2 and so on, for `x` or `x_j`."""
        stems = (name.casefold(), _INDEX.sub("", name).casefold())
        return next((list(self._families[s].values()) for s in stems if s in self._families), [])

    def listed(self, text: str) -> tuple[list[str], list[str]]:
        """The variables that a list names, and those that it covers as a family."""
        items, named, covered = items_of(text), list[str](), list[str]()
        for place, item in enumerate(items):
            if item == "…":
                named += self._between(items[place - 1], items[place + 1 : place + 2])
            elif self.key(item) in self.used or not (family := self.family(item)):
                named.append(item)
            elif place == 0 or items[place - 1] != "…":
                covered += family
        return [*map(self.variable, named)], [*map(self.variable, covered)]

    def _between(self, first: str, following: Sequence[str]) -> list[str]:
        """The variables that the dots stand for in `x1, …, x4`."""
        start = _NUMBERED.fullmatch(first)
        end = _NUMBERED.fullmatch(following[0]) if following else None
        if start and (not end or end[1] == start[1]):
            first_number, last_number = int(start[2]), int(end[2]) if end else inf
            members = filter(None, map(_NUMBERED.fullmatch, self.family(start[1])))
            return [member[0] for member in members if first_number < int(member[2]) < last_number]
        known = self.ordered()
        ends = [self.spellings.get(self.key(name)) for name in (first, *following)]
        if len(ends) < 2 or not all(name in known for name in ends):
            raise InputError(tr("it is not clear what the dots stand for. List the variables."))
        return list(known[known.index(ends[0]) : known.index(ends[1])])

    def declare(self, sign: Sign, names: str) -> None:
        named, covered = self.listed(names) if names else ([], [""])
        self.general |= dict.fromkeys(covered, sign)
        for name in named:
            if sign == "non-negative":
                self.non_negative.add(name)
                continue
            self.lowers.setdefault(name, None)
            if sign == "non-positive":
                self.limit(name, "<=", ZERO, replaces=False)

    def limit(
        self, name: str, relation: Relation, value: Rational | None, *, replaces: bool
    ) -> None:
        """In a solver's bounds a later limit `replaces` an earlier one. Among rows, both hold."""
        for ends, tighter, other in ((self.lowers, max, "<="), (self.uppers, min, ">=")):
            if relation != other:
                known = (value, None if replaces else ends.get(name))
                ends[name] = tighter((end for end in known if end is not None), default=None)

    def general_sign(self, name: str) -> Sign | None:
        return self.general.get(name) or self.general.get("")

    def has_sign(self, name: str) -> bool:
        return name in self.lowers or name in self.non_negative or bool(self.general_sign(name))

    def bounds(self, name: str) -> Bounds:
        sign = None if name in self.lowers else self.general_sign(name)
        lower = self.lowers.get(name, None if sign in ("free", "non-positive") else ZERO)
        upper = self.uppers.get(name)
        if name in self.non_negative:
            return Bounds(max(lower or ZERO, ZERO), upper)
        return Bounds(lower, min(upper or ZERO, ZERO) if sign == "non-positive" else upper)

    def ordered(self) -> tuple[str, ...]:
        names = {self._restored(key): name for key, name in self.spellings.items()}
        return tuple(names[key] for key in in_order(names))

    def problem(self) -> Problem:
        names = self.ordered()
        rows = [Constraint(dense(row.terms, names), row.relation, row.rhs) for row in self.rows]
        bounds = tuple(map(self.bounds, names))
        variables, costs = tuple(map(self._restored, names)), dense(self.costs, names)
        return Problem(self.sense, variables, costs, tuple(rows), bounds, self.constant)
