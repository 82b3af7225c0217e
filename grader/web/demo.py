"""A sample class, marked by the real code, for `serve --demo`."""

import re
from datetime import timedelta
from importlib.resources import files

from django.db import transaction
from django.utils import timezone

from grader.course.assignment import read_assignment, ready_assignments
from grader.course.roster import read_roster
from grader.web import variants
from grader.web.links import SAMPLE_EMAIL
from grader.web.models import Assignment, Course, Member, Person, plan_to_json
from grader.web.rosters import enrol
from grader.web.submissions import Work, hand_in

_SAMPLES = files("grader.assignments")


@transaction.atomic
def sample_class() -> tuple[Person, Person]:
    """The class's instructor, and a student who has yet to start. It is loaded only once."""
    place = Member.objects.filter(person__email=SAMPLE_EMAIL, person__is_staff=True).first()
    place = place or _load()
    everyone = place.course.members.filter(role=Member.Role.STUDENT)
    return place.person, everyone.latest("active", "pk").person


def _load() -> Member:
    course = Course.objects.create(title="Linear Programming (sample)", time_zone="UTC")
    enrol(course, read_roster((_SAMPLES / "roster.csv").read_bytes(), "roster.csv").students)
    _set(course, "Warm-up", Assignment.Mode.PRACTICE)
    _hand_in_samples(_set(course, "", Assignment.Mode.HOMEWORK))
    _set(course, "Quiz", Assignment.Mode.EXAM)
    person = Person.objects.create(name="Sample Instructor", email=SAMPLE_EMAIL, is_staff=True)
    return course.members.create(person=person, role=Member.Role.INSTRUCTOR)


def _set(course: Course, title: str, mode: Assignment.Mode) -> Assignment:
    """The ready assignment; under another title, with other problems."""
    text = ready_assignments()["simplex-basics"]
    if title:
        text = re.sub(r"(?m)^(title|seed): .*", rf"\1: {title}", text)
    week = timezone.now().replace(hour=17, minute=0, second=0, microsecond=0) + timedelta(days=7)
    assignment = course.assignments.create(
        stored_plan=plan_to_json(read_assignment(text, "simplex-basics.yaml")),
        mode=mode,
        due_at=None if mode == Assignment.Mode.PRACTICE else week,
        published=True,
    )
    variants.deal(assignment)
    return assignment


def _hand_in_samples(assignment: Assignment) -> None:
    for variant in assignment.current_variants():
        sheet = _SAMPLES / "samples" / f"{variant.member.student_id}.txt"
        if sheet.is_file():
            work = Work(sheet.read_bytes(), sheet.name)
            if variant.position in work.answered(assignment):
                hand_in(variant, work, variant.member.person, timezone.now(), insist=True)
