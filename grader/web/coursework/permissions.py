"""What one student may do with an assignment, and see of it, at one moment."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

from django.utils import timezone

from grader.course.grade.lateness import days_late, share_lost
from grader.documents.model import Level
from grader.language import tr
from grader.simplex.matrices import Rational
from grader.web.models import Allowance, Assignment, Submission, Variant

MINUTE = timedelta(minutes=1)


@dataclass(frozen=True, slots=True)
class StudentPermissions:
    assignment: Assignment
    allowance: Allowance
    now: datetime

    @classmethod
    def of(cls, assignment: Assignment, member_id: int, now: datetime | None = None) -> Self:
        allowance = assignment.allowances.filter(member_id=member_id).first()
        allowance = allowance or Allowance(assignment=assignment, member_id=member_id)
        return cls(assignment, allowance, now or timezone.now())

    @classmethod
    def of_variant(cls, variant: Variant, now: datetime | None = None) -> Self:
        return cls.of(variant.assignment, variant.member_id, now)

    @property
    def is_practice(self) -> bool:
        return self.assignment.mode == Assignment.Mode.PRACTICE

    @property
    def is_exam(self) -> bool:
        return self.assignment.mode == Assignment.Mode.EXAM

    @property
    def is_on_paper(self) -> bool:
        """Such an exam takes no typed work, and shows no problem until it is released."""
        return self.assignment.is_on_paper

    @property
    def is_visible(self) -> bool:
        opens_at = self.assignment.opens_at
        return self.assignment.published and not (opens_at and opens_at > self.now)

    @property
    def due_at(self) -> datetime | None:
        """An extension never brings a deadline forward, even if the class's is moved past it.

        Extra time moves the deadline by as much, so that the deadline never takes it away.
        """
        if (due := self.assignment.due_at) is None:
            return None
        due = max(due, self.allowance.due_at or due)
        return due.astimezone(UTC) + self.allowance.extra_minutes * MINUTE

    @property
    def is_timed(self) -> bool:
        return bool(self.assignment.minutes) and not (self.is_practice or self.is_on_paper)

    @property
    def minutes(self) -> int:
        """How long this sitting is, unless the deadline comes first."""
        allowed = (self.assignment.minutes or 0) + self.allowance.extra_minutes
        return max(0, allowed - self.allowance.minutes_used)

    @property
    def started_at(self) -> datetime | None:
        return self.allowance.started_at if self.is_timed else None

    @property
    def has_sat(self) -> bool:
        return bool(self.allowance.started_at or self.allowance.minutes_used)

    @property
    def ends_at(self) -> datetime | None:
        """When the clock stops or work becomes late. A deadline includes its own minute."""
        late = self.assignment.plan.late
        deadline = self.due_at and self.due_at + (1 + (late.grace_minutes if late else 0)) * MINUTE
        stop = self.started_at and self.started_at + self.minutes * MINUTE
        return min(filter(None, (deadline, stop)), default=None)

    @property
    def stated_end(self) -> datetime | None:
        return min(filter(None, (self.ends_at, self.due_at)), default=None)

    @property
    def minutes_on_starting(self) -> int:
        end = self.ends_at
        return min(self.minutes, (end - self.now) // MINUTE) if end else self.minutes

    @property
    def time_is_up(self) -> bool:
        has_ended = self.ends_at is not None and self.now >= self.ends_at
        return self.is_timed and (has_ended or not self.minutes)

    @property
    def is_running(self) -> bool:
        return self.started_at is not None and not self.time_is_up

    @property
    def seconds_left(self) -> int | None:
        """What the page's clock counts down from, if it has anything to count."""
        end = self.ends_at
        if end is None or end <= self.now or self.closed or self.must_start:
            return None
        return int((end - self.now).total_seconds())

    @property
    def must_start(self) -> bool:
        """Whether the problems are hidden until the student starts their clock.

        They stay hidden from a student who missed the exam, who may yet be given an extension.
        An exam on paper has no clock to start, so its problems stay hidden until the release.
        """
        if self.is_on_paper:
            return not self.released
        is_over = self.released or (self.has_sat and self.time_is_up)
        return self.is_timed and not self.started_at and not is_over

    @property
    def sees_problems(self) -> bool:
        return self.is_visible and not self.must_start

    @property
    def will_hand_in(self) -> bool:
        """Whether a draft that is saved now is handed in at the end."""
        return self.assignment.hands_in_drafts and not self.is_practice and not self.is_late

    def hands_in(self, saved_at: datetime) -> bool:
        """Whether it is time to hand in a draft. One that would be penalised is the student's."""
        is_wanted = self.assignment.hands_in_drafts and not self.is_practice
        return is_wanted and bool(self.closed or self.is_late) and not self.share_lost(saved_at)

    @property
    def attempts(self) -> int | None:
        """How many there are for each problem, if there is a limit."""
        if self.is_practice or self.assignment.attempts is None:
            return None
        return self.assignment.attempts + self.allowance.extra_attempts

    def days_late(self, moment: datetime) -> int:
        if self.due_at is None:
            return 0
        due = self.due_at.astimezone(self.assignment.course.zone)
        return days_late(moment, due, self.assignment.plan.late)

    def share_lost(self, moment: datetime) -> Rational:
        return share_lost(self.days_late(moment), self.assignment.plan.late)

    def days_late_of(self, submission: Submission) -> int:
        """Work on paper is dated when staff scanned it, which is no fault of its student's."""
        return 0 if submission.booklet_id else self.days_late(submission.received_at)

    def share_lost_by(self, submission: Submission) -> Rational:
        return share_lost(self.days_late_of(submission), self.assignment.plan.late)

    @property
    def is_late(self) -> bool:
        return self.days_late(self.now) > 0

    @property
    def released(self) -> bool:
        """A student whose clock or extension is running goes on working, and waits."""
        if self.started_at or self.time_is_up:
            return self.assignment.released and self.time_is_up
        extended = self.allowance.due_at
        if self.due_at:
            running = bool(extended or self.allowance.extra_minutes) and not self.is_late
        else:
            running = extended is not None and self.now <= extended
        return self.assignment.released and not running

    @property
    def closed(self) -> str:
        """Why no more work is accepted, or "" while it still is."""
        if self.released and not self.is_practice:
            return tr("The solutions have been released.")
        if self.is_on_paper:
            return tr("This exam is sat on paper.")
        if self.time_is_up and self.has_sat:
            return tr("Your time is up.")
        takes_late_work = self.assignment.plan.late and self.share_lost(self.now) < 1
        if self.time_is_up or (self.is_late and not takes_late_work):
            return tr("The deadline has passed.")
        return ""

    @property
    def shows_solution(self) -> bool:
        return self.is_practice or self.released

    @property
    def level(self) -> Level | None:
        """How much feedback may be shown. With none, not even a mark is."""
        if self.shows_solution:
            return "full"
        if self.is_exam or self.assignment.feedback == Assignment.Feedback.RECEIPT:
            return None
        return "hint" if self.assignment.feedback == Assignment.Feedback.HINT else "verdict"


def class_permissions(
    assignment: Assignment, member_ids: Collection[int]
) -> dict[int, StudentPermissions]:
    """Those of several students at one moment, from one query."""
    stored = assignment.allowances.all()
    if len(member_ids) <= 1:
        stored = stored.filter(member__in=member_ids)
    found, now = {each.member_id: each for each in stored}, timezone.now()
    return {
        pk: StudentPermissions(
            assignment, found.get(pk) or Allowance(assignment=assignment, member_id=pk), now
        )
        for pk in member_ids
    }
