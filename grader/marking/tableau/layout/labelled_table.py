"""A raw table with its columns matched to variables, and its objective rows picked out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from grader.notation.layouts import Layout
from grader.notation.numbers import Written
from grader.reading.answers.cues import by_number, is_named_after, is_typed_as, names_after
from grader.reading.answers.tables.raw_table import (
    BLANK,
    RHS_COLUMN,
    Z_COLUMN,
    RawRow,
    RawTable,
    names_objective,
)
from grader.reading.syntax.names import find_name, in_order, name_key
from grader.simplex.matrices import ONE, ZERO, Column, Rational
from grader.simplex.standard_form import Substitution, fresh

_NOT_VARIABLES = (RHS_COLUMN, Z_COLUMN)


class LabelledRow(NamedTuple):
    """A row over all of the work's columns and then the right-hand side, in a tableau's signs.

    A cell is None where nothing is known: it could not be read, or need not be written.
    """

    source: RawRow
    basic: Column | None
    cells: tuple[Written | None, ...]
    strays: tuple[tuple[str, Written], ...] = ()  # terms in variables that do not exist


@dataclass(frozen=True)
class LabelledTable:
    """`keys` says what each column of the table is: one of `columns`, RHS_COLUMN or Z_COLUMN.

    `layout` is the raw table's, unless its labels show it to be condensed.
    """

    raw: RawTable
    keys: tuple[str, ...]
    columns: tuple[str, ...]
    rows: tuple[LabelledRow, ...]
    objectives: tuple[LabelledRow, ...]
    layout: Layout

    @property
    def objective_on_top(self) -> bool:
        return any(row.source is self.raw.rows[0] for row in self.objectives)

    @property
    def rhs_on_left(self) -> bool:
        return next(key for key in self.keys if key != Z_COLUMN) == RHS_COLUMN

    @cached_property
    def unread_share(self) -> Rational:
        """What cannot be read is not wrong, but earns nothing until a person has looked."""
        rows = self.raw.all_rows
        read = len([cell for row in rows for cell in row.cells if cell.number is not None])
        cells = len(rows) * len(self.keys)
        return Rational(cells - read, cells)

    def spread(self, row: RawRow) -> tuple[Written | None, ...]:
        """The cells of a c_j or Z_j row, in the order of `columns`; None where blank."""
        cells = {key: cell.number for key, cell in zip(self.keys, row.cells) if cell is not BLANK}
        return tuple(cells.get(key) for key in (*self.columns, RHS_COLUMN))


def first_labellings(
    raw: RawTable, variables: Sequence[str], split: Substitution
) -> Iterator[LabelledTable]:
    """Each way to arrange the first table, the most usual first."""
    pieces = [piece.name for piece in split.pieces]
    for objectives in _objective_choices(raw, variables):
        rows = [row for index, row in enumerate(raw.rows) if index not in objectives]
        for keys in _key_choices(raw, pieces, rows):
            names = _names(keys)
            names += [row.label for row in rows if _is_unlisted(row, keys, pieces, raw)]
            own = _piece_names(names, variables, split)
            added = by_number([name for name in dict.fromkeys(names) if name not in own])
            yield _labelled(raw, keys, (*own, *added), objectives, ())


def later_labelling(
    raw: RawTable, previous: LabelledTable, columns: tuple[str, ...], optional: Sequence[str]
) -> LabelledTable | None:
    """A raw table arranged like the one before it. The `optional` columns may have been dropped."""
    if (keys := _later_keys(raw, previous, columns, optional)) is None:
        return None
    labels = [row.label for row in raw.rows]
    known = {row.source.label for row in previous.objectives}
    objectives = [
        index
        for index, label in enumerate(labels)
        if label
        and label not in columns
        and (label in known or (names_objective(label) and not find_name(label, columns)))
    ]
    unlabelled = [index for index, label in enumerate(labels) if not label]
    if objectives and len(labels) - len(objectives) - len(unlabelled) == len(previous.rows):
        objectives = sorted([*objectives, *unlabelled])
    if not objectives:
        count = max(1, len(labels) - len(previous.rows))
        ends = _ends(len(labels), count)
        if count == 2 and previous.objective_on_top and len(previous.objectives) == 2:
            is_at_both_ends = previous.objectives[1].source is previous.raw.rows[-1]
            ends = [(0, len(labels) - 1)] if is_at_both_ends else ends
        objectives = list(ends[-1] if previous.objective_on_top else ends[0])
        objectives = [index for index in objectives if not find_name(labels[index], columns)]
    return _labelled(raw, keys, columns, objectives[:2], optional)


def _ends(height: int, count: int) -> list[tuple[int, ...]]:
    return [tuple(range(max(0, height - count), height)), tuple(range(min(count, height)))]


def _objective_choices(raw: RawTable, variables: Sequence[str]) -> list[tuple[int, ...]]:
    height, listed = len(raw.rows), (*variables, *raw.columns)
    named = tuple(
        index
        for index, row in enumerate(raw.rows)
        if row.label not in listed and names_objective(row.label)
    )
    by_place = [*_ends(height, 1), *_ends(height, 2), (0, height - 1)] if height > 1 else [(0,)]
    # A lower-case w or r may be a slack, so a label alone does not settle it.
    if len(named) == 1 and raw.rows[named[0]].label not in ("w", "r", "c"):
        pairs = (c for c in by_place if len(c) == 2 and named[0] in c)
        return [named, *(c for c in pairs if all(i in named or not raw.rows[i].label for i in c))]
    choices = [named] if 0 < len(named) <= 2 else []
    by_place = [c for c in by_place if not any(raw.rows[i].label in listed for i in c)]
    return list(dict.fromkeys([*choices, *by_place])) or [()]


def _key_choices(raw: RawTable, pieces: list[str], rows: list[RawRow]) -> Iterator[tuple[str, ...]]:
    if raw.columns:
        yield raw.columns
        if raw.rhs_unnamed:
            yield (RHS_COLUMN, *raw.columns[:-1])
        return
    width = raw.width
    empty = [
        j for j in range(width) if all(is_typed_as(row.cells[j], 0) for row in rows if row.cells)
    ]
    z_places = [None, *(j for j in empty if j in (0, 1, width - 2, width - 1))]
    for z, rhs, pieces_first in product(z_places, (-1, 0), (True, False)):
        places = [j for j in range(width) if j != z]
        keys = {places.pop(rhs): RHS_COLUMN}
        count = min(len(pieces), len(places))
        own = places[:count] if pieces_first else places[len(places) - count :]
        keys |= dict(zip(own, pieces))
        keys |= _extra_names([j for j in places if j not in own], pieces, rows)
        yield tuple(keys.get(j, Z_COLUMN) for j in range(width))


def _extra_names(places: list[int], pieces: list[str], rows: list[RawRow]) -> dict[int, str]:
    """Names for the added columns of a table with no header: its labels, or the next numbers."""
    names: dict[int, str] = {}
    for row in rows:
        if row.cells and row.label:
            ones = [j for j in places if is_typed_as(row.cells[j], 1) and j not in names]
            if ones and not find_name(row.label, [*pieces, *names.values()]):
                names[ones[-1]] = row.label
    for place, name in zip(places, names_after(pieces[-1])):
        names.setdefault(place, fresh(name, [*pieces, *names.values()]))
    return names


def _is_unlisted(row: RawRow, keys: Sequence[str], pieces: list[str], raw: RawTable) -> bool:
    """Whether a row's label is a basic variable that has no column, as in a condensed tableau."""
    if not row.label or find_name(row.label, keys):
        return False
    if not raw.layout.has_basic_columns or len(_names(keys)) <= len(pieces):
        return True
    known = (*pieces, *_NOT_VARIABLES)
    return not any(is_typed_as(cell, 1) and key not in known for key, cell in zip(keys, row.cells))


