"""The confirmation view, across a class. `grader.paper.confirming` describes what it sends."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.request import RawPostDataException
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.urls import reverse
from pydantic import BaseModel, Field, ValidationError

from grader.paper.confirming import SCRIPTS, Item, PageImage, items_json, view_json
from grader.web import jobs
from grader.web.accounts import access
from grader.web.models import Assignment, Cell, ScannedPage
from grader.web.paper import cells, progress, transcripts
from grader.web.responses import refusal
from grader.web.views.forms import whole_number
from grader.web.views.paper.overview import running_job


class _Answers(BaseModel):
    confirmed: dict[int, str] = Field({}, max_length=cells.CELLS_HELD)
    withdrawn: list[int] = Field([], max_length=cells.CELLS_HELD)

    @property
    def is_storable(self) -> bool:
        ids = (*self.confirmed, *self.withdrawn)
        return all(0 < id < 2**63 for id in ids) and "\0" not in "".join(self.confirmed.values())


@access.assignment_staff
def confirm(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    """`?booklet=` keeps to one booklet. It, and `?all`, also take cells that others have open."""
    by, errors = access.visitor(request), {}
    if request.method == "POST":
        if not (answers := _answers(request)):
            return refusal(request, 400, "Not saved", "The answers did not arrive properly.")
        with transaction.atomic():
            errors = cells.confirm(assignment, answers.confirmed, by)
            cells.withdraw(assignment, answers.withdrawn, by)
            jobs.start("scanned-marks", assignment, by)
    still_open, only = cells.still_open(assignment), whole_number(request.GET.get("booklet", ""))
    if only:
        still_open = still_open.filter(booklet=only)
    free = still_open if only or "all" in request.GET else cells.free_for(still_open, by)
    held = cells.hold(free, by)
    (items, pages), count = _shown(assignment, held), free.count()
    waiting = max(0, count - len(held))
    if request.method == "POST":
        return JsonResponse({"errors": errors, "waiting": waiting, **items_json(items, pages)})
    key = f"{assignment.pk} {by.pk}"
    post, csrf = request.get_full_path(), get_token(request)
    facts = {
        "assignment": assignment,
        "data": view_json(items, pages, key=key, post=post, csrf=csrf, waiting=waiting),
        "scripts": [f"confirm/{name}" for name in SCRIPTS],
        "with_others": 0 if items else still_open.count() - count,
        "job": None if items else running_job(assignment),
    }
    return render(request, "staff/paper/confirm.html", facts)


def _answers(request: HttpRequest) -> _Answers | None:
    try:
        answers = _Answers.model_validate_json(request.body)
    except (ValidationError, RawPostDataException):
        return None
    return answers if answers.is_storable else None


def _shown(assignment: Assignment, held: Sequence[Cell]) -> tuple[list[Item], dict[str, PageImage]]:
    """A doubled page is cropped from its newest scan, and the others are shown with it."""
    scans = defaultdict(list)
    read = progress.staff_scans(assignment).filter(kind=ScannedPage.Kind.READ, is_set_aside=False)
    for scan in read.filter(booklet__in={cell.booklet_id for cell in held}):
        scans[scan.booklet_id, scan.number].append(scan.pk)
    items, pages = [], {}
    for cell in held:
        if not (ids := scans[cell.booklet_id, cell.page]):
            continue
        size = cell.booklet.layout.pages[cell.page - 1]
        title = f"{cell.booklet.name}, page {cell.page}"
        for pk in ids:
            address = reverse("scanned-page", args=[assignment.pk, pk])
            pages[str(pk)] = PageImage(address, title, size.width, size.height)
        *others, newest = map(str, ids)
        note = "This page was scanned more than once: F2 shows each scan." if others else ""
        items.append(Item(str(cell.pk), transcripts.doubt_of(cell), newest, note, tuple(others)))
    return items, pages
