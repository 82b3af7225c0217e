"""The scanned pages of one booklet, the pages that are in none, and settling both."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from grader.errors import InputError
from grader.web import jobs
from grader.web.accounts import access
from grader.web.models import Assignment, Booklet, ScannedPage, Submission
from grader.web.paper import cells, progress, settling, spares, transcripts
from grader.web.responses import jpeg
from grader.web.views.forms import number_in, whole_number
from grader.web.views.staff.confirming import Question, unanswered

_PAGES_SHOWN = 24


@access.assignment_staff
def loose_pages(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    if request.method == "POST":
        ids = [whole_number(id) for id in request.POST.getlist("aside")]
        for scan in progress.loose_scans(assignment, are_waiting=True).filter(pk__in=ids):
            settling.set_aside(scan, access.visitor(request), is_set_aside=True)
        return redirect(request.path)
    shows_rest = "rest" in request.GET
    shown = progress.loose_scans(assignment, are_waiting=not shows_rest)
    printed = assignment.booklets.select_related("member__person").order_by("member", "-pk")
    facts = {
        "assignment": assignment,
        "page": Paginator(shown, _PAGES_SHOWN).get_page(request.GET.get("page")),
        "shows_rest": shows_rest,
        "booklets": list(printed.defer("spare_exercises")),
    }
    return render(request, "staff/paper/loose_pages.html", facts)


@access.assignment_staff
def page(request: HttpRequest, assignment: Assignment, page: int) -> HttpResponse:
    """Its image, or with a POST, what is to be done with it."""
    scan = get_object_or_404(progress.staff_scans(assignment), pk=page)
    if request.method != "POST":
        return jpeg(scan.image)
    by, action = access.visitor(request), request.POST.get("action")
    back = reverse("loose-pages", args=[assignment.pk])
    if scan.booklet_id:
        back = reverse("booklet", args=[assignment.pk, scan.booklet_id])
    try:
        with transaction.atomic():
            if action in ("name", "extra"):
                booklet = assignment.booklets.filter(pk=number_in(request, "booklet")).first()
                if booklet is None:
                    raise InputError("Choose the booklet that this page belongs to.")
                number = number_in(request, "number")
                settling.name_page(scan, booklet, number, by, is_extra=action == "extra")
            elif action == "out":
                settling.take_out(scan, by)
            elif action in ("aside", "back"):
                settling.set_aside(scan, by, is_set_aside=action == "aside")
            is_unread = scan.kind == ScannedPage.Kind.NAMED
            jobs.start("scans" if is_unread else "scanned-marks", assignment, by)
    except InputError as error:
        messages.error(request, error.message)
    return redirect(back)


@access.assignment_staff
def booklet(request: HttpRequest, assignment: Assignment, booklet: int) -> HttpResponse:
    found = get_object_or_404(assignment.booklets, pk=booklet)
    if request.method == "POST":
        try:
            return _settle(request, found) or redirect(request.path)
        except InputError as error:
            messages.error(request, error.message)
            return redirect(request.path)
    scans = list(progress.staff_scans(assignment).filter(booklet=found))
    pages = progress.pages_of(found, [each for each in scans if not each.is_set_aside])
    confirmed = found.cells.exclude(confirmed_by=None).select_related("confirmed_by")
    facts = {
        "assignment": assignment,
        "booklet": found,
        "pages": pages,
        "numbered": [
            (number, [each for each in scans if each.number == number])
            for number in (*range(1, found.length + 1), 0)
        ],
        "variants": found.variants(),
        "students": assignment.course.students(),
        "is_changed": transcripts.changed(assignment).filter(pk=found.pk).exists(),
        "open_cells": cells.still_open(assignment).filter(booklet=found).count(),
        "confirmed": [(c, transcripts.doubt_of(c)) for c in confirmed.order_by("page", "pk")],
    }
    return render(request, "staff/paper/booklet.html", facts)


@transaction.atomic
def _settle(request: HttpRequest, booklet: Booklet) -> HttpResponse | None:
    """Returns the page that asks first, if there is one to show."""
    assignment, by = booklet.assignment, access.visitor(request)
    if "absent" in request.POST:
        for number in request.POST.get("absent", "").split():
            settling.declare_absent(booklet, whole_number(number), by)
    elif "cell" in request.POST:
        cells.withdraw(assignment, [number_in(request, "cell")], by, anyones=True)
    elif "member" in request.POST:
        member = assignment.course.students().filter(pk=number_in(request, "member")).first()
        if member is None:
            raise InputError("Choose the student who wrote in this booklet.")
        stopped = Submission.objects.filter(variant__in=spares.to_replace(booklet, member)).count()
        consequence = (
            f"{member.name} will have the problems of this booklet in place of their own. Their "
            f"work on those is kept, but stops counting. Submissions so far: {stopped}."
        )
        title = f"Give this booklet to {member.name}?"
        question = Question(title, [consequence] * bool(stopped), "Give it", request.path)
        if asking := unanswered(request, question):
            return asking
        spares.match(booklet, member, by)
    elif "unmatch" in request.POST and booklet.spare:
        consequence = (
            f"{booklet.name} will lose the marks from this booklet, and get their own problems "
            "back. Its cells will have to be confirmed again."
        )
        question = Question("Undo the match?", [consequence], "Undo it", request.path)
        if asking := unanswered(request, question):
            return asking
        spares.unmatch(booklet, by)
    jobs.start("scanned-marks", assignment, by)
    return None
