"""Follow-through from a student's formulation to the later parts of the same problem."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from grader.errors import InputError
from grader.language import tr
from grader.marking.exercise import WRITTEN, Exercise
from grader.marking.fields.field import FieldAnswers, FieldPart, Verdict
from grader.marking.fields.programs import ComparedProgram
from grader.marking.kinds import kind_named
from grader.marking.marker import in_english, labels_of, mark, pose
from grader.marking.report import Report
from grader.marking.review import unreadable, with_unconfirmed
from grader.reading.answers.sheet import Answer
from grader.simplex.duality import has_only_signs
from grader.simplex.equivalence.differences import rows_of
from grader.simplex.equivalence.renaming import Counterpart, translated
from grader.simplex.geometry import primitive
from grader.simplex.methods import solve
from grader.simplex.problem import NON_NEGATIVE, Constraint, Problem

# The kinds that can be set on an LP that is not printed, each with those keys of its data that
# come from solving the LP. They are worked out again for a student's own LP.
AFTER_FORMULATE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("tableau", "dictionary", "two-phase", "big-m", "dual-simplex"), ()),
    **dict.fromkeys(("standard-form", "geometry", "all-optima", WRITTEN), ()),
    "duality": ("optimum", "prices"),
    **dict.fromkeys(("revised", "sensitivity", "reoptimize", "parametric"), ("basis",)),
}


def follows_formulation(exercise: Exercise) -> bool:
    return bool(exercise.link and exercise.link.is_formulated and exercise.kind != WRITTEN)


def formulation_for(exercise: Exercise, exercises: Sequence[Exercise]) -> Exercise | None:
    """The part whose answer is the LP that `exercise` works on."""
    if not (link := exercise.link) or not follows_formulation(exercise):
        return None
    return next((e for e in exercises if e.link and e.link.problem == link.problem), None)


def mark_linked(
    exercise: Exercise, answer: Answer, formulation: Exercise, models: Sequence[Answer]
) -> Report:
    """The best mark against the true LP, and against the student's own in each of `models`."""
    places, answer = answer.unconfirmed, replace(answer, unconfirmed=())
    best = mark(exercise, answer)
    if not answer.is_blank and best.score < best.max_score:
        places += tuple(place for model in models for place in model.unconfirmed)
        as_read = [replace(model, unconfirmed=()) for model in models]
        best = _followed_through(best, exercise, answer, formulation, as_read)
    return with_unconfirmed(best, places)


def _followed_through(
    best: Report,
    exercise: Exercise,
    answer: Answer,
    formulation: Exercise,
    models: Sequence[Answer],
) -> Report:
    is_unread = is_refused = False
    for model in (each for each in models if not each.is_blank):
        verdict = _verdict(formulation, model)
        is_unread |= verdict.share < 1 and mark(formulation, model).needs_review
        owns = list(_own_exercises(exercise, verdict))
        is_refused |= verdict.share < 1 and not owns
        for own in owns:
            report = mark(own, answer)
            if _rank(report) > _rank(best):
                note = tr(
                    "This was marked from your own LP in part (a), so a slip there is not charged "
                    "again."
                )
                best = replace(report, notes=(*report.notes, *[note] * (verdict.share < 1)))
                is_refused = False
        if verdict.share < 1 and verdict.carried and not _same_names(exercise, verdict.carried):
            # The student may have mended the slip here, and kept their own names.
            names = _own_problem(verdict.carried).variables
            mended = replace(exercise, problem=replace(exercise.problem, variables=names))
            with suppress(InputError):
                best = max(best, mark(mended, answer), key=_rank)
    if best.score < best.max_score and is_unread:
        reason = tr(
            "This part may follow from your LP in part (a), which a person must read first."
        )
        return replace(best, findings=(unreadable(reason, None, None), *best.findings))
    if best.score < best.max_score and is_refused:
        note = tr(
            "This was marked against the true LP. Yours in part (a) is too far from it, or would "
            "change the work that this part asks for."
        )
        return replace(best, notes=(*best.notes, note))
    return best


