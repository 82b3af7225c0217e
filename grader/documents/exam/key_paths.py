"""The tableaux that a candidate may rightly reach in a solve, each once, and the moves between."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from grader.marking.exercise import Part
from grader.marking.revised.part import Iterations
from grader.marking.tableau.part import PivotSequence
from grader.simplex.matrices import Basis, Column, Row
from grader.simplex.methods import drive_out_pivots
from grader.simplex.pivoting import artificial_is_positive, special_rows
from grader.simplex.problem import Status
from grader.simplex.rules import Rule
from grader.simplex.trace import Step, Trace

# The search goes on from only this many tableaux, beyond those of the worked solution.
_SEARCH_BUDGET = 150


class Move(NamedTuple):
    """`to` is an index into the list of tableaux. The start of phase two has no `pivot`."""

    pivot: tuple[Row, Column] | None
    to: int


@dataclass(slots=True)
class Reached:
    """Only a step of the worked solution has a pivot. `origin` is for the lexicographic rule."""

    step: Step
    origin: Basis
    is_model: bool
    moves: list[Move] = field(default_factory=list)
    ending: Status | None = None


class Paths(NamedTuple):
    """The worked solution's tableaux come first, and then the others, nearest first."""

    tableaux: list[Reached]
    is_complete: bool


def solve_in(part: Part) -> Trace | None:
    """The worked solution of a part that is a whole solve."""
    if isinstance(part, Iterations):
        return part.setting.key
    return part.key if isinstance(part, PivotSequence) else None


def legal_paths(trace: Trace, rule: Rule) -> Paths:
    """This starts where the `trace` does, which may be at a basis that the exercise gives."""
    found: list[Reached] = []
    indices: dict[tuple[int, frozenset[Column]], int] = {}

    def index_of(step: Step, before: Reached | None, *, is_model: bool = False) -> int:
        index = indices.setdefault((step.phase, frozenset(step.state.basis)), len(found))
        if index == len(found):
            goes_on = before and before.step.phase == step.phase and before.step.state.is_feasible()
            origin = before.origin if before and goes_on else step.state.basis
            found.append(Reached(replace(step, state=step.tableau), origin, is_model))
        return index

    here = found[index_of(trace.steps[0], None, is_model=True)]
    for step, after in pairwise(trace.steps):
        to = index_of(after, here, is_model=True)
        move = Move(None, to)
        if step.pivot:  # After a cycle, a basis may come back with its rows in another order.
            row = here.step.state.basis.index(step.state.basis[step.pivot.row])
            move = Move((row, step.pivot.column), to)
        if move not in here.moves:
            here.moves.append(move)
        here = found[to]
    most = len(found) + _SEARCH_BUDGET
    for count, here in enumerate(found):  # The list grows as it is read.
        if count == most:
            return Paths(found, is_complete=False)
        here.ending = _ending(here.step)
        for pivot, after in _onward(here, trace, rule):
            if pivot not in (move.pivot for move in here.moves):
                here.moves.append(Move(pivot, index_of(after, here)))
    return Paths(found, is_complete=True)


def _ending(step: Step) -> Status | None:
    system, state = step.system, step.state
    if not state.is_feasible():
        is_stuck = not all(map(state.dual_ratios, state.infeasible_rows()))
        return "infeasible" if is_stuck and not system.artificials else None
    if artificial_is_positive(system, state):
        return None if state.improving() else "infeasible"
    if step.phase == 1:
        return None
    return "optimal" if state.is_optimal() else "unbounded" if state.unblocked() else None


def _onward(
    here: Reached, trace: Trace, rule: Rule
) -> Iterator[tuple[tuple[Row, Column] | None, Step]]:
    step, tableau = here.step, here.step.tableau
    pivots = _pivots(here, rule)
    for pivot in pivots:
        yield pivot, Step(step.phase, step.system, tableau.pivot(*pivot))
    second = next((each for each in trace.steps if each.phase == 2), None)
    if step.phase == 1 and second and not pivots and not here.ending:
        basis = [column for column in tableau.basis if column not in step.system.artificials]
        if start := second.tableau.rebased(basis):
            yield None, Step(2, second.system, start)


def _pivots(here: Reached, rule: Rule) -> list[tuple[Row, Column]]:
    system, state = here.step.system, here.step.tableau
    if not state.is_feasible():
        if system.artificials:
            return [(row, j) for j in system.artificials for row in special_rows(state, j)]
        return [(i, j) for i in rule.dual_leaving(state) for j in rule.dual_entering(state, i)]
    if here.step.phase == 1 and not state.improving() and not here.ending:
        return [(pivot.row, pivot.column) for pivot in drive_out_pivots(system, state)]
    pivots = []
    for column in rule.entering(state):
        auxiliary = [row for row in state.blocking(column) if state.basic_names[row] == "x0"]
        pivots += [(row, column) for row in auxiliary or rule.leaving(state, column, here.origin)]
    return pivots
