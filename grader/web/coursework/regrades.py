"""Marking a class again under a changed rubric: first as a preview, and then to store it."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from django.db import transaction

from grader.course.assignment import model
from grader.course.batches import Progress
from grader.course.grade.grading import NOT_MARKED
from grader.errors import InputError
from grader.marking.exercise import Exercise, Rubric
from grader.simplex.matrices import ZERO, Rational
from grader.web.coursework import marks, plans
from grader.web.coursework.permissions import StudentPermissions
from grader.web.coursework.work import SubmittedWork
from grader.web.models import Assignment, Marking, Person, Submission, Variant, plan_to_json

_RULE = (
    "Students already have their problems, so only the marking and the wording can change: "
    'points, shares, decimals, integer_rows, late, titles, text, and rule to "any". '
    "New problems can be added at the end."
)


class Difference(NamedTuple):
    variant: Variant
    before: Rational | None
    after: Rational | None
    points: Rational


def check_same_problems(old: model.Assignment, new: model.Assignment) -> None:
    def task(question: model.Question) -> model.Question:
        request = question.request and replace(question.request, rule="any")
        return replace(
            question,
            options=question.task_options,
            title="",
            text="",
            rubric=Rubric(),
            rule="any",
            request=request,
        )

    if old.seed != new.seed or len(old.questions) > len(new.questions):
        raise InputError(f"the seed has changed, or a problem is missing. {_RULE}")
    for before, after in zip(old.questions, new.questions):
        if task(before) != task(after) or after.rule not in (before.rule, "any"):
            raise after.refusal(f"it is no longer the same problem. {_RULE}")
    for added in new.questions[len(old.questions) :]:
        if new.parts_with(added)[0] in new.questions[: len(old.questions)]:
            raise added.refusal(f"a part cannot join a problem that is dealt. {_RULE}")


def differences(
    assignment: Assignment, plan: model.Assignment, progress: Progress
) -> Iterator[Difference]:
    """The marks that `plan` would change. Nothing is stored."""
    assignment = copy(assignment)
    assignment.stored_plan = plan_to_json(plan)
    variants = list(assignment.current_variants().select_related("member__person"))
    for done, variant in enumerate(variants, start=1):
        exercise = _restated(variant, plan)
        permissions = StudentPermissions.of(assignment, variant.member_id)
        after = _scaled_override(variant, exercise)
        if after is None and variant.score is not None:
            scores = {
                each: _marked_again(each, _restated(each.variant, plan))[0]
                for each in marks.stored_scores(variant, permissions)
            }
            if best := marks.counted(scores, permissions):
                after = marks.earned(best, scores[best], permissions)
        if after != variant.mark:
            yield Difference(variant, variant.mark, after, exercise.rubric.points)
        progress("Marking again", done, len(variants))


def apply(assignment: Assignment, plan: model.Assignment, by: Person, progress: Progress) -> None:
    """One variant at a time, so nobody is held up and an interrupted run can be repeated."""
    with transaction.atomic():
        assignment = Assignment.objects.select_for_update().get(pk=assignment.pk)
        check_same_problems(assignment.plan, plan)  # a problem may be newer than the preview
        plans.store(assignment, plan, by)
    assignment.changes.create(by=by, what="The marking was changed, and the class regraded")
    ids = list(assignment.variants.order_by("pk").values_list("pk", flat=True))
    for done, pk in enumerate(ids, start=1):
        with marks.locked(pk) as variant:
            before, exercise = variant.mark, _restated(variant, variant.assignment.plan)
            for submission in variant.submissions.select_related("marking").defer("content"):
                score, unread = _marked_again(submission, exercise)
                Marking.objects.filter(submission=submission).update(score=score, unread=unread)
            variant.override = _scaled_override(variant, exercise)
            variant.store(exercise)
            marks.settle(variant, by, "Regraded", before)
        progress("Marking again", done, len(ids))


def _marked_again(submission: Submission, exercise: Exercise) -> tuple[Rational, bool]:
    """The score, and whether it needs review. If the marker fails, the old percentage stays."""
    variant = submission.variant
    report = SubmittedWork.of(submission).report(variant, exercise)
    if any(credit.name == NOT_MARKED for credit in report.credits):
        return (submission.marking.score or ZERO) * exercise.rubric.points / variant.points, True
    return report.least_score, report.needs_review


def _restated(variant: Variant, plan: model.Assignment) -> Exercise:
    old = variant.exercise
    return plan.questions[variant.position].exercise(old.problem, old.kind_data)


def _scaled_override(variant: Variant, exercise: Exercise) -> Rational | None:
    """An override keeps its share of the problem's points."""
    return variant.override and variant.override * exercise.rubric.points / variant.points
