"""Serving the pages inside an LMS.

Each LMS course has all the usual pages under its own `/lms/ID/`, with its own cookies. So two
courses in two tabs never share a session, and only these pages can be framed. The cookies of people
who sign in by link stay `SameSite=Lax`, and play no part here.
"""

import re
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import get_script_prefix, set_script_prefix
from django.utils.crypto import salted_hmac

from grader.web.lti.hosts import HOSTED_CANVAS
from grader.web.models import LmsCourse, Platform
from grader.web.responses import signed_out_of_lms

SESSION_LIFE = timedelta(hours=12)

_SESSION, _CSRF = "lms-session", "lms-csrftoken"
_PREFIX = re.compile(r"/lms/([0-9]{1,18})(/.*)", re.S)
# These would lead beyond the one course, or belong outside any.
_CLOSED = {
    *("enter", "join", "own-link", "invite", "invite-colleague", "new-course", "copy-course"),
    *("lti-login", "lti-cookies", "lti-launch", "lti-platforms", "lti-register"),
}


def prefix(lms: LmsCourse) -> str:
    return f"/lms/{lms.pk}/"


def allow(request: HttpRequest, origins: list[str]) -> None:
    """Let these origins frame the response. `runtime.guards` writes the header.

    The hosts that all Canvas schools share show no course of this school, so they are left out.
    """
    vars(request)["framed_by"] = [each for each in origins if each not in HOSTED_CANVAS]


def allow_forms(request: HttpRequest, origins: list[str]) -> None:
    """Let the response's forms be sent to these origins."""
    vars(request)["posts_to"] = origins


def allow_every_platform(request: HttpRequest) -> None:
    platforms = Platform.objects.filter(is_active=True)
    allow(request, sorted({origin for each in platforms for origin in each.origins}))


def is_browser(request: HttpRequest) -> bool:
    """A browser asks for HTML whenever it opens a page. A script is never in a frame."""
    return "text/html" in request.headers.get("Accept", "") or "Sec-Fetch-Dest" in request.headers


def set_cookie(response: HttpResponse, name: str, value: str, path: str, life: timedelta) -> None:
    response.set_cookie(name, value, life, path=path, httponly=name != _CSRF)
    _partition(response, name, path)


def _partition(response: HttpResponse, name: str, path: str) -> None:
    # Python knows the attribute `Partitioned` only from 3.14.
    response.cookies[name].update({"path": path, "secure": "1", "samesite": "None; Partitioned"})


def start_session(
    response: HttpResponse, lms: LmsCourse, who: str, kept: dict[str, object]
) -> None:
    """The same person gets the same CSRF secret, so a form in their other tab still works."""
    if cache.add("sessions-cleared", True, 3600):
        SessionStore.clear_expired()
    session = SessionStore()
    session.update({"lms": lms.pk, **kept})
    session.set_expiry(SESSION_LIFE)
    session.create()
    assert session.session_key
    set_cookie(response, _SESSION, session.session_key, prefix(lms), SESSION_LIFE)
    secret = salted_hmac(_CSRF, f"{lms.pk} {who}", algorithm="sha256").hexdigest()[:32]
    set_cookie(response, _CSRF, secret, prefix(lms), timedelta(seconds=settings.CSRF_COOKIE_AGE))


class LmsPages:
    """Middleware that takes the prefix off a path, and gives Django that course's cookies."""

    def __init__(self, following: Callable[[HttpRequest], HttpResponse]) -> None:
        self.following = following

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_for_lms = request.path_info.startswith(("/lms/", "/lti/"))
        response = self._serve(request)
        if is_for_lms and not (settings.BEHIND_TLS or is_browser(request)):
            # Only a browser sends a secure cookie back to its own machine over plain HTTP.
            for cookie in response.cookies.values():
                cookie.update({"secure": "", "samesite": "Lax"})
        return response

    def _serve(self, request: HttpRequest) -> HttpResponse:
        if not (found := _PREFIX.fullmatch(request.path_info)):
            return self.following(request)
        known = LmsCourse.objects.select_related("platform").filter(platform__is_active=True)
        if not (lms := known.filter(pk=found[1]).first()):
            allow_every_platform(request)
            return signed_out_of_lms(request)
        vars(request)["lms"], request.path_info = lms, found[2]
        allow(request, lms.platform.origins)
        names = {settings.SESSION_COOKIE_NAME: _SESSION, settings.CSRF_COOKIE_NAME: _CSRF}
        sent = request.COOKIES
        request.COOKIES = {usual: sent[own] for usual, own in names.items() if own in sent}
        before = get_script_prefix()
        set_script_prefix(prefix(lms))
        try:
            response = self.following(request)
        finally:
            set_script_prefix(before)
        for usual, own in names.items():
            if (cookie := response.cookies.pop(usual, None)) is not None:
                cookie.set(own, cookie.value, cookie.coded_value)
                response.cookies.setdefault(own, cookie)
                _partition(response, own, prefix(lms))
        return response

    def process_view(self, request: HttpRequest, *_: object) -> None:
        route = request.resolver_match
        if "lms" in vars(request) and route and route.url_name in _CLOSED:
            raise Http404
