"""From a student's journey to their marks: how it started, how far it got, how it ended."""

from collections.abc import Iterator
from dataclasses import replace

from grader.marking.conclusion import Ending, mark_conclusion
from grader.marking.exercise import Exercise
from grader.marking.phrases import said
from grader.marking.pivoting.journey import Journey
from grader.marking.pivoting.legality import phases_in_play
from grader.marking.progress import pivots_to_finish
from grader.marking.report import Credit, Finding, Report
from grader.notation.conclusions import Conclusion
from grader.simplex.matrices import ONE, ZERO, Rational
from grader.simplex.tableau import Tableau
from grader.simplex.trace import Trace

_METHODS = {
    "two-phase": "the two-phase method",
    "big-m": "the big-M method",
    "dual": "the dual simplex method",
}


def judge_start(journey: Journey, required: str | None, is_concluded: bool) -> None:
    """Charge a start that the method cannot be run from, or that is not the one asked for."""
    form, first, step = journey.reading.form, journey.opening.first, journey.visits[0].step
    if journey.adrift and len(journey.visits) == 1:
        return
    if skipped := journey.opening.skipped:
        found_a_start = (
            form.artificials and not form.method == "big-m" and 1 not in first.position.signs
        )
        if (
            not found_a_start
            or required
            or _ending(journey, 0).status
            or not journey.opening.reading.form.start.rhs
            or not _has_equalities(journey)
        ):
            message = "The first table is missing: the work starts at a later basis."
            if not any(
                finding.code == "unreadable" and finding.step == 0 for finding in journey.findings
            ):
                journey.findings.insert(0, Finding("missing", message, message, step=0))
            journey.setup = ZERO
            journey.tally.pivots += skipped == 1 and not journey.adrift
            journey.tally.owed += skipped * (skipped > 1)
            return
    has_moved = (
        is_concluded or len({frozenset(v.result.position.basis) for v in journey.visits}) > 1
    )
    if has_moved and (finding := _infeasible_start(journey, step)):
        journey.lose_setup(finding)
        return
    used = "dual" if journey.is_dual else "big-m" if form.method == "big-m" else "two-phase"
    if required and used != required and (journey.is_dual or form.method) and not form.defects:
        message = f"The exercise asks for {_METHODS[required]}, but this is {_METHODS[used]}."
        journey.lose_setup(Finding("setup", message, message, "other-method", step), ONE)


def _has_equalities(journey: Journey) -> bool:
    form = journey.reading.form
    return len(form.columns) - len(form.artificials) - len(form.substitution.pieces) < len(
        form.start.rhs
    )


def _infeasible_start(journey: Journey, step: int) -> Finding | None:
    form = journey.reading.form
    if form.method == "auxiliary" or (form.method and form.start.is_feasible()) or journey.is_dual:
        return None
    positions = [visit.result.position for visit in journey.visits]
    start = next((p for p in positions if not set(p.basis) & set(form.unwritten)), None)
    hint = "The simplex method needs a feasible basis to start from: phase one finds one."
    if start is None:
        message = f"A row has no basic variable, so the start is not a basic solution. {hint}"
        return Finding("setup", message, hint, "infeasible-start", step)
    own, truth = start.own[2], start.truth.get(2)
    values = [value * row[j] for value, row, j in zip(own.rhs, own.rows, own.basis)]
    row = next((i for i, value in enumerate(values) if value < 0), None)
    if row is None or truth is None or truth.is_feasible() or form.method:
        return None
    why = (
        f"The first basis has {own.basic_names[row]} = {said(values[row])}, so it is not feasible."
    )
    pivot = journey.visits[0].pivot
    if pivot and own.rhs[pivot[0]] < 0 and own.rows[pivot[0]][pivot[1]] < 0 and own.improving():
        hint = "The dual simplex method needs a start in which no variable improves the objective."
        message = f"{why} {own.columns[own.improving()[0]]} improves the objective there. {hint}"
        return Finding("setup", message, hint, "not-dual-feasible", step)
    return Finding("setup", f"{why} {hint}", hint, "infeasible-start", step)


def _ending(journey: Journey, index: int = -1, *, truly: bool = False) -> Ending:
    form, visit = journey.reading.form, journey.visits[index]
    position = visit.result.position
    phase = (
        phases_in_play(form, position)[0] if 2 in position.signs or 1 not in position.signs else 1
    )
    tableau = (position.truth if truly and position.truth else position.own)[phase]
    sign = position.signs.get(phase, 1)
    has_slipped = not (truly or journey.is_dual or journey.tally.wrong_choices or position.is_true)
    return Ending(
        tableau, form.substitution, visit.step, sign, form.artificials, phase == 2, has_slipped
    )


