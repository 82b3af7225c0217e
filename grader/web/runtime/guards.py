"""Middleware: the health check, the headers of every page, and limits on size and rate."""

from collections.abc import Callable
from typing import TypeAlias

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import Resolver404, resolve

from grader.reading.files.uploads import MAX_UPLOAD_BYTES
from grader.web import throttle
from grader.web.accounts import links
from grader.web.responses import too_large, too_often

Handler: TypeAlias = Callable[[HttpRequest], HttpResponse]

MAX_REQUEST_BYTES = 2_000_000
MAX_STAFF_REQUEST_BYTES = 50_000_000
MAX_REQUESTS_A_MINUTE = 600
# A whole lecture hall may sign in from one address.
MAX_ANONYMOUS_REQUESTS_A_MINUTE = 6_000

_UPLOAD_ROUTES = ("submit", "reading", "submit-sheet", "sheet-reading", "my-photos")

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "connect-src 'self'; form-action {forms}; base-uri 'none'; frame-ancestors {frames}"
)


def health(following: Handler) -> Handler:
    """This comes first, since a load balancer asks over plain HTTP and by any name."""

    def handle(request: HttpRequest) -> HttpResponse:
        if request.path != "/healthz":
            return following(request)
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1")
        except Error:
            return JsonResponse({"status": "no database"}, status=503)
        return JsonResponse({"status": "ok"})

    return handle


def private_pages(following: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        response = following(request)
        # `lti.frames` names the origins of an LMS, for the few responses that it may use.
        frames, forms = (vars(request).get(name, []) for name in ("framed_by", "posts_to"))
        response["Content-Security-Policy"] = _POLICY.format(
            forms=" ".join(["'self'", *forms]), frames=" ".join(frames) or "'none'"
        )
        if frames:
            del response["X-Frame-Options"]
        response.setdefault("Cache-Control", "no-store")
        return response

    return handle


def _is_upload(request: HttpRequest) -> bool:
    """Whether it brings a student's answer as a file."""
    if request.content_type != "multipart/form-data":
        return False
    try:
        return resolve(request.path_info).url_name in _UPLOAD_ROUTES
    except Resolver404:
        return False


class Limits:
    """Find who is asking, and refuse too much from them before any of it is read."""

    def __init__(self, following: Handler) -> None:
        self.following = following

    def __call__(self, request: HttpRequest) -> HttpResponse:
        person = links.signed_in(request)
        try:
            if person:
                throttle.count("requests", person.pk, MAX_REQUESTS_A_MINUTE)
            else:
                address = throttle.address(request)
                throttle.count("anonymous", address, MAX_ANONYMOUS_REQUESTS_A_MINUTE)
        except throttle.TooOften as error:
            return too_often(request, error)
        limit = MAX_STAFF_REQUEST_BYTES if person and person.is_staff else MAX_REQUEST_BYTES
        length = request.headers.get("Content-Length", "")
        size = int(length) if length.isdecimal() else 0
        if person and _is_upload(request):
            # Django writes a large file to disk as it arrives, so measuring it takes no memory.
            if size > MAX_UPLOAD_BYTES + MAX_REQUEST_BYTES:
                return too_large(request, MAX_UPLOAD_BYTES)
            file = request.FILES.get("sheet")
            if (file_size := (file and file.size) or 0) > MAX_UPLOAD_BYTES:
                return too_large(request, MAX_UPLOAD_BYTES)
            size -= file_size
        if size > limit:
            return too_large(request, limit)
        return self.following(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return too_often(request, error) if isinstance(error, throttle.TooOften) else None
