"""The findings on a student's tables: their words, the cells they mark, and what they cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from grader.language import tr, tr_later, tr_plural
from grader.marking.report import ROUNDING_NOTE, Code, Finding, WrongCell
from grader.marking.review import unreadable
from grader.marking.steps.ending import Misreading
from grader.marking.steps.mistakes import plain_mistake
from grader.marking.steps.score import PivotTally, arithmetic_loss
from grader.marking.tableau.compare import Comparison
from grader.marking.tableau.layout.labelled_table import LabelledRow, LabelledTable
from grader.marking.tableau.mistakes import ROUNDING
from grader.marking.tableau.rows import COST_COLUMN, WrongEntry
from grader.notation.blocks import Cell, Math, Table
from grader.notation.layouts import Layout
from grader.notation.numbers import Written, signed_term, write_number
from grader.notation.phrases import as_typed, divided, joined, operand, said
from grader.notation.styles import Style
from grader.notation.tables import headings, math
from grader.reading.answers.tables.raw_table import (
    BLANK,
    RHS_COLUMN,
    Z_COLUMN,
    RawRow,
    RawTable,
    Typed,
)
from grader.simplex.matrices import ONE, ZERO, Column, Rational, Row

DOES_NOT_FOLLOW = tr_later(
    "The table at line {line} does not follow from the work before it, so it may have been misread."
)
NOT_MATCHED = tr_later(
    "The table at line {line} could not be matched with this problem, so it may have been misread."
)
GATHERED = tr_later(
    "The table at line {line} was put together from several places, so it may have been misread."
)

_CELLS_EXPLAINED = 4
_COLUMN_NAMES = {RHS_COLUMN: "rhs", Z_COLUMN: "z"}
_OLD_LABEL = plain_mistake(
    "label-not-changed",
    tr_later(
        "Each row is labelled by its basic variable; the entering variable takes the pivot row."
    ),
)
_UNSWAPPED = plain_mistake(
    "labels-not-swapped",
    tr_later("In a condensed tableau, the labels of the pivot's row and column change places."),
)
LABEL_COLUMN = "basis"

CellMark = Literal["pivot", "wrong"]
# By the id() of a row, since two rows may be equal, and by its column's key.
Marks = Mapping[tuple[int, str], CellMark]


def cell_findings(
    cells: Sequence[WrongEntry], step: int, is_setup: bool, layout: Layout
) -> list[Finding]:
    """One finding for each cause, and one for all the cells that have none."""
    slips = dict.fromkeys(cell.slip for cell in cells)
    return [_finding([c for c in cells if c.slip == s], step, is_setup, layout) for s in slips]


def _finding(cells: list[WrongEntry], step: int, is_setup: bool, layout: Layout) -> Finding:
    sentences = [_sentence(cell, layout) for cell in cells[:_CELLS_EXPLAINED]]
    if more := len(cells[_CELLS_EXPLAINED:]):
        sentences.append(
            tr_plural(
                "The same goes for {count} more cell.",
                "The same goes for {count} more cells.",
                more,
            )
        )
    where = tr("Look at row {rows}.", rows=", ".join(dict.fromkeys(cell.row for cell in cells)))
    advice = tr("Compare it with the problem.") if is_setup else tr("Work it out again.")
    if slip := cells[0].slip:
        sentences.append(advice := tr(slip.hint))
    sets_up = slip and slip.cause in ("objective-sign", "not-priced-out")
    code: Code = "setup" if is_setup or sets_up else "arithmetic"
    wrong = tuple(
        WrongCell(
            cell.row, _COLUMN_NAMES.get(cell.key, cell.key), str(cell.written), str(cell.expected)
        )
        for cell in cells
    )
    message, hint = " ".join(sentences), f"{where} {advice}"
    return Finding(code, message, hint, slip and slip.cause, step, wrong, cells[0].source.line)


def _sentence(cell: WrongEntry, layout: Layout) -> str:
    # Translators: the place of a wrong cell, before a colon and what is wrong with it.
    column = tr_later("Row {row}, column {name}"), tr_later("Row {row}, coefficient of {name}")
    rhs = tr_later("Row {row}, column rhs"), tr_later("Row {row}, constant")
    name = _COLUMN_NAMES.get(cell.key, cell.key)
    where = layout.words(*(rhs if cell.key == RHS_COLUMN else column), row=cell.row, name=name)
    words, right = tr_later("this should be {right}, but you wrote {written}."), said(cell.expected)
    if cell.working is not None:
        old, sign, factor, lead = cell.working
        words = tr_later("{right}, but you wrote {written}.")
        if sign == "÷":
            right = f"{divided(old, factor)} = {right}"
        elif factor and lead:
            right = f"{said(old)} {sign} {operand(factor)}·{operand(lead)} = {right}"
        else:
            words = tr_later("this pivot leaves it at {right}, but you wrote {written}.")
    written = as_typed(Written(cell.written, cell.places))
    return f"{where}: {tr(words, right=right, written=written)}"


def label_finding(
    rows: list[tuple[LabelledRow, Column]],
    names: Sequence[str],
    step: int,
    old_basis: Sequence[Column],
) -> Finding:
    """`rows` pairs each mislabelled row with its right basic variable."""
    hint = tr(_OLD_LABEL.hint)
    cells = tuple(WrongCell(names[j], "basis", row.source.label, names[j]) for row, j in rows)
    words = tr_later("The row labelled {written} belongs to {right}.")
    sentences = [tr(words, written=cell.written, right=cell.expected) for cell in cells]
    cause = _OLD_LABEL.cause if all(row.basic in old_basis for row, _ in rows) else "copying"
    code: Code = "arithmetic" if old_basis else "setup"
    line = rows[0][0].source.line
    return Finding(code, " ".join([*sentences, hint]), hint, cause, step, cells, line)


def unreadable_findings(raw: RawTable, step: int | None) -> list[Finding]:
    return [unreadable_line(row.line, row.faults[0], step) for row in raw.all_rows if row.faults]


def unplaced_findings(raw: RawTable, step: int | None) -> list[Finding]:
    why = tr("the table that starts here does not have the rows and columns of the one before.")
    return unreadable_findings(raw, step) or [unreadable_line(raw.line, why, step)]


def unreadable_line(line: int | None, why: str, step: int | None) -> Finding:
    with_line = tr_later("Line {line} could not be read: {reason}")
    words = with_line if line else tr_later("This could not be read: {reason}")
    return unreadable(tr(words, line=line, reason=why), line, step)


def marked_table(
    result: Comparison, style: Style, pivot: tuple[Row, Column] | None = None
) -> Table:
    table = result.table
    marks: dict[tuple[int, str], CellMark] = {}
    if pivot and (row := result.rows[pivot[0]]):
        marks[id(row.source), table.columns[pivot[1]]] = "pivot"
    marks |= {(id(cell.source), cell.key): "wrong" for cell in result.wrong}
    marks |= {(id(row.source), LABEL_COLUMN): "wrong" for row, _ in result.mislabelled}
    return table_as_read(table, style, marks)


def table_as_read(table: LabelledTable, style: Style, marks: Marks) -> Table:
    raw, keys, rows = table.raw, table.keys, [*table.raw.rows]
    objectives = [row.source for row in table.objectives]
    if raw.totals is not None:
        rows.insert(rows.index(objectives[0]) if objectives else len(rows), raw.totals)
    footers = {id(row) for row in (*objectives, raw.totals)}
    is_footer = [id(row) in footers for row in rows]
    rules = [i for i in range(1, len(rows)) if is_footer[i] != is_footer[i - 1]]
    if raw.layout.is_equations:
        lines = tuple(_equation(row, keys, marks) for row in rows)
        return Table(lines, "rcr" + "cr" * (len(keys) - 1), tuple(rules), equations=True)
    has_costs = any(row.basic_cost for row in rows)

    def line(row: RawRow) -> tuple[Cell, ...]:
        cost = [_cell(row.basic_cost or BLANK, marks.get((id(row), COST_COLUMN)))] * has_costs
        cells = row.cells or [Typed("?", None)] * len(keys)
        body = [_cell(cell, marks.get((id(row), key))) for key, cell in zip(keys, cells)]
        return (*cost, _label(row, marks), *body)

    basis, values = headings(style)
    names: dict[str, str | Math] = {RHS_COLUMN: values, Z_COLUMN: Math(style.objective)}
    lead = (*[Cell(Math(COST_COLUMN))] * has_costs, Cell(basis))
    head = [line(raw.costs)] if raw.costs else []
    head.append((*lead, *(Cell(names.get(key, Math(key))) for key in keys)))
    edges = [j for j in range(1, len(keys)) if keys[j] in names or keys[j - 1] in names]
    return Table(
        (*head, *map(line, rows)),
        "c" * len(lead) + "r" * len(keys),
        tuple(len(head) + i for i in (0, *rules)),
        tuple(len(lead) + j for j in (0, *edges)),
        len(head),
        len(lead),
    )


def _label(row: RawRow, marks: Marks) -> Cell:
    spelt = {"cj": "c_j", "zj": "Z_j", "cj-zj": "C_j - Z_j", "zj-cj": "Z_j - C_j"}
    return math(spelt.get(row.label.lower(), row.label), marks.get((id(row), LABEL_COLUMN)))


def _cell(cell: Typed, mark: CellMark | None) -> Cell:
    if (number := cell.number) is None:
        return Cell("?", mark)
    text = write_number(number.value, "decimals" if number.places else "fractions")
    return math(text if cell.text else "", mark)


def _equation(row: RawRow, keys: Sequence[str], marks: Marks) -> tuple[Cell, ...]:
    cells = [_label(row, marks), math("=")]
    for key, cell in zip(keys, row.cells or [Typed("?", None), *[BLANK] * (len(keys) - 1)]):
        mark, number = marks.get((id(row), key)), cell.number
        if key == RHS_COLUMN:
            cells.append(_cell(cell, mark))
        elif number is not None and (number.value or mark):
            sign, size = signed_term(
                number.value, key, "decimals" if number.places else "fractions"
            )
            cells += [math(sign), math(size, mark)]
        else:
            cells += [math("")] * 2
    return tuple(cells)


@dataclass
class RunningScore(PivotTally):
    """`setup` is the part of the set-up's marks that is left."""

    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    misreading: Misreading | None = None
    setup: Rational = ONE
    _wrong_labels: set[Column | None] = field(default_factory=set)

    def charge(self, findings: list[Finding], loss: Rational, *, is_setup: bool) -> None:
        """`loss` is a share of the set-up, or of one step's arithmetic."""
        self.findings += findings
        if is_setup:
            self.setup = max(ZERO, self.setup - loss)
        else:
            self.count(loss=loss)

    def charge_choices(self, findings: list[Finding]) -> None:
        self.findings += findings
        self.count(wrong_choices=len(findings))

    def charge_table(
        self, result: Comparison, step: int, earlier: Comparison | None, others: list[Finding]
    ) -> None:
        """Charge a table's cells and labels, and the `others` that were found wrong with it."""
        raw, is_setup = result.table.raw, earlier is None
        if result.is_exact and not others and not result.is_unswapped:
            self._wrong_labels = set()
            return
        others = [*others, *self._labels(result, step, earlier)]
        cells = cell_findings(result.wrong, step, is_setup, raw.layout)
        # Working with rounded numbers is one habit, not a mistake in each step.
        is_known = any(each.cause == ROUNDING.cause for each in self.findings)
        new = [each for each in cells if not is_known or each.cause != ROUNDING.cause]
        mistakes = result.mistakes + len(others) + len(new) - len(cells)
        loss = arithmetic_loss(mistakes) + result.table.unread_share
        self.charge([*unreadable_findings(raw, step), *others, *new], loss, is_setup=is_setup)
        if result.is_hard_to_explain:
            self.may_be_misread(step, raw.line)
        if result.rounded:
            self.notes.append(tr(ROUNDING_NOTE))

    def may_be_misread(self, step: int, line: int, why: str = DOES_NOT_FOLLOW) -> None:
        """Record the first table that may have been misread."""
        reason = tr(why if step else NOT_MATCHED, line=line)
        self.misreading = self.misreading or Misreading(step, line, reason)

    def _labels(self, result: Comparison, step: int, earlier: Comparison | None) -> list[Finding]:
        """A wrong label is charged when it first appears, and may then be copied on."""
        if result.is_unswapped:
            hint, cause, line = tr(_UNSWAPPED.hint), _UNSWAPPED.cause, result.table.raw.line
            is_known = any(each.cause == cause for each in self.findings)
            message = joined(hint, tr("The table is shown with its labels put right."))
            return [] if is_known else [Finding("arithmetic", message, hint, cause, step, (), line)]
        fresh = [(row, j) for row, j in result.mislabelled if row.basic not in self._wrong_labels]
        old_basis = earlier.state.basis if earlier else ()
        if self._wrong_labels and all(row.basic in old_basis for row, _ in fresh):
            fresh = []  # Never changing the labels is one habit, not a mistake in each step.
        self._wrong_labels = {row.basic for row, _ in result.mislabelled}
        return [label_finding(fresh, result.table.columns, step, old_basis)] if fresh else []
