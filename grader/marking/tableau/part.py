"""The parts of an answer that are written as tables: a whole solve, or the table of one basis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from grader.errors import InputError
from grader.language import cached_by_language, tr, tr_later
from grader.marking.exercise import Entry, Exercise, Start
from grader.marking.fields.field import FieldAnswers, FieldPart, Verdict
from grader.marking.report import ROUNDING_NOTE
from grader.marking.steps.conclusion import conclusion_entries, model_conclusion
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
from grader.marking.tableau.mark import SolveMarker
from grader.marking.tableau.state import TableauState
from grader.notation.blocks import prose
from grader.notation.layouts import Layout
from grader.notation.styles import Style
from grader.notation.tables import state_table, table_text
from grader.reading.answers.cues import numbered_lines
from grader.reading.answers.own_names import read_in_style
from grader.reading.answers.tables.raw_table import RawTable
from grader.simplex.matrices import ONE, ZERO, Column, Rational
from grader.simplex.methods import solve
from grader.simplex.problem import Problem
from grader.simplex.standard_form import PhaseOne, StandardForm
from grader.simplex.tableau import Tableau
from grader.simplex.trace import Trace

# Shows the layout on a blank sheet.
_SAMPLE = Problem.of("max", [3, 2], [([2, 1], "<=", 4), ([1, 3], "<=", 6)])
Bases = Callable[[FieldAnswers], Sequence[Sequence[Column]]]


@dataclass(frozen=True)
class PivotSequence(SolveMarker):
    weight: Rational = ONE

    @property
    def entries(self) -> tuple[Entry, ...]:
        style, columns = self.exercise.style, self.key.form.system.columns
        slacks = columns[len(self.key.form.substitution.pieces) :]
        rows = self._first_labels(slacks)
        words = style.layout.words(
            tr_later("Each tableau in turn, with a blank line between them"),
            tr_later("Each dictionary in turn, with a blank line between them"),
        )
        working = Entry(
            tr_later("working"),
            prose(words),
            "working",
            rows,
            columns,
            example=_example(style),
            style=style,
            start=Start(slacks, self._phase_ones(rows), self.exercise.rubric.integer_rows),
        )
        return (working, *conclusion_entries(self.exercise.problem.variables))

    def _first_labels(self, slacks: Sequence[str]) -> tuple[str, ...]:
        """A row that needs an artificial has no label, if the exercise says that some row does.

        Otherwise the gap would tell that phase one is needed, so the row has its slack's name.
        """
        system = self.key.form.system

        def slack(row: Sequence[Rational]) -> str:
            return next((n for n, a in zip(system.columns, row) if a and n in slacks), "")

        return tuple(
            name if name in system.columns else "" if self.required else slack(row)
            for name, row in zip(self.key.steps[0].basis, system.matrix)
        )

    def _phase_ones(self, labels: Sequence[str]) -> tuple[PhaseOne, ...]:
        if self.required == "dual":
            return ()
        if self.exercise.phase_one:
            return (self.exercise.phase_one,)
        return ("artificial",) if "" in labels else ("auxiliary", "artificial")

    def model(self) -> str:
        conclusion = model_conclusion(self.key, self.exercise)
        return "\n\n".join([*_paragraphs(self.key, self.exercise.style), conclusion])


@cached_by_language
def _example(style: Style) -> str:
    table, pivot, *_ = _paragraphs(solve(style.named(_SAMPLE), naming=style.naming), style)
    return f"{table}\n{pivot}"


def _paragraphs(trace: Trace, style: Style) -> Iterator[str]:
    """A trace as it is written on an answer sheet."""
    for index, step in enumerate(trace.steps):
        if trace.steps[0].phase == 1 and (not index or trace.steps[index - 1].phase != step.phase):
            yield f"phase {step.phase}"
        yield table_text(state_table(step.tableau, style, step.system.costs))
        if step.pivot:
            yield f"enter {step.entering}, leave {step.leaving}"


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
