"""Marking a whole solve: which of an answer's tables are to be marked, and how to read them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.marking.exercise import Exercise
from grader.marking.report import Blocks, Report, Shown
from grader.marking.review import missing
from grader.marking.steps.claims import Prose
from grader.marking.tableau.findings import (
    marked_table,
    table_as_read,
    unreadable_findings,
    unreadable_line,
)
from grader.marking.tableau.first_table import (
    FirstTableFit,
    alternative_layouts,
    fit_first_table,
    is_legible,
)
from grader.marking.tableau.other_conventions import (
    finding_weight,
    is_as_usual,
    other_conventions,
    style_notes,
    work_shows_convention,
)
from grader.marking.tableau.score import (
    Required,
    as_working,
    mark_first_table,
    mark_start,
    score_steps,
    score_unworked,
)
from grader.marking.tableau.steps import StepMarker
from grader.notation.blocks import Plot
from grader.notation.styles import DEFAULT_STYLE, Style
from grader.reading.answers.own_names import read_in_style
from grader.reading.answers.prose.pivots import is_only_a_pivot
from grader.reading.answers.prose.stated import Names
from grader.reading.answers.sheet import Answer
from grader.reading.answers.tables.raw_table import RawTable
from grader.reading.answers.unplaced import Unplaced, holds_data, unplaced_remarks
from grader.reading.answers.working import Working
from grader.simplex.methods import solve
from grader.simplex.problem import Problem
from grader.simplex.rules import rule_named
from grader.simplex.trace import Trace

MAX_FRESH_STARTS = 5

_CUT_SHORT = tr_later(
    "So much differs from what was expected that not every way to read the work was tried."
)
_INTEGER_ROWS = tr_later(
    "The tables are right if rows may be kept as multiples of themselves, as some courses teach. "
    "That has not been allowed here."
)
_STARTED_AGAIN = tr_later(
    "You started again at line {line}. The work that you left behind costs nothing."
)
_SCALING = ("pivot-row-not-divided", "row-scaled")


class _Marked(NamedTuple):
    marker: StepMarker
    report: Report

    @property
    def is_unsure(self) -> bool:
        """Whether other tables of the answer might be the ones that are meant to be marked."""
        is_partial = any(each.code in ("missing", "unreadable") for each in self.report.findings)
        return bool(is_partial or self.marker.running.misreading or self.marker.form.defects)


@dataclass(frozen=True)
class SolveMarker:
    """`style` is the one that was asked for, if any; `required`, the method that was."""

    exercise: Exercise
    style: Style | None
    required: Required | None = None

    @cached_property
    def key(self) -> Trace:
        exercise = self.exercise
        return solve(
            exercise.problem,
            method="dual" if self.required == "dual" else exercise.style.layout.noun,
            rule=exercise.model_rule,
            phase_one=exercise.phase_one,
            naming=exercise.style.naming,
        )

    def mark(self, answer: Answer, labels: Mapping[str, Sequence[str]]) -> Report:
        exercise, problem = self.exercise, self.exercise.problem
        try:
            working = read_in_style(answer.lines, problem, exercise.style)
        except InputError as error:
            refusal = unreadable_line(error.line, error.message, None)
            return score_unworked(exercise, self.key, Prose((), (), Names((), (), {})), [refusal])
        best: _Marked | None = None
        for raw_tables in _candidates(working, problem):
            marked = self._marked(working, raw_tables)
            is_fair_start = not (
                marked.marker.fit.skipped or marked.marker.running.credit_suspended
            )
            if best is None or (is_fair_start and marked.report.score > best.report.score):
                best = marked
            if not best.is_unsure:
                break
        return _reported(best, working, problem) if best else self._unworked(working)

    def first_fit(self, raw_tables: Sequence[RawTable]) -> tuple[int, FirstTableFit]:
        """The index of the table that the pivots start from, and how it fits the problem."""
        return fit_first_table(self.exercise.problem, raw_tables, self.exercise.rubric, self.style)

    def _unworked(self, working: Working) -> Report:
        prose = Prose(working.remarks, (), Names.usual(self.exercise.problem.variables))
        findings = [f for raw in working.tables for f in unreadable_findings(raw, 0)]
        lacking = missing(tr("No tableau or dictionary is shown."), 0)
        report = score_unworked(self.exercise, self.key, prose, findings or [lacking])
        tables = _unplaced([raw for form in working.forms for raw in form], working)
        return replace(report, unplaced=(*report.unplaced, *tables))

    def _marked(self, working: Working, raw_tables: Sequence[RawTable]) -> _Marked:
        """Mark the last try among the tables, under the conventions that find the fewest faults."""
        marked = self._last_try(working, raw_tables)
        first = marked.marker
        layouts = alternative_layouts(self.exercise.problem, first.fit)
        for layout in layouts if marked.report.findings else ():
            other = self._follow(first.working, first.raw_tables, layout)
            is_better = other.report.score > marked.report.score and not other.marker.abandoned
            if finding_weight(other.report) < finding_weight(marked.report) and is_better:
                marked = other
        settled = marked.marker
        for conventions in other_conventions(settled.conventions, marked.report):
            if conventions.search.is_spent:
                break
            fit = settled.fit.reread(conventions)
            other = self._last_try(settled.working, settled.raw_tables, fit)
            limit = finding_weight(marked.report) + is_as_usual(other.marker)
            if finding_weight(other.report) < limit and work_shows_convention(*other):
                marked = other
        (marker, report), reason = marked, ""
        if marker.fit.search_cut_short or marker.abandoned or marker.conventions.search.is_spent:
            reason = tr(_CUT_SHORT)
        elif self._keeps_integer_rows(marked):
            reason = tr(_INTEGER_ROWS)
        findings = (replace(f, review_reason=f.review_reason or reason) for f in report.findings)
        notes = [tr(_STARTED_AGAIN, line=span.stop) for span in marker.working.given_up[-1:]]
        if not (reason or notes):
            return marked
        return _Marked(
            marker, replace(report, findings=(*findings,), notes=(*notes, *report.notes))
        )

    def _keeps_integer_rows(self, marked: _Marked) -> bool:
        """Whether scaled rows are the student's method throughout, and their only fault."""
        marker, rubric = marked.marker, replace(self.exercise.rubric, integer_rows=True)
        if sum(each.cause in _SCALING for each in marked.report.findings) < 2:
            return False
        fit = marker.fit.reread(replace(marker.conventions, rubric=rubric))
        return not self._follow(marker.working, marker.raw_tables, fit).marker.running.findings

    def _last_try(
        self, working: Working, raw_tables: Sequence[RawTable], fit: FirstTableFit | None = None
    ) -> _Marked:
        """Follow the tables, and follow them afresh without each try that was given up."""
        signs = fit and fit.conventions
        for _ in range(MAX_FRESH_STARTS + 1):
            if fit is None:
                start, fit = self.first_fit(raw_tables)
                raw_tables = raw_tables[start:]
                if signs:
                    fit = fit.reread(replace(signs, form=fit.conventions.form))
            marked = self._follow(working, raw_tables, fit)
            if not (left := marked.marker.abandoned):
                break
            working = working.without(raw_tables[left.start], raw_tables[left.stop])
            raw_tables = [*raw_tables[: left.start], *raw_tables[left.stop :]]
            fit = fit if left.start else None
        return marked

    def _follow(
        self, working: Working, raw_tables: Sequence[RawTable], fit: FirstTableFit
    ) -> _Marked:
        marker = StepMarker(working, raw_tables, fit, rule_named(self.exercise.rule))
        mark_first_table(fit, marker.running)
        marker.follow()
        prose = prose_of(marker, self.exercise.problem)
        marker.close(is_concluded=prose.is_concluded)
        mark_start(marker, self.required, is_concluded=prose.is_concluded)
        return _Marked(marker, score_steps(marker, self.exercise, self.key, prose))


