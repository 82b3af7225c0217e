"""The part of an answer that is a whole solve, in tableaux or dictionaries."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from grader.errors import InputError
from grader.marking.conclusion import CONCLUSION_ENTRIES, model_conclusion
from grader.marking.exercise import Entry, Exercise
from grader.marking.pivoting.comparison import Reading
from grader.marking.pivoting.journey import Journey
from grader.marking.pivoting.opening import Opening, read_opening
from grader.marking.pivoting.verdict import judge_start, unworked, verdict
from grader.marking.pivoting.wording import marked_table, unreadable, unreadable_findings
from grader.marking.report import Finding, Report, Shown
from grader.notation.blocks import Plot, prose
from grader.notation.conclusions import Conclusion, read_conclusion
from grader.notation.drafts import Draft
from grader.notation.echo import draft_table
from grader.notation.layout import state_table, table_text
from grader.notation.sheet import Answer
from grader.notation.styles import Style
from grader.notation.working import Working, read_working
from grader.simplex.matrices import ONE, Rational
from grader.simplex.methods import solve
from grader.simplex.rules import rule_named
from grader.simplex.standard import rows_with_bounds
from grader.simplex.trace import Trace

Required = Literal["two-phase", "big-m", "dual"]


@dataclass(frozen=True)
class PivotSequence:
    """`style` is the one that was asked for, if any; `required`, the method that was."""

    exercise: Exercise
    style: Style | None
    required: Required | None = None
    weight: Rational = ONE

    @cached_property
    def key(self) -> Trace:
        exercise = self.exercise
        return solve(
            exercise.problem,
            method="dual" if self.required == "dual" else exercise.style.layout,
            rule="dantzig" if exercise.rule in ("any", "random") else exercise.rule,
            phase_one=exercise.phase_one,
            naming=exercise.style.naming,
        )

    @property
    def entries(self) -> tuple[Entry, ...]:
        style, first = self.exercise.style, self.key.steps[0]
        real = first.state.columns[: len(first.state.columns) - len(first.system.artificials)]
        rows = tuple(name if name in real else "" for name in first.basis)
        noun = "dictionary" if style.layout == "dictionary" else "tableau"
        prompt = prose(f"Each {noun} in turn, with a blank line between them")
        return (
            Entry("working", prompt, "working", rows, real, example=example(style)),
            *CONCLUSION_ENTRIES,
        )

    def model(self) -> str:
        return "\n\n".join(
            [*trace_text(self.key, self.exercise.style), model_conclusion(self.key, self.exercise)]
        )

    def mark(self, answer: Answer, labels: Mapping[str, Sequence[str]]) -> Report:
        problem = self.exercise.problem
        try:
            working = read_working(answer.lines, problem.variables, len(rows_with_bounds(problem)))
        except InputError as error:
            claim = read_conclusion(answer.lines, len(answer.lines), problem.variables)
            return unworked(
                self.exercise, self.key, claim, [unreadable(error.line, error.message, None)]
            )
        start = next((i for i, draft in enumerate(working.drafts) if _is_legible(draft)), None)
        unread = [f for i, draft in enumerate(working.drafts[:start]) for f in _illegible(draft, i)]
        if start is None:
            claim = read_conclusion(answer.lines, working.last_line, problem.variables)
            return unworked(self.exercise, self.key, claim, unread or [_no_working(working, claim)])
        start, opening = self._opening(working, start)
        added = opening.reading.form.columns[len(opening.reading.form.substitution.pieces) :]
        claim = read_conclusion(answer.lines, working.last_line, (*problem.variables, *added))
        journey, report = self._follow(working, start, opening, claim, unread)
        for reading in _other_readings(journey, report, self.style):
            other = self._follow(working, start, opening.reread(reading), claim, unread)
            if _strain(other[1]) < _strain(report) and _is_fair(other[0]):
                journey, report = other
        notes = (*_style_notes(journey, self.style), *report.notes)
        return replace(
            report, notes=notes, shown=(*_shown(journey), *report.shown, *self._plot(journey))
        )

    def _opening(self, working: Working, start: int) -> tuple[int, Opening]:
        """The table that the method starts from. One before the artificials are added is a preface."""
        problem, rubric = self.exercise.problem, self.exercise.rubric
        opening = read_opening(problem, working.drafts[start], rubric, self.style)
        form, own = opening.reading.form, opening.first.position.own[2]
        is_stuck = form.method is None and (
            form.unwritten
            or not form.start.is_feasible()
            or any(row[j] < 0 for row, j in zip(own.rows, own.basis))
        )
        if (
            (is_stuck or form.defects)
            and start + 1 < len(working.drafts)
            and _is_legible(working.drafts[start + 1])
        ):
            second = read_opening(problem, working.drafts[start + 1], rubric, self.style)
            if (
                second.reading.form.method
                and not second.skipped
                and second.doubt < opening.doubt + 2
            ):
                return start + 1, second
        return start, opening

    def _follow(
        self,
        working: Working,
        start: int,
        opening: Opening,
        claim: Conclusion,
        unread: list[Finding],
    ) -> tuple[Journey, Report]:
        journey = Journey(working, opening, rule_named(self.exercise.rule), findings=list(unread))
        journey.follow(start, claim.status is not None)
        judge_start(journey, self.required, claim.status is not None)
        journey.findings.sort(key=lambda finding: finding.step or 0)
        return journey, verdict(journey, self.exercise, self.key, claim)

    def _plot(self, journey: Journey) -> Iterator[Shown]:
        if len(self.exercise.problem.variables) in (2, 3) and not journey.adrift:
            to_variables = journey.reading.form.substitution.point
            path = (to_variables(visit.result.position.own[2].point) for visit in journey.visits)
            yield Shown(None, (Plot(self.exercise.problem, tuple(path), level_line=False),))


def trace_text(trace: Trace, style: Style) -> Iterator[str]:
    """A trace as the paragraphs of an answer sheet."""
    for index, step in enumerate(trace.steps):
        if trace.steps[0].phase == 1 and (not index or trace.steps[index - 1].phase != step.phase):
            yield f"phase {step.phase}"
        yield table_text(state_table(step.tableau, style, step.system.costs))
        if step.pivot:
            yield f"enter {step.entering}, leave {step.leaving}"


def example(style: Style) -> str:
    """The layout of a step, on a problem that is nobody's."""
    from grader.simplex.problem import Problem

    sample = Problem.of("max", [3, 2], [([2, 1], "<=", 4), ([1, 3], "<=", 6)])
    first, pivot, *_ = trace_text(solve(sample, naming=style.naming), style)
    return f"{first}\n{pivot}"


