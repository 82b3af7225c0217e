"""The legal moves from a whole frontier of tableaux, and the features that each move shows."""

from typing import NamedTuple, get_args

import numpy as np

from generators.dice import Flags, Ints
from generators.frontier import ARTIFICIAL, LARGEST, Frontier
from grader.simplex.plan import Plan
from grader.simplex.request import Feature

BIT: dict[Feature, int] = {feature: 1 << place for place, feature in enumerate(get_args(Feature))}


class Moves(NamedTuple):
    """For each move: the tableau that it leaves, its pivot, and whether the counted rule bars it."""

    source: Ints
    row: Ints
    column: Ints
    strays: Flags
    marks: Ints

    def where(self, kept: Flags) -> "Moves":
        return Moves(*(part[kept] for part in self))


class Outlook(NamedTuple):
    """For each tableau: its phase, how many lines improve, and the ways in which it may end."""

    phase_one: Flags
    improving: Ints
    optimal: Flags
    endless: Flags  # a line that nothing blocks: unbounded, or for the dual method infeasible
    stuck: Flags  # an artificial is positive and nothing improves


def survey(frontier: Frontier, plan: Plan) -> tuple[Outlook, Moves]:
    cells, size = frontier.cells, frontier.rows
    body, rhs, gains = cells[:size, :-1], cells[:size, -1], -cells[size, :-1]
    basic, nonbasic = frontier.names[:size], frontier.names[size:]
    never = np.zeros(cells.shape[2], np.bool_)
    first = positive = never
    if plan.dual:
        # The dual method is the primal method on the negated transpose.
        body, rhs, gains, nonbasic = -body.transpose(1, 0, 2), -gains, -rhs, basic
    elif plan.phase_one:
        real, positive = nonbasic < ARTIFICIAL, cells[-1, -1] != 0
        urgent = -cells[-1, :-1] * real
        if plan.phase_one == "big-m":
            first, gains = positive, urgent * 4 * LARGEST + gains * real
        else:
            removable = (body != 0) & real & (basic == ARTIFICIAL)[:, None]
            first = positive | removable.any((0, 1))
            gains = np.where(first, urgent, gains * real)
    improving = gains > 0
    blocked = body.max(0) > 0
    count = improving.sum(0)
    done = count == 0
    moves = _ratio_test(body, rhs, gains, improving & blocked, nonbasic, plan)
    if plan.dual:
        moves = moves._replace(row=moves.column, column=moves.row)
    elif plan.phase_one == "auxiliary" and "tie" not in plan.forbidden:
        moves = _auxiliary_leaves(moves, basic)
    if plan.phase_one and plan.phase_one != "big-m" and "degenerate" not in plan.forbidden:
        row, column, source = (removable & (done & ~positive)).nonzero()
        forced = Moves(source, row, column, never[source], 0 * source)
        moves = Moves(*map(np.concatenate, zip(moves, forced)))
    endless = (improving > blocked).any(0)
    return Outlook(first, count, done & ~first, endless, done & positive), moves


def special_pivots(frontier: Frontier) -> tuple[Outlook, Moves]:
    """x0 enters, in each row that has the most negative right-hand side."""
    rhs = frontier.cells[: frontier.rows, -1]
    least = rhs == rhs.min(0)
    row, source = least.nonzero()
    never = np.zeros(rhs.shape[1], np.bool_)
    column = np.full_like(row, frontier.cells.shape[1] - 2)
    marks = (least.sum(0) > 1)[source] * BIT["tie"]
    return Outlook(~never, 0 * rhs[0], never, never, never), Moves(
        source, row, column, never[source], marks
    )


def _ratio_test(
    body: Ints, rhs: Ints, gains: Ints, usable: Flags, names: Ints, plan: Plan
) -> Moves:
    merit = np.where(gains > 0, -names, -ARTIFICIAL) if plan.rule == "bland" else gains
    favoured = usable & (merit == merit.max(0))
    free = plan.rule in ("any", "greatest-improvement")
    column, source = (usable if free else favoured).nonzero()
    entries, values = np.ascontiguousarray(body[:, column, source]), rhs.take(source, 1)
    ratios = np.divide(values, entries, out=np.full(entries.shape, np.inf), where=entries > 0)
    least = ratios.min(0)
    blocking = ratios == least
    if plan.rule == "greatest-improvement":
        rise = np.full(gains.shape, -1.0)
        rise[column, source] = least * gains[column, source]
        favoured = usable & (rise == rise.max(0))
        blocking &= favoured[column, source]
    marks = (blocking.sum(0) > 1) * BIT["tie"] + (favoured.sum(0) > 1)[source] * BIT["entering-tie"]
    if (
        "zero-over-negative" not in plan.forbidden
        or "zero-pivot" not in plan.forbidden
        or plan.dual
    ):
        marks += (least == 0) * BIT["zero-pivot"]
        marks += ((values == 0) & (entries < 0)).any(0) * BIT["zero-over-negative"]
    row, pair = blocking.nonzero()
    source, column = source[pair], column[pair]
    return Moves(source, row, column, ~favoured[column, source], marks[pair])


def _auxiliary_leaves(moves: Moves, basic: Ints) -> Moves:
    """Where x0 ties with other variables, only x0 may leave."""
    leaves = basic[moves.row, moves.source] == ARTIFICIAL
    choice = moves.source * ARTIFICIAL + moves.column
    return moves.where(leaves | ~np.isin(choice, choice[leaves]))
