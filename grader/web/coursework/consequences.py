"""What a change of terms would do to students, in the words that staff are asked to confirm.

Each student's permissions are compared before and after, so it does not matter which setting, or
which combination of settings, has the effect.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Max

from grader.web.coursework import drafts
from grader.web.coursework.permissions import StudentPermissions
from grader.web.models import Assignment, Draft, Submission

_LEVELS = (None, "verdict", "hint", "full")


class StudentChange(NamedTuple):
    before: StudentPermissions
    after: StudentPermissions
    last_submitted: datetime | None
    draft_saved: datetime | None
    is_printed_exam: bool


def students(count: int) -> str:
    return f"{count} student{'' if count == 1 else 's'}"


def _feedback(permissions: StudentPermissions) -> int:
    """How much is shown. An assignment that opens later counts, since nobody is asked then."""
    return _LEVELS.index(permissions.level) if permissions.assignment.published else 0


def _solutions(permissions: StudentPermissions) -> bool:
    return permissions.assignment.published and permissions.shows_solution


def _can_work(permissions: StudentPermissions) -> bool:
    return permissions.assignment.published and not permissions.closed


def _is_less(new: float | None, old: float | None) -> bool:
    """None stands for no limit."""
    return new is not None and (old is None or new < old)


def _due(permissions: StudentPermissions) -> float | None:
    return permissions.due_at.timestamp() if permissions.due_at else None


def _minutes(permissions: StudentPermissions) -> int | None:
    return permissions.minutes if permissions.is_timed else None


def _effects(change: StudentChange) -> Iterator[tuple[str, object]]:
    """Each sentence that staff may be shown, and whether it is true of this student."""
    old, new, submitted, saved, is_printed = change
    had_solutions, has_solutions = _solutions(old), _solutions(new)
    goes_on = _can_work(old) and _can_work(new)
    is_earlier = _is_less(_due(new), _due(old))
    yield "{} will be able to see the worked solutions.", has_solutions and not had_solutions
    yield (
        "{} will see marks, or more feedback than now, as soon as they have submitted.",
        _feedback(new) > _feedback(old) and not has_solutions,
    )
    yield (
        "{} will be able to open the problems at once.",
        old.assignment.published and new.sees_problems and not old.sees_problems,
    )
    yield (
        "{} will be able to read and type this exam, which has been printed. To prevent that, "
        "first choose “Sit it on paper only”.",
        is_printed and _can_work(new) and not _can_work(old),
    )
    yield (
        "{} will no longer see the assignment, or their work on it.",
        old.is_visible and not new.is_visible,
    )
    yield (
        "{} will lose sight of marks, feedback or solutions that they can see now.",
        old.is_visible and new.is_visible and _feedback(new) < _feedback(old),
    )
    yield (
        "{} will be able to submit, and may have seen the solutions already.",
        had_solutions and _can_work(new) and not has_solutions,
    )
    yield "{} will be able to submit no more.", _can_work(old) and new.closed
    yield "{} will have an earlier deadline than now.", goes_on and is_earlier
    yield "{} will have less time than now.", goes_on and _is_less(_minutes(new), _minutes(old))
    yield "{} will have fewer attempts than now.", goes_on and _is_less(new.attempts, old.attempts)
    yield "The clock of {} is running, and will stop.", old.is_running and not new.is_running
    yield (
        "The clock of {} will keep running while they cannot see the problems.",
        new.is_running and old.is_visible and not new.is_visible,
    )
    yield (
        "{} will still be working, and will see no solutions until their time ends.",
        new.assignment.released and not old.assignment.released and not new.shows_solution,
    )
    yield (
        "The marks of {} may fall, because submitted work becomes late.",
        submitted and new.share_lost(submitted) > old.share_lost(submitted),
    )
    yield (
        f"The marks of {{}} may change: the {'last' if new.is_exam else 'best'} attempt counts.",
        submitted and old.is_exam != new.is_exam,
    )
    yield (
        "The drafts of {} will be handed in now.",
        saved and new.hands_in(saved) and not old.hands_in(saved),
    )
    yield (
        "The drafts of {} have not been submitted, and will not be marked.",
        saved and _can_work(old) and new.closed and not new.hands_in(saved),
    )
    yield (
        "{} will no longer have drafts handed in for them.",
        goes_on and old.assignment.hands_in_drafts and not new.assignment.hands_in_drafts,
    )


def of_change(
    assignment: Assignment,
    before: Iterable[StudentPermissions],
    changed: Callable[[StudentPermissions], StudentPermissions],
) -> list[str]:
    """A sentence for each way in which the change reveals, hides or closes something."""
    submissions = Submission.objects.filter(variant__assignment=assignment, booklet=None)
    submitted = dict(submissions.values_list("variant__member").annotate(Max("received_at")))
    waiting = drafts.unsettled().filter(variant__assignment=assignment)
    dates = waiting.annotate(submitted=Max("variant__submissions__received_at"))
    saved = {
        member: at
        for member, at, last in dates.values_list("variant__member", "saved_at", "submitted")
        if last is None or at > last
    }
    counts: dict[str, int] = {}
    is_printed = _is_printed_exam(assignment)
    for old in before:
        member = old.allowance.member_id
        change = StudentChange(
            old, changed(old), submitted.get(member), saved.get(member), is_printed
        )
        for sentence, is_true in _effects(change):
            counts[sentence] = counts.get(sentence, 0) + bool(is_true)
    return [sentence.format(students(count)) for sentence, count in counts.items() if count]


def _is_printed_exam(assignment: Assignment) -> bool:
    return assignment.mode == Assignment.Mode.EXAM and assignment.booklets.exists()


def has_been_used(assignment: Assignment) -> bool:
    """Whether any student has begun it. Until then, publishing is not a change of terms."""
    own = {"variant__assignment": assignment}
    return (
        assignment.released
        or _is_printed_exam(assignment)
        or assignment.allowances.filter(started_at__isnull=False).exists()
        or Draft.objects.filter(**own).exists()
        or Submission.objects.filter(**own).exists()
    )
