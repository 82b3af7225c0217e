"""What a person decides about one problem: a mark, a reply, or how its work should be read."""

from typing import NamedTuple

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from grader.marking.linked import follows_formulation
from grader.marking.report import Report
from grader.simplex.matrices import Rational
from grader.web.coursework import marks, regrade_requests
from grader.web.coursework.work import SubmittedWork
from grader.web.models import Change, Correction, Marking, Person, Submission, Variant

_FROM_PART_A = "The reading of part (a) was corrected"


class ChangedMeanwhile(Exception):
    """The problem is no longer as it was on the marker's page."""


def version(variant: Variant) -> str:
    """It changes with each line of the problem's log, each submission, and its points."""
    logged = variant.change_set.aggregate(last=Max("pk"))["last"] or 0
    return f"{logged} {variant.submissions.count()} {variant.points}"


def changes_since(variant: Variant, seen: str) -> list[Change]:
    logged = seen.partition(" ")[0]
    first = int(logged) if logged.isdecimal() and len(logged) < 19 else 0
    return list(variant.change_set.filter(pk__gt=first).select_related("by").order_by("pk"))


def _check_unchanged(variant: Variant, seen: str) -> None:
    """A request that names no version, as from a page of an earlier release, is not checked."""
    if seen and seen != version(variant):
        raise ChangedMeanwhile


def decide(variant_id: int, mark: Rational | None, comment: str, by: Person, seen: str) -> None:
    """Set the mark, or with none go back to the marker's. `comment` answers a regrade request."""
    with marks.locked(variant_id) as variant:
        _check_unchanged(variant, seen)
        request = regrade_requests.waiting(variant)
        if request:
            request.reply, request.answered_at = comment, timezone.now()
            request.save()
            marks.settle(
                variant, by, f"Regrade request answered: {comment}", variant.mark, log=True
            )
        # A reply that leaves the mark alone also leaves the reason that was given for it.
        is_kept = mark == variant.override and (mark is None or not variant.needs_review)
        if variant.current and not (request and is_kept):
            marks.override(variant.pk, mark, comment, by)


def trial(submission: Submission, text: str) -> Report:
    """The marks if the submission read as `text`, or with no text, as it was sent."""
    correction = Correction(text=text) if text else None
    return SubmittedWork.of(submission).read_as(correction).report(submission.variant)


class Corrected(NamedTuple):
    """With no `text`, the submission is read as it was sent again."""

    submission: Submission
    text: str
    removes_override: bool = False


def correct(variant: Variant, corrected: Corrected, by: Person, seen: str) -> None:
    """In practice, the submission may be to an earlier problem that `variant` replaced."""
    submission, text, removes_override = corrected
    # Marking comes before the lock, which on SQLite holds up every other writer.
    marked, report = submission.variant, trial(submission, text)
    what = "Reading corrected" if text else "Correction withdrawn"
    with transaction.atomic():
        with marks.locked(variant.pk) as now:
            _check_unchanged(now, seen)
            if Variant.objects.get(pk=marked.pk).exercise != marked.exercise:
                raise ChangedMeanwhile
            before = now.mark
            submission.corrections.create(text=text, by=by)
            _store(submission, report)
            if removes_override and now.override is not None:
                now.override, now.override_reason = None, ""
                what += ", and override removed"
            marks.settle(now, by, f"{what} (receipt {submission.receipt})", before, log=True)
        _settle_replacement(variant, by, what)
        # This is in the same transaction, so no later part is left marked from the old reading.
        if marked.exercise.link and marked.exercise.kind == "formulate":
            _mark_later_parts(marked, by)


def _store(submission: Submission, report: Report) -> None:
    marking = Marking.objects.filter(submission=submission)
    marking.update(score=report.least_score, unread=report.needs_review)


def _mark_later_parts(formulation: Variant, by: Person) -> None:
    for part in formulation.parts():
        if not follows_formulation(part.exercise):
            continue
        with marks.locked(part.pk) as now:
            for submission in now.submissions.defer("content"):
                _store(submission, SubmittedWork.of(submission).report(now))
            marks.settle(now, by, _FROM_PART_A, now.mark)
        _settle_replacement(part, by, _FROM_PART_A)


def _settle_replacement(variant: Variant, by: Person, what: str) -> None:
    """In practice, the problem that replaced this one carries its mark."""
    current = variant.assignment.variants_of(variant.member_id).filter(position=variant.position)
    marks.settle_again(current.exclude(pk=variant.pk), by, what)
