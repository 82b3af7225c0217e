"""A course's LMS page, for its staff: the connection, the roster, and who each student is."""

from collections import Counter
from collections.abc import Callable
from functools import wraps

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from grader.web import jobs
from grader.web.accounts import access
from grader.web.coursework import merging
from grader.web.lti import courses, people, sending, sync
from grader.web.models import Course, LmsAccount, LmsCourse, Member, Submission
from grader.web.responses import lms_notice, show_link
from grader.web.views.forms import number_in
from grader.web.views.staff.confirming import Question, asks_first, unanswered

_CONFIRMED_AT_A_TIME = 50


def _connected(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Gives the view the course's LMS course. Without one, it shows how to connect."""

    @wraps(view)
    def connected(request: HttpRequest, course: Course) -> HttpResponse:
        return view(request, course.lms) if hasattr(course, "lms") else redirect("lms", course.pk)

    return connected


def _instructors(course: Course) -> list[Member]:
    return list(course.members.filter(role=Member.Role.INSTRUCTOR, active=True))


def _from_lms(course: Course) -> QuerySet[Member]:
    return course.students().filter(account__is_test=False)


def _from_roster(course: Course) -> QuerySet[Member]:
    return course.students().filter(account=None)


@access.course_staff
def overview(request: HttpRequest, course: Course) -> HttpResponse:
    me = access.visitor(request)
    is_instructor = any(each.person_id == me.pk for each in _instructors(course))
    facts: dict[str, object] = {"course": course, "is_instructor": is_instructor}
    if not hasattr(course, "lms"):
        return render(request, "lti/connect.html", facts)
    lms = course.lms
    waiting = lms.accounts.filter(member=None).order_by("pk")
    known = people.class_list(course)
    facts |= {
        "lms": lms,
        "linked": _from_lms(course).order_by("person__name", "student_id"),
        "unlinked": _from_roster(course).order_by("person__name", "student_id"),
        "waiting": waiting.count(),
        "doubtful": [
            (each, known.match(people.identity(each)).possible)
            for each in waiting[:_CONFIRMED_AT_A_TIME]
        ],
        "listed": [
            (
                each,
                Counter(r.state for item in each.line_items.all() for r in sending.rows_of(item)),
            )
            for each in course.assignments.prefetch_related("line_items").order_by("pk")
        ],
    }
    return render(request, "lti/course.html", facts)


@require_POST
@access.course_instructor
def code(request: HttpRequest, course: Course) -> HttpResponse:
    made = courses.connection_code(course.members.get(person=access.visitor(request)))
    advice = (
        "Open Simplex Grader from your course in the LMS, and paste this there. It works once, "
        "within an hour. That course’s teachers become the staff of this one, so give it to nobody."
    )
    return show_link(request, "A connection code", advice, made, reverse("lms", args=[course.pk]))


@require_POST
@access.course_staff
@_connected
def read_roster(request: HttpRequest, lms: LmsCourse) -> HttpResponse:
    sync.hurry(lms, with_roster=True)
    messages.success(request, "The roster is being read. Reload this page in a moment.")
    return redirect("lms", lms.course_id)


@require_POST
@access.course_staff
@_connected
@transaction.atomic
def confirm(request: HttpRequest, lms: LmsCourse) -> HttpResponse:
    """Say which student an account of the LMS is. With no `member`, it is a new one."""
    enrolment, back = people.Enrolment(lms), reverse("lms", args=[lms.course_id])
    if not (account := lms.accounts.filter(member=None, pk=number_in(request, "account")).first()):
        messages.info(request, "That student has been confirmed already, or has left.")
        return redirect(back)
    member = None
    if request.POST.get("member"):
        students = enrolment.course.members.filter(role=Member.Role.STUDENT)
        member = get_object_or_404(students, pk=number_in(request, "member"))
        if page := unanswered(request, _same_person(account, member, back)):
            return page
        for earlier in LmsAccount.objects.filter(member=member):
            people.forget(earlier)
    enrolment.link(account, member)
    jobs.deal_to_newcomers(enrolment.course, access.visitor(request))
    messages.success(request, f"{account.name or 'The student'} can now open the course.")
    return redirect(back)


def _same_person(account: LmsAccount, member: Member, back: str) -> Question:
    who = f"{member.name} ({member.student_id})"
    consequences = [f"This user of the LMS will see the work of {who}, and be sent their marks."]
    if hasattr(member, "account"):
        consequences.append("Another user of the LMS is that student now, and will stop being so.")
    title = f"Is {account.name or account.email} the student {who}?"
    return Question(title, consequences, "Yes, the same person", back)


@require_POST
@access.course_staff
@_connected
@transaction.atomic
def merge(request: HttpRequest, lms: LmsCourse) -> HttpResponse:
    """Say that a student whom the LMS sent, and who was enrolled anew, was here already."""
    course, back = people.Enrolment(lms).course, reverse("lms", args=[lms.course_id])
    double = _from_lms(course).filter(pk=number_in(request, "from_lms")).first()
    kept = _from_roster(course).filter(pk=number_in(request, "from_roster")).first()
    if not (double and kept):
        messages.error(request, "Choose one student from each list.")
        return redirect(back)
    if page := unanswered(request, _merging(kept, double, back)):
        return page
    merging.merge(kept, double, by := access.visitor(request))
    jobs.deal_to_newcomers(course, by)
    sync.hurry(lms)
    messages.success(request, f"{kept.name} is now one student, with the id {kept.student_id}.")
    return redirect(back)


def _merging(kept: Member, double: Member, back: str) -> Question:
    consequences = [
        f"They will be one student, with the id {kept.student_id}, who sees the work of both and "
        "whose marks go to the LMS. This cannot be undone."
    ]
    for assignment in kept.course.assignments.order_by("pk"):
        first, second = merging.ranked(assignment, kept, double)
        lesser, title = merging.effort(assignment, second), assignment.plan.title
        if lesser.has_begun:
            consequences.append(
                f"Both have begun “{title}”. The work of {first.student_id} will count. That of "
                f"{second.student_id} is kept, but stops counting."
            )
        elif lesser.has_booklet:
            consequences.append(
                f"The printed booklet of {second.student_id} for “{title}” can no longer be "
                "marked. If it has work in it, scan it first."
            )
    asked = f"Is {double.name} the student {kept.name} ({kept.student_id})?"
    return Question(asked, consequences, "Yes, the same person", back)


def _would_be_lost(lms: LmsCourse) -> bool:
    """Whether the course has work, and every one of its instructors comes from the LMS."""
    others = Member.objects.filter(course__lms=lms, role=Member.Role.INSTRUCTOR, account=None)
    work = Submission.objects.filter(variant__assignment__course__lms=lms)
    return work.exists() and not others.filter(active=True).exists()


def _disconnecting(lms: LmsCourse) -> Question:
    consequences = [
        "Nobody will be able to open this course from the LMS, and no more marks will be sent.",
        "Staff who came from the LMS will lose the course. Students keep their places and work.",
        "The next instructor to open an activity in the LMS will be asked to set it up again.",
    ]
    back = reverse("lms", args=[lms.course_id])
    asked = [] if _would_be_lost(lms) else consequences  # the view refuses, and says why
    return Question(f"Disconnect from “{lms.title}”?", asked, "Disconnect", back)


@require_POST
@access.course_instructor
@_connected
@asks_first(_disconnecting)
def disconnect(request: HttpRequest, lms: LmsCourse) -> HttpResponse:
    if _would_be_lost(lms):
        words = "This course holds students’ work, and nobody could open it without the LMS."
        messages.error(request, words)
        return redirect("lms", lms.course_id)
    courses.disconnect(lms)
    if "lms" in vars(request):
        return lms_notice(request, 200, "Disconnected", "Open an activity to set it up again.")
    return redirect("lms", lms.course_id)
