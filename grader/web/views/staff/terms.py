"""An assignment's terms: its mode, dates and time limit, its release, and one student's own."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from grader.web import jobs
from grader.web.accounts import access
from grader.web.coursework import consequences, drafts, marks, sittings
from grader.web.coursework.permissions import StudentPermissions, class_permissions
from grader.web.filters import moment
from grader.web.models import Allowance, Assignment, Member
from grader.web.responses import assignment_page
from grader.web.views.forms import TermsForm
from grader.web.views.staff.confirming import Question, unanswered

_CLOCK = ("started_at", "minutes_used")
_SWITCHES = {
    "release": ({"released": True}, "Release marks and solutions?", "Marks and solutions released"),
    "withhold": ({"released": False}, "Withhold the solutions?", "Solutions withheld again"),
    "unpublish": ({"published": False}, "Hide it from students?", "Hidden from students"),
    "paper": ({"on_paper": True}, "Sit it on paper only?", "To be sat on paper only"),
    "type": ({"on_paper": False}, "Let students type it?", "Students may type it again"),
}
_BUTTONS = {"paper": "Sit it on paper", "type": "Allow typing"}


def _with(stored: Any, values: dict[str, Any]) -> Any:
    changed = copy(stored)
    vars(changed).update(values)
    return changed


def _everyone(assignment: Assignment) -> list[StudentPermissions]:
    """Drafts that are due under the present terms are handed in before those terms change."""
    drafts.hand_in_due(assignment)
    members = assignment.course.students().values_list("pk", flat=True)
    return list(class_permissions(assignment, set(members)).values())


def _under(changed: Assignment) -> Callable[[StudentPermissions], StudentPermissions]:
    return lambda old: sittings.with_time_restored(old, replace(old, assignment=changed))


def _store(changed: Assignment, values: dict[str, Any], everyone: list[StudentPermissions]) -> None:
    Assignment.objects.filter(pk=changed.pk).update(**values)
    for old in everyone:
        if (allowance := _under(changed)(old).allowance) is not old.allowance:
            allowance.save(update_fields=_CLOCK)
    drafts.give_back_attempts(changed)


def _described(assignment: Assignment) -> str:
    due = f"due {moment(assignment.due_at)}" if assignment.due_at else "no deadline"
    parts = [assignment.mode, due, f"attempts: {assignment.attempts or 'no limit'}"]
    parts += [f"{assignment.minutes} minutes"] * bool(assignment.minutes)
    return ", ".join(parts + ["drafts are handed in"] * assignment.hands_in_drafts)


@access.assignment_staff
def terms(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    form = TermsForm(request.POST or None, initial=vars(assignment))
    if not form.is_valid():
        return assignment_page(request, "terms", assignment, form=form)
    publishing = "publish" in request.POST and not assignment.published
    values = {**form.cleaned_data, "published": assignment.published or publishing}
    changed, everyone = _with(assignment, values), _everyone(assignment)
    running = sum(each.is_running for each in everyone)
    if running and changed.minutes and changed.mode == Assignment.Mode.PRACTICE:
        form.add_error(
            "mode",
            f"Practice shows the solutions, and the clock of {consequences.students(running)} is "
            "running. Wait until it stops, or clear the time limit too.",
        )
        return assignment_page(request, "terms", assignment, form=form)
    if assignment.published or (publishing and consequences.has_been_used(assignment)):
        found = consequences.of_change(assignment, everyone, _under(changed))
        action = "Publish again" if publishing else "Change the terms"
        title = f"{assignment.plan.title}: {action.lower()}?"
        if page := unanswered(request, Question(title, found, action, request.path)):
            return page
    by = access.visitor(request)
    with transaction.atomic():
        _store(changed, values, everyone)
        what = f"{'Published' if publishing else 'Terms'}: {_described(changed)}"
        assignment.changes.create(by=by, what=what)
        job = jobs.start("deal", assignment, by) if changed.published else None
        if {"mode", "due_at"} & set(form.changed_data):
            jobs.start("settle", assignment, by)
    if job and publishing:
        return redirect("job", job.pk)
    messages.success(request, "Saved.")
    return redirect("terms", assignment.pk)


@require_POST
@access.assignment_staff
def switch(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    if (name := request.POST.get("switch", "")) not in _SWITCHES:
        raise Http404
    values, title, what = _SWITCHES[name]
    changed, everyone = _with(assignment, values), _everyone(assignment)
    found = consequences.of_change(assignment, everyone, _under(changed))
    title = f"{assignment.plan.title}: {title.lower()}"
    back = reverse(
        "paper" if request.POST.get("back") == "paper" else "terms", args=[assignment.pk]
    )
    if page := unanswered(
        request, Question(title, found, _BUTTONS.get(name, name.capitalize()), back)
    ):
        return page
    with transaction.atomic():
        _store(changed, values, everyone)
        assignment.changes.create(by=access.visitor(request), what=what)
    messages.success(request, f"{what}.")
    return redirect(back)


def allow(
    request: HttpRequest, assignment: Assignment, who: Member, values: dict[str, Any]
) -> HttpResponse:
    """Give one student the extension, attempts and time of a valid `AllowanceForm`."""
    drafts.hand_in_due(assignment, who.pk)
    old = StudentPermissions.of(assignment, who.pk)
    asked = replace(old, allowance=_with(old.allowance, values))
    new = sittings.with_time_restored(old, asked, may_extend=True)
    found = consequences.of_change(assignment, [old], lambda _: new)
    question = Question(f"Change the terms of {who.name}?", found, "Change them", request.path)
    if page := unanswered(request, question):
        return page
    by, given = access.visitor(request), new.allowance
    due = f"until {moment(given.due_at)}" if given.due_at else "none"
    what = f"Extension: {due}; extra attempts: {given.extra_attempts}"
    if given.extra_minutes or old.allowance.extra_minutes:
        what += f"; extra minutes: {given.extra_minutes}"
    # The student may be starting their clock at this moment, so it is written only if it changed.
    stored = {name: getattr(given, name) for name in (*values, *(() if new is asked else _CLOCK))}
    with transaction.atomic():
        Allowance.objects.update_or_create(stored, assignment=assignment, member=who)
        assignment.changes.create(by=by, member=who, what=what)
        marks.settle_again(assignment.variants.filter(member=who), by, "Extension")
        drafts.give_back_attempts(assignment, who.pk)
    messages.success(request, f"{what}.")
    if new is not asked:
        words = f"Their time was up, so they can start their clock again. Minutes: {new.minutes}."
        messages.info(request, words)
    elif new.closed:
        words = "They cannot submit now. To let them, give a later deadline or more time."
        messages.warning(request, words)
    return redirect("student-work", assignment.pk, who.pk)
