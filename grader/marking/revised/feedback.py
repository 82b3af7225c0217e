"""A student's iterations as they were read, and each wrong quantity in their own numbers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Literal

from grader.language import tr, tr_later, tr_plural
from grader.marking.exercise import NONE
from grader.marking.report import Code, Finding, Shown, WrongCell
from grader.marking.revised.compare import CheckedQuantity, at
from grader.marking.revised.interpretations import Interpretation
from grader.marking.revised.mark import MarkedField, MarkedIteration, checks_in
from grader.marking.revised.quantities import (
    COLUMN,
    ETA,
    ETA_INVERSE,
    INVERSE,
    MULTIPLIERS,
    RATIOS,
    REDUCED_COSTS,
    STEP,
    VALUES,
    Quantity,
)
from grader.marking.revised.state import RevisedState
from grader.marking.steps.ending import Misreading
from grader.notation.blocks import Block, Bracketed, Cell, Display, Math, Plot, Table
from grader.notation.numbers import NumberStyle, write_number
from grader.notation.phrases import divided, operand, said
from grader.notation.tables import math
from grader.reading.answers.revised import labels
from grader.simplex.bigm import Value
from grader.simplex.matrices import Rational, transposed
from grader.simplex.standard_form import StandardForm

_MOST_CELLS_EXPLAINED = 3
_THETA = "θ"


def shown_work(
    interpreted: Interpretation,
    form: StandardForm,
    numbers: NumberStyle,
    misreading: Misreading | None,
) -> list[Shown]:
    """No cell is marked wrong from the iteration of a possible `misreading` on."""
    unsure = misreading.step if misreading else inf
    steps = [each if each.step < unsure else _unmarked(each) for each in interpreted.steps]
    shown = [Shown(each.step, partial(_blocks, each, numbers)) for each in steps]
    if shown and not misreading and len(form.problem.variables) in (2, 3):
        states = [*(each.start for each in interpreted.steps), interpreted.states[0]]
        points = [form.substitution.point(state.point) for state in states]
        path = tuple(point for point, last in zip(points, [None, *points]) if point != last)
        shown.append(Shown(None, (Plot(form.problem, path, level_line=False),)))
    return shown


def _unmarked(marked: MarkedIteration) -> MarkedIteration:
    marks = [
        MarkedField(label, of_pivot, outcome._replace(wrong=()))
        for label, of_pivot, outcome in marked.marks
        if isinstance(outcome, CheckedQuantity)
    ]
    return replace(marked, marks=marks)


def _blocks(marked: MarkedIteration, numbers: NumberStyle) -> tuple[Block, ...]:
    """The fields before the pivot, at it and after it, so that each row of names is shown once."""
    at_pivot = [mark for mark in marked.marks if mark.of_pivot]
    return (
        *_group([mark for mark in marked.marks if not mark.of_pivot], numbers),
        *_choices(marked, at_pivot),
        *_group([m for m in at_pivot if m.field not in labels.OF_THE_BASIS], numbers),
        *_group([m for m in at_pivot if m.field in labels.OF_THE_BASIS], numbers),
    )


def _choices(marked: MarkedIteration, marks: Sequence[MarkedField]) -> list[Table]:
    names = {}
    if marked.entering >= 0:
        names[labels.ENTER] = marked.start.system.columns[marked.entering]
    if marked.row >= 0:
        names[labels.LEAVE] = marked.start.basic_names[marked.row]
    wrong = {mark.field for mark in marks if isinstance(mark.outcome, Finding)}
    rows = tuple(
        (Cell(tr(label)), Cell(Math(name), "wrong" if label in wrong else None))
        for label, name in names.items()
    )
    return [Table(rows, "ll", column_rules=(1,), header_columns=1)] if rows else []


def _group(marks: Sequence[MarkedField], numbers: NumberStyle) -> list[Block]:
    by_row, items = [], list[Math | Bracketed]()
    for checked in checks_in(marks):
        quantity, size = checked.claim.quantity, len(checked.state.basis)
        if quantity.is_matrix or quantity in (MULTIPLIERS, STEP):
            cells = [_cell(checked, index, numbers) for index in range(len(checked.expected))]
            rows = (tuple(cells[start : start + size]) for start in range(0, len(cells), size))
            name = {labels.ETA: "E", labels.RATIO: "θ"}.get(quantity.field, quantity.field)
            items += [Math(f"{',  ' if items else ''}{name} ="), Bracketed(tuple(rows))]
        else:
            by_row.append(checked)
    matrices: list[Block] = [Display(tuple(items))] if items else []
    tables = _tables(by_row, numbers)
    is_pricing = any(checked.claim.quantity is REDUCED_COSTS for checked in by_row)
    return [*matrices, *tables] if is_pricing else [*tables, *matrices]


def _tables(checks: Sequence[CheckedQuantity], numbers: NumberStyle) -> list[Table]:
    """Quantities that follow one another share a table if they are about the same variables."""
    tables: list[Table] = []
    for checked in checks:
        now, label = checked.state, checked.claim.quantity.field
        names = (*(() if label == labels.COSTS else now.basic_names), *now.system.columns)
        indices = sorted(checked.written)
        header = (Cell(), *(math(names[index]) for index in indices))
        title = math(label) if label in (labels.D, labels.VALUES) else Cell(tr(label))
        row = (title, *(_cell(checked, index, numbers) for index in indices))
        above = tables.pop().rows if tables and tables[-1].rows[0] == header else (header,)
        tables.append(Table((*above, row), "l" + "r" * len(indices), (1,), (1,), 1, 1))
    return tables


def _cell(checked: CheckedQuantity, index: int, numbers: NumberStyle) -> Cell:
    mark: Literal["wrong"] | None = "wrong" if index in checked.wrong else None
    if not (written := checked.written.get(index)):
        return Cell("–", mark)
    value = written.times(checked.claim.sign(index)).value
    return math(write_number(value, "decimals" if written.places else numbers), mark)


def finding_for(checked: CheckedQuantity, step: int, code: Code) -> Finding:
    quantity = checked.claim.quantity
    cells = tuple(_wrong_cell(checked, index) for index in checked.wrong)
    told = [_told(checked, *pair) for pair in zip(checked.wrong, cells)][:_MOST_CELLS_EXPLAINED]
    if (more := len(cells) - len(told)) > 0:
        told.append(
            tr_plural(
                "{count} more entry is wrong too.", "{count} more entries are wrong too.", more
            )
        )
    hint = f"{tr(quantity.check)} {tr(quantity.hint)}"
    if checked.diagnosis:
        told.append(hint := tr(checked.diagnosis.hint))
    line = checked.claim.statement.line
    return Finding(code, " ".join(told), hint, checked.cause, step, cells, line)


def _wrong_cell(checked: CheckedQuantity, index: int) -> WrongCell:
    def text(value: Value | None) -> str:
        return NONE if value is None else str(value * checked.claim.sign(index))

    written, place = checked.written[index], _place(checked.claim.quantity, checked.state, index)
    return WrongCell(*place, text(written and written.value), text(at(checked.expected, index)))


def _place(quantity: Quantity, now: RevisedState, index: int) -> tuple[str, str]:
    names = (*now.basic_names, *now.system.columns)
    if quantity.is_matrix:
        row, column = divmod(index, len(now.basis))
        return names[row], f"{quantity.field} column {column + 1}"
    if quantity is MULTIPLIERS:
        return quantity.field, str(index + 1)
    if quantity is REDUCED_COSTS:
        return quantity.field, now.system.columns[index]
    return (quantity.field, "minimum") if quantity is STEP else (names[index], quantity.field)


def _told(checked: CheckedQuantity, index: int, cell: WrongCell) -> str:
    quantity, now = checked.claim.quantity, checked.state
    row, column = divmod(index, max(len(now.basis), 1))
    place, computation = _EXPLANATIONS[quantity]
    where = tr(place, row=cell.row, column=cell.column, number=column + 1)
    right, written = (_number(text) for text in (cell.expected, cell.written))
    working = computation(now, index) if index < len(checked.expected) else ""
    if working and checked.claim.sign(index) < 0:
        working = f"−({working})"
    words, name = tr_later("{right}, but you wrote {written}."), ""
    if at(checked.expected, index) is None:
        words = tr_later(
            "there is none, as d has no positive entry there, but you wrote {written}."
        )
    elif quantity is ETA and column == now.row:
        words = tr_later("entry {number} of d = {right}, but you wrote {written}.")
    elif working == _THETA:
        words = tr_later("the minimum ratio = {right}, but you wrote {written}.")
    elif working in ("", right):
        words = tr_later("it is {right}, but you wrote {written}.")
    else:
        right = f"{working} = {right}"
        if quantity is STEP and now.can_pivot:
            words = tr_later("{name} leaves, so {right}, but you wrote {written}.")
            name = now.basic_names[now.row]
    return f"{where}: {tr(words, right=right, written=written, number=row + 1, name=name)}"


def _number(text: str) -> str:
    return tr(NONE) if text == NONE else text.replace("-", "−")


def _products(left: Iterable[Rational], right: Iterable[Rational]) -> str:
    return " + ".join(f"{operand(a)}·{operand(b)}" for a, b in zip(left, right))


def _reduced_cost(now: RevisedState, column: int) -> str:
    return f"{said(now.costs[column])} − ({_products(now.multipliers, now.system.column(column))})"


def _ratio(now: RevisedState, row: int) -> str:
    return divided(now.values[row], now.column[row])


def _minimum(now: RevisedState, _: int) -> str:
    if now.can_pivot:
        return _ratio(now, now.row)
    rows = [row for row, entry in enumerate(now.column) if entry > 0]
    return f"min({', '.join(_ratio(now, row) for row in rows)})"


def _eta_inverse_entry(now: RevisedState, index: int) -> str:
    row, column = divmod(index, len(now.basis))
    if column != now.row or not now.can_pivot:
        return ""
    return divided(Rational(1) if row == column else -now.column[row], now.column[now.row])


def _inverse_entry(now: RevisedState, index: int) -> str:
    row, column = divmod(index, len(now.basis))
    if now.inverse or not now.before or not now.before.update:
        return ""
    return _products(now.before.update[row], transposed(now.before.inverse)[column])


def _value(now: RevisedState, row: int) -> str:
    before = now.before
    if now.values or before is None or before.step is None:
        return ""
    if row == before.row:
        return _THETA
    return f"{said(before.values[row])} − {operand(before.step)}·{operand(before.column[row])}"


_IN_ETA = tr_later("The eta matrix, row {row}, column {number}")
# Translators: each of these is the place of a wrong number, before a colon and what is wrong.
_EXPLANATIONS: dict[Quantity, tuple[str, Callable[[RevisedState, int], str]]] = {
    MULTIPLIERS: (
        tr_later("Entry {column} of y"),
        lambda now, i: _products(now.basic_costs, transposed(now.inverse)[i]),
    ),
    REDUCED_COSTS: (tr_later("The reduced cost of {column}"), _reduced_cost),
    COLUMN: (
        tr_later("Row {row} of d"),
        lambda now, i: _products(now.inverse[i], now.original_column),
    ),
    RATIOS: (tr_later("The ratio for {row}"), _ratio),
    STEP: (tr_later("The minimum ratio"), _minimum),
    ETA: (_IN_ETA, lambda now, index: ""),
    ETA_INVERSE: (_IN_ETA, _eta_inverse_entry),
    INVERSE: (tr_later("B⁻¹, row {row}, column {number}"), _inverse_entry),
    VALUES: (tr_later("The value of {row}"), _value),
}
