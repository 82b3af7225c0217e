"""Bringing any problem to equations in non-negative variables, and its answers back."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import add
from typing import Literal, NamedTuple, TypeAlias

from grader.simplex.bigm import M, Value
from grader.simplex.matrices import ONE, ZERO, Column, Matrix, Rational, Row, Vector, dot, unit
from grader.simplex.problem import NON_NEGATIVE, Bounds, Constraint, Problem
from grader.simplex.tableau import System

PhaseOne: TypeAlias = Literal["auxiliary", "artificial", "big-m"]

NUMBERED = re.compile(r"(\D+?)(\d{1,9})")


class VariableLetters(NamedTuple):
    """The letters of added variables. With no letter, slacks continue the problem's numbering.

    `slack` may instead list the slacks' names, in the order of their rows.
    """

    slack: str | tuple[str, ...] = ""
    artificial: str = "a"


CONTINUED = VariableLetters()


class Substitute(NamedTuple):
    """A non-negative column, which adds `sign` times its value to one of the user's variables."""

    name: str
    variable: int
    sign: int


@dataclass(frozen=True, slots=True)
class Substitution:
    """Each of the user's variables as an offset plus its pieces: x = 2 + x′, or x = x′ − x″."""

    pieces: tuple[Substitute, ...]
    offsets: Vector

    def coefficients(self, original: Vector) -> Vector:
        return tuple([original[j] if sign > 0 else -original[j] for _, j, sign in self.pieces])

    def direction(self, changes: Sequence[Rational]) -> Vector:
        """A change in the columns, as a change in the user's variables."""
        totals = [ZERO] * len(self.offsets)
        for (_, variable, sign), change in zip(self.pieces, changes):
            totals[variable] += change if sign > 0 else -change
        return tuple(totals)

    def point(self, values: Sequence[Rational]) -> Vector:
        """Values of the columns, as values of the user's variables."""
        return tuple(map(add, self.offsets, self.direction(values)))


class Origin(NamedTuple):
    """An equation is `sign` times this `row` of the problem's `rows_with_bounds`."""

    row: int
    sign: int


@dataclass(frozen=True, slots=True)
class StandardForm:
    """A problem as a system over its pieces and then its slacks.

    `units` holds, for each equation, a column that can start as its basic variable, if any can.
    """

    problem: Problem
    substitution: Substitution
    system: System
    origins: tuple[Origin, ...]
    units: tuple[Column | None, ...]

    @property
    def needs_phase_one(self) -> bool:
        return None in self.units or any(value < 0 for value in self.system.rhs)


def fresh(name: str, taken: Collection[str]) -> str:
    """`name`, with as many primes as it takes to be new."""
    while name in taken:
        name += "'"
    return name


def substitution_of(problem: Problem) -> Substitution:
    return _substitution(problem.variables, problem.bounds)


@lru_cache(maxsize=16)
def _substitution(variables: tuple[str, ...], bounds: tuple[Bounds, ...]) -> Substitution:
    pieces: list[Substitute] = []
    offsets, taken = [], set(variables)
    for index, (name, (lower, upper)) in enumerate(zip(variables, bounds)):
        signs = [1] if lower is not None else [-1] if upper is not None else [1, -1]
        for sign in signs:
            pieces.append(Substitute(name if lower == 0 else fresh(name, taken), index, sign))
            taken.add(pieces[-1].name)
        offsets.append(lower if lower is not None else upper or ZERO)
    return Substitution(tuple(pieces), tuple(offsets))


def rows_with_bounds(problem: Problem) -> tuple[Constraint, ...]:
    """The constraints, and then a row for each upper bound that no substitution removes."""
    return problem.constraints + tuple(
        Constraint(unit(len(problem.variables), index), "<=", upper)
        for index, (lower, upper) in enumerate(problem.bounds)
        if lower is not None and upper is not None
    )


def substituted_rows(problem: Problem, substitution: Substitution) -> tuple[Constraint, ...]:
    """`rows_with_bounds`, over the pieces."""
    if problem.bounds.count(NON_NEGATIVE) == len(problem.bounds):
        return problem.constraints
    return tuple(
        Constraint(
            substitution.coefficients(row.coefficients),
            row.relation,
            row.rhs - dot(row.coefficients, substitution.offsets),
        )
        for row in rows_with_bounds(problem)
    )


