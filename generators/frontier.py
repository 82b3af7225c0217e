"""Many tableaux at once, as integers over a common denominator, and their fraction-free pivot."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from generators.dice import Flags, Ints
from grader.simplex.plan import Plan

# While cells stay below this, products fit int64, and a float quotient tells any two ratios apart.
LARGEST = 2**25

# A cell's price is its digits, plus one of these if it breaks a limit.
TOO_FINE, TOO_LARGE = 2**16, 2**32

ARTIFICIAL = 1_000

_TABLE = (64, 1_024)


@dataclass(slots=True)
class Frontier:
    """The tableaux that a batch has reached after some number of pivots, on every branch.

    `cells` is (rows, columns, tableaux): the non-basic columns and then the right-hand side; the
    constraints, then z_j − c_j for a max problem, and then the same for phase one if there is one.
    `names` numbers the basic variables and then the non-basic ones.
    """

    cells: Ints
    names: Ints
    ledger: Ints
    rows: int

    # The ledger's lines are kept in one array so that one call selects them all.
    denominator = property(lambda self: self.ledger[0])
    owner = property(lambda self: self.ledger[1])
    strayed = property(lambda self: self.ledger[2])
    marks = property(lambda self: self.ledger[3])
    pivoted = property(lambda self: self.ledger[4])
    effort = property(lambda self: self.ledger[5])

    def taken(self, chosen: Ints) -> "Frontier":
        parts = (part.take(chosen, -1) for part in (self.cells, self.names, self.ledger))
        return Frontier(*parts, self.rows)

    def pivot(self, row: Ints, column: Ints) -> Flags:
        """Pivot each tableau in place, and say which cells changed."""
        each, cells, old = np.arange(len(row)), self.cells, self.denominator
        down = np.ascontiguousarray(cells[:, column, each])
        across = np.ascontiguousarray(cells[row, :, each].T)
        pivot = down[row, each]
        # With these two entries the rectangle rule also gives the pivot's own row and column.
        down[row, each] -= old
        across[column, each] += old
        change = down[:, None] * across
        cells *= pivot
        cells -= change
        cells //= old * np.sign(pivot)
        old[:] = np.abs(pivot)
        names, entering = self.names, self.rows + column
        names[row, each], names[entering, each] = names[entering, each], names[row, each]
        changed: Flags = change != 0
        return changed


def first_tableaux(data: Ints, plan: Plan) -> Frontier:
    """The start of each candidate, in the same standard form as the solver's."""
    variables, count = data.shape[1] - 1, data.shape[2]
    by_row = plan.phase_one in ("artificial", "big-m")
    equations = [
        (index, sign, by_row and not row.holds_at_origin)
        for index, row in enumerate(plan.rows)
        for sign in (
            [-1 if row.negative else 1]
            if by_row
            else {"<=": [1], ">=": [-1], "=": [1, -1]}[row.relation]
        )
    ]
    size = len(equations)
    bare = [row for row, (_, _, artificial) in enumerate(equations) if artificial]
    surplus = [row for row in bare if plan.rows[row].relation != "="]
    extra = [variables + row for row in surplus] if by_row else [ARTIFICIAL] * bool(plan.phase_one)
    cells = np.zeros((size + 1 + bool(plan.phase_one), variables + len(extra) + 1, count), np.int64)
    signs = [sign for _, sign, _ in equations] + [-1 if plan.request.sense == "max" else 1]
    signed = data[[index for index, _, _ in equations] + [-1]] * np.array(signs)[:, None, None]
    cells[: size + 1, :variables], cells[: size + 1, -1] = signed[:, :-1], signed[:, -1]
    if by_row:
        cells[surplus, range(variables, variables + len(surplus))] = -1
        cells[-1] = -cells[bare].sum(0)
    elif plan.phase_one:
        cells[:size, variables], cells[-1, variables] = -1, 1
    basic = [ARTIFICIAL if row in bare else variables + row for row in range(size)]
    names = np.array([*basic, *range(variables), *extra], np.int64)[:, None].repeat(count, 1)
    ledger = np.zeros((6, count), np.int64)
    ledger[0], ledger[1] = 1, np.arange(count)
    return Frontier(cells, names, ledger, size)


def prices(frontier: Frontier, plan: Plan) -> Ints:
    """Each cell's price: looked up where the numbers are small, as they nearly always are."""
    request = plan.request
    limits = (
        min(request.max_denominator, LARGEST),
        min(request.max_entry, LARGEST),
        request.terminating,
    )
    sizes, below = np.abs(frontier.cells), frontier.denominator
    found: Ints = _price_table(*limits).take(sizes + below * _TABLE[1], mode="clip")
    beyond = ((sizes.max((0, 1)) >= _TABLE[1]) | (below >= _TABLE[0])).nonzero()[0]
    if len(beyond):
        found[..., beyond] = _price(sizes[..., beyond], below[beyond], *limits)
    return found


@lru_cache(maxsize=16)
def _price_table(finest: int, largest: int, terminating: bool) -> Ints:
    below, above = np.indices(_TABLE, np.int64)
    return _price(above, np.maximum(below, 1), finest, largest, terminating).ravel()


def _price(above: Ints, below: Ints, finest: int, largest: int, terminating: bool) -> Ints:
    common = np.gcd(above, below)
    top, bottom = above // common, below // common
    powers = 10 ** np.arange(1, 9, dtype=np.int64)
    digits = powers.searchsorted(top, "right") + powers.searchsorted(bottom, "right")
    fine = (bottom > finest) | (below > LARGEST) | (terminating and 10**18 % bottom > 0)
    large = (top > largest) | (above > LARGEST)
    price: Ints = (
        1 + digits + (bottom > 1) + np.int64(TOO_FINE) * fine + np.int64(TOO_LARGE) * large
    )
    return price
