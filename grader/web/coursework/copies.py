"""Copies of an assignment or of a course. A copy has a new seed, no dates and nobody's work."""

import re
import secrets
from contextlib import suppress
from dataclasses import replace

from django.db import transaction

from grader.course.assignment.yaml_data import read_yaml, write_yaml
from grader.errors import InputError
from grader.web.models import Assignment, Course, Member, Person, plan_to_json

_KEPT_TERMS = ("mode", "feedback", "attempts", "minutes", "hands_in_drafts", "on_paper")


@transaction.atomic
def copy_assignment(original: Assignment, course: Course, title: str, by: Person) -> Assignment:
    old = original.plan
    plan = replace(
        old,
        title=title,
        seed=f"s{secrets.token_hex(8)}",
        course=old.course if course == original.course else "",
        # A file with a late policy must name a deadline. Only `due_at` binds students.
        due=old.due if old.late else None,
    )
    changes = {"title": plan.title, "seed": plan.seed}
    changes |= {name: "" for name in ("course", "due") if not getattr(plan, name)}
    plan = replace(plan, text=_with_settings(old.text, changes))
    terms = {name: getattr(original, name) for name in _KEPT_TERMS}
    copy = course.assignments.create(stored_plan=plan_to_json(plan), **terms)
    copy.changes.create(by=by, what=f"Copied from “{old.title}” in {original.course.title}")
    return copy


@transaction.atomic
def copy_course(original: Course, title: str, time_zone: str, by: Person) -> Course:
    """`by` is the only member of the new course."""
    course = Course.objects.create(title=title, time_zone=time_zone)
    course.members.create(person=by, role=Member.Role.INSTRUCTOR)
    for assignment in original.assignments.order_by("pk"):
        copy_assignment(assignment, course, assignment.plan.title, by)
    return course


def _with_settings(text: str, changes: dict[str, str]) -> str:
    """YAML with some top-level settings changed, or removed if their new value is empty.

    Comments and layout are kept, unless one of those settings is not on a line of its own.
    """
    try:
        settings = read_yaml(text).plain()
    except InputError:  # the text of an imported build may be anything
        return text
    if not isinstance(settings, dict):
        return text
    wanted = {
        name: value for name, value in (settings | changes).items() if changes.get(name) != ""
    }

    def line(match: re.Match[str]) -> str:
        return write_yaml({match[1]: changes[match[1]]}) if changes[match[1]] else ""

    edited = re.sub(rf"(?m)^({'|'.join(changes)}):.*\n?", line, text)
    with suppress(InputError):
        if read_yaml(edited).plain() == wanted:
            return edited
    return write_yaml(wanted)