def _is_legible(draft: Draft) -> bool:
    return draft.width > 1 and 2 * sum(bool(row.cells) for row in draft.rows) > len(draft.rows)


def _illegible(draft: Draft, step: int) -> list[Finding]:
    return unreadable_findings(draft, step) or [
        unreadable(draft.line, "it is not a whole table.", step)
    ]


def _no_working(working: Working, claim: Conclusion) -> Finding:
    """Lines that are neither tables nor a conclusion may be working that a person can read."""
    claimed = min(claim.lines.values(), default=0) if claim.status or claim.objective else None
    unknown = [line for line in working.remarks if claimed is None or line.number < claimed]
    if unknown:
        return unreadable(unknown[0].number, "no tableau or dictionary was found here.", None)
    return Finding("missing", *["No tableau or dictionary is shown."] * 2, step=0)


def _other_readings(journey: Journey, report: Report, style: Style | None) -> Iterator[Reading]:
    reading = journey.reading
    if any(cell.column == "rhs" for finding in report.findings for cell in finding.cells):
        yield replace(reading, flipped_corner=True)
    signs = {
        "entering-wrong-sign",
        "stopped-early",
        "unboundedness-missed",
        "sign-slip",
        "infeasibility-misread",
        "unbounded-column-not-improving",
    }
    if any(finding.cause in signs or finding.code == "missing" for finding in report.findings):
        yield from (replace(reading, reversed_phase=phase) for phase in reading.form.costs)


def _strain(report: Report) -> int:
    """How much a reading must blame on the student. Stopping for no reason is the least likely."""
    return sum(3 if f.code in ("conclusion", "missing") else 2 for f in report.findings)


def _is_fair(journey: Journey) -> bool:
    """Whether the work really bears out a reading other than the plain one."""
    reading = journey.reading
    results = [visit.result for visit in journey.visits]
    if reading.flipped_corner:
        if any(
            finding.cause == "corner-sign" and finding.code != "conclusion"
            for finding in journey.findings
        ):
            return False
        first = results[0]
        row, sign = first.page.objectives[0], next(iter(first.position.signs.values()))
        style = reading.style
        if style and (sign, -reading.corner_factor(first.page, row, sign)) == (
            style.entry_sign,
            style.corner_sign,
        ):
            return not first.page.draft.dictionary
        corners = {
            result.position.own[phase].objective
            for result in results
            for phase in result.position.signs
        }
        return not first.page.draft.dictionary and (
            len(corners - {0}) > 1 or (not style and sign > 0)
        )
    phase = reading.reversed_phase or 2
    first = next((result for result in results if phase in result.position.signs), results[0])
    usual = reading.usual_sign(first.page, first.page.objectives[0])
    is_whole_row = any(finding.cause == "objective-sign" for finding in journey.findings)
    return (
        not is_whole_row
        or first.position.signs.get(phase) == usual
        or (phase == 1 and len(results) > 1)
    )


def _style_notes(journey: Journey, style: Style | None) -> Iterator[str]:
    first = journey.opening.first
    page = first.page
    if journey.visits[0].step and not journey.findings:
        yield "The first table was read as a preface; marking starts at the one with artificial variables."
    if style is None or journey.adrift:
        return
    is_dictionary = style.layout == "dictionary"
    same = page.draft.dictionary == is_dictionary and page.objective_on_top == (
        style.objective_row == "top"
    )
    if same and not is_dictionary:
        same = (
            page.rhs_on_left == (style.rhs == "left")
            and first.position.signs.get(2, style.entry_sign) == style.entry_sign
        )
        same &= journey.reading.flipped_corner == (
            style.entry_sign == style.corner_sign and not style.cost_rows
        )
    if not same:
        yield f"The work is not laid out in the course's style ({style.preset}); it was read in its own."


def _shown(journey: Journey) -> Iterator[Shown]:
    visits = {visit.step: visit for visit in journey.visits}
    for step, draft in enumerate(journey.working.drafts):
        if visit := visits.get(step):
            yield Shown(step, (marked_table(visit.result, visit.pivot),))
        elif draft.width > 1:
            keys = draft.columns or [""] * draft.width
            yield Shown(step, (draft_table(draft, keys, (), {}),))
