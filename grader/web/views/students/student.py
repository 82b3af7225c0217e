"""A student's pages. What they may not see yet is never put into a template's context."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.views.decorators.csrf import ensure_csrf_cookie

from grader.course.grade.grading import NOT_MARKED
from grader.course.tables import fill_in_xlsx
from grader.documents.feedback import feedback_blocks
from grader.documents.model import Level
from grader.documents.papers import statement_blocks
from grader.documents.render.html import prose_html
from grader.language import tr
from grader.marking.exercise import WRITTEN, Entry
from grader.marking.marker import entries, pose
from grader.notation.blocks import Markdown
from grader.simplex.matrices import ZERO
from grader.web import jobs
from grader.web.accounts import access
from grader.web.answer_form import grids, sketches
from grader.web.coursework import drafts, regrade_requests, results
from grader.web.coursework.permissions import StudentPermissions
from grader.web.coursework.status import is_overridden, status_of
from grader.web.coursework.submissions import why_not_taken
from grader.web.coursework.work import SubmittedWork, reading_of
from grader.web.models import Assignment, Draft, Marking, Member, Person, Submission, Variant
from grader.web.paper import shown_pages
from grader.web.paper.photo_reading import photo_reading
from grader.web.responses import download
from grader.web.translation import script_translations
from grader.web.views.students.answers import draft_json, draft_key


def _context(variant: Variant, permissions: StudentPermissions) -> dict[str, Any]:
    """What every page about one problem shows."""
    status = status_of(variant, permissions)
    return {
        "assignment": variant.assignment,
        "problem": status,
        "permissions": permissions,
        "may_ask": status.has_mark and not regrade_requests.why_not_taken(variant),
    }


def _overview(assignment: Assignment, member: Member) -> dict[str, Any]:
    drafts.hand_in_due(assignment, member.pk)
    permissions = StudentPermissions.of(assignment, member.pk)
    problems = [status_of(each, permissions) for each in assignment.variants_of(member)]
    marks = [problem.mark for problem in problems if problem.mark is not None]
    return {
        "assignment": assignment,
        "permissions": permissions,
        "problems": problems,
        "submitted": sum(problem.is_submitted for problem in problems),
        "total": sum(marks, ZERO) if marks else None,
        "in_review": any(problem.in_review for problem in problems),
    }


def home(request: HttpRequest, person: Person) -> HttpResponse:
    member = person.memberships.select_related("course").get()
    opened = member.course.assignments.filter(published=True).exclude(opens_at__gt=timezone.now())
    listed = [_overview(each, member) for each in opened.order_by("pk")] if member.active else []
    with timezone.override(member.course.zone):
        return render(request, "student/course.html", {"course": member.course, "listed": listed})


@access.own_assignment
def assignment(request: HttpRequest, own: tuple[Assignment, Member]) -> HttpResponse:
    instructions = own[0].plan.instructions.strip()
    facts = _overview(*own) | {"instructions": instructions and [Markdown(instructions)]}
    return render(request, "student/assignment.html", facts)


@access.own_assignment
def blank_sheet(request: HttpRequest, own: tuple[Assignment, Member], form: str) -> HttpResponse:
    assignment, member = own
    text = results.blank_sheet(member, assignment.variants_of(member))
    content = fill_in_xlsx(text) if form == "xlsx" else text.encode()
    return download(content, jobs.file_name(assignment, f"sheet.{form}"))


@ensure_csrf_cookie
@access.own_variant
def problem(request: HttpRequest, variant: Variant) -> HttpResponse:
    permissions = StudentPermissions.of_variant(variant)
    submissions = variant.submissions.select_related("marking").defer("content").order_by("-pk")
    closed = why_not_taken(variant, permissions)
    siblings = variant.assignment.variants_of(variant.member_id)
    facts = _context(variant, permissions) | {
        "siblings": list(siblings.values_list("pk", flat=True)),
        "rolls": variant.rolls().only("assignment", "current", "dealt_at"),
        "statement": statement_blocks(variant.exercise),
        "closed": closed,
        "draft": drafts.last_draft(variant) if closed else None,
        "draft_key": draft_key(variant),
        "is_last_attempt": permissions.attempts == variant.attempts_used + 1,
        "rerolls": permissions.is_practice and variant.current and variant.question.request,
        "submissions": [(each, _marking(each, variant, permissions)) for each in submissions],
        "answer_data": None if closed else _answer_data(variant),
        "photo": None if closed or permissions.is_exam else photo_reading(variant),
    }
    return render(request, "student/problem.html", facts)


def _level(submission: Submission, permissions: StudentPermissions) -> Level | None:
    return permissions.level if submission.can_count or permissions.released else None


def _marking(
    submission: Submission, variant: Variant, permissions: StudentPermissions
) -> Marking | None:
    """The marker's own mark, unless it is held back, or was provisional and has been replaced."""
    is_replaced = submission.marking.unread and is_overridden(submission, variant)
    return submission.marking if _level(submission, permissions) and not is_replaced else None


