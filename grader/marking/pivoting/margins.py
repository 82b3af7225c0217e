"""The numbers round a tableau: the c_j row, the c_B column, the Z_j row and the z column."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from grader.marking.pivoting.pages import Page, PageRow
from grader.marking.pivoting.position import Equation
from grader.notation.drafts import Z_COLUMN, DraftRow
from grader.notation.echo import COST_COLUMN
from grader.notation.numbers import Written
from grader.simplex.bigm import Value, split, weighted_sum
from grader.simplex.matrices import ZERO, Rational
from grader.simplex.tableau import Tableau


class Margin(NamedTuple):
    """A number in the margin. `name` finds it again in the next step, where it may be copied."""

    name: tuple[str, int, int]
    row: DraftRow
    column: str


# Given a margin, what is written there and the values that are right, returns the value to go on with.
Settle = Callable[[Margin, Written | None, Sequence[Value]], Value]


def priced_from_margins(
    page: Page,
    rows: Sequence[PageRow | None],
    own: Tableau,
    phase: int,
    costs: Sequence[Value],
    reduced: Sequence[Equation],
    settle: Settle,
) -> Equation:
    """c_j − Z_j and then −Z, as the student's own c_j, c_B and Z_j give them.

    `costs`, and the rows in `reduced` that they might have worked Z_j back from, are in the signs
    of the student's objective.
    """
    draft = page.draft
    used = list(costs)
    if draft.costs is not None:
        for j, cell in enumerate(page.spread(draft.costs)[:-1]):
            used[j] = settle(Margin(("c", phase, j), draft.costs, own.columns[j]), cell, [costs[j]])
    basic_costs = [used[column] for column in own.basis]
    for i, (row, column) in enumerate(zip(rows, own.basis)):
        if row is not None and (cost := row.source.basic_cost) is not None:
            margin = Margin(("cB", phase, column), row.source, COST_COLUMN)
            basic_costs[i] = settle(margin, cost.number, [used[column], costs[column]])
    totals = [weighted_sum(basic_costs, own.column(j)) for j in range(len(used))]
    if draft.totals is not None:
        for j, cell in enumerate(page.spread(draft.totals)[:-1]):
            right = [totals[j], *(c[j] - row[j] for row in reduced for c in (used, costs))]
            totals[j] = settle(Margin(("", phase, j), draft.totals, own.columns[j]), cell, right)
    return (*(c - z for c, z in zip(used, totals)), -weighted_sum(basic_costs, own.rhs))


def z_entry(page: Page, row: PageRow) -> Written | None:
    if page.keys.count(Z_COLUMN) != 1 or not row.source.cells:
        return None
    return row.source.cells[page.keys.index(Z_COLUMN)].number


def common_factor(cells: Sequence[Written | None], right: Equation) -> Rational:
    """The positive number by which a row that is kept in integers was most likely multiplied."""
    pairs = ((split(cell.value), split(value)) for cell, value in zip(cells, right) if cell)
    ratios = [a / b for mine, true in pairs for a, b in zip(mine, true) if b and a / b > ZERO]
    return max(ratios, key=lambda ratio: (ratios.count(ratio), ratio == 1), default=ZERO + 1)
