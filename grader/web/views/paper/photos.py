"""A student's own booklet: printing it, sending photos of it, and seeing its pages."""

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render

from grader.language import tr
from grader.paper import extra
from grader.reading.files.uploads import MAX_UPLOAD_BYTES
from grader.web import jobs, throttle
from grader.web.accounts import access
from grader.web.coursework.permissions import StudentPermissions
from grader.web.models import Assignment, Member, ScannedPage, Variant
from grader.web.paper import printing, uploads
from grader.web.paper.shown_pages import numbers_for
from grader.web.responses import download, jpeg, wants_json
from grader.web.views.paper.receiving import receive, refused

MAX_BOOKLETS_A_MINUTE = 4


def _permissions(assignment: Assignment, member: Member) -> StudentPermissions:
    """An exam's booklets are printed and scanned by staff."""
    permissions = StudentPermissions.of(assignment, member.pk)
    if permissions.is_exam or not assignment.variants_of(member).exists():
        raise Http404
    return permissions


@access.own_assignment
def booklet(request: HttpRequest, own: tuple[Assignment, Member]) -> HttpResponse:
    assignment, member = own
    _permissions(assignment, member)
    throttle.count("booklets", member.pk, MAX_BOOKLETS_A_MINUTE)
    return download(printing.own_booklet(*own), jobs.file_name(assignment, "booklet.pdf"))


@access.own_assignment
def photos(request: HttpRequest, own: tuple[Assignment, Member]) -> HttpResponse:
    assignment, member = own
    permissions = _permissions(assignment, member)
    why_not = permissions.closed
    if not (why_not or extra.is_installed()):
        why_not = tr("This service cannot read photos. Type your answers in the form.")
    if request.method == "POST":
        if why_not:
            return refused(request, why_not, request.path)
        return receive(request, assignment, request.path, member)
    is_reading = not why_not and uploads.waiting(assignment).filter(photographer=member).exists()
    if is_reading and not assignment.jobs.filter(kind="photos", finished=False).exists():
        jobs.start("photos", assignment, member.person)  # a restored backup has no jobs
    if wants_json(request):
        return JsonResponse({"finished": not is_reading})
    pages = assignment.scanned_pages.filter(photographer=member).defer("stored_readings")
    read = list(pages.exclude(booklet=None).select_related("booklet").order_by("number"))
    failed = assignment.uploads.filter(photographer=member).exclude(error="").order_by("pk")
    facts = {
        "assignment": assignment,
        "permissions": permissions,
        "why_not": why_not,
        "is_reading": is_reading,
        "piece": MAX_UPLOAD_BYTES,
        "refused": [
            *pages.filter(booklet=None).order_by("pk").values_list("source", "reason"),
            *failed.values_list("name", "error"),
        ],
        "problems": [
            (variant, sorted({p.number for p in read if _shows(p, variant)}))
            for variant in assignment.variants_of(member)
        ],
    }
    return render(request, "student/photos.html", facts)


def _shows(photo: ScannedPage, variant: Variant) -> bool:
    booklet = photo.booklet
    if not booklet or variant.pk not in booklet.variant_ids:
        return False
    return photo.number in numbers_for(booklet.layout, variant.exercise.id)


@access.own_assignment
def image(request: HttpRequest, own: tuple[Assignment, Member], page: int) -> HttpResponse:
    """A student sees their own photos at once, and what staff scanned once they may see marks."""
    assignment, member = own
    pages = assignment.scanned_pages.filter(booklet__member=member, is_set_aside=False)
    if not StudentPermissions.of(assignment, member.pk).level:
        pages = pages.filter(photographer=member)
    return jpeg(get_object_or_404(pages, pk=page).image)
