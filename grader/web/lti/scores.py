"""What the LMS should hold for each student now. It never says more than the student may see."""

import json
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Max

from grader.course.grade.grading import marks
from grader.simplex.matrices import ZERO, Rational
from grader.web.coursework import drafts, results
from grader.web.coursework.permissions import StudentPermissions, class_permissions
from grader.web.coursework.status import status_of
from grader.web.models import Assignment, Submission, Variant


class Score(NamedTuple):
    """`activity` and `grading` are LTI's words for progress. The default clears a mark."""

    activity: str = "Initialized"
    grading: str = "NotReady"
    given: str = ""
    maximum: str = ""
    submitted_at: str = ""

    @classmethod
    def from_json(cls, stored: str) -> "Score":
        return cls(**json.loads(stored or "{}"))

    def to_json(self) -> str:
        return json.dumps(self._asdict())

    @property
    def is_handed_in(self) -> bool:
        return self.activity in ("Submitted", "Completed")

    def __str__(self) -> str:
        if self.given:
            return f"{self.given} / {self.maximum}"
        reasons = {"Pending": "Pending: not shown yet", "PendingManual": "Pending: to review"}
        return reasons.get(self.grading, "No mark")


def of_class(assignment: Assignment, member_ids: Collection[int]) -> dict[int, Score]:
    """A hidden assignment has none, so that hiding it leaves the LMS's gradebook as it is."""
    # The moment is fixed first, so that a draft which is due by then is among the marks.
    permissions = class_permissions(assignment, member_ids)
    if not (assignment.plan.points and any(each.is_visible for each in permissions.values())):
        return {}
    drafts.hand_in_due(assignment)
    dealt = defaultdict(list)
    for variant in assignment.current_variants().defer("stored_exercise"):
        dealt[variant.member_id].append(variant)
    # A booklet is dated when it was scanned, which an LMS would take for lateness.
    sent = Submission.objects.filter(variant__assignment=assignment, booklet=None)
    latest = dict(sent.values_list("variant__member").annotate(Max("received_at")))
    return {
        pk: _score(dealt[pk], permissions[pk])._replace(
            submitted_at=latest[pk].isoformat(timespec="milliseconds") if pk in latest else ""
        )
        for pk in member_ids
    }


def _score(variants: list[Variant], permissions: StudentPermissions) -> Score:
    plan = permissions.assignment.plan
    marked = [each for each in variants if each.mark is not None]
    is_over = bool(permissions.closed) and not permissions.is_practice
    if not marked:
        # A booklet may have been handed in, and not yet scanned.
        is_missing = is_over and permissions.level and not permissions.is_on_paper
        return _graded("Initialized", ZERO, plan.points) if is_missing else Score()
    is_done = is_over or len(marked) == len(plan.questions)
    activity = "Submitted" if is_done else "InProgress"
    # Whether hidden work needs review would itself tell the student something of its mark.
    if not (permissions.level and all(_is_shown(each, permissions) for each in marked)):
        return Score(activity, "Pending")
    if any(results.is_provisional(permissions.assignment, each) for each in variants):
        return Score(activity, "PendingManual")
    total = sum((each.mark or ZERO for each in marked), ZERO)
    if not (total or is_done):
        return Score(activity, "Pending")
    return _graded("Completed" if is_done else activity, total, plan.points)


def _is_shown(variant: Variant, permissions: StudentPermissions) -> bool:
    """Only work that used no attempt can be hidden by itself, so the rest needs no query."""
    if variant.attempts_used or permissions.shows_solution:
        return True
    return status_of(variant, permissions).mark is not None


def _graded(activity: str, total: Rational, points: Rational) -> Score:
    return Score(activity, "FullyGraded", marks(total, points), marks(points))
