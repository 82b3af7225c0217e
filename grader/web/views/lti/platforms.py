"""The page of platforms, and dynamic registration. A secret in the address opens each of them.

Only the command `simplex-grader lti` gives the first, so no account leads here.
"""

import json

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt

from grader.errors import InputError
from grader.web.lti import frames, keys, registration, tickets
from grader.web.models import Deployment, Platform, Ticket
from grader.web.responses import lms_notice, refusal, show_link
from grader.web.views.forms import whole_number
from grader.web.views.lti.platform_forms import LmsForm, PlatformForm

_STORED = ("name", "issuer", "client_id", "login_url", "token_url", "keys_url", "audience")


def platforms(request: HttpRequest, token: str, number: int | None = None) -> HttpResponse:
    """With a `number`, the form changes that platform."""
    if not tickets.live(Ticket.Purpose.MANAGE, token).exists():
        advice = "It is wrong or out of date. Run “simplex-grader lti” for a new one."
        return refusal(request, 404, "This link does not work", advice)
    here, action = reverse("lti-platforms", args=[token]), request.POST.get("action", "")
    platform = get_object_or_404(Platform, pk=number) if number else Platform()
    first = {**vars(platform), "hosts": " ".join(platform.origins), "kind": "other"}
    by_hand = PlatformForm(
        request.POST if action == "save" else None, initial=first if number else {}
    )
    dynamic = LmsForm(request.POST if action == "invite" else None, prefix="dynamic")
    if dynamic.is_valid():
        return _invitation(request, dynamic, here)
    if (by_hand.is_valid() and _saved(request, by_hand, platform)) or _switched(request, action):
        return redirect(here)
    if number:
        return render(request, "lti/platform.html", {"form": by_hand, "back": here})
    facts = {
        "token": token,
        "platforms": Platform.objects.prefetch_related("deployments").order_by("pk"),
        "by_hand": by_hand,
        "dynamic": dynamic,
        "addresses": registration.addresses(),
        "canvas_json": json.dumps(registration.canvas_json(), indent=2),
        "keys": [
            (k, k.retired_at and k.retired_at + keys.STAYS_PUBLISHED) for k in keys.published()
        ],
        "is_secure": settings.BEHIND_TLS,
    }
    return render(request, "lti/platforms.html", facts)


def _saved(request: HttpRequest, form: PlatformForm, platform: Platform) -> bool:
    vars(platform).update({name: form.cleaned_data[name] for name in _STORED})
    platform.hosts = "\n".join(form.origins)
    try:
        registration.store(platform, form.cleaned_data["deployments"])
    except InputError as error:
        form.add_error("client_id", error.message)
        return False
    messages.success(request, f"{platform.name} is registered.")
    return True


def _switched(request: HttpRequest, action: str) -> bool:
    match action.split():
        case ["rotate"]:
            keys.rotate()
            messages.success(request, "The new key is in use.")
        case ["withdraw"]:
            keys.withdraw_retired()
        case ["platform", number, state]:
            Platform.objects.filter(pk=whole_number(number)).update(is_active=state == "on")
        case ["deployment", number, state]:
            Deployment.objects.filter(pk=whole_number(number)).update(is_allowed=state == "on")
        case _:
            return False
    return True


def _invitation(request: HttpRequest, form: LmsForm, back: str) -> HttpResponse:
    subject = json.dumps([form.cleaned_data["name"], form.origins])
    token = tickets.issue(Ticket.Purpose.REGISTER, subject)
    advice = "The LMS’s administrator pastes this into the LMS. It works once, within a week."
    link = settings.PUBLIC_URL + reverse("lti-register", args=[token])
    return show_link(request, "A registration link", advice, link, back)


@csrf_exempt  # the secret in the address does that job, in a frame that may have no cookies
def register(request: HttpRequest, token: str) -> HttpResponse:
    """Only a POST spends the link, since mail scanners open every link that they see."""
    live = tickets.live(Ticket.Purpose.REGISTER, token)
    if not (ticket := live.first()):
        return _used_up(request)
    name, origins = json.loads(ticket.subject)
    frames.allow(request, origins)
    if not (configuration := request.GET.get("openid_configuration")):
        advice = "Paste this link into the LMS, where it asks for a tool’s registration URL."
        return lms_notice(request, 400, "This link is for the LMS", advice)
    if request.method != "POST":
        return render(request, "lti/register.html", {"name": name})
    if not live.delete()[0]:
        return _used_up(request)
    try:
        registration.register(
            name, origins, configuration, request.GET.get("registration_token", "")
        )
    except InputError as error:
        ticket.save()
        advice = "The link has not been used up, so you can try again."
        return lms_notice(request, 502, "Not registered", advice, reason=error.message)
    return render(request, "lti/register.html", {"name": name, "is_done": True})


def _used_up(request: HttpRequest) -> HttpResponse:
    frames.allow_every_platform(request)
    advice = "It is wrong, used up or out of date. Ask whoever runs this service for a new one."
    return lms_notice(request, 404, "This link does not work", advice)
