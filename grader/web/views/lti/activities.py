"""Opening an activity's assignment, and choosing which assignment that is."""

from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from grader.language import in_language, tr
from grader.web.accounts import access
from grader.web.filters import moment
from grader.web.lti import activities, frames
from grader.web.models import Activity, Assignment, Course, LmsCourse, Person
from grader.web.responses import lms_notice
from grader.web.views.forms import whole_number
from grader.web.views.lti.launch import lms_of, not_ready

# By then the lecturer has saved the activity, so the LMS lists its column.
_COLUMN_EXISTS_AFTER = timedelta(minutes=5)


@access.signed_in
def activity(request: HttpRequest, person: Person, number: int) -> HttpResponse:
    found = get_object_or_404(lms_of(request).activities, pk=number)
    assignment = found.assignment
    if not (assignment or found.key or found.line_item_url):
        return redirect("home")  # such as an entry in the course's menu
    if person.is_staff:
        if assignment:
            return redirect("assignment", assignment.pk)
        request.session["choosing"] = {"activity": found.pk}
        return redirect("lti-choose")
    with in_language(assignment.plan.language if assignment else person.language):
        if not (assignment and assignment.published):
            return not_ready(request, has_home=True)
        if assignment.opens_at and assignment.opens_at > timezone.now():
            with timezone.override(assignment.course.zone):
                advice = tr("It opens on {date}.", date=moment(assignment.opens_at))
            title = tr("This activity is not open yet")
            return lms_notice(request, 200, title, advice, has_home=True)
    return redirect("my-assignment", assignment.pk)


@access.any_staff
def choose(request: HttpRequest, person: Person) -> HttpResponse:
    """The session holds what is asked: a deep link, or an activity that has no assignment."""
    lms = lms_of(request)
    course: Course = get_object_or_404(access.courses_of(person), lms=lms)
    if not (asked := request.session.get("choosing")):
        advice = "The LMS is no longer waiting for a choice. Begin again from the LMS."
        return lms_notice(request, 409, "Nothing to choose", advice, has_home=True)
    waiting = lms.activities.filter(pk=asked.get("activity", 0)).first()
    if request.method != "POST":
        facts = {"course": course, "activity": waiting, "listed": course.assignments.order_by("pk")}
        with timezone.override(course.zone):
            return render(request, "lti/choose.html", facts)
    chosen = request.POST.get("assignment", "")
    assignment = get_object_or_404(course.assignments, pk=whole_number(chosen)) if chosen else None
    del request.session["choosing"]
    if waiting:
        return _point(waiting, assignment)
    soon = timezone.now() + _COLUMN_EXISTS_AFTER
    LmsCourse.objects.filter(pk=lms.pk, roster_due_at__gt=soon).update(roster_due_at=soon)
    frames.allow_forms(request, lms.platform.origins)
    reply = activities.deep_link_reply(lms, asked, assignment)
    return render(request, "lti/return.html", {"url": asked["url"], "reply": reply})


def _point(waiting: Activity, assignment: Assignment | None) -> HttpResponse:
    if assignment is None:
        return redirect("home")
    activities.point_at(waiting, assignment)
    return redirect("assignment", assignment.pk)
