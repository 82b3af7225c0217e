"""An assignment's scores in the LMS, for its staff: what was sent, and what failed."""

from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from grader.web.accounts import access
from grader.web.lti import activities, line_items, sending, sync
from grader.web.lti.calls import CallFailed
from grader.web.models import Assignment, LmsCourse, SentScore
from grader.web.responses import page_of
from grader.web.views.forms import whole_number

_ORDER = ("failed", "waiting", "sent", "nothing to send")


@access.assignment_staff
def scores(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    if not hasattr(assignment.course, "lms"):
        return redirect("lms", assignment.course_id)
    lms = assignment.course.lms
    if request.method == "POST":
        _act(request, lms, assignment)
        sync.hurry(lms)
        return redirect("lms-scores", assignment.pk)
    items = list(assignment.line_items.order_by("pk"))
    rows = [row for item in items for row in sending.rows_of(item)]
    facts = {
        "assignment": assignment,
        "lms": lms,
        "items": items,
        "is_doubled": sum(not item.is_paused for item in items) > 1,
        "counts": Counter(row.state for row in rows),
        "page": page_of(request, sorted(rows, key=lambda row: _ORDER.index(row.state))),
    }
    return render(request, "lti/scores.html", facts)


def _act(request: HttpRequest, lms: LmsCourse, assignment: Assignment) -> None:
    stored = SentScore.objects.filter(line_item__assignment=assignment)
    match request.POST.get("action", "").split():
        case ["retry"]:
            sending.send_again(stored.exclude(fault=""))
            messages.success(request, "The scores that failed are being sent again.")
        case ["resend"]:
            sending.send_again(stored)
            messages.success(request, "Every score is being sent again.")
        case [("pause" | "resume") as action, number]:
            assignment.line_items.filter(pk=whole_number(number)).update(
                is_paused=action == "pause"
            )
        case ["add"] if lms.may_add_line_items and assignment.plan.points:
            try:
                line_items.add(lms, assignment, activities.key_of(lms, assignment))
            except CallFailed as error:
                messages.error(request, f"No column was added. {error}")
        case _:
            messages.error(request, "That cannot be done here.")