def standard_form(
    problem: Problem, naming: VariableLetters = CONTINUED, *, artificials: bool = False
) -> StandardForm:
    """The problem as equations, in whichever of two shapes its start needs.

    For `artificials`, each right-hand side is made non-negative, and some rows are left without a
    basic variable. Otherwise every row has one, though its value may be negative: a ≥ row is
    negated, and an equality with no unit column of its own becomes two inequalities.
    """
    substitution = substitution_of(problem)
    rows = substituted_rows(problem, substitution)
    costs = substitution.coefficients(problem.costs)
    equations = list(_equations(rows, costs, artificials))
    slack_rows = tuple([row for row, (_, slack, _) in enumerate(equations) if slack])
    names = tuple(piece.name for piece in substitution.pieces)
    matrix, units = [], []
    for row, (origin, slack, own_unit) in enumerate(equations):
        entries = rows[origin.row].coefficients
        slacks = [Rational(slack) if row == other else ZERO for other in slack_rows]
        matrix.append((*(entries if origin.sign > 0 else [-a for a in entries]), *slacks))
        units.append(len(names) + slack_rows.index(row) if slack > 0 else own_unit)
    system = System(
        problem.sense,
        names + _slack_names(problem.variables, names, slack_rows, naming.slack),
        tuple(matrix),
        tuple([origin.sign * rows[origin.row].rhs for origin, _, _ in equations]),
        costs + (ZERO,) * len(slack_rows),
        problem.objective_at(substitution.offsets),
    )
    origins = tuple(origin for origin, _, _ in equations)
    return StandardForm(problem, substitution, system, origins, tuple(units))


def phase_one_system(
    form: StandardForm, method: PhaseOne, naming: VariableLetters = CONTINUED
) -> tuple[System, tuple[Column, ...]]:
    """The system that `method` starts from, and its first basis."""
    system, width = form.system, len(form.system.columns)
    bare = [row for row, column in enumerate(form.units) if column is None]
    added: Matrix
    if method == "auxiliary":
        names, added = ["x0"], ((-ONE,),) * len(system.rhs)
    else:
        names = [f"{naming.artificial}{row + 1}" for row in bare]
        added = tuple(tuple(Rational(i == row) for row in bare) for i in range(len(system.rhs)))
    penalty = -ONE if system.sense == "max" else ONE
    costs: tuple[Value, ...] = (ZERO,) * width + (penalty,) * len(names)
    if method == "big-m":
        costs = system.costs + (M * penalty,) * len(names)
    extended = System(
        system.sense,
        system.columns + tuple(fresh(name, system.columns) for name in names),
        tuple(row + extra for row, extra in zip(system.matrix, added)),
        system.rhs,
        costs,
        system.constant if method == "big-m" else ZERO,
        tuple(range(width, width + len(names))),
    )
    basis = (width + bare.index(row) if j is None else j for row, j in enumerate(form.units))
    return extended, tuple(basis)


def _equations(
    rows: Sequence[Constraint], costs: Vector, artificials: bool
) -> Iterator[tuple[Origin, int, Column | None]]:
    """Each equation's origin, the coefficient of its slack, and any unit column of its own."""
    for index, row in enumerate(rows):
        upright = -1 if row.rhs < 0 else 1
        if row.relation != "=":
            slack = 1 if row.relation == "<=" else -1
            sign = upright if artificials and row.rhs else slack
            yield Origin(index, sign), sign * slack, None
            continue
        signs = [upright] if artificials else [upright, -upright]
        units = [(sign, _unit_column(rows, index, sign, costs)) for sign in signs]
        sign, column = next((pair for pair in units if pair[1] is not None), (upright, None))
        if column is not None or artificials:
            yield Origin(index, sign), 0, column
        else:
            yield from ((Origin(index, sign), 1, None) for sign in (1, -1))


def _unit_column(rows: Sequence[Constraint], row: Row, sign: int, costs: Vector) -> Column | None:
    """The column that looks most like this row's slack: cost-free if possible, then the last."""
    candidates = [
        column
        for column, entry in enumerate(rows[row].coefficients)
        if entry == sign and sum(1 for other in rows if other.coefficients[column]) == 1
    ]
    return max(candidates, key=lambda column: (not costs[column], column), default=None)


@lru_cache(maxsize=16)
def _slack_names(
    variables: tuple[str, ...],
    taken: tuple[str, ...],
    rows: tuple[Row, ...],
    letter: str | tuple[str, ...],
) -> tuple[str, ...]:
    if not isinstance(letter, str):
        # Names that the problem uses are passed over, and slacks beyond the list are numbered.
        used = {name.casefold() for name in (*variables, *taken)}
        free = tuple(name for name in letter if name.casefold() not in used)[: len(rows)]
        rest = (fresh(f"s{row + 1}", taken + free) for row in rows[len(free) :])
        return (*free, *rest)
    numbered = [match for name in variables if (match := NUMBERED.fullmatch(name))]
    letters = {match[1] for match in numbered}
    if not letter and len(numbered) == len(variables) and len(letters) == 1:
        last = max(int(match[2]) for match in numbered)
        return tuple(f"{numbered[0][1]}{last + count}" for count in range(1, len(rows) + 1))
    return tuple(fresh(f"{letter or 's'}{row + 1}", taken) for row in rows)
