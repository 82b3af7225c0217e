"""Work that was handed in on paper, as submissions.

A booklet gives one submission to each problem. What the student handed in is its pages, so the
submission's text follows the reading of them as staff confirm it.
"""

import hashlib

from django.utils import timezone

from grader.marking.linked import follows_formulation
from grader.marking.report import Report
from grader.web.coursework import marks
from grader.web.coursework.permissions import StudentPermissions
from grader.web.coursework.submissions import follow_through
from grader.web.coursework.work import SubmittedWork
from grader.web.models import Booklet, Marking, Person, Submission, Variant


def store(booklet: Booklet, variant: Variant, text: str, by: Person, *, is_empty: bool) -> None:
    """Nothing is stored if the booklet has changed since it was loaded: a later run will do it.

    No deadline and no limit on attempts refuses it, since staff chose to take the booklet in.
    """
    content, stored = text.encode(), variant.submissions.filter(booklet=booklet)
    if before := stored.first():
        if bytes(before.content) == content and not follows_formulation(variant.exercise):
            return
    elif is_empty and variant.submissions.exists():
        return  # an empty page must not take the place of other work
    # Marking comes before the lock, which on SQLite holds up every other writer.
    work = _work(content, before)
    report = work.report(variant)
    with marks.locked(variant.pk) as now:
        is_same = Booklet.objects.filter(pk=booklet.pk, revision=booklet.revision).exists()
        if not (is_same and now.current):
            return
        submission = stored.first()
        latest = _work(content, submission)
        if now.exercise != variant.exercise or latest.correction != work.correction:
            report = latest.report(now)
        if submission:
            stored.update(content=content, digest=_digest(booklet, content))
            _mark_again(now, submission, report, by)
        else:
            _add(booklet, now, content, report, by)
    if variant.exercise.link and variant.exercise.kind == "formulate" and not report.unconfirmed:
        follow_through(variant, by)


def _work(content: bytes, stored: Submission | None) -> SubmittedWork:
    if stored is None:
        return SubmittedWork(content)
    return SubmittedWork(content, received_at=stored.received_at, correction=stored.correction)


def _digest(booklet: Booklet, content: bytes) -> str:
    """It differs from a typed answer's, so that neither is taken for a repeat of the other."""
    return hashlib.sha256(booklet.token.encode() + content).hexdigest()


def _add(booklet: Booklet, variant: Variant, content: bytes, report: Report, by: Person) -> None:
    """It uses one attempt. If none is left, it shares the number of the last."""
    attempt, limit = variant.attempts_used + 1, StudentPermissions.of_variant(variant).attempts
    attempt = min(attempt, limit or attempt)
    variant.attempts_used = max(variant.attempts_used, attempt)
    submission = variant.submissions.create(
        booklet=booklet,
        received_at=timezone.now(),
        attempt=attempt,
        content=content,
        digest=_digest(booklet, content),
    )
    Marking.objects.create(
        submission=submission, score=report.least_score, unread=report.needs_review
    )
    marks.settle(variant, by, "Handed in on paper, and scanned", variant.mark, log=True)


def _mark_again(variant: Variant, submission: Submission, report: Report, by: Person) -> None:
    has_changed = submission.marking.unread != report.needs_review
    marking = Marking.objects.filter(submission=submission)
    marking.update(score=report.least_score, unread=report.needs_review)
    what = "The scan needs a person to look" if report.needs_review else "The scan is confirmed"
    marks.settle(variant, by, what, variant.mark, log=has_changed)
