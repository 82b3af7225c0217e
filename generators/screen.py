"""Scoring a batch of candidates by how far each gets, on its worst branch, along a nice path.

The score only steers the search. The exact solver decides what is released.
"""

from collections.abc import Iterable
from typing import get_args

import numpy as np

from generators.dice import Flags, Ints
from generators.frontier import ARTIFICIAL, TOO_FINE, TOO_LARGE, Frontier, first_tableaux, prices
from generators.moves import BIT, Moves, Outlook, special_pivots, survey
from grader.simplex.plan import Plan
from grader.simplex.promises import ON_COUNTED_PATHS, ON_EVERY_PATH
from grader.simplex.request import Feature

CONDITIONS: tuple[str, ...] = (
    *get_args(Feature),
    *("fractions", "entries", "pivots", "phase-one-pivots", "lengths", "outcome", "branches"),
    *("effort", "zeros"),
)

# Penalties: for each pivot not reached, for stopping on the way, and for a missing feature.
_PIVOT, _STOPPED, _MISSING = 100, 50, 30

# What a step of the whole batch costs beside its cells, and how many cells it may hold.
_OVERHEAD, _MOST_CELLS = 12_000, 2_000_000

_ON_THE_WAY: frozenset[Feature] = frozenset(
    {"tie", "entering-tie", "degenerate", "zero-pivot", "zero-over-negative", "re-entry"}
) | {"multiple-optima", "artificial-at-zero", "redundant-row", "unbounded-region"}


def _bits(features: Iterable[Feature]) -> int:
    return sum(BIT[feature] for feature in features if feature in _ON_THE_WAY)


