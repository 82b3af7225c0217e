"""Condensed tableaux whose labels were not swapped, or were swapped on one side only.

Such a table's numbers stand under the wrong names, so it is read by position: as the table before
it, with one row's label and one column's exchanged.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.marking.tableau.compare import Comparison
from grader.marking.tableau.layout.conventions import TableConventions
from grader.marking.tableau.layout.labelled_table import later_labelling
from grader.marking.tableau.pivots.moves import next_step
from grader.notation.layouts import Layout
from grader.reading.answers.tables.raw_table import RawTable
from grader.simplex.bigm import split
from grader.simplex.matrices import Column, Row


def with_labels_swapped(
    conventions: TableConventions,
    last: Comparison,
    raw: RawTable,
    as_labelled: Comparison,
    named: Sequence[tuple[Row, Column]],
) -> Comparison:
    """The step that `raw` is by position, if that explains it better than its own labels do."""
    before = last.table
    if before.layout is not Layout.CONDENSED:
        return as_labelled
    is_alike = (len(raw.rows), raw.width) == (len(before.raw.rows), len(before.keys))
    if not is_alike or not (as_labelled.wrong or as_labelled.mislabelled):
        return as_labelled
    best = as_labelled
    for swapped in (*_completed(last, raw), *_swaps(last, raw, named)):
        if table := later_labelling(swapped, before, before.columns, ()):
            result = next_step(conventions, last.state, table)
            if _faults(result) < _faults(best) and not result.is_hard_to_explain:
                # Labels that were left out, and not miswritten, are no mistake.
                pairs = zip(raw.rows, swapped.rows)
                is_stale = raw.header_line is not None and raw.columns != swapped.columns
                is_stale |= any(old.label not in ("", new.label) for old, new in pairs)
                best = replace(result, is_unswapped=is_stale)
    return best


def _faults(result: Comparison) -> int:
    return len(result.wrong) + len(result.mislabelled)


def _completed(last: Comparison, raw: RawTable) -> Iterator[RawTable]:
    """If one name labels both a row and a column, `raw` with the missing name in either place."""
    labels = [row.label for row in raw.rows]
    twice = set(labels) & set(raw.columns)
    missing = {*last.table.keys, *last.state.own[2].basic_names} - {*labels, *raw.columns}
    if len(twice) == len(missing) == 1:
        old, new = twice.pop(), missing.pop()
        yield replace(raw, columns=tuple(new if key == old else key for key in raw.columns))
        rows = (row._replace(label=new) if row.label == old else row for row in raw.rows)
        yield replace(raw, rows=tuple(rows))


def _swaps(
    last: Comparison, raw: RawTable, named: Sequence[tuple[Row, Column]]
) -> Iterator[RawTable]:
    """`raw` relabelled for each pivot that was named, or that a label or a reciprocal points to."""
    before, own = last.table, last.state.own[2]
    labels = [row.label for row in before.raw.rows]
    for index, row in enumerate(last.rows):
        if row is None:
            continue
        place = before.raw.rows.index(row.source)
        for k, (key, cell) in enumerate(zip(before.keys, raw.rows[place].cells)):
            if key not in own.columns or not (pivot := own.rows[index][own.columns.index(key)]):
                continue
            is_shown = raw.rows[place].label == key or labels[place] in raw.columns[k : k + 1]
            is_inverted = cell.number and split(cell.number.value)[1] * pivot == 1
            if is_shown or is_inverted or (index, own.columns.index(key)) in named:
                new = [*labels[:place], key, *labels[place + 1 :]]
                yield replace(
                    raw,
                    columns=(*before.keys[:k], labels[place], *before.keys[k + 1 :]),
                    rows=tuple(each._replace(label=name) for each, name in zip(raw.rows, new)),
                    rhs_unnamed=False,
                )
