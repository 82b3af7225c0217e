"""Trials: one of the staff doing an assignment as a student.

A trial is a copy of the assignment in a course of its own, whose only member is that person, as a
student. So the student's pages serve it unchanged, and no page of the real course can count it.
"""

import secrets
from collections.abc import Iterable

from django.db import transaction
from django.db.models import Model, ProtectedError, QuerySet

from grader.course.build.dealing import deal
from grader.web.coursework import variants
from grader.web.models import Assignment, Course, Member, Person

# A trial is always open, and its own marks are released when its student chooses.
_NOT_COPIED = (
    "id",
    "course",
    "trial_of",
    "published",
    "released",
    "opens_at",
    "due_at",
    "on_paper",
)


def _copied(assignment: Assignment) -> dict[str, object]:
    names = (field.name for field in Assignment._meta.fields if field.name not in _NOT_COPIED)
    return {name: getattr(assignment, name) for name in names}


def of(assignment: Assignment, person: Person) -> QuerySet[Assignment]:
    return assignment.trials.filter(course__members__person=person)


def is_out_of_date(trial: Assignment) -> bool:
    return trial.trial_of is not None and _copied(trial) != _copied(trial.trial_of)


def start(assignment: Assignment, person: Person) -> Assignment:
    """A new trial, with new problems, in place of the person's last."""
    student_id = f"trial-{secrets.token_hex(4)}"
    exercises = deal(assignment.plan, student_id)
    with transaction.atomic():
        Assignment.objects.select_for_update().get(pk=assignment.pk)
        discard(of(assignment, person))
        real = assignment.course
        course = Course.objects.create(title=real.title, time_zone=real.time_zone)
        member = course.members.create(
            person=person, role=Member.Role.STUDENT, student_id=student_id
        )
        trial = course.assignments.create(
            trial_of=assignment, published=True, **_copied(assignment)
        )
        variants.give(trial, {member: exercises})
    return trial


def discard(trials: QuerySet[Assignment]) -> None:
    _delete([trial.course for trial in trials.exclude(trial_of=None)])


def _delete(rows: Iterable[Model]) -> None:
    """Students' work is protected from deletion, so whatever refers to a row goes first."""
    for row in rows:
        stored = type(row)._default_manager.filter(pk=row.pk)
        try:
            stored.delete()
        except ProtectedError as error:
            _delete(error.protected_objects)
            stored.delete()