def _names(keys: Sequence[str]) -> list[str]:
    return [key for key in keys if key not in _NOT_VARIABLES]


def _piece_names(names: list[str], variables: Sequence[str], split: Substitution) -> list[str]:
    """What the student calls each piece: its own name, one that starts like it, or a spare one."""
    found = [find_name(piece.name, names) for piece in split.pieces]
    spare = [name for name in names if name not in found and name_key(name) != "x0"]
    renamed = not any(found)
    for index, piece in enumerate(split.pieces):
        variable = variables[piece.variable]
        if found[index] is None and piece.name != variable:
            found[index] = next((name for name in spare if is_named_after(name, variable)), None)
            spare = [name for name in spare if name != found[index]]
    for index, piece in enumerate(split.pieces):
        if found[index] is None and spare and (renamed or piece.name != variables[piece.variable]):
            found[index] = spare.pop(spare.index(in_order(spare)[0]))
    return [name or piece.name for name, piece in zip(found, split.pieces)]


def _later_keys(
    raw: RawTable, previous: LabelledTable, columns: Sequence[str], optional: Sequence[str]
) -> tuple[str, ...] | None:
    if not raw.columns:
        basic = {row.label for row in raw.rows} | {row.source.label for row in previous.rows}
        left = [name for name in optional if name in previous.keys]
        drops = [[], left, [name for name in left if name not in basic], *([name] for name in left)]
        fitting = (tuple(key for key in previous.keys if key not in drop) for drop in drops)
        return next((keys for keys in fitting if len(keys) == raw.width), None)
    if raw.columns == previous.keys == (*columns, RHS_COLUMN) and not raw.rhs_unnamed:
        return raw.columns
    keys = [key if key in _NOT_VARIABLES else find_name(key, columns) or key for key in raw.columns]
    if raw.rhs_unnamed and previous.rhs_on_left:
        keys = [RHS_COLUMN, *keys[:-1]]
    if not raw.layout.is_equations and len(keys) == len(previous.keys):
        # A mistyped heading is read as the one that it stands in place of.
        keys = [
            old
            if old not in keys and (new not in (*columns, RHS_COLUMN) or keys.count(new) > 1)
            else new
            for new, old in zip(keys, previous.keys)
        ]
    return tuple(keys)


