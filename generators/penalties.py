"""Scoring candidates by their data, and by how far each got along a nice path on its worst branch.

The score only steers the search. The exact solver decides what is released.
"""

from functools import cache

import numpy as np

from generators.frontier import TOO_FINE, TOO_LARGE
from generators.moves import BIT, bits
from generators.rng import Flags, Ints
from generators.screen import ARTIFICIAL_REMAINS, Ends, barred_features, in_wrong_phase
from grader.simplex.requirements.plan import Plan
from grader.simplex.requirements.request import Feature
from grader.simplex.requirements.verify import ON_EVERY_PATH

# For each pivot not reached, for stopping on the way, and for a missing feature.
_PIVOT, _STOPPED, _MISSING = 100, 50, 30
_BAD_BRANCH = 3


class Penalties:
    """`totals` has one for each candidate; zero means that no fault was found."""

    def __init__(self, ends: Ends, plan: Plan, count: int) -> None:
        stats = ends.stats
        required = [bits(plan.required), bits(plan.required & ON_EVERY_PATH)]
        self._owners, self._faults = stats.owner, _faults(ends, plan)
        self._barred = barred_features(stats, plan)
        self._missing = np.array(required, np.int64)[stats.off_rule] & ~stats.features
        if "artificial-at-zero" in plan.required:
            shown = np.isin(stats.owner, stats.owner[stats.features & ARTIFICIAL_REMAINS > 0])
            self._missing[~shown & (stats.off_rule == 0)] |= BIT["artificial-at-zero"]
        self._each = np.zeros_like(stats.owner)
        for _, where, penalty in self._faults:
            np.copyto(self._each, penalty, where=where)
        self._each += np.int64(_MISSING) * np.bitwise_count(self._missing)
        self.totals = np.zeros(count, np.int64)
        np.maximum.at(self.totals, stats.owner, self._each)
        if plan.rule == "any":
            self.totals += _BAD_BRANCH * np.bincount(stats.owner[self._each > 0], minlength=count)
        if band := plan.efforts:
            hardest = np.zeros(count, np.int64)
            np.maximum.at(hardest, stats.owner, stats.effort * (1 - stats.off_rule))
            off = np.maximum(0, np.maximum(band[0] - hardest, hardest - band[-1]))
            self.totals += np.minimum(_STOPPED, -(-off * _STOPPED // band[-1]))

    def cause(self, candidate: int) -> str:
        """The condition that accounts for most of a candidate's penalty."""
        worst = int(np.argmax(np.where(self._owners == candidate, self._each, -1)))
        names = [name for name, where, _ in self._faults if where[worst]]
        if names and names[-1] != "feature":
            return names[-1]
        features = int(self._barred[worst] or self._missing[worst])
        return next((name for name, bit in BIT.items() if features & bit), "effort")


def _faults(ends: Ends, plan: Plan) -> list[tuple[str, Flags, Ints]]:
    """Each fault's name, the branches that have it, and its penalty. Later ones override."""
    stats, progress, depth, excess = ends
    total, counted = sum(plan.pivots), stats.off_rule == 0
    ahead = _PIVOT * np.maximum(0, total - depth)
    stopped, unfinished = ahead + _STOPPED, ahead + 20 + 5 * progress.improving
    right = {
        "optimal": progress.optimal,
        "unbounded": progress.endless & ~progress.phase_one,
        "infeasible": progress.endless if plan.dual else progress.stuck,
    }[plan.request.outcome]
    length = "phase-one-pivots" if plan.phase_one and not plan.pivots[1] else "pivots"
    faults = [("outcome", ~right, stopped)]
    if plan.rule == "any":
        short = ~counted & right & (depth < plan.lengths.start)
        faults += [("lengths", short, stopped), ("lengths", ~counted & ~progress.ends, unfinished)]
    faults += [(length, counted & progress.ends & (depth < total), stopped)]
    faults += [(length, counted & ~progress.ends, unfinished)]
    if plan.phase_one:
        faults += [("phase-one-pivots", in_wrong_phase(stats, progress, depth, plan), stopped + 10)]
    barred = barred_features(stats, plan) > 0
    fine, large = excess // TOO_FINE & (TOO_FINE - 1), excess // TOO_LARGE
    flawed = ahead + _PIVOT + np.minimum(2 * (fine + large), _STOPPED - 5) + 4 * barred
    flaws = {"feature": barred, "entries": large > 0, "fractions": fine > 0}
    return faults + [(name, where, flawed) for name, where in flaws.items()]


def count_faults(data: Ints, plan: Plan) -> dict[str, Ints]:
    """How often each candidate's data has each fault that shows before any pivot."""
    matrix = data[:-1, :-1]
    found = {"zeros": _gaps(matrix, plan) + _trivial_rows(matrix, plan)}
    lone_cost = plan.request.variables == 1
    counts: dict[Feature, Ints] = {
        "parallel-rows": _parallel_pairs(matrix),
        "common-factor": (np.gcd.reduce(data[: len(data) - lone_cost], 1) > 1).sum(0),
    }
    for feature, count in counts.items():
        if feature in plan.forbidden:
            found[feature] = count
        elif feature in plan.required:
            found[feature] = (count == 0).astype(np.int64)
    if "redundant-row" in plan.forbidden:
        found["redundant-row"] = _dominated_rows(data, plan)
    return found


def _gaps(matrix: Ints, plan: Plan) -> Ints:
    """Rows and columns of zeros, equalities that fix a variable, and zeros beyond two in five."""
    filled = matrix != 0
    by_column = filled.sum(0)
    gaps: Ints = np.maximum(0, matrix[..., 0].size * 3 // 5 - by_column.sum(0))
    gaps += (by_column == 0).sum(0) + (~filled.any(1)).sum(0)
    if plan.equalities and plan.request.variables > 1:
        gaps += (filled[plan.equalities].sum(1) == 1).sum(0)
    return gaps


def _trivial_rows(matrix: Ints, plan: Plan) -> Ints | int:
    """Rows with no coefficient of their right-hand side's sign: always true, or plainly false."""
    request = plan.request
    low, high = request.coefficient_range or (-1, 1)
    auxiliary = plan.phase_one == "auxiliary"
    at_once = sum(plan.pivots) <= auxiliary or request.constraints == 1
    # x0's multipliers add up to 1, so in integers they can prove infeasibility with one row only.
    by_one_row = request.outcome == "infeasible" and (
        at_once or (auxiliary and request.max_denominator == 1)
    )
    if by_one_row or request.variables == 1 or not low < 0 < high:
        return 0
    signs = np.array([-1 if row.negative else 1 for row in plan.rows], np.int64)
    idle: Ints = ((matrix * signs[:, None, None]).max(1) <= 0).sum(0)
    return idle


def _parallel_pairs(matrix: Ints) -> Ints:
    real = matrix.astype(np.float64)  # the sums are exact in any order, and quicker than in int64
    products = np.einsum("ijk,ljk->ilk", real, real)
    squares = np.einsum("iik->ik", products)
    pairs: Ints = ((products * products == squares * squares[:, None]).sum((0, 1)) - len(real)) // 2
    return pairs


def unseen_rows(data: Ints, plan: Plan) -> Ints | int:
    """How many rows are never the first to stop a move from the origin in one or two variables.

    A row that is first is not redundant. Any other may be, so its candidate is tried later.
    """
    if "redundant-row" not in plan.forbidden or any(row != ("<=", False) for row in plan.rows):
        return 0
    first, second = _pairs(plan.request.variables)
    nearness = (data[:-1, first] + data[:-1, second]) / np.maximum(data[:-1, -1:], 1)
    stops = (nearness == nearness.max(0)) & (nearness > 0)
    unseen: Ints = (~(stops & (stops.sum(0) == 1)).any(1)).sum(0)
    return unseen


@cache
def _pairs(count: int) -> tuple[Ints, ...]:
    return np.triu_indices(count)


def _dominated_rows(data: Ints, plan: Plan) -> Ints:
    """Pairs of inequalities in which one is the tighter along every axis."""
    signs = np.array([{"<=": 1, ">=": -1, "=": 0}[row.relation] for row in plan.rows], np.int64)
    rows = data[:-1] * signs[:, None, None]
    matrix, rhs = rows[:, :-1], rows[:, -1]
    scaled = matrix[:, None] * np.abs(rhs)[None, :, None]
    dominated = (scaled <= scaled.swapaxes(0, 1)).all(2) & (rhs[:, None] * rhs > 0)
    pairs: Ints = (dominated & ~np.eye(len(rows), dtype=np.bool_)[..., None]).sum((0, 1))
    return pairs