class Screen:
    """Follows every branch of each candidate. A penalty of zero means that nothing was amiss."""

    def __init__(self, data: Ints, plan: Plan) -> None:
        self._plan, self._total = plan, sum(plan.pivots)
        self._asked = plan.required | plan.forbidden
        required = plan.required - ({"redundant-row"} if plan.dependent_equalities else set())
        self._required = np.array([_bits(required), _bits(required & ON_EVERY_PATH)])
        self._barred = np.array([_bits(plan.forbidden), _bits(plan.forbidden - ON_COUNTED_PATHS)])
        self._count = data.shape[2]
        self._efforts = np.zeros(self._count, np.int64)
        self._falls: list[tuple[Ints, Ints, Ints]] = []
        self.work = 0
        self._follow(first_tableaux(data, plan))

    def penalties(self) -> tuple[Ints, Ints]:
        """Each candidate's penalty, and the place in CONDITIONS of the chief reason for it."""
        ledger, penalty, cause = (np.concatenate(part, -1) for part in zip(*self._falls))
        _, owner, strayed, marks, _, effort = ledger
        missing = self._required[strayed] & ~marks
        cause = np.where(penalty > 0, cause, _lowest_bit(missing))
        penalty = penalty + _MISSING * np.bitwise_count(missing).astype(np.int64)
        worst, hardest = np.zeros((2, self._count), np.int64)
        np.maximum.at(worst, owner, penalty * len(CONDITIONS) + cause % len(CONDITIONS))
        total, cause = np.divmod(worst, len(CONDITIONS))
        if self._plan.rule == "any":
            total += 10 * np.bincount(owner[penalty > 0], minlength=self._count)
        if band := self._plan.efforts:
            np.maximum.at(hardest, owner, effort * (1 - strayed))
            off = np.maximum(0, np.maximum(band[0] - hardest, hardest - band[-1]))
            cause[total == 0] = CONDITIONS.index("effort")
            total += np.minimum(_STOPPED, -(-off * 50 // band[-1]))
        return total, cause

    def _follow(self, frontier: Frontier) -> None:
        plan = self._plan
        changed = np.zeros((1, 1, 1), np.bool_)
        for depth in range(plan.lengths.stop):
            self.work += frontier.cells.size + _OVERHEAD
            special = depth == 0 and plan.phase_one == "auxiliary"
            outlook, moves = special_pivots(frontier) if special else survey(frontier, plan)
            ugly = self._priced(frontier, changed)
            self._mark_tableaux(frontier, outlook)
            going = self._judged(frontier, outlook, ugly, depth)
            moves = moves.where(going[moves.source])
            if len(moves.source) * len(frontier.cells[..., 0].flat) > _MOST_CELLS:
                moves = self._thinned(frontier, moves)
            if not len(moves.source):
                return
            frontier = frontier.taken(moves.source)
            self._mark_moves(frontier, moves)
            changed = frontier.pivot(moves.row, moves.column)
            if plan.phase_one:
                changed[:, :-1] &= frontier.names[frontier.rows :] < ARTIFICIAL
                changed[-2] &= plan.phase_one == "big-m" or ~outlook.phase_one[moves.source]

    def _priced(self, frontier: Frontier, changed: Flags) -> Ints:
        """Add the last pivot's effort. Returns the sum of the marks for broken limits."""
        price = prices(frontier, self._plan)
        if changed.size == 1:
            total: Ints = price.sum((0, 1))
        else:
            total = np.einsum("ijk,ijk->k", price, changed)
            frontier.effort[:] += total % TOO_FINE
        return total // TOO_FINE

    def _mark_moves(self, frontier: Frontier, moves: Moves) -> None:
        frontier.marks[:] |= moves.marks
        frontier.strayed[:] |= moves.strays
        if "re-entry" in self._asked:
            frontier.marks[:] |= (frontier.pivoted >> moves.column & 1) * BIT["re-entry"]
            frontier.pivoted[:] |= np.int64(1) << moves.column

    def _mark_tableaux(self, frontier: Frontier, outlook: Outlook) -> None:
        size, marks, required = frontier.rows, frontier.marks, self._plan.required
        body, zeros = frontier.cells[:size, :-1], frontier.cells[:size, -1] == 0
        real = frontier.names[size:] < ARTIFICIAL
        marks |= zeros.any(0) * BIT["degenerate"]
        level = ((frontier.cells[size, :-1] == 0) & real).any(0)
        marks |= (level & outlook.optimal) * BIT["multiple-optima"]
        if self._plan.phase_one and "artificial-at-zero" in self._asked:
            left = zeros & (frontier.names[:size] == ARTIFICIAL)
            marks |= left.any(0) * BIT["artificial-at-zero"]
        if "redundant-row" in required:
            slack = frontier.names[:size] >= self._plan.request.variables
            idle = slack & ((body * real).max(1) <= 0) & (frontier.cells[:size, -1] > 0)
            marks |= (idle.any(0) & ~outlook.phase_one) * BIT["redundant-row"]
        if "unbounded-region" in required:
            marks |= ((body.max(0) <= 0) & real).any(0) * BIT["unbounded-region"]

    def _judged(self, frontier: Frontier, outlook: Outlook, ugly: Ints, depth: int) -> Flags:
        """Record the branches that fail or finish here, and say which tableaux may go on."""
        plan, strayed = self._plan, frontier.strayed
        ahead = _PIVOT * max(0, self._total - depth)
        endless = "infeasible" if plan.dual else "unbounded"
        ends = outlook.optimal | outlook.endless | outlook.stuck
        right = {"optimal": outlook.optimal, endless: outlook.endless > outlook.phase_one}.get(
            plan.request.outcome, outlook.stuck
        )
        counted = strayed == 0
        barred = frontier.marks & self._barred[strayed]
        fine, large = ugly % (TOO_LARGE // TOO_FINE), ugly // (TOO_LARGE // TOO_FINE)
        name = "phase-one-pivots" if depth < plan.pivots[0] or not plan.request.pivots else "pivots"
        # Each entry: where it applies, its penalty and its cause. Later entries prevail.
        faults: list[tuple[Flags, Ints | int, Ints | str]] = []
        if depth < self._total:
            faults.append(
                (ends & (counted | (depth < plan.lengths.start) | ~right), ahead + _STOPPED, name)
            )
        else:
            faults.append((ends > right, _STOPPED, "outcome"))
            late = counted if depth < plan.lengths[-1] else counted | True
            faults.append(
                (
                    late > ends,
                    20 + 5 * outlook.improving,
                    "pivots" if depth == self._total else "lengths",
                )
            )
        if plan.phase_one:
            early = depth < plan.pivots[0] or plan.request.outcome == "infeasible"
            faults.append(
                (counted & (outlook.phase_one != early), ahead + _STOPPED + 10, "phase-one-pivots")
            )
        faults.append((barred > 0, ahead + _PIVOT + 4, _lowest_bit(barred)))
        flaws = ahead + _PIVOT + np.minimum(2 * (fine + large), _STOPPED - 5) + 4 * (barred > 0)
        faults += [(large > 0, flaws, "entries"), (fine > 0, flaws, "fractions")]
        penalty, cause = np.zeros((2, len(ends)), np.int64)
        for where, cost, reason in faults:
            np.copyto(penalty, cost, where=where)
            np.copyto(
                cause, CONDITIONS.index(reason) if isinstance(reason, str) else reason, where=where
            )
        fallen = (ends | (penalty > 0)).nonzero()[0]
        self._falls.append((frontier.ledger.take(fallen, 1), penalty[fallen], cause[fallen]))
        going: Flags = penalty == 0
        return going

    def _thinned(self, frontier: Frontier, moves: Moves) -> Moves:
        """Give up the candidates that have more than their share of branches."""
        owners = frontier.owner[moves.source]
        share = _MOST_CELLS // (len(frontier.cells[..., 0].flat) * self._count)
        crowded = np.bincount(owners)[owners] > share
        given_up = moves.source[crowded]
        penalty = np.full(len(given_up), _PIVOT * self._total, np.int64)
        cause = np.full(len(given_up), CONDITIONS.index("branches"), np.int64)
        self._falls.append((frontier.ledger.take(given_up, 1), penalty, cause))
        return moves.where(~crowded)


def _lowest_bit(bits: Ints) -> Ints:
    return np.bitwise_count((bits & -bits) - 1).astype(np.int64)
