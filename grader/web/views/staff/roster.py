"""A course's students, for its staff: the roster, their sections and their links."""

from collections.abc import Sequence

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.db.models import Count, Max, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from grader.course.roster import MAX_NAME, read_sectioned_roster
from grader.course.tables import csv_bytes
from grader.errors import InputError
from grader.web import jobs
from grader.web.accounts import access, links
from grader.web.coursework.variants import enrol
from grader.web.models import Course, Link, Member
from grader.web.responses import download, page_of, show_link
from grader.web.views.forms import RosterForm, SectionForm, uploaded
from grader.web.views.staff import questions
from grader.web.views.staff.confirming import asks_first

_NOTES_SHOWN = 10


def searched(request: HttpRequest, course: Course) -> QuerySet[Member]:
    """The students who match the search box and the section. A space stands for no section."""
    words = request.GET.get("q", "").replace("\0", "").strip()[:200]
    named = Q(person__name__icontains=words) | Q(person__email__icontains=words)
    found = course.students().filter(named | Q(student_id__icontains=words))
    section = request.GET.get("section", "").replace("\0", "")
    return found.filter(section=section.strip()) if section else found


def _set_sections(members: Sequence[Member], sections: Sequence[str]) -> list[str]:
    """An empty cell changes nothing. Returns notes for whoever uploaded the roster."""
    changed, moved = [], 0
    for member, section in zip(members, (each[:MAX_NAME].strip() for each in sections)):
        if section and section != member.section:
            moved += bool(member.section)
            member.section = section
            changed.append(member)
    Member.objects.bulk_update(changed, ["section"], batch_size=200)
    is_cut = any(len(each) > MAX_NAME for each in sections)
    notes = [f"Moved to another section: {moved}."] * bool(moved)
    return notes + [f"Sections’ names are cut to {MAX_NAME} characters."] * is_cut


@access.course_staff
def students(request: HttpRequest, course: Course) -> HttpResponse:
    form = RosterForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        try:
            roster, sections = read_sectioned_roster(*uploaded(form.cleaned_data["roster"]))
            with transaction.atomic():
                listed, added = enrol(course, roster.students)
                notes = _set_sections(listed, sections)
                jobs.deal_to_newcomers(course, access.visitor(request))
        except InputError as error:
            form.add_error("roster", str(error))
        else:
            known = len(listed) - added
            messages.success(request, f"Roster read: {added} added, {known} already here.")
            for note in (*notes, *roster.notes[:_NOTES_SHOWN]):
                messages.info(request, note)
            if absent := course.students().count() - len(listed):
                messages.info(request, f"Not in this file, but still enrolled: {absent}.")
            return redirect("students", course.pk)
    members = searched(request, course).annotate(
        links=Count("person__links"), seen=Max("person__links__used_at")
    )
    facts = {
        "form": form,
        "page": page_of(request, members),
        "count": course.students().count(),
        "sends_mail": settings.SENDS_MAIL,
    }
    return render(request, "staff/course/students.html", {"course": course, **facts})


@access.course_staff
def section(request: HttpRequest, course: Course, member: int) -> HttpResponse:
    student = get_object_or_404(course.students(), pk=member)
    form = SectionForm(request.POST or None, initial=vars(student))
    if not form.is_valid():
        facts = {"course": course, "member": student, "form": form}
        return render(request, "staff/course/section.html", facts)
    Member.objects.filter(pk=student.pk).update(**form.cleaned_data)
    name = form.cleaned_data["section"]
    where = f"section “{name}”" if name else "no section"
    messages.success(request, f"{student.name} is in {where}.")
    return redirect(reverse("students", args=[course.pk], query=request.GET))


@require_POST
@access.course_staff
def links_csv(request: HttpRequest, course: Course) -> HttpResponse:
    members = list(course.students())
    made = links.issue_all([member.person for member in members])
    rows = ([m.student_id, m.person.name, m.person.email, link] for m, link in zip(members, made))
    return download(csv_bytes([["id", "name", "email", "link"], *rows]), "sign-in-links.csv")


@require_POST
@access.course_staff
def mail_links(request: HttpRequest, course: Course) -> HttpResponse:
    if not settings.SENDS_MAIL:
        messages.error(request, "This service has no mail server. Download the links instead.")
        return redirect("students", course.pk)
    return redirect("job", jobs.start("mail", course, access.visitor(request)).pk)


@require_POST
@access.course_staff
@asks_first(questions.revoke_all)
def revoke_all(request: HttpRequest, course: Course) -> HttpResponse:
    Link.objects.filter(person__in=course.students().values("person")).delete()
    messages.success(request, "Every student’s link is revoked. Hand out new ones.")
    return redirect("students", course.pk)


@require_POST
@access.course_staff
def new_link(request: HttpRequest, course: Course, member: int) -> HttpResponse:
    student = get_object_or_404(course.students(), pk=member)
    advice = (
        "Give it to this student alone. Their earlier links still work, unless you revoke them."
    )
    link, back = links.issue(student.person), reverse("students", args=[course.pk])
    return show_link(request, f"A link for {student.name}", advice, link, back)


@require_POST
@access.course_staff
@asks_first(questions.revoke)
def revoke(request: HttpRequest, course: Course, member: int) -> HttpResponse:
    student = get_object_or_404(course.students(), pk=member)
    student.person.links.all().delete()
    messages.success(request, f"{student.name} is signed out, and their links no longer work.")
    return redirect("students", course.pk)


@require_POST
@access.course_staff
@asks_first(questions.remove_student)
@transaction.atomic
def remove_student(request: HttpRequest, course: Course, member: int) -> HttpResponse:
    student = get_object_or_404(course.students(), pk=member)
    student.person.links.all().delete()
    student.active = False
    student.save()
    words = "has left the course. Their work is kept, and returns if a roster lists them again."
    messages.success(request, f"{student.name} {words}")
    return redirect("students", course.pk)
