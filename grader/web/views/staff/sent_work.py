"""One submission as staff see it: the file, its pictures, and how it was read."""

import re
from contextlib import suppress
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse

from grader.course.grade.grading import NOT_MARKED
from grader.documents.feedback import feedback_blocks
from grader.documents.reading import line_blocks
from grader.errors import InputError
from grader.marking.marker import blank_sheet
from grader.reading.answers.unconfirmed import unconfirmed_comment
from grader.web.accounts import access
from grader.web.coursework.work import SubmittedWork
from grader.web.models import Submission, Variant
from grader.web.paper import cells, shown_pages
from grader.web.responses import download
from grader.web.review import pictures, reviews
from grader.web.views.review_forms import CorrectionForm


def shown_work(submission: Submission, form: CorrectionForm) -> dict[str, Any]:
    """For the review page. A correction that has been typed but not saved is marked as a trial."""
    work, variant = SubmittedWork.of(submission), submission.variant
    is_trial = form.is_valid()
    report = (
        reviews.trial(submission, form.cleaned_data["text"]) if is_trial else work.report(variant)
    )
    form.initial["text"] = _as_read(work, variant)
    found = pictures.pictures_in(work.content)
    facts = {
        "shown": submission,
        "pictures": range(1, found.number + 1),
        "scans": shown_pages.of_submission(submission),
        "has_open_cells": bool(submission.booklet_id)
        and cells.still_open(variant.assignment).filter(booklet=submission.booklet_id).exists(),
        "not_shown": found.missing,
        "lines": _lines(work, is_drawn=bool(found.number)),
        "correction": form,
        "is_trial": is_trial,
        "report": report,
    }
    unread = dict.fromkeys(each.message for each in report.findings if each.code == "unreadable")
    facts["unread"] = list(unread)
    if not any(credit.name == NOT_MARKED for credit in report.credits):
        facts["words"] = [block for each in report.shown for block in each.blocks]
        facts |= {"feedback": feedback_blocks(report), "uses": line_blocks(report)}
    return facts


def _lines(work: SubmittedWork, *, is_drawn: bool) -> list[str]:
    """A text file as it was sent, or the text that came out of a document."""
    if source := work.source:
        return source.split("\n")
    with suppress(InputError):
        if not is_drawn or work.content.startswith(b"PK"):
            return [line.text for line in work.read_as(None).lines]
    return []


def _as_read(work: SubmittedWork, variant: Variant) -> str:
    """The text that a correction starts from: what the marker saw, or else a blank answer."""
    if work.correction:
        return work.correction.text
    with suppress(InputError):
        answer = work.answer(variant)
        unseen = {each.line for each in answer.unplaced if not each.elsewhere}
        lines = sorted([*answer.lines, *unseen], key=lambda line: line.number)
        work_text = "\n".join(line.text for line in lines).strip("\n")
        text = "\n".join([work_text, *map(unconfirmed_comment, answer.unconfirmed)])
        if not answer.is_blank and text.strip():
            return text.strip("\n")
    # The first four lines name the student and the problem.
    blank = blank_sheet("", [variant.exercise]).split("\n", 4)[-1]
    return re.sub(r"\n{4,}", "\n\n\n", blank)


@access.submission_staff
def raw(request: HttpRequest, submission: Submission) -> HttpResponse:
    return download(bytes(submission.content), submission.filename or f"{submission.receipt}.txt")


@access.submission_staff
def picture(request: HttpRequest, submission: Submission, number: int) -> HttpResponse:
    if not (found := pictures.picture(bytes(submission.content), number)):
        raise Http404
    # A submission never changes, and the page is loaded again for each trial of a correction.
    headers = {"Cache-Control": "private, max-age=600"}
    return HttpResponse(found.content, found.media_type, headers=headers)
