"""People, their courses and assignments, and each student's problems."""

import json
from functools import lru_cache
from typing import ClassVar
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import CASCADE, PROTECT
from django.utils import timezone

from grader.course.assignment import model
from grader.course.build.instances import (
    Build,
    exercise_from_json,
    exercise_to_json,
    read_build,
    write_build,
)
from grader.course.roster import MAX_ID, MAX_NAME, Student
from grader.documents.papers import problem_labels, problem_name
from grader.language import Language
from grader.marking.exercise import Exercise
from grader.simplex.matrices import Rational


class Person(models.Model):
    """Someone who signs in. A student is a separate person in each course.

    An instructor makes their students' links, so those links must open nothing beyond the course.
    """

    name = models.CharField(max_length=MAX_NAME, blank=True)
    email = models.CharField(max_length=MAX_NAME, blank=True)
    is_staff = models.BooleanField(default=False)
    # Staff who were never invited as an instructor can neither start a course nor invite anyone.
    only_assists = models.BooleanField(default=False, db_default=False)

    @property
    def language(self) -> Language | None:
        """A student's is that of their course's newest assignment."""
        theirs = Assignment.objects.filter(course__members__person=self, published=True)
        newest = None if self.is_staff else theirs.order_by("pk").last()
        return newest.plan.language if newest else None


class Link(models.Model):
    person = models.ForeignKey(Person, CASCADE, related_name="links")
    digest = models.CharField(max_length=64, unique=True)
    used_at = models.DateTimeField(null=True)


class Course(models.Model):
    title = models.CharField(max_length=MAX_NAME)
    time_zone = models.CharField(max_length=64)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def students(self) -> "models.QuerySet[Member]":
        enrolled = self.members.filter(role=Member.Role.STUDENT, active=True)
        return enrolled.select_related("person").order_by("pk")

    def sections(self) -> list[str]:
        return sorted(set(self.students().values_list("section", flat=True)) - {""})


class Member(models.Model):
    """A person's role in a course. One who leaves is made inactive, and their work is kept."""

    class Role(models.TextChoices):
        ASSISTANT = "assistant"
        INSTRUCTOR = "instructor"
        STUDENT = "student"

    course = models.ForeignKey(Course, PROTECT, related_name="members")
    person = models.ForeignKey(Person, PROTECT, related_name="memberships")
    role = models.CharField(max_length=16, choices=Role)
    active = models.BooleanField(default=True)
    student_id = models.CharField(max_length=MAX_ID, blank=True)
    lms = models.TextField(default="{}")
    section = models.CharField(max_length=MAX_NAME, blank=True, default="", db_default="")

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["course", "person"], name="one_place_in_a_course"),
            models.UniqueConstraint(
                fields=["course", "student_id"],
                condition=models.Q(role="student"),
                name="one_student_to_an_id",
            ),
        ]

    @property
    def name(self) -> str:
        return self.person.name or self.student_id

    @property
    def student(self) -> Student:
        return Student(self.student_id, self.person.name, self.person.email, json.loads(self.lms))


class Invitation(models.Model):
    """A link that works once. With no course, it makes an instructor who will start their own."""

    digest = models.CharField(max_length=64, unique=True)
    course = models.ForeignKey(Course, CASCADE, null=True)
    role = models.CharField(max_length=16, choices=Member.Role)
    expires_at = models.DateTimeField()


@lru_cache(maxsize=256)
def plan_from_json(stored: str) -> model.Assignment:
    return read_build(stored).assignment


def plan_to_json(plan: model.Assignment) -> str:
    """A build with no students, which is a format that every later version reads."""
    return write_build(Build(plan, (), {}))