def _candidates(working: Working, problem: Problem) -> Iterator[Sequence[RawTable]]:
    """The runs of tables that may be the solve: all of a form, or those from a fresh start on."""
    for form in working.forms:
        legible = (k for k, raw in enumerate(form) if is_legible(raw, problem))
        yield from (form[start:] for start in islice(legible, 2))
        later = [k for k in legible if holds_data(form[k], problem)]
        yield from (form[start:] for start in later[: MAX_FRESH_STARTS - 1])


def prose_of(marker: StepMarker, problem: Problem) -> Prose:
    """The conclusion may use the student's own names for the problem's variables."""
    form, remarks = marker.form, marker.working.remarks
    pieces = form.substitution.pieces
    renamed = {
        own: piece.name
        for own, piece in zip(form.columns, pieces)
        if piece.name in problem.variables and own not in problem.variables
    }
    names = Names.usual(problem.variables, form.columns[len(pieces) :])
    end = marker.last_line
    closing = [line for line in remarks if line.number >= end]
    earlier = [line for line in remarks if line.number < end]
    style = marker.conventions.style
    names = names._replace(
        aliases={**names.aliases, **renamed}, objective=style.objective if style else ""
    )
    return Prose(closing, earlier, names, marker.working.forms[0][0].top)


def _reported(marked: _Marked, working: Working, problem: Problem) -> Report:
    """The report, with the work as it was read and the use that was made of every line."""
    marker, report = marked
    shown = [Shown(step, partial(_table, marker, step)) for step in range(len(marker.steps))]
    shown += report.shown
    if len(problem.variables) in (2, 3) and not marker.running.misreading:
        shown.append(Shown(None, partial(path_plot, marker, problem)))
    tables = [each.table.raw for each in marker.steps]
    used = {number for raw in tables for number in range(raw.top, raw.last_line + 1)}
    used |= {pivot.line for pivot in working.pivots} | report.used
    followed = {id(raw) for raw in marker.raw_tables}
    others = [raw for form in working.forms for raw in form if id(raw) not in followed]
    given_up = {number for span in marker.working.given_up for number in span}
    is_other = [d for d in others if d.line not in given_up and not holds_data(d, problem)]
    lacks = (each.lacks for each in report.findings if each.code == "missing")
    has_gaps = any(lack and lack.piece == "working" for lack in lacks)
    harmless = {*used, *given_up, *working.rough}
    remarks = (line for line in working.remarks if line.number not in harmless)
    rough = (line for line in working.remarks if has_gaps and line.number in working.rough)
    unplaced = (
        *(each for each in report.unplaced if not is_only_a_pivot(each.line.text)),
        *(u._replace(could_be=("working", "step")) for u in _unplaced(marker.unplaced, working)),
        *_unplaced(is_other, working),
        *unplaced_remarks(remarks, problem),
        *as_working(rough),
    )
    notes = (*style_notes(marker), *report.notes)
    return replace(report, notes=notes, shown=tuple(shown), used=frozenset(used), unplaced=unplaced)


def _unplaced(raw_tables: Sequence[RawTable], working: Working) -> list[Unplaced]:
    numbers = {row.line for raw in raw_tables for row in raw.all_rows}
    if not numbers:
        return []
    return as_working(line for line in working.lines if line.number in numbers and line.text)


def _table(marker: StepMarker, step: int) -> Blocks:
    result, misreading = marker.steps[step], marker.running.misreading
    style = marker.conventions.style or DEFAULT_STYLE
    if misreading and step >= misreading.step:
        return (table_as_read(result.table, style, {}),)
    return (marked_table(result, style, marker.pivots.get(step)),)


def path_plot(marker: StepMarker, problem: Problem) -> Blocks:
    points = (each.state.own[2].point for each in marker.steps)
    return (Plot(problem, tuple(map(marker.form.substitution.point, points)), level_line=False),)
