"""Marking the conclusion: right if it is true, or if it follows from the student's work."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import get_args

from grader.language import cached_by_language, tr, tr_later
from grader.marking.exercise import Entry, Exercise, Listing
from grader.marking.report import ROUNDING_NOTE, Credit, Finding, Lack, Report, Shown, WrongCell
from grader.marking.review import missing, unreadable
from grader.marking.steps.claims import Conclusion, optimum_meant
from grader.marking.steps.ending import Ending, why_not_shown
from grader.marking.steps.mistakes import plain_mistake
from grader.notation.blocks import Cell, Math, Table, prose
from grader.notation.numbers import Written, write_number
from grader.notation.phrases import as_typed, listed, said
from grader.reading.answers.prose.claims import LABELS, Point
from grader.simplex.bigm import Value, split
from grader.simplex.certificates import other_optimum
from grader.simplex.matrices import ONE, ZERO, Rational, Vector, dot
from grader.simplex.problem import Status
from grader.simplex.tableau import State
from grader.simplex.trace import Trace

_THIRD = Rational(1, 3)
_WRONG_ROWS = plain_mistake(
    "values-from-wrong-rows",
    tr_later("Go by the rows' labels, not their order; a non-basic variable is 0."),
)
_CORNER = plain_mistake("corner-sign", tr_later("The corner may hold −z rather than z."))
_CLAIMED = {
    tr_later("optimal"): tr_later("You give an optimal solution."),
    tr_later("infeasible"): tr_later("You conclude that the problem is infeasible."),
    tr_later("unbounded"): tr_later("You conclude that the problem is unbounded."),
}
_REALLY = {
    "optimal": tr_later("But the problem has an optimal solution."),
    "infeasible": tr_later("But the problem is infeasible."),
    "unbounded": tr_later("But the problem is unbounded."),
}


@cached_by_language
def conclusion_entries(variables: tuple[str, ...]) -> tuple[Entry, ...]:
    def example(*values: str) -> str:
        return ", ".join(f"{name} = {value}" for name, value in zip(variables, values))

    value = prose(tr("If optimal: the value of the objective"))
    point = prose(tr("If optimal: the value of each variable"))
    ray = prose(tr("If unbounded, optionally: an improving direction"))
    each = Listing("values", tuple(variables))
    # Translators: these four labels stand before a colon on an answer sheet.
    return (
        Entry(tr_later("status"), prose(tr("The outcome")), "choice", choices=get_args(Status)),
        Entry(tr_later("objective"), value, "number"),
        Entry(tr_later("solution"), point, "text", example=example("2", "1/3"), listing=each),
        Entry(tr_later("ray"), ray, "text", example=example("1", "2"), listing=each),
    )


def model_conclusion(trace: Trace, exercise: Exercise) -> str:
    def pairs(values: Vector) -> str:
        numbers = (write_number(value, exercise.style.numbers) for value in values)
        return ", ".join(f"{name} = {n}" for name, n in zip(trace.problem.variables, numbers))

    lines = [f"status: {trace.status}"]
    if trace.objective is not None:
        lines.append(f"objective: {write_number(trace.objective, exercise.style.numbers)}")
        lines.append(f"solution: {pairs(trace.point)}")
    if trace.ray is not None:
        lines.append(f"ray: {pairs(trace.ray)}")
    return "\n".join(lines)


def mark_conclusion(
    exercise: Exercise, key: Trace, claim: Conclusion, own: Ending | None, carried: Rational
) -> Report:
    """Mark out of 1. What is right only by follow-through is worth `carried` of its marks.

    `carried` is how much of the real work was done, so that cutting it short gains nothing.
    """
    marker = _Marker(exercise, key, claim, own, carried)
    earned, step = marker.earned(), own.step if own else None
    findings = tuple(replace(finding, step=step) for finding in marker.findings)
    is_made = claim.status or claim.objective or claim.solution or claim.ray
    shown = (Shown(None, lambda: (marker.table(),)),) if is_made else ()
    credit, notes = Credit("conclusion", earned, ONE), tuple(dict.fromkeys(marker.notes))
    used, unplaced = frozenset(claim.used), tuple(claim.unplaced)
    return Report((credit,), findings, notes, shown, used=used, unplaced=unplaced)


@dataclass
class _Marker:
    exercise: Exercise
    key: Trace
    claim: Conclusion
    own: Ending | None
    carried: Rational
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    wrong: set[str] = field(default_factory=set)

    def earned(self) -> Rational:
        claim = self.claim
        for label, fault in claim.faults.items():
            message = tr('"{label}" could not be read: {reason}', label=tr(label), reason=fault)
            self.findings.append(unreadable(message, claim.lines[label], None))
        gave_values = claim.objective is not None or claim.solution is not None
        status = claim.status or ("optimal" if gave_values else None)
        if status is None:
            message = tr("There is no conclusion: say what the outcome is.")
            return ZERO if claim.faults else self.missing("status", message)
        is_true, follows = status == self.key.status, bool(self.own and self.own.shows(status))
        if status != "optimal":
            if not is_true and not follows:
                return self.wrong_status(status)
            ray_share = _THIRD if status == "unbounded" and not self.ray_is_right() else ZERO
            return (ONE - ray_share) * (ONE if is_true else self.carried)
        optimum = self.true_optimum() if is_true else None
        true_value = is_true and self.fits(claim.objective, self.key.objective)
        if not follows and optimum is None and not true_value:
            return self.wrong_status(status)
        if is_true:
            self.note_uniqueness()
        values = self.solution_marks(optimum, follows) + self.objective_marks(true_value, follows)
        status_marks = ONE if optimum is not None or true_value else self.carried
        return (status_marks * ("status" not in claim.faults) + values) * _THIRD

    def fits(self, written: Written | None, value: Value | None) -> bool:
        if written is None or value is None:
            return False
        fits = written.stands_for(value, self.exercise.rubric.decimals)
        if fits and not written.is_exactly(value):
            self.notes.append(tr(ROUNDING_NOTE))
        return fits

    def misfits(self, written: Point, values: Mapping[str, Rational]) -> list[str]:
        """The names with another value. A variable that is left out is taken to be 0."""
        variables = self.exercise.problem.variables
        names = [name for name in values if name in written or name in variables]
        return [n for n in names if not self.fits(written.get(n, Written(ZERO)), values[n])]

    def own_values(self, state: State | None = None) -> dict[str, Rational]:
        """The problem's variables and then the added ones, at the student's last step."""
        assert self.own is not None
        point, names = (state or self.own.state).point, self.exercise.problem.variables
        added = {name: x for name, x in zip(self.own.state.columns, point) if name not in names}
        return dict(zip(names, self.own.substitution.point(point))) | added

    def true_optimum(self) -> Vector | None:
        """The optimal solution that was claimed, if it is one. Any optimum is right."""
        written, decimals = self.claim.solution, self.exercise.rubric.decimals
        optimum = written and optimum_meant(written, self.key, self.own, decimals)
        if written and optimum:
            self.misfits(written, dict(zip(self.exercise.problem.variables, optimum)))
        return optimum or None

    def note_uniqueness(self) -> None:
        """Uniqueness was not asked for, so a false claim costs nothing."""
        is_unique = self.claim.is_unique
        if is_unique is not None and is_unique != (other_optimum(self.key) is None):
            one = tr("You call the optimum unique, but this problem has other optimal solutions.")
            many = tr(
                "You speak of several optima, but this problem has just one optimal solution."
            )
            self.notes.append(one if is_unique else many)

    def solution_marks(self, optimum: Vector | None, follows: bool) -> Rational:
        if (written := self.claim.solution) is None:
            message = tr("The conclusion does not give the value of each variable.")
            return self.missing("solution", message)
        values = self.own_values() if follows else self.key.solution
        names = self.misfits(written, values)
        if optimum is not None and not self.has_wrong_slack(written, names, optimum):
            return ONE
        labelled = self.own.as_labelled if follows and self.own else None
        if not names or (labelled and not self.misfits(written, self.own_values(labelled))):
            return self.carried
        given = {name: written.get(name, Written(ZERO)) for name in names}
        cells = [WrongCell("solution", n, str(given[n].value), str(values[n])) for n in names]
        cause, hint = None, tr("Each basic variable equals the right-hand side of its own row.")
        if follows and self.from_wrong_rows(written):
            cause, hint = _WRONG_ROWS.cause, f"{hint} {tr(_WRONG_ROWS.hint)}"
        words = tr_later("The optimum has {right}, but you wrote {written}.")
        if follows:
            words = tr_later("Your last step gives {right}, but you wrote {written}.")
        right = listed(f"{name} = {said(values[name])}" for name in names)
        message = tr(words, right=right, written=listed(map(as_typed, given.values())))
        self.report(names, f"{message} {hint}", hint, cause, cells)
        return ZERO

    def has_wrong_slack(self, written: Point, names: list[str], optimum: Vector) -> bool:
        """Whether the wrong `names` are all slacks, and one is wrong at `optimum` too."""
        problem = self.exercise.problem
        gaps = [abs(row.rhs - dot(row.coefficients, optimum)) for row in problem.constraints]
        slacks = [name for name in names if name not in problem.variables]
        return slacks == names and any(
            not any(self.fits(written[name], gap) for gap in (*gaps, ZERO)) for name in slacks
        )

    def from_wrong_rows(self, written: Point) -> bool:
        assert self.own is not None
        available = list(self.own.state.rhs)
        for value in (each.value for each in written.values() if each.value):
            if value not in available:
                return False
            available.remove(split(value)[1])
        return len(available) < len(self.own.state.rhs)

    def objective_marks(self, is_true: bool, follows: bool) -> Rational:
        written, problem = self.claim.objective, self.exercise.problem
        if written is None:
            message = tr("The conclusion does not give the value of the objective.")
            return self.missing("objective", message)
        if is_true:
            return ONE
        expected = self.own.state.objective if follows and self.own else self.key.objective or ZERO
        points = [self.own.substitution.point(self.own.state.point)] if follows and self.own else []
        if follows and self.claim.solution:
            points.append(self.vector(self.claim.solution))
        if any(self.fits(written, v) for v in (expected, *map(problem.objective_at, points))):
            return self.carried
        cause, hint = None, tr("Put your solution into the objective to check its value.")
        if self.fits(written, -expected):
            cause, hint = _CORNER.cause, f"{tr(_CORNER.hint)} {hint}"
        words = tr_later("The objective is {right}, but you wrote {written}.")
        message = tr(words, right=said(expected), written=as_typed(written))
        cell = WrongCell("objective", "value", str(written.value), str(expected))
        self.report(["objective"], f"{message} {hint}", hint, cause, [cell])
        return ZERO

    def ray_is_right(self) -> bool:
        """A ray need not be given, but one that is given must be a ray."""
        written, problem = self.claim.ray, self.exercise.problem
        if written is None:
            return "ray" not in self.claim.faults
        own, typed = self.own, self.vector(written)
        rays = [own.substitution.direction(own.state.direction(j)) for j in own.rays] if own else []
        misfits = (self.misfits(written, dict(zip(problem.variables, ray))) for ray in rays)
        if problem.is_improving_ray(typed) or not all(misfits):
            return True
        hint = tr("Along a ray the objective improves, and every constraint stays satisfied.")
        told = [tr("({ray}) is not an improving ray.", ray=", ".join(map(said, typed))), hint]
        if example := next(iter(rays), self.key.ray):
            told.append(tr("One is ({ray}).", ray=", ".join(map(said, example))))
        self.report(["ray"], " ".join(told), hint, None, [])
        return False

    def vector(self, written: Point) -> Vector:
        values = {name: split(each.value)[1] for name, each in written.items()}
        return tuple(values.get(name, ZERO) for name in self.exercise.problem.variables)

    def wrong_status(self, status: Status) -> Rational:
        cause, hint = None, tr("Show the working that leads to your conclusion.")
        if self.own:
            known, why = why_not_shown(self.own, status)
            cause, hint = known.cause, tr(known.hint)
        elif status == self.key.status:
            why = tr("But that is not the optimum.")
        else:
            why = tr(_REALLY[self.key.status])
        self.report(["status"], f"{tr(_CLAIMED[status])} {why} {hint}", hint, cause, [])
        return ZERO

    def missing(self, label: str, message: str) -> Rational:
        if label not in self.claim.faults:
            self.findings.append(missing(message, None, Lack("conclusion")))
        return ZERO

    def report(
        self, names: list[str], message: str, hint: str, cause: str | None, cells: list[WrongCell]
    ) -> None:
        label = names[0] if names[0] in LABELS else "solution"
        line, reasons = self.claim.lines.get(label), self.claim.review_reasons
        # A wrong outcome that was only implied rests on the value or the point.
        reason = reasons.get(label, "" if line else next(iter(reasons.values()), ""))
        self.wrong.update([] if reason else names)
        self.findings.append(
            Finding("conclusion", message, hint, cause, None, (*cells,), line, review_reason=reason)
        )

    def table(self) -> Table:
        def row(label: str, name: str, content: str | Math) -> tuple[Cell, ...]:
            return Cell(tr(label)), Cell(content, "wrong" if name in self.wrong else None)

        claim, rows = self.claim, []
        if claim.status:
            rows.append(row("status", "status", tr(claim.status)))
        if claim.objective:
            rows.append(row("objective", "objective", Math(str(claim.objective.value))))
        for index, (name, written) in enumerate((claim.solution or {}).items()):
            rows.append(row("" if index else "solution", name, Math(f"{name} = {written.value}")))
        if claim.ray:
            pairs = ", ".join(f"{name} = {written.value}" for name, written in claim.ray.items())
            rows.append(row("ray", "ray", Math(pairs)))
        return Table(tuple(rows), "ll", column_rules=(1,), header_columns=1)
