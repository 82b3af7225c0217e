"""Taking in work: read it, mark it, and store it, all before it is acknowledged."""

import hashlib
from contextlib import suppress
from datetime import datetime

from django.db.models import Sum
from django.db.models.functions import Length

from grader.errors import InputError
from grader.language import tr
from grader.marking.exercise import WRITTEN
from grader.marking.linked import follows_formulation
from grader.reading.answers.unconfirmed import unconfirmed_comment
from grader.web.coursework import marks
from grader.web.coursework.permissions import StudentPermissions
from grader.web.coursework.work import SubmittedWork, reading_of
from grader.web.models import Marking, Person, Submission, Variant

MAX_SUBMISSIONS = 500
MAX_STORED_BYTES = 200_000_000

_MARKED_AGAIN = 10


def hand_in(
    variant: Variant,
    work: SubmittedWork,
    by: Person,
    at: datetime,
    *,
    insist: bool,
    is_draft: bool = False,
) -> tuple[Submission, bool]:
    """Store `work`, or raise InputError. Returns the submission, and whether it is a repeat.

    Work that cannot be read uses an attempt only on `insist`. A draft comes after the end, with
    the date on which it was saved.
    """
    if not work.may_answer(variant):
        raise InputError(tr("There is no answer to this problem in what you sent."))
    digest = _digest(variant, work.read_as(None))
    # Marking comes before the lock, which on SQLite holds up every other writer.
    exercise, report = variant.exercise, work.report(variant)
    permissions = StudentPermissions.of_variant(variant, at)
    if permissions.is_practice:
        counts = insist or not report.needs_review or exercise.kind == WRITTEN
    else:  # whether an attempt is used must not depend on the work being right
        counts = insist or not reading_of(work, variant, permissions).gaps
    with marks.locked(variant.pk) as variant:
        if variant.exercise != exercise:
            report = work.report(variant)
        permissions = StudentPermissions.of_variant(variant, at)
        earlier = list(variant.submissions.defer("content").order_by("received_at", "pk"))
        if is_draft and earlier and earlier[-1].received_at >= at:
            return earlier[-1], True
        if any(each.is_from_draft for each in earlier):  # a draft's attempt passes to newer work
            own = (each.attempt or 0 for each in earlier if not each.is_from_draft)
            variant.attempts_used = max(own, default=0)
        same = [each for each in earlier if each.digest == digest and (each.attempt or not counts)]
        # Going back to an earlier answer must make it the last again, since an exam counts that.
        if same and (same[-1] == earlier[-1] or not permissions.is_exam):
            return same[-1], True
        attempt = same[-1].attempt if same else None
        if permissions.closed and not is_draft:
            raise InputError(why_not_taken(variant, permissions))
        if reason := _why_not_answered(variant, permissions, is_new=attempt is None):
            raise InputError(reason)
        if len(earlier) >= MAX_SUBMISSIONS:
            raise InputError(
                tr("A problem takes at most {limit} submissions.", limit=MAX_SUBMISSIONS)
            )
        if work.filename:
            _check_room(variant, len(work.content))
        if counts and attempt is None:
            attempt = variant.attempts_used + 1
        variant.attempts_used = max(variant.attempts_used, attempt or 0)
        submission = Submission.objects.create(
            variant=variant,
            received_at=at,
            attempt=attempt,
            digest=digest,
            content=work.content,
            filename=work.filename,
            is_whole_sheet=work.is_whole_sheet,
            is_from_draft=is_draft,
        )
        if fix := work.correction:
            submission.corrections.create(text=fix.text, by_id=fix.by_id, at=fix.at)
        Marking.objects.create(
            submission=submission, score=report.least_score, unread=report.needs_review
        )
        what = f"Attempt {attempt}" if attempt else "A submission that could not be read"
        marks.settle(variant, by, what + ", from the draft" * is_draft, variant.mark)
    if attempt and exercise.link and exercise.kind == "formulate":
        follow_through(variant, by)
    return submission, bool(same)


def _check_room(variant: Variant, size: int) -> None:
    stored = variant.submissions.aggregate(size=Sum(Length("content")))["size"] or 0
    if stored + size > MAX_STORED_BYTES:
        message = tr(
            "Your files for one problem may take {size} MB in all. Send a smaller file, or type "
            "your answer.",
            size=MAX_STORED_BYTES // 10**6,
        )
        raise InputError(message)


def follow_through(formulation: Variant, by: Person) -> None:
    """Later parts that were handed in first may follow from the new LP. No mark goes down."""
    for part in formulation.parts():
        if not (follows_formulation(part.exercise) and part.score is not None):
            continue
        stored = part.submissions.select_related("marking").defer("content")
        latest = stored.order_by("-pk")[:_MARKED_AGAIN]
        reports = {each: SubmittedWork.of(each).report(part) for each in latest}
        with marks.locked(part.pk) as now:
            for submission, report in reports.items():
                if now.exercise == part.exercise and report.least_score >= (
                    submission.marking.score or 0
                ):
                    marking = Marking.objects.filter(submission=submission)
                    marking.update(score=report.least_score, unread=report.needs_review)
            marks.settle(now, by, "Followed through from part (a)", now.mark)


def _digest(variant: Variant, work: SubmittedWork) -> str:
    """A hash of the answer's lines, or of the whole file if it has a picture or is unreadable."""
    with suppress(InputError):
        answer = work.answer(variant)
        lines = [*answer.lines, *(each.line for each in answer.unplaced)]
        if all(line.kind != "picture" for line in lines):
            text = "\n".join(line.text.strip() for line in lines).strip()
            text = "\n".join([text, *map(unconfirmed_comment, answer.unconfirmed)])
            return hashlib.sha256(text.encode(errors="replace")).hexdigest()
    return hashlib.sha256(work.content).hexdigest()


def why_not_taken(variant: Variant, permissions: StudentPermissions) -> str:
    """Why this problem accepts no more work, or "" while it still does."""
    if permissions.closed and variant.current:
        return " ".join([permissions.closed, tr("No more work is taken.")])
    return _why_not_answered(variant, permissions, is_new=True)


def _why_not_answered(variant: Variant, permissions: StudentPermissions, *, is_new: bool) -> str:
    if not variant.current:
        return tr("This problem has been replaced by a new one.")
    spent = permissions.attempts is not None and variant.attempts_used >= permissions.attempts
    return tr("You have used all your attempts.") if spent and is_new else ""
