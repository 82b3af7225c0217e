"""An assignment's Paper page: printing, uploading scans, and what is left to settle."""

from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import Count, Exists, F, OuterRef
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from grader.errors import InputError
from grader.paper import extra
from grader.web import jobs
from grader.web.accounts import access
from grader.web.models import Assignment, Job, ScannedPage
from grader.web.paper import cells, printing, progress, transcripts, uploads
from grader.web.responses import page_of, wants_json
from grader.web.review import review_queue
from grader.web.views.forms import number_in
from grader.web.views.paper.receiving import receive, refused

_JOBS = ("scans", "scanned-marks")
_UPLOADS_SHOWN = 20


class Row(NamedTuple):
    """`replaced` counts its problems that were re-rolled, and whose successors have no mark."""

    pages: progress.BookletPages
    open_cells: int
    replaced: int

    @property
    def needs_a_person(self) -> bool:
        pages = self.pages
        return any((pages.missing, pages.unread, self.replaced, not pages.booklet.member_id))


def why_no_scans() -> str:
    try:
        extra.require()
    except InputError as error:
        return error.message
    return ""


def running_job(assignment: Assignment) -> Job | None:
    return assignment.jobs.filter(kind__in=_JOBS, finished=False).order_by("pk").first()


@access.assignment_staff
def paper(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    if request.method == "POST":
        return _act(request, assignment)
    job = running_job(assignment)
    if wants_json(request):
        facts = {name: getattr(job, name, None) for name in ("stage", "done", "total")}
        return JsonResponse({"finished": job is None, **facts})
    own = assignment.uploads.filter(photographer=None).order_by("-pk")
    facts = _booklets(request, assignment) | {
        "assignment": assignment,
        "job": job,
        "is_stalled": not job and _has_work_left(assignment),
        "last_job": assignment.jobs.filter(kind__in=_JOBS).order_by("pk").last(),
        "prints": assignment.jobs.filter(kind="booklets").defer("file").order_by("-pk")[:3],
        "why_no_scans": why_no_scans(),
        "uploads": own[:_UPLOADS_SHOWN],
        "piece": 2 * uploads.PIECE_BYTES,
        "largest": f"{uploads.MAX_SCANS_BYTES // 10**6:,}",
        "most_spares": printing.MAX_SPARES,
        "to_review": len(review_queue.waiting(assignment)),
    }
    return render(request, "staff/paper/overview.html", facts)


def _has_work_left(assignment: Assignment) -> bool:
    """With no job running, that follows a failure, or the restoring of a backup."""
    return (
        uploads.waiting(assignment).filter(photographer=None).exists()
        or assignment.scanned_pages.filter(kind=ScannedPage.Kind.NAMED, is_set_aside=False).exists()
        or transcripts.changed(assignment).exists()
    )


def _booklets(request: HttpRequest, assignment: Assignment) -> dict[str, Any]:
    still_open = cells.still_open(assignment).values_list("booklet")
    counts = dict(still_open.annotate(count=Count("pk")))
    unmarked = assignment.current_variants().filter(score__isnull=True, override__isnull=True)
    successor = unmarked.filter(member=OuterRef("member"), position=OuterRef("position"))
    old = assignment.variants.filter(Exists(successor), current=False)
    replaced = set(old.values_list("pk", flat=True))
    rows = [
        Row(
            each,
            counts.get(each.booklet.pk, 0),
            len(replaced.intersection(each.booklet.variant_ids)),
        )
        for each in progress.scanned_booklets(assignment)
    ]
    found = {row.pages.booklet.member_id for row in rows}
    return {
        "page": page_of(request, sorted(rows, key=lambda row: not row.needs_a_person)),
        "scanned": len(rows),
        "to_settle": sum(row.needs_a_person for row in rows),
        "open_cells": sum(counts.values()),
        "loose": progress.loose_scans(assignment, are_waiting=True).count(),
        "passed_over": progress.loose_scans(assignment, are_waiting=False).count(),
        "absent": [each for each in assignment.course.students() if each.pk not in found],
    }


def _act(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    by, action = access.visitor(request), request.POST.get("action")
    if action == "print":
        spares = request.POST.get("spares", "") or "0"
        if spares.isdecimal() and len(spares) < 5 and int(spares) <= printing.MAX_SPARES:
            return redirect("job", jobs.start("booklets", assignment, by, str(int(spares))).pk)
        messages.error(request, f"The number of spares must be from 0 to {printing.MAX_SPARES}.")
    elif action == "resume":
        jobs.start("scanned-marks" if why_no_scans() else "scans", assignment, by)
    elif action == "discard":
        unfinished = assignment.uploads.filter(photographer=None, received__lt=F("size"))
        unfinished.filter(pk=number_in(request, "upload")).delete()
    return redirect("paper", assignment.pk)


@require_POST
@access.assignment_staff
def upload(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    back = reverse("paper", args=[assignment.pk])
    if reason := why_no_scans():
        return refused(request, f"Nothing was stored: {reason}", back)
    return receive(request, assignment, back)