class Assignment(models.Model):
    """An assignment's `plan`, from its YAML, with its mode, dates and attempts in one course."""

    class Mode(models.TextChoices):
        PRACTICE = "practice"
        HOMEWORK = "homework"
        EXAM = "exam"

    class Feedback(models.TextChoices):
        RECEIPT = "receipt", "Only a receipt"
        VERDICT = "verdict", "The mark, and which steps are wrong"
        HINT = "hint", "The mark, and a hint for each mistake"

    course = models.ForeignKey(Course, PROTECT, related_name="assignments")
    stored_plan = models.TextField()
    mode = models.CharField(max_length=16, choices=Mode, default=Mode.HOMEWORK)
    feedback = models.CharField(max_length=16, choices=Feedback, default=Feedback.HINT)
    attempts = models.PositiveSmallIntegerField(null=True, blank=True, default=3)
    opens_at = models.DateTimeField(null=True, blank=True)
    due_at = models.DateTimeField(null=True, blank=True)
    published = models.BooleanField(default=False)
    released = models.BooleanField(default=False)
    minutes = models.PositiveSmallIntegerField(null=True, blank=True)  # of a timed exam
    hands_in_drafts = models.BooleanField(default=False, db_default=False)
    on_paper = models.BooleanField(default=False, db_default=False)  # an exam that nobody types
    # Set on the private copy that one of the staff does as a student.
    trial_of = models.ForeignKey("self", PROTECT, null=True, blank=True, related_name="trials")

    @property
    def plan(self) -> model.Assignment:
        return plan_from_json(self.stored_plan)

    @property
    def is_on_paper(self) -> bool:
        return self.mode == self.Mode.EXAM and self.on_paper

    def current_variants(self) -> "models.QuerySet[Variant]":
        return self.variants.filter(current=True).order_by("member", "position")

    def variants_of(self, member: Member | int) -> "models.QuerySet[Variant]":
        return self.current_variants().filter(member=member)


class Allowance(models.Model):
    """One student's extension, extra attempts and extra time, and when their clock started.

    A student who is given more time after a sitting starts their clock again. `minutes_used` is
    then the time that their earlier sittings took.
    """

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="allowances")
    member = models.ForeignKey(Member, PROTECT)
    due_at = models.DateTimeField(null=True, blank=True)
    extra_attempts = models.PositiveSmallIntegerField(default=0)
    extra_minutes = models.PositiveSmallIntegerField(default=0, db_default=0)
    started_at = models.DateTimeField(null=True, blank=True)
    minutes_used = models.PositiveIntegerField(default=0, db_default=0)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["assignment", "member"], name="one_allowance")
        ]


class ExactField(models.Field[Rational | None, Rational | None]):
    """A rational number, or none, stored as `34/5`."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: object) -> Rational | None:
        return None if value is None else Rational(value)

    def get_prep_value(self, value: Rational | None) -> str | None:
        return None if value is None else str(value)


@lru_cache(maxsize=2048)
def _exercise(stored: str) -> Exercise:
    return exercise_from_json(json.loads(stored))


class Variant(models.Model):
    """One problem as one student was given it. A re-roll adds another, and keeps this one.

    Whatever changes a mark holds this row's lock. `score` is what the submissions have earned, once
    `penalty` has been taken off for lateness.
    """

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="variants")
    member = models.ForeignKey(Member, PROTECT, related_name="variants")
    position = models.PositiveSmallIntegerField()
    current = models.BooleanField(default=True)
    roll = models.PositiveIntegerField(default=0)
    stored_exercise = models.TextField()
    dealt_at = models.DateTimeField(default=timezone.now)
    attempts_used = models.PositiveIntegerField(default=0)
    score = ExactField(null=True)
    penalty = ExactField(null=True)
    override = ExactField(null=True)
    overridden_at = models.DateTimeField(null=True)
    override_reason = models.TextField(blank=True)
    needs_review = models.BooleanField(default=False)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(
                fields=["assignment", "member", "position"],
                condition=models.Q(current=True),
                name="one_current_variant",
            )
        ]

    @property
    def exercise(self) -> Exercise:
        return _exercise(self.stored_exercise)

    def store(self, exercise: Exercise) -> None:
        self.stored_exercise = json.dumps(exercise_to_json(exercise))

    @property
    def mark(self) -> Rational | None:
        return self.score if self.override is None else self.override

    @property
    def name(self) -> str:
        exercise = self.exercise
        labels = problem_labels(self.assignment.plan.questions)
        return problem_name(labels[self.position], exercise.kind, exercise.title)

    @property
    def question(self) -> model.Question:
        return self.assignment.plan.questions[self.position]

    @property
    def points(self) -> Rational:
        return self.exercise.rubric.points

    def rolls(self) -> "models.QuerySet[Variant]":
        """Every problem that the student has had in this one's place, newest first."""
        own = self.assignment.variants.filter(member=self.member_id, position=self.position)
        return own.order_by("-roll")

    def parts(self) -> "models.QuerySet[Variant]":
        """The student's variants that share this one's LP, itself included, in order."""
        plan = self.assignment.plan
        positions = [plan.questions.index(each) for each in plan.parts_with(self.question)]
        own = self.assignment.variants.filter(member=self.member_id, roll=self.roll)
        return own.filter(position__in=positions).order_by("position")