def _answer_data(variant: Variant) -> dict[str, Any]:
    actions = ("draft", "check", "reading", "submit", "pivot")
    urls = {name: reverse(name, args=[variant.pk]) for name in actions}
    return {
        "key": draft_key(variant),
        "urls": {**urls, "read": reverse("read")},
        "draft": draft_json(Draft.objects.filter(variant=variant).first() or Draft()),
        "entries": [_entry_json(each) for each in entries(pose(variant.exercise))],
        "translations": script_translations(),
    }


def _entry_json(entry: Entry) -> dict[str, Any]:
    # The prompts of working say how to lay out a sheet, which the form does by itself.
    is_working = entry.shape in ("working", "iterations")
    is_typed = entry.shape in ("number", "text", "lines")
    return {
        "label": entry.label,
        "name": entry.shown_label,
        "shape": "pivots" if entry.start.is_by_machine else entry.shape,
        "prompt": tr("Your working") if is_working else capfirst(prose_html(entry.prompt)),
        "choices": list(zip(entry.choices, entry.shown_choices)),
        "example": entry.example if is_typed else "",
        "grid": grids.grid_json(entry),
        "sketch": entry.sketch and sketches.sketch_json(entry.sketch),
        "fields": [_entry_json(field) for field in entry.fields],
    }


@access.own_variant
def solution(request: HttpRequest, variant: Variant) -> HttpResponse:
    permissions = StudentPermissions.of_variant(variant)
    if not permissions.shows_solution:
        raise Http404
    facts = _context(variant, permissions) | {
        "statement": statement_blocks(variant.exercise),
        "solution": pose(variant.exercise).solution(),
    }
    return render(request, "student/solution.html", facts)


@access.own_submission
def receipt(request: HttpRequest, submission: Submission) -> HttpResponse:
    variant, work = submission.variant, SubmittedWork.of(submission)
    permissions = StudentPermissions.of_variant(variant)
    if not permissions.level:
        work = work.read_as(None)
    marking = _marking(submission, variant, permissions)
    has_override = bool(permissions.level) and is_overridden(submission, variant)
    # The reading of a scan names the places that would cost a mark.
    shows_text = not submission.booklet_id or (permissions.level and not submission.marking.unread)
    is_unread = not (submission.attempt or work.correction or has_override)
    facts = _context(variant, permissions) | {
        "submission": submission,
        "marking": marking,
        "has_override": has_override,
        "is_unread": is_unread,
        "lines": work.source.split("\n") if work.source and shows_text else [],
        "scans": shown_pages.of_submission(submission) if permissions.level else [],
        "corrected": work.correction.text.split("\n") if work.correction else [],
        "percent_lost": 100 * permissions.share_lost_by(submission),
        "may_insist": is_unread
        and not (permissions.is_practice or why_not_taken(variant, permissions)),
    }
    if marking and permissions.level:
        facts |= _feedback(work, variant, permissions.level)
    elif is_unread:
        facts["reading"] = reading_of(work, variant, permissions)
    return render(request, "student/receipt.html", facts)


def _feedback(work: SubmittedWork, variant: Variant, level: Level) -> dict[str, Any]:
    """Work that only a person can mark gets the reason, without a table of marks that says 0."""
    if work.is_only_a_photo:  # the report would ask for typed work, though the photo was taken
        if variant.exercise.kind == WRITTEN:
            return {"why_unmarked": [tr("This is a written answer, which a person will mark.")]}
        return {"why_unmarked": [tr("There is a picture, which only a person can read.")]}
    report = work.report(variant)
    if report.unconfirmed:  # a finding may be about a cell that was misread
        words = tr("Some of your work needs a person to look at it, so this mark may still rise.")
        return {"why_unmarked": [words]}
    is_unmarked = any(credit.name == NOT_MARKED for credit in report.credits)
    if is_unmarked or (variant.exercise.kind == WRITTEN and report.needs_review):
        return {"why_unmarked": [finding.hint for finding in report.findings]}
    return {"feedback": feedback_blocks(report, level)}