def _rank(report: Report) -> tuple[object, ...]:
    return report.score, not report.needs_review


def _verdict(formulation: Exercise, model: Answer) -> Verdict[ComparedProgram]:
    task = pose(formulation)
    [part] = task.parts
    assert isinstance(part, FieldPart)
    return FieldAnswers.of(in_english(task, model), labels_of(task)).verdict(part)


def _own_problem(compared: ComparedProgram) -> Problem:
    """The student's LP, with its variables in the order of the true ones."""
    own, columns = compared.own.problem, [each.column for each in compared.renaming]
    back = tuple(Counterpart(columns.index(column)) for column in range(len(columns)))
    return translated(own, back, [own.variables[column] for column in columns])


def _same_names(exercise: Exercise, compared: ComparedProgram) -> bool:
    """An LP with more variables than the true one has no names to give it."""
    names = _own_problem(compared).variables
    return names == exercise.problem.variables or len(names) != len(exercise.problem.variables)


def _own_exercises(exercise: Exercise, verdict: Verdict[ComparedProgram]) -> Iterator[Exercise]:
    """The exercise on the student's LP, with the rows as written and in the order of the story."""
    if not verdict.carried or 2 * verdict.share <= 1:
        return
    own, true = _own_problem(verdict.carried), exercise.problem
    if len(own.variables) != len(true.variables):
        return
    if has_only_signs(true) and not has_only_signs(own):
        if any(lower is None or lower < 0 for lower, _ in own.bounds):
            return
        # Most kinds take a bound such as x1 <= 4 only as a row.
        signs = (NON_NEGATIVE,) * len(own.variables)
        own = replace(own, constraints=tuple(rows_of(own)), bounds=signs)
    for problem in dict.fromkeys([own, _in_order_of(true, own)]):
        with suppress(InputError):
            yield from _restated(exercise, problem, is_right=verdict.share == 1)


def _in_order_of(true: Problem, own: Problem) -> Problem:
    def likeness(pair: tuple[Constraint, Constraint]) -> int:
        one, other = ((*row.coefficients, row.rhs) for row in pair)
        same = sum(a == b for a, b in zip(one, other))
        return len(one) if any(one) and any(other) and primitive(one) == primitive(other) else same

    def place(row: Constraint) -> int:
        scores = [likeness((row, wanted)) for wanted in true.constraints]
        return scores.index(max(scores))

    return replace(own, constraints=tuple(sorted(own.constraints, key=place)))


def _restated(exercise: Exercise, problem: Problem, *, is_right: bool) -> Iterator[Exercise]:
    """Nothing, or `InputError`, if the exercise cannot fairly be set on this LP."""
    own, data, true = replace(exercise, problem=problem), exercise.kind_data, exercise.problem
    if exercise.kind == "standard-form" or (exercise.kind == "duality" and "optimum" not in data):
        yield own  # Rewriting an LP is the same work whatever its optimum.
        return
    has_every_row = len(problem.constraints) == len(true.constraints)
    if exercise.kind == "duality" and has_every_row:
        yield own  # The dual itself follows, even if its solution cannot.
    if not is_right and 2 * _pivots(problem) < _pivots(true):
        return
    if exercise.kind in ("reoptimize", "parametric") and not has_every_row:
        return
    asked_rows = [*data["rows"], data["changed"]] if exercise.kind == "sensitivity" else []
    if any(int(row) >= len(problem.constraints) for row in asked_rows):
        return
    options = {"ask": data["ask"]} if exercise.kind == "duality" else {}
    fresh = kind_named(exercise.kind).prepare(replace(own, link=None), options, Random(0))
    solved = {key: fresh[key] for key in AFTER_FORMULATE[exercise.kind]}
    yield replace(own, kind_data={**data, **solved})


def _pivots(problem: Problem) -> int:
    return len({step.basis for step in solve(problem).steps}) - 1
