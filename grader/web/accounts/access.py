"""Who may see what. Each decorator finds a view's object among those that are the visitor's own.

An object that is someone else's gives a 404, just as one that does not exist.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, TypeAlias, TypeVar

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from grader.language import Language, in_language, tr
from grader.web.accounts import links
from grader.web.coursework import drafts
from grader.web.coursework.permissions import StudentPermissions
from grader.web.models import Assignment, Course, Job, Member, Person, Submission, Variant
from grader.web.responses import refusal, signed_out_of_lms, wants_json

Found = TypeVar("Found")
View: TypeAlias = Callable[..., HttpResponse]
ViewOf: TypeAlias = Callable[Concatenate[HttpRequest, Found, ...], HttpResponse]

STAFF = (Member.Role.INSTRUCTOR, Member.Role.ASSISTANT)


class _NotStarted(Exception):
    """A student asked for a timed assignment's problems before starting their clock."""

    def __init__(self, permissions: StudentPermissions) -> None:
        self.permissions = permissions


def visitor(request: HttpRequest) -> Person:
    """Who is asking, inside a view that one of these decorators guards."""
    if person := links.signed_in(request):
        return person
    raise Http404


def _guard(
    find: Callable[[Person, Any], tuple[Found, Course | None]],
) -> Callable[[ViewOf[Found]], View]:
    def decorate(view: ViewOf[Found]) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, id: object = None, **rest: object) -> HttpResponse:
            if not (person := links.signed_in(request)):
                if "lms" in vars(request):
                    return signed_out_of_lms(request)
                advice = tr("You are signed out. Open your personal link in another tab.")
                return (
                    refusal(request, 401, "", advice) if wants_json(request) else redirect("home")
                )
            try:
                found, course = find(person, id)
            except _NotStarted as stopped:
                return _start_page(request, stopped.permissions)
            with timezone.override(course.zone if course else None), in_language(_language(found)):
                return view(request, found, **rest)

        return guarded

    return decorate


def _start_page(request: HttpRequest, permissions: StudentPermissions) -> HttpResponse:
    assignment = permissions.assignment
    with timezone.override(assignment.course.zone), in_language(assignment.plan.language):
        if wants_json(request):
            advice = permissions.closed or tr("Reload this page, and start the clock.")
            return refusal(request, 409, "", advice)
        if request.path != reverse("my-assignment", args=[assignment.pk]):
            return redirect("my-assignment", assignment.pk)
        is_dealt = assignment.variants_of(permissions.allowance.member_id).exists()
        facts = {"assignment": assignment, "permissions": permissions, "is_dealt": is_dealt}
        return render(request, "student/start.html", facts)


def _language(found: object) -> Language | None:
    """That of the assignment that the page is about, if it is about one."""
    match found:
        case Assignment():
            return found.plan.language
        case Variant() | StudentPermissions():
            return _language(found.assignment)
        case Submission():
            return _language(found.variant)
        case (assignment, _):
            return _language(assignment)
    return None


def courses_of(person: Person, roles: tuple[str, ...] = STAFF) -> QuerySet[Course]:
    held = person.memberships.filter(active=True, role__in=roles)
    return Course.objects.filter(members__in=held)


@_guard
def signed_in(person: Person, id: None) -> tuple[Person, None]:
    return person, None


@_guard
def any_staff(person: Person, id: None) -> tuple[Person, None]:
    if not person.is_staff:
        raise Http404
    return person, None


@_guard
def any_instructor(person: Person, id: None) -> tuple[Person, None]:
    if not person.is_staff or person.only_assists:
        raise Http404
    return person, None


@_guard
def course_staff(person: Person, id: int) -> tuple[Course, Course]:
    course = get_object_or_404(courses_of(person), pk=id)
    return course, course


@_guard
def course_instructor(person: Person, id: int) -> tuple[Course, Course]:
    course = get_object_or_404(courses_of(person, (Member.Role.INSTRUCTOR,)), pk=id)
    return course, course


@_guard
def assignment_staff(person: Person, id: int) -> tuple[Assignment, Course]:
    assignment = get_object_or_404(Assignment, pk=id, course__in=courses_of(person))
    return assignment, assignment.course


@_guard
def variant_staff(person: Person, id: int) -> tuple[Variant, Course]:
    variant = get_object_or_404(Variant, pk=id, assignment__course__in=courses_of(person))
    return variant, variant.assignment.course


@_guard
def submission_staff(person: Person, id: str) -> tuple[Submission, Course]:
    theirs = Submission.objects.filter(variant__assignment__course__in=courses_of(person))
    submission = get_object_or_404(theirs, receipt=id)
    return submission, submission.variant.assignment.course


@_guard
def job_staff(person: Person, id: int) -> tuple[Job, Course]:
    job = get_object_or_404(Job.objects.defer("file"), pk=id, course__in=courses_of(person))
    return job, job.course


def _permissions(assignment: Assignment, member_id: int) -> StudentPermissions:
    """The worker hands drafts in too, but no page should have to wait for it."""
    permissions = StudentPermissions.of(assignment, member_id)
    if not permissions.is_visible:
        raise Http404
    if real := assignment.trial_of:  # it closes when its one student leaves the real course's staff
        tester = assignment.course.members.get().person
        get_object_or_404(courses_of(tester), pk=real.course_id)
    if permissions.closed or permissions.is_late:
        drafts.hand_in_due(assignment, member_id)
    return permissions


def _opened(assignment: Assignment, member_id: int) -> Course:
    """Every route that could show a student a problem passes through here."""
    if (permissions := _permissions(assignment, member_id)).must_start:
        raise _NotStarted(permissions)
    return assignment.course


def _enrolled(person: Person, id: int) -> tuple[Assignment, Member]:
    assignment = get_object_or_404(Assignment, pk=id)
    return assignment, get_object_or_404(assignment.course.students(), person=person)


@_guard
def own_permissions(person: Person, id: int) -> tuple[StudentPermissions, Course]:
    """For a view that shows no problem, and so works before the clock has started."""
    assignment, member = _enrolled(person, id)
    return _permissions(assignment, member.pk), assignment.course


@_guard
def own_assignment(person: Person, id: int) -> tuple[tuple[Assignment, Member], Course]:
    assignment, member = _enrolled(person, id)
    return (assignment, member), _opened(assignment, member.pk)


@_guard
def own_variant(person: Person, id: int) -> tuple[Variant, Course]:
    theirs = Variant.objects.filter(member__person=person, member__active=True)
    variant = get_object_or_404(theirs.select_related("assignment__course"), pk=id)
    course = _opened(variant.assignment, variant.member_id)
    if variant.assignment.hands_in_drafts:
        variant.refresh_from_db(fields=["attempts_used", "score", "penalty", "needs_review"])
    return variant, course


@_guard
def own_submission(person: Person, id: str) -> tuple[Submission, Course]:
    theirs = Submission.objects.filter(variant__member__person=person, variant__member__active=True)
    submission = get_object_or_404(theirs.select_related("variant__assignment__course"), receipt=id)
    return submission, _opened(submission.variant.assignment, submission.variant.member_id)
