"""A comparison, put into words: findings, and the student's table with its wrong cells marked."""

from collections.abc import Iterable, Sequence
from typing import Literal

from grader.marking.phrases import counted, divided, operand, said
from grader.marking.pivoting.comparison import Comparison, Wrong
from grader.marking.pivoting.slips import Slip
from grader.marking.report import Code, Finding, WrongCell
from grader.notation.blocks import Table
from grader.notation.drafts import RHS_COLUMN, Z_COLUMN, Draft
from grader.notation.echo import LABEL_COLUMN, draft_table
from grader.simplex.matrices import Column, Row

_CELLS_EXPLAINED = 4
_COLUMN_NAMES = {RHS_COLUMN: "rhs", Z_COLUMN: "z"}


def cell_findings(
    cells: Iterable[Wrong], step: int, is_setup: bool, dictionary: bool
) -> list[Finding]:
    """One finding for each cause, and one for all the cells that have none."""
    groups: dict[Slip | None, list[Wrong]] = {}
    for cell in cells:
        groups.setdefault(cell.slip, []).append(cell)
    return [_finding(slip, group, step, is_setup, dictionary) for slip, group in groups.items()]


def _finding(
    slip: Slip | None, cells: Sequence[Wrong], step: int, is_setup: bool, dictionary: bool
) -> Finding:
    sentences = [_sentence(cell, is_setup, dictionary) for cell in cells[:_CELLS_EXPLAINED]]
    if more := len(cells[_CELLS_EXPLAINED:]):
        sentences.append(f"The same goes for {counted(more, 'more cell')}.")
    rows = ", ".join(dict.fromkeys(cell.row for cell in cells))
    advice = "Compare it with the problem." if is_setup else "Work it out again."
    hint = f"Look at row {rows}. {slip.hint if slip else advice}"
    sets_up = (
        slip and slip.cause in ("objective-sign", "not-priced-out") and cells[0].is_new_objective
    )
    code: Code = "setup" if is_setup or sets_up else "arithmetic"
    wrong = tuple(
        WrongCell(
            cell.row, _COLUMN_NAMES.get(cell.key, cell.key), str(cell.written), str(cell.expected)
        )
        for cell in cells
    )
    message = " ".join([*sentences, slip.hint] if slip else sentences)
    return Finding(code, message, hint, slip and slip.cause, step, wrong, cells[0].source.line)


def _sentence(cell: Wrong, is_setup: bool, dictionary: bool) -> str:
    column = f"column {_COLUMN_NAMES.get(cell.key, cell.key)}"
    if dictionary:
        column = "constant" if cell.key == RHS_COLUMN else f"coefficient of {cell.key}"
    right = f"{'the problem gives' if is_setup else 'this should be'} {said(cell.expected)}"
    if cell.working is not None:
        old, sign, factor, lead = cell.working
        if sign == "÷":
            right = f"{divided(old, factor)} = {said(cell.expected)}"
        elif factor and lead:
            right = f"{said(old)} {sign} {operand(factor)}·{operand(lead)} = {said(cell.expected)}"
        else:
            right = f"this pivot leaves it at {said(cell.expected)}"
    return f"Row {cell.row}, {column}: {right}, but you wrote {said(cell.written)}."


def label_finding(labels: Sequence[tuple[str, str, int]], step: int, stale: bool) -> Finding:
    """`labels` holds what was written, what is right, and the line."""
    hint = "Each row is labelled by its basic variable; the entering variable takes the pivot row."
    sentences = [f"The row labelled {written} belongs to {right}." for written, right, _ in labels]
    cells = tuple(WrongCell(right, "basis", written, right) for written, right, _ in labels)
    cause = "label-not-changed" if stale else "copying"
    code: Code = "arithmetic" if step else "setup"
    return Finding(code, " ".join([*sentences, hint]), hint, cause, step, cells, labels[0][2])


def unreadable_findings(draft: Draft, step: int) -> list[Finding]:
    findings = []
    for row in draft.all_rows:
        faults = (
            [row.fault] if row.fault else [cell.fault for cell in row.cells if cell.number is None]
        )
        if faults:
            findings.append(unreadable(row.line, faults[0], step))
    return findings


def unreadable(line: int | None, why: str, step: int | None) -> Finding:
    message = f"{f'Line {line}' if line else 'This'} could not be read: {why}"
    return Finding("unreadable", message, message, step=step, line=line)


def marked_table(result: Comparison, pivot: tuple[Row, Column] | None = None) -> Table:
    page = result.page
    marks: dict[tuple[int, str], Literal["pivot", "wrong"]] = {}
    if pivot and (row := result.rows[pivot[0]]):
        marks[id(row.source), page.columns[pivot[1]]] = "pivot"
    marks |= {(id(cell.source), cell.key): "wrong" for cell in result.wrong}
    marks |= {(id(row.source), LABEL_COLUMN): "wrong" for row, _ in result.mislabelled}
    return draft_table(page.draft, page.keys, [row.source for row in page.objectives], marks)