def verdict(journey: Journey, exercise: Exercise, key: Trace, claim: Conclusion) -> Report:
    """The marks out of the rubric's shares."""
    tally, shares, needed = journey.tally, exercise.rubric.shares, key.pivots
    own, truth = _ending(journey), _ending(journey, truly=True)
    is_cut_off = journey.visits[-1].step < len(journey.working.drafts) - 1
    is_stuck = not own.state.is_feasible() and not own.improving and not journey.is_dual
    is_over = bool(
        own.status or truth.status or (claim.status and (is_stuck or own.shows(claim.status)))
    )
    tally.owed = max(tally.owed, _owed(journey, key, truth, is_over))
    carried = ZERO if journey.adrift else tally.completion(needed)
    ending = mark_conclusion(exercise, key, claim, None if is_cut_off else own, carried)
    findings = [*journey.findings, *_closing_findings(journey, ending, is_over or is_cut_off)]
    notes = [*journey.notes, *ending.notes, *_closing_notes(journey, is_over)]
    earned = (journey.setup, tally.share(needed), ending.score)
    if journey.adrift and not tally.pivots:
        earned = (journey.setup, ZERO, ending.score)
    names = ("set-up", "pivots", "conclusion")
    credits = (
        Credit(name, part * share, share) for name, part, share in zip(names, earned, shares)
    )
    return Report(
        tuple(credits),
        tuple(findings),
        tuple(dict.fromkeys(notes)),
        ending.shown,
        tuple(journey.doubts),
    )


def _owed(journey: Journey, key: Trace, truth: Ending, is_over: bool) -> int:
    """How many pivots the real problem needs that the work does not show."""
    tally, form, position = journey.tally, journey.reading.form, journey.last.position
    shortfall = max(0, key.pivots - tally.pivots)
    if journey.adrift:
        return max(1, shortfall)
    is_sound = (
        bool(position.truth) and not form.defects and (truth.state.is_feasible() or journey.is_dual)
    )
    left = shortfall
    if is_sound and truth.status:
        left = 0
    elif is_sound:
        left = pivots_to_finish(_real_part(truth), journey.rule, max(1, key.pivots))
        if not truth.finished_phase_one:
            left += sum(step.phase == 2 and step.pivot is not None for step in key.steps)
    left = min(left, shortfall) if is_over else max(1, left)
    if shortfall and (tally.wrong_choices or tally.owed):
        # An illegal pivot may jump ahead, but not past the shortest legal path.
        first = key.steps[0].state
        shortest = (
            key.pivots if key.phase_one else pivots_to_finish(first, journey.rule, key.pivots)
        )
        left = max(left, shortest - tally.pivots)
    return left


def _real_part(ending: Ending) -> Tableau:
    tableau = ending.state.tableau
    kept = [
        j for j in range(len(tableau.columns)) if j in tableau.basis or j not in ending.artificials
    ]
    return tableau.with_columns(kept)


def _closing_findings(journey: Journey, ending: Report, is_over: bool) -> Iterator[Finding]:
    position, step = journey.last.position, journey.visits[-1].step
    is_spoilt = not position.is_true or not (position.own[2].is_feasible() or journey.is_dual)
    origin = next((f.step for f in journey.findings if f.code != "unreadable" and is_spoilt), None)
    findings = [
        replace(f, follows=origin) if f.code == "conclusion" else f for f in ending.findings
    ]
    if not is_over and not journey.adrift and all(f.code != "conclusion" for f in findings):
        message = f"The working stops at step {step}, before the method has ended."
        yield Finding("missing", message, message, step=step)
        findings = [finding for finding in findings if finding.code != "missing"]
    yield from findings


def _closing_notes(journey: Journey, is_over: bool) -> Iterator[str]:
    slips = [
        f.step for f in journey.findings if f.code in ("setup", "arithmetic") and f.step is not None
    ]
    if not slips or journey.adrift:
        return
    if any(visit.step > slips[0] and not visit.result.position.is_true for visit in journey.visits):
        yield (
            f"The mistake in step {slips[0]} changes the numbers after it. Those steps were marked "
            "from your own numbers, so it costs only once."
        )
    if is_over and journey.tally.owed:
        yield "Your numbers end the method early. The pivots that the real problem still needs earn nothing."


def unworked(exercise: Exercise, key: Trace, claim: Conclusion, findings: list[Finding]) -> Report:
    """The marks for an answer with no table that could be read: the conclusion's share at most."""
    ending, shares = mark_conclusion(exercise, key, claim, None, ZERO), exercise.rubric.shares
    zero: Rational = ZERO
    credits = (
        Credit("set-up", zero, shares.setup),
        Credit("pivots", zero, shares.pivots),
        Credit("conclusion", ending.score * shares.conclusion, shares.conclusion),
    )
    return Report(credits, (*findings, *ending.findings), ending.notes, ending.shown)
