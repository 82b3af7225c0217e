"""Taking in a file of scans or photos: in pieces from `static/paper/upload.js`, or all at once."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect

from grader.errors import InputError
from grader.language import tr
from grader.web import jobs, throttle
from grader.web.accounts import access
from grader.web.models import Assignment, Member, Upload
from grader.web.paper import uploads
from grader.web.responses import refusal, wants_json
from grader.web.views.forms import number_in

MAX_PHOTOS_AN_HOUR = 60


def receive(
    request: HttpRequest, assignment: Assignment, back: str, photographer: Member | None = None
) -> HttpResponse:
    """The reply is sent only once the bytes, and the job that will read them, are stored."""
    if photographer and "upload" not in request.POST:
        throttle.count("photos", photographer.pk, MAX_PHOTOS_AN_HOUR, 60 * 60)
        if not number_in(request, "index"):  # the first of the files that were chosen together
            uploads.forget_refusals(assignment, photographer)
    try:
        upload = _stored(request, assignment, photographer)
    except InputError as error:
        return refused(request, error.message, back)
    return JsonResponse({"upload": upload.pk}) if wants_json(request) else redirect(back)


def refused(request: HttpRequest, reason: str, back: str) -> HttpResponse:
    if wants_json(request):
        return refusal(request, 409, "", reason)
    messages.error(request, reason)
    return redirect(back)


def _stored(request: HttpRequest, assignment: Assignment, photographer: Member | None) -> Upload:
    by, file = access.visitor(request), request.FILES.get("sheet")
    if not (file or "size" in request.POST):
        raise InputError(tr("That did not arrive properly"))
    with transaction.atomic():
        if "upload" in request.POST:
            own = assignment.uploads.filter(by=by, photographer=photographer)
            upload = get_object_or_404(own, pk=number_in(request, "upload"))
        else:
            name = (file and file.name) or request.POST.get("name", "")
            size = (file.size or 0) if file else number_in(request, "size")
            upload = uploads.begin(assignment, by, name, size, photographer)
        if file:
            pieces = file.chunks(uploads.PIECE_BYTES)
            upload = uploads.add(upload.pk, number_in(request, "offset"), pieces)
        if upload.is_whole and not upload.is_read:
            jobs.start("photos" if photographer else "scans", assignment, by)
    return upload