def _labelled(
    raw: RawTable,
    keys: tuple[str, ...],
    columns: tuple[str, ...],
    objectives: Sequence[int],
    optional: Sequence[str],
) -> LabelledTable:
    labels = [
        find_name(row.label, columns) if row.label and index not in objectives else None
        for index, row in enumerate(raw.rows)
    ]
    dropped = [name for name in optional if name not in keys and name not in labels]
    places = {key: place for place, key in enumerate(keys)}
    order = [places.get(name) for name in (*columns, RHS_COLUMN)]
    unknown = [key for key in places if key not in columns and key not in _NOT_VARIABLES]
    blank, is_equations = BLANK.number, raw.layout.is_equations
    rows, tops = list[LabelledRow](), list[LabelledRow]()
    for index, source in enumerate(raw.rows):
        is_objective, label, typed = index in objectives, labels[index], source.cells
        basic = None if label is None else columns.index(label)
        cells: list[Written | None] = [None] * len(order)
        strays: tuple[tuple[str, Written], ...] = ()
        if typed:
            cells = [blank if place is None else typed[place][1] for place in order]
            cells = _as_equation(cells, basic, raw.layout, is_objective)
            for name in dropped:
                cells[columns.index(name)] = None
        if typed and unknown:
            terms = [(name, typed[places[name]].number) for name in unknown]
            strays = tuple((name, number) for name, number in terms if number and number.value)
        (tops if is_objective else rows).append(LabelledRow(source, basic, tuple(cells), strays))
    is_condensed = not is_equations and all(
        row.basic is not None and columns[row.basic] not in keys for row in rows
    )
    layout = Layout.CONDENSED if is_condensed and rows else raw.layout
    return LabelledTable(raw, keys, columns, tuple(rows), tuple(tops), layout)


def _as_equation(
    cells: list[Written | None], basic: Column | None, layout: Layout, is_objective: bool
) -> list[Written | None]:
    if layout.is_equations and not is_objective:
        cells = [cell and cell.times(layout.body_sign) for cell in cells[:-1]] + cells[-1:]
        if basic is not None:
            cells[basic] = Written((cells[basic] or Written(ZERO)).value + 1)
    elif basic is not None and cells[basic] is BLANK.number:
        cells[basic] = Written(ONE)
    elif is_objective and not layout.is_equations and cells[-1] is BLANK.number:
        cells[-1] = None
    return cells


def widened(table: LabelledTable, names: Sequence[str]) -> LabelledTable:
    """The table with further columns that it does not show."""
    if not names:
        return table

    def wider(row: LabelledRow) -> LabelledRow:
        return row._replace(cells=(*row.cells[:-1], *[None] * len(names), row.cells[-1]))

    rows, objectives = tuple(map(wider, table.rows)), tuple(map(wider, table.objectives))
    return replace(table, columns=(*table.columns, *names), rows=rows, objectives=objectives)
