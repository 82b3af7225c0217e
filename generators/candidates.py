"""Batches of problem data: how they are drawn and changed, and whether they look hand-written.

A batch has the shape (rows + 1, variables + 1, candidates), with the costs in the last row and the
right-hand sides in the last column. Candidates come last so that numpy's loops are long ones.
"""

from functools import lru_cache

import numpy as np

from generators.dice import Dice, Ints
from grader.simplex.plan import DEGENERACY, Plan, RowShape
from grader.simplex.problem import Problem
from grader.simplex.request import Feature

_COEFFICIENTS = {-3: 1, -2: 2, -1: 5, 0: 5, 1: 12, 2: 8, 3: 4, 4: 2, 5: 1, 6: 1}
_LARGEST_COST = 9
_CHANGES = 3


class Candidates:
    """Each cell is drawn from its own pool of values, in which the likelier ones are repeated."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        width = plan.request.variables
        pools = [_coefficients(plan), _costs(plan), [0], *(_rhs(plan, row) for row in plan.rows)]
        which = np.array(
            [*([0] * width + [3 + row] for row in range(len(plan.rows))), [1] * width + [2]]
        )
        sizes = np.array([len(pool) for pool in pools], np.int64)
        self._shape = which.shape
        self._values = np.concatenate(pools, dtype=np.int64)
        self._sizes, self._starts = sizes[which.ravel()], (sizes.cumsum() - sizes)[which.ravel()]
        self._signs = np.array(
            [[0 if row.relation == "=" else -1 if row.negative else 1] for row in plan.rows]
        )

    def drawn(self, dice: Dice, count: int) -> Ints:
        picks = dice.words(len(self._sizes), count) % self._sizes[:, None] + self._starts[:, None]
        return self._tied(self._values[picks].reshape(*self._shape, count))

    def varied(self, parents: Ints, dice: Dice, copies: int) -> Ints:
        """Copies of each parent, each with one, two or three cells drawn again."""
        children = np.tile(parents.reshape(len(self._sizes), -1), copies)
        count = children.shape[1]
        places, picks = dice.words(2, _CHANGES, count)
        places %= len(self._sizes) - 1
        values = self._values[picks % self._sizes[places] + self._starts[places]]
        for change in range(_CHANGES):
            changed = np.arange(count * change // _CHANGES, count)
            children[places[change, changed], changed] = values[change, changed]
        return self._tied(children.reshape(*self._shape, count))

    def _tied(self, data: Ints) -> Ints:
        """Make the last equality follow from the others, where a redundant one is wanted."""
        if self._plan.dependent_equalities:
            *others, last = self._plan.equalities
            data[last] = data[others[0]] + data[others[-1]]
        return data

    def blemishes(self, data: Ints) -> dict[str, Ints]:
        """How often each candidate falls short of each condition on its data."""
        plan, matrix = self._plan, data[:-1, :-1]
        rows, columns, _ = matrix.shape
        filled = matrix != 0
        by_column = filled.sum(0)
        spare = np.maximum(0, rows * columns * 3 // 5 - by_column.sum(0))
        found = {"zeros": (by_column == 0).sum(0) + (~filled.any(1)).sum(0) + spare}
        if columns > 1 and not plan.request.coefficient_range:
            # Such a row either says nothing or can be seen at once to be impossible.
            idle = ((matrix * self._signs[:, None]).max(1) <= 0) & (self._signs != 0)
            found["zeros"] += idle.sum(0) * (plan.request.outcome != "infeasible")
        products = np.einsum("ijk,ljk->ilk", matrix, matrix).astype(np.float64)
        squares = np.einsum("iik->ik", products)
        counts: dict[Feature, Ints] = {
            "parallel-rows": ((products**2 == squares * squares[:, None]).sum((0, 1)) - rows) // 2,
            "common-factor": (np.gcd.reduce(data[: rows + (columns > 1)], 1) > 1).sum(0),
        }
        for feature, count in counts.items():
            if feature in plan.forbidden:
                found[feature] = count
            elif feature in plan.required:
                found[feature] = (count == 0).astype(np.int64)
        return found

    def problem(self, data: Ints) -> Problem:
        *rows, costs = data.tolist()
        shaped = [(row[:-1], shape.relation, row[-1]) for row, shape in zip(rows, self._plan.rows)]
        return Problem.of(self._plan.request.sense, costs[:-1], shaped)


@lru_cache(maxsize=16)
def candidates_for(plan: Plan) -> Candidates:
    return Candidates(plan)


def _within(limits: tuple[int, int], plan: Plan) -> range:
    most = plan.request.max_entry
    return range(max(limits[0], -most), min(limits[1], most) + 1)


def _coefficients(plan: Plan) -> list[int]:
    values = _within(
        plan.request.coefficient_range or (min(_COEFFICIENTS), max(_COEFFICIENTS)), plan
    )
    return [value for value in values for _ in range(_COEFFICIENTS.get(value, 1))]


def _costs(plan: Plan) -> list[int]:
    """Mostly of the sign that a story would give them. Zero only where nothing else will do."""
    request = plan.request
    gain = 1 if request.sense == "max" else -1
    values = _within(request.cost_range or (-_LARGEST_COST, _LARGEST_COST), plan)
    usual = -gain if plan.dual else 1 if plan.phase_one else gain if request.pivots else -gain
    pool = [v for v in values if v * usual > 0] * 5
    if not plan.dual:
        pool += [v for v in values if v * usual < 0 and (request.cost_range or abs(v) <= 5)]
    no_tie = sum(plan.pivots) < 2 or "tie" in plan.forbidden
    level = {"multiple-optima", "zero-pivot", "zero-over-negative"} & plan.required
    wanted = level and no_tie if plan.dual else "multiple-optima" in level and not request.pivots
    return pool + [0] * (1 + len(pool) // 4) * (0 in values and bool(wanted or not pool))


def _rhs(plan: Plan, row: RowShape) -> list[int]:
    """Of the row's own sign. Zero only where no tie can bring the degeneracy that is wanted."""
    request = plan.request
    most = 12 + 2 * request.variables + 2 * request.constraints
    values = _within(request.rhs_range or (-most, most), plan)
    pool = [value for value in values if value and (value < 0) == row.negative]
    no_tie = sum(plan.pivots) < 2 or "tie" in plan.forbidden or request.constraints == 1
    wanted = plan.required & DEGENERACY - {"tie"} and no_tie and row.holds_at_origin
    return pool + [0] * (1 + len(pool) // 4) * (0 in values and bool(wanted or not pool))
