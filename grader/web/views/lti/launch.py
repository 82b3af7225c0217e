"""From a click in the LMS to a page of the course."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from functools import wraps

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from grader.errors import InputError
from grader.language import tr
from grader.web import jobs
from grader.web.coursework import variants
from grader.web.lti import activities, courses, frames, keys, launches, people, roles
from grader.web.lti.claims import Launch
from grader.web.models import LmsCourse, Member, PendingLogin
from grader.web.responses import in_browser_language, lms_notice, public_path


def _refusing_plainly(view: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    """For a request that the LMS makes, whose own `state` stands in for a CSRF token."""

    @csrf_exempt
    @in_browser_language
    @wraps(view)
    def refusing(request: HttpRequest) -> HttpResponse:
        frames.allow_every_platform(request)
        try:
            return view(request)
        except launches.Refused as error:
            advice = tr(
                "Open it again from your course. If that fails, show this page to your instructor."
            )
            return _not_opened(request, advice, reason=str(error))

    return refusing


def _not_opened(request: HttpRequest, advice: str, **facts: object) -> HttpResponse:
    return lms_notice(request, 403, tr("This activity could not be opened"), advice, **facts)


@require_safe
def key_set(request: HttpRequest) -> HttpResponse:
    return JsonResponse(keys.key_set())


def _cookie(login: PendingLogin) -> str:
    return f"lti-{login.state}"


@_refusing_plainly
def login(request: HttpRequest) -> HttpResponse:
    begun = launches.begin(request.POST or request.GET)
    check = reverse("lti-cookies", query={"state": begun.state})
    response = redirect(check if frames.is_browser(request) else launches.authorization_url(begun))
    frames.set_cookie(response, _cookie(begun), "1", "/lti/", launches.LOGIN_LIFE)
    return response


@_refusing_plainly
def check_cookies(request: HttpRequest) -> HttpResponse:
    """This comes before the platform is asked, since it may honour a login only once."""
    begun = launches.pending(request.GET.get("state", ""))
    if _cookie(begun) not in request.COOKIES:
        return _offer_window(request, begun)
    return redirect(launches.authorization_url(begun))


def _offer_window(request: HttpRequest, begun: PendingLogin) -> HttpResponse:
    advice = tr(
        "Your browser blocks this activity’s cookies here. If this is a new window already, allow "
        "cookies for this site."
    )
    again = f"{reverse('lti-login')}?{begun.query}"
    return lms_notice(request, 200, tr("Continue in a new window"), advice, new_window=again)


@_refusing_plainly
def launch(request: HttpRequest) -> HttpResponse:
    if error := request.POST.get("error"):
        detail = request.POST.get("error_description", "")
        raise launches.Refused(f"The platform refused the login: {error[:100]}. {detail[:300]}")
    begun = launches.pending(request.POST.get("state", ""))
    # Without its cookie, this may be someone else's launch, which must not sign this browser in.
    if (cookie := _cookie(begun)) not in request.COOKIES:
        return _offer_window(request, begun)
    said = launches.complete(begun, request.POST.get("id_token", ""))
    response = arrive(request, courses.of_launch(begun.platform, said), said)
    frames.set_cookie(response, cookie, "", "/lti/", timedelta(0))
    return response


def _go(lms: LmsCourse, route: str, *ids: int) -> HttpResponse:
    return redirect(frames.prefix(lms) + public_path(route, *ids).removeprefix("/"))


def arrive(request: HttpRequest, lms: LmsCourse | None, said: Launch) -> HttpResponse:
    """Sign in the person of a launch that has been checked, and send them on."""
    no_role = tr("Only this course’s students, instructors and assistants can open it.")
    if not (lms and lms.course_id):
        if (role := roles.role_of(said.roles)) is None:
            return _not_opened(request, no_role)
        if not lms or role != Member.Role.INSTRUCTOR:
            return not_ready(request)
        response = _go(lms, "lti-start")
        frames.start_session(response, lms, said.sub, {"launch": said.model_dump()})
        return response
    with transaction.atomic():
        enrolment = people.Enrolment(lms)
        if not (account := enrolment.admit(said)):
            return _not_opened(request, no_role)
        if not (member := account.member):
            advice = tr("The course staff must first confirm who you are. Please tell them.")
            return _not_opened(request, advice)
        if said.is_deep_link and not account.is_staff:
            raise launches.Refused("Only a course’s staff can choose its assignments.")
        kept: dict[str, object] = {"link": people.link_for_launch(account, member).digest}
        activity = None if said.is_deep_link else activities.of_launch(lms, said)
    if activity:
        response = _go(lms, "lti-activity", activity.pk)
    else:
        asked = {"url": said.return_url, "data": said.return_data, "deployment": said.deployment_id}
        response, kept["choosing"] = _go(lms, "lti-choose"), asked
    if enrolment.newcomers:
        jobs.deal_to_newcomers(enrolment.course, member.person)
    if activity and activity.assignment and activity.assignment.published and not account.is_staff:
        with suppress(InputError):  # the job meets the same fault, and shows it to staff
            variants.deal(activity.assignment, only=member)
    frames.start_session(response, lms, said.sub, kept)
    return response


def not_ready(request: HttpRequest, **facts: object) -> HttpResponse:
    advice = tr("Your instructor has not finished setting it up. Try again later.")
    return lms_notice(request, 200, tr("This activity is not open yet"), advice, **facts)


def lms_of(request: HttpRequest) -> LmsCourse:
    """For a page that exists only inside an LMS."""
    lms: LmsCourse | None = vars(request).get("lms")
    if lms is None:
        raise Http404
    return lms
