"""Responses that views share: pages, files, and refusals for a person or for the page's script."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import get_script_prefix, reverse
from django.utils.http import content_disposition_header

from grader.documents.render.templates import STYLESHEET
from grader.language import Language, in_language, tr, tr_plural
from grader.locale import shipped_languages
from grader.web.models import Assignment
from grader.web.throttle import TooOften

PAGE_SIZE = 100


def in_browser_language(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """For a page that belongs to no course: the first of the browser's languages that we have."""

    @wraps(view)
    def translated(request: HttpRequest, *rest: object, **named: object) -> HttpResponse:
        codes = re.findall(r"(?:^|,) *([a-z]+)", request.headers.get("Accept-Language", "")[:200])
        code = next((code for code in codes if code in shipped_languages()), "en")
        with in_language(None if code == "en" else Language(code)):
            return view(request, *rest, **named)

    return translated


def public_path(route: str, *arguments: object) -> str:
    """A route's path outside any LMS, even while a page inside one is being served."""
    return "/" + reverse(route, args=arguments).removeprefix(get_script_prefix())


def page_of(request: HttpRequest, items: Any) -> "Page[Any]":
    return Paginator(items, PAGE_SIZE).get_page(request.GET.get("page"))


def assignment_page(
    request: HttpRequest, name: str, about: Assignment, **facts: Any
) -> HttpResponse:
    return render(request, f"staff/assignment/{name}.html", {"assignment": about, **facts})


def show_link(request: HttpRequest, title: str, advice: str, link: str, back: str) -> HttpResponse:
    facts = {"title": title, "advice": advice, "link": link, "back": back}
    return render(request, "notice.html", facts)


def download(content: bytes, filename: str) -> HttpResponse:
    """Always an attachment of no particular type, since a student may have written it."""
    name = "".join(filter(str.isprintable, filename))
    headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
    return HttpResponse(content, "application/octet-stream", headers=headers)


def jpeg(image: bytes) -> HttpResponse:
    """A scanned page, which we encoded ourselves. Many crops are cut from it, so it is cached."""
    if not image:
        raise Http404
    return HttpResponse(image, "image/jpeg", headers={"Cache-Control": "private, max-age=600"})


def stylesheet(request: HttpRequest) -> HttpResponse:
    """The stylesheet of HTML documents, which the pages use for statements and feedback."""
    headers = {"Cache-Control": "public, max-age=600"}
    return HttpResponse(STYLESHEET.read_bytes(), "text/css; charset=utf-8", headers=headers)


def wants_json(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json"


def refusal(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    if wants_json(request):
        return JsonResponse({"error": advice}, status=status)
    return render(request, "notice.html", {"title": title, "advice": advice}, status=status)


def lms_notice(
    request: HttpRequest, status: int, title: str, advice: str, **facts: object
) -> HttpResponse:
    """A page for an LMS's frame, with no link that leads out of it."""
    if wants_json(request):
        return JsonResponse({"error": advice}, status=status)
    facts |= {"title": title, "advice": advice}
    return render(request, "lti/notice.html", facts, status=status)


@in_browser_language
def signed_out_of_lms(request: HttpRequest) -> HttpResponse:
    # Translators: an LMS is a system such as Canvas or Moodle.
    advice = tr("Open this activity again from your course in the LMS.")
    return lms_notice(request, 401, tr("You are signed out"), advice)


@in_browser_language
def too_often(request: HttpRequest, error: TooOften) -> HttpResponse:
    advice = tr_plural(
        "Too many requests. Wait a minute.",
        "Too many requests. Wait {count} minutes.",
        error.seconds // 60,
    )
    response = refusal(request, 429, tr("Too many requests"), advice)
    response["Retry-After"] = str(error.seconds)
    return response


@in_browser_language
def too_large(request: HttpRequest, limit: int) -> HttpResponse:
    advice = tr("The limit is {size} MB. Go back, and send a smaller file.", size=limit // 10**6)
    return refusal(request, 413, tr("That is too large"), advice)


@in_browser_language
def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = tr(
        "The request was incomplete, or was sent to an address that this service does not use."
    )
    return refusal(request, 400, tr("That did not arrive properly"), advice)


@in_browser_language
def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = tr("This page does not exist, is not open yet, or belongs to someone else.")
    return refusal(request, 404, tr("Page not found"), advice)


@in_browser_language
def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = tr("This page is out of date, or cookies are turned off. Reload it.")
    return refusal(request, 403, tr("That was not sent"), advice)


@in_browser_language
def fault(request: HttpRequest) -> HttpResponse:
    advice = tr("The service failed, through no fault of yours. Anything with a receipt is safe.")
    return refusal(request, 500, tr("Something went wrong"), advice)
