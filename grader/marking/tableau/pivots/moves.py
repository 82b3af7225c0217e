"""Working out from a table which pivot a student made, and whether the table is a step at all."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from grader.marking.tableau.compare import Comparison, compare
from grader.marking.tableau.layout.conventions import TableConventions
from grader.marking.tableau.layout.labelled_table import LabelledRow, LabelledTable
from grader.marking.tableau.state import TableauState, exchanged
from grader.reading.answers.prose.pivots import Announced
from grader.reading.syntax.names import find_name
from grader.simplex.bigm import split
from grader.simplex.matrices import ZERO, Column, Rational, Row

Basis = tuple[Column, ...]
TableRole = Literal["a step", "half a step", "no step"]


def next_step(
    conventions: TableConventions,
    before: TableauState,
    table: LabelledTable,
    hinted: Sequence[tuple[Row, Column]] = (),
) -> Comparison:
    """The comparison for the basis that explains `table` with the fewest mistakes.

    `hinted` pivots were announced in words, or marked in the table before.
    """
    old = before.basis
    labelled = _labelled_basis(old, table)
    hints = [exchanged(old, row, column) for row, column in hinted]
    scored: list[tuple[float, Comparison]] = []
    tried: set[Basis] = set()
    for basis in _bases(old, table, labelled, hints):
        if scored and conventions.search.is_spent:
            break
        if basis in tried:
            continue
        tried.add(basis)
        after = before.after(conventions.form, basis)
        if after is None and basis not in (labelled, *hints):
            continue
        result = compare(conventions, before, after or _relabelled(before, basis), table)
        if after is None:
            result.wrong.clear()
        elif result.is_exact or (len(result.wrong) < 2 and not result.mislabelled):
            return result  # Any other basis would differ in more cells than one.
        changes = len(before.pivots_to(basis))
        cost = result.mistakes + len(result.wrong) / 100 + (changes != 1) / 2
        cost += bool(result.mislabelled) * 1.5 + bool(hints and basis not in hints)
        scored.append((cost + 3 * (after is None), result))
    return min(scored, key=lambda pair: pair[0])[1]


def named_pivots(result: Comparison, announced: Sequence[Announced]) -> list[tuple[Row, Column]]:
    """The pivots announced after `result`, or else the one that is marked in it."""
    own = result.state.own[2]
    basic, nonbasic = own.basic_names, [own.columns[column] for column in own.nonbasic]
    pivots = [
        (basic.index(leaving), own.columns.index(entering))
        for each in announced
        if (entering := find_name(each.entering or "", nonbasic))
        and (leaving := find_name(each.leaving or "", basic))
    ]
    if pivots:
        return pivots
    marked = [
        (i, own.columns.index(key))
        for i, row in enumerate(result.rows)
        for key, cell in zip(result.table.keys, row.source.cells if row else ())
        if cell.marked and key in nonbasic
    ]
    return marked if len(marked) == 1 else []


def _relabelled(before: TableauState, basis: Basis) -> TableauState:
    """The state after a pivot on a zero, which has new labels and no arithmetic to check."""
    own = {phase: replace(tableau, basis=basis) for phase, tableau in before.own.items()}
    return replace(before, own=own, truth={})


def _bases(
    basis: Basis, table: LabelledTable, labelled: Basis | None, hints: list[Basis]
) -> Iterator[Basis]:
    yield from hints if labelled is None else [labelled, *hints]
    distances = {j: _distance_from_unit(table, j) for j in range(len(table.columns))}
    yield from _unit_bases(basis, table, [j for j, distance in distances.items() if not distance])
    yield basis
    entering = sorted((j for j in distances if j not in basis), key=distances.__getitem__)[:3]
    labels = (row.basic for row in table.rows)
    entering += [j for j in labels if j is not None and j not in basis][:2]
    leaving = sorted(range(len(basis)), key=lambda row: -distances[basis[row]])[:3]
    yield from (exchanged(basis, row, column) for column in entering for row in leaving)


def _in_place(basis: Basis, columns: Sequence[Column]) -> Basis:
    """`columns` as a basis in which each variable that stays keeps its place."""
    entering = iter([column for column in columns if column not in basis])
    return tuple([column if column in columns else next(entering, column) for column in basis])


def _labelled_basis(basis: Basis, table: LabelledTable) -> Basis | None:
    labels = [row.basic for row in table.rows if row.basic is not None]
    is_whole = len(labels) == len(basis) or set(labels) < set(basis)
    return _in_place(basis, labels) if is_whole and len(set(labels)) == len(table.rows) else None


def _distance_from_unit(table: LabelledTable, column: Column) -> int:
    """How many cells keep a column from being a unit column; many, if it is not written."""
    cells = [row.cells[column] for row in table.rows]
    values = [cell.value for cell in cells if cell is not None and cell.value]
    costs = any((cell := row.cells[column]) and cell.value for row in table.objectives[:1])
    if all(cell is None for cell in cells):
        return len(cells) + 2
    return 2 * abs(len(values) - 1) + (1 not in values) + costs


def _unit_bases(basis: Basis, table: LabelledTable, units: list[Column]) -> Iterator[Basis]:
    """The bases made of unit columns, keeping the old variables where there is a choice."""
    homes: dict[Row, list[Column]] = {}
    for column in units:
        cells = [row.cells[column] for row in table.rows]
        homes.setdefault(next(i for i, c in enumerate(cells) if c and c.value), []).append(column)
    if len(homes) == len(table.rows):
        for stays in (True, False):
            chosen = [min(homes[i], key=lambda j: (j in basis) != stays) for i in sorted(homes)]
            yield _in_place(basis, chosen)


def role_of(result: Comparison, last: Comparison, later: Iterable[Comparison]) -> TableRole:
    """`result` and the `later` ones are all compared with the `last` step.

    "Half a step" is a pivot that is partly done, or a first try that the next table corrects.
    """
    before, basis = last.basis, result.basis
    for following in later:
        reached = following.basis
        is_next = len(reached - before) < 2 and following.state.signs == result.state.signs
        is_between = reached != before and _is_made_of(result, last, following)
        is_better = len(following.wrong) < len(result.wrong) and not following.is_hard_to_explain
        if is_next and is_better and (reached == basis or is_between):
            return "half a step"
        if not following.wrong and following.state.is_true and _is_made_of(result, last):
            return "half a step"
        if result.is_hard_to_explain and following.mistakes < 2:
            return "no step"
        if not is_next or (reached != basis != before and not result.is_hard_to_explain):
            break
    return "a step"


def _is_made_of(result: Comparison, *others: Comparison) -> bool:
    """Whether each of a table's rows is a multiple of a row of the others."""
    known = [row for each in others for row in (*each.table.rows, *each.table.objectives)]
    rows = (*result.table.rows, *result.table.objectives)
    return all(any(_is_multiple(row, other) for other in known) for row in rows)


def _is_multiple(row: LabelledRow, other: LabelledRow) -> bool:
    pairs = [(a.value, b.value) for a, b in zip(row.cells, other.cells) if a and b]
    if all(a == b for a, b in pairs):
        return True
    numbers = [(split(a)[1], split(b)[1]) for a, b in pairs]
    top, bottom = max(numbers, key=lambda pair: abs(pair[1]))
    places = max(cell.places for cell in row.cells if cell)
    margin = Rational(3, 10**places) if places > 1 else ZERO
    return bool(top and bottom) and all(abs(a - b * top / bottom) <= margin for a, b in numbers)
