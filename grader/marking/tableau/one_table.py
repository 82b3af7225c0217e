"""The part of an answer that is the tableau or the dictionary of one basis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.marking.exercise import Entry, Exercise
from grader.marking.fields.field import FieldAnswers, FieldPart, Verdict
from grader.marking.report import ROUNDING_NOTE
from grader.marking.tableau.compare import Comparison, compare
from grader.marking.tableau.findings import (
    cell_findings,
    label_finding,
    marked_table,
    unreadable_findings,
)
from grader.marking.tableau.layout.conventions import TableConventions, flips_corner, formulation
from grader.marking.tableau.layout.labelled_table import (
    LabelledTable,
    first_labellings,
    later_labelling,
)
from grader.marking.tableau.state import TableauState
from grader.notation.blocks import prose
from grader.notation.layouts import Layout
from grader.notation.styles import Style
from grader.notation.tables import state_table, table_text
from grader.reading.answers.cues import numbered_lines
from grader.reading.answers.own_names import read_in_style
from grader.reading.answers.tables.raw_table import RawTable
from grader.simplex.matrices import ONE, ZERO, Column, Rational
from grader.simplex.standard_form import StandardForm
from grader.simplex.tableau import Tableau

Bases = Callable[[FieldAnswers], Sequence[Sequence[Column]]]


def table_part(
    exercise: Exercise, form: StandardForm, prompt: str, start: Tableau, key: Tableau, bases: Bases
) -> FieldPart[Tableau]:
    """The table that follows from `start` at any of the `bases`, which may depend on the work."""
    style = exercise.style
    rows = ("",) * len(key.basis)
    labels = tr_later("tableau"), "table", tr_later("dictionary")
    entry = Entry(
        style.layout.noun,
        prose(prompt),
        "tableau",
        rows,
        key.columns,
        style=style,
        other_labels=labels,
    )

    def judge(text: str, work: FieldAnswers) -> Verdict[Tableau]:
        tables = read_in_style(numbered_lines(text), form.problem, style, len(key.basis) + 1).tables
        results = _comparisons(exercise, form, start, bases(work), tables[-1]) if tables else ()
        best = min(results, key=lambda r: (_mistakes(r), len(r.wrong)), default=None)
        if best is None:
            tableau = tr_later("it is not a tableau of {rows} rows and an objective.")
            dictionary = tr_later("it is not a dictionary of {rows} rows and an objective.")
            raise InputError(style.layout.words(tableau, dictionary, rows=len(key.basis)))
        return _marks_for(best, start, style)

    return FieldPart(entry, table_text(state_table(key, style, form.system.costs)), judge)


def _comparisons(
    exercise: Exercise,
    form: StandardForm,
    start: Tableau,
    bases: Sequence[Sequence[Column]],
    raw: RawTable,
) -> Iterator[Comparison]:
    style = exercise.style
    plain = TableConventions(formulation(form.problem, start, None, ()), exercise.rubric, style)
    corners = [replace(plain, flipped_corner=True), plain] if flips_corner(style) else [plain]
    # One grid need not show whether it has a dictionary's signs, so the course's own are tried too.
    is_open = raw.layout.is_equations and raw.header_line and style.layout is Layout.CONDENSED
    raws = [raw, replace(raw, layout=Layout.TABLEAU)] if is_open else [raw]
    for table in (table for each in raws for table in labellings(each, form)):
        usual = plain.usual_sign(table, table.objectives[0])
        for sign in (usual, -usual):
            before = TableauState({2: start}, {2: start}, {2: sign})
            for after in filter(None, (before.after(plain.form, basis) for basis in bases)):
                yield from (compare(each, before, after, table) for each in corners)


def labellings(raw: RawTable, form: StandardForm) -> Iterator[LabelledTable]:
    """The table under the exercise's own names, and under the student's if they differ."""
    columns = form.system.columns
    shape = len(columns), len(form.system.rhs), 1
    if raw.width < 2:
        return
    for own in first_labellings(raw, form.problem.variables, form.substitution):
        for table in (later_labelling(raw, own, columns, ()), own):
            if table and (len(table.columns), len(table.rows), len(table.objectives)) == shape:
                yield table


def _mistakes(result: Comparison) -> int:
    return result.mistakes + bool(result.mislabelled)


def _marks_for(result: Comparison, start: Tableau, style: Style) -> Verdict[Tableau]:
    raw, own = result.table.raw, result.state.own[2]
    findings = unreadable_findings(raw, 1) + cell_findings(result.wrong, 1, False, raw.layout)
    if result.mislabelled:
        findings.append(label_finding(result.mislabelled, own.columns, 1, start.basis))
    # One mistake costs a quarter; a table with half of its worked cells wrong earns nothing.
    mistakes = _mistakes(result)
    loss = max(Rational(min(mistakes, 1), 4), Rational(2 * mistakes, result.worked_cells))
    share = max(ZERO, ONE - loss - result.table.unread_share)
    notes = (tr(ROUNDING_NOTE),) * result.rounded
    return Verdict(
        share, own if share else None, tuple(findings), notes, (marked_table(result, style),)
    )
