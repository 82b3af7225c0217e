"""Many tableaux at once, as integers over a common denominator, and their fraction-free pivot."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from generators.rng import Flags, Ints
from grader.simplex.requirements.plan import Plan

# While cells stay below this, products fit int64, and a float quotient tells any two ratios apart.
LARGEST = 2**25

# A cell's score is its digits, plus one of these if it breaks a limit.
TOO_FINE, TOO_LARGE = 2**16, 2**32

ARTIFICIAL = 1_000

_TABLE = (64, 1_024)
_SIGNS = {"<=": [1], ">=": [-1], "=": [1, -1]}


class PathStats(NamedTuple):
    """For each tableau: its denominator, its candidate, and what happened on the way to it."""

    denominator: Ints
    owner: Ints
    off_rule: Ints  # 1 after a pivot that the counted rule would not make
    features: Ints  # a bit for each feature met
    pivoted: Ints  # a bit for each column whose variable was once basic
    effort: Ints


class Frontier:
    """The tableaux that a batch has reached after some number of pivots, on every branch.

    `cells` is (rows, columns, tableaux). Its columns are the non-basic ones and the right-hand
    side. Its rows are the constraints, z_j − c_j for a max problem, and the same for phase one if
    there is one. `names` numbers the basic variables and then the non-basic ones.
    """

    def __init__(self, cells: Ints, notes: Ints, rows: int) -> None:
        self.cells, self._notes, self.rows = cells, notes, rows
        self.stats = PathStats._make(map(notes.__getitem__, range(len(PathStats._fields))))
        self.names = notes[len(PathStats._fields) :]

    def taken(self, chosen: Ints) -> "Frontier":
        return Frontier(self.cells.take(chosen, 2), self._notes.take(chosen, 1), self.rows)

    def pivot(self, row: Ints, column: Ints) -> Flags:
        """Pivot each tableau in place, and say which cells changed."""
        cells, old = self.cells, self.stats.denominator
        height, width, count = cells.shape
        each = np.arange(count)
        at_row, at_column = row * count + each, column * count + each
        down = cells.reshape(height, -1).take(at_column, 1)
        across = cells.take(row * (width * count) + each + count * np.arange(width)[:, None])
        pivot = down.take(at_row)
        # With these two entries the rectangle rule also gives the pivot's own row and column.
        down.put(at_row, pivot - old)
        changed: Flags = (down != 0)[:, None] & (across != 0)
        across.put(at_column, pivot + old)
        cells *= pivot
        cells -= down[:, None] * across
        # The division leaves no remainder, so it is exact in floating point, and far quicker.
        np.divide(cells, old * np.sign(pivot), out=cells, casting="unsafe")
        np.abs(pivot, out=old)
        names, at_column = self.names.reshape(-1), at_column + self.rows * count
        names[at_row], names[at_column] = names[at_column], names[at_row]
        return changed


def first_tableaux(data: Ints, plan: Plan) -> Frontier:
    """The start of each candidate, in the same standard form as the solver's."""
    variables, count = data.shape[1] - 1, data.shape[2]
    by_row = plan.phase_one in ("artificial", "big-m")
    # Each equation is a row times a sign. Without artificials, an equality gives two.
    origins, signs = [], []
    for index, shape in enumerate(plan.rows):
        for sign in [-1 if shape.negative else 1] if by_row else _SIGNS[shape.relation]:
            origins.append(index)
            signs.append(sign)
    size = len(origins)
    bare = [row for row in range(size) if by_row and not plan.rows[row].holds_at_origin]
    surplus = [row for row in bare if plan.rows[row].relation != "="]
    added = [variables + row for row in surplus] + [ARTIFICIAL] * (plan.phase_one == "auxiliary")
    cells = np.zeros((size + 1 + bool(plan.phase_one), variables + len(added) + 1, count), np.int64)
    signs.append(-1 if plan.request.sense == "max" else 1)
    signed = data[[*origins, -1]] * np.array(signs, np.int64)[:, None, None]
    cells[: size + 1, :variables], cells[: size + 1, -1] = signed[:, :-1], signed[:, -1]
    if by_row:
        cells[surplus, range(variables, variables + len(surplus))] = -1
        cells[-1] = -cells[bare].sum(0)
    elif plan.phase_one:
        cells[:size, variables], cells[-1, variables] = -1, 1
    basic = [ARTIFICIAL if row in bare else variables + row for row in range(size)]
    notes = np.array([*[0] * len(PathStats._fields), *basic, *range(variables), *added], np.int64)
    frontier = Frontier(cells, notes[:, None].repeat(count, 1), size)
    frontier.stats.denominator[:], frontier.stats.owner[:] = 1, np.arange(count)
    return frontier


def cell_scores(frontier: Frontier, plan: Plan) -> Ints:
    """Each cell's score: looked up where the numbers are small, as they nearly always are."""
    request = plan.request
    finest, largest = min(request.max_denominator, LARGEST), min(request.max_entry, LARGEST)
    limits = finest, largest, request.terminating
    table = _score_table(*limits)
    sizes, below = np.abs(frontier.cells), frontier.stats.denominator
    most = sizes.max((0, 1))
    beyond = (most >= _TABLE[1]) | (below >= _TABLE[0])
    if not beyond.any():
        return table.take(sizes + below * _TABLE[1])
    found: Ints = table.take((sizes + below * _TABLE[1]) * ~beyond)
    found[..., beyond] = _cell_score(sizes[..., beyond], below[beyond], *limits)
    found[..., np.maximum(most, below) > LARGEST] |= TOO_LARGE  # one more pivot could overflow
    return found


@lru_cache(maxsize=16)
def _score_table(finest: int, largest: int, terminating: bool) -> Ints:
    below, above = np.indices(_TABLE, np.int64)
    return _cell_score(above, np.maximum(below, 1), finest, largest, terminating).ravel()


def _cell_score(above: Ints, below: Ints, finest: int, largest: int, terminating: bool) -> Ints:
    common = np.gcd(above, below)
    top, bottom = above // common, below // common
    powers = 10 ** np.arange(1, 9, dtype=np.int64)
    digits = powers.searchsorted(top, "right") + powers.searchsorted(bottom, "right")
    fine = (bottom > finest) | (terminating and 10**18 % bottom > 0)
    score: Ints = 1 + digits + (bottom > 1) + TOO_FINE * fine + TOO_LARGE * (top > largest)
    return score
