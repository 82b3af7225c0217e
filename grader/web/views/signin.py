"""Signing in: links, invitations, and one's own account.

Mail scanners open every link that they see, so only a POST signs in or spends an invitation.
"""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from grader.language import in_language, tr
from grader.web import throttle
from grader.web.accounts import access, links, mail
from grader.web.models import Invitation, Link, Member, Person
from grader.web.responses import in_browser_language, refusal, show_link, signed_out_of_lms
from grader.web.views.forms import EmailForm, PersonForm
from grader.web.views.staff import courses
from grader.web.views.students import student

MAX_FAILED_SIGN_INS_A_MINUTE = 20
MAX_SIGN_INS_A_MINUTE = 20
MAX_MAILS_AN_HOUR = 3
MAX_MAIL_REQUESTS_AN_HOUR = 300


def home(request: HttpRequest) -> HttpResponse:
    if person := links.signed_in(request):
        with in_language(person.language):
            return (courses.own_courses if person.is_staff else student.home)(request, person)
    return signed_out_of_lms(request) if "lms" in vars(request) else _welcome(request)


@in_browser_language
def _welcome(request: HttpRequest) -> HttpResponse:
    form = EmailForm(request.POST or None) if settings.SENDS_MAIL else None
    if form and form.is_valid():
        email = form.cleaned_data["email"]
        throttle.count("mail-requests", throttle.address(request), MAX_MAIL_REQUESTS_AN_HOUR, 3600)
        throttle.count("mails", email.casefold(), MAX_MAILS_AN_HOUR, 3600)
        mail.send_own_links.enqueue(email)
        messages.success(request, tr("If that address is on a roster, a link is on its way to it."))
        return redirect("home")
    return render(request, "signin/welcome.html", {"form": form})


def _dead_link(request: HttpRequest) -> HttpResponse:
    # Only failures are counted by address, so nobody can lock out a class that shares one.
    throttle.count("failures", throttle.address(request), MAX_FAILED_SIGN_INS_A_MINUTE)
    advice = tr("It is incomplete, or it has been revoked or used up. Ask for a new one.")
    return refusal(request, 404, tr("This link does not work"), advice)


@in_browser_language
def enter(request: HttpRequest, token: str) -> HttpResponse:
    link = Link.objects.select_related("person").filter(digest=links.digest(token)).first()
    if link is None:
        return _dead_link(request)
    current = links.signed_in(request)
    if current == link.person:
        return redirect("home")
    if request.method != "POST":
        return render(request, "signin/enter.html", {"person": link.person, "current": current})
    throttle.count("sign-ins", link.person_id, MAX_SIGN_INS_A_MINUTE)
    Link.objects.filter(pk=link.pk).update(used_at=timezone.now())
    links.sign_in(request, token)
    return redirect("home")


def join(request: HttpRequest, token: str) -> HttpResponse:
    live = Invitation.objects.filter(digest=links.digest(token), expires_at__gt=timezone.now())
    if not (invitation := live.first()):
        return _dead_link(request)
    current = links.signed_in(request)
    known = current if current and current.is_staff and invitation.course else None
    form = None if known else PersonForm(request.POST or None)
    if request.method != "POST" or (form and not form.is_valid()):
        return render(request, "signin/join.html", {"invitation": invitation, "form": form})
    with transaction.atomic():
        if not live.delete()[0]:
            return _dead_link(request)
        person = Person(is_staff=True, only_assists=True, **form.cleaned_data) if form else known
        assert person
        _accept(invitation, person)
        return redirect("home") if known else _show_own_link(request, person)


def _accept(invitation: Invitation, person: Person) -> None:
    """An instructor who opens an invitation for an assistant stays an instructor."""
    person.only_assists &= invitation.role == Member.Role.ASSISTANT
    person.save()
    teaching = person.memberships.filter(role=Member.Role.INSTRUCTOR, active=True)
    if invitation.course and not teaching.filter(course=invitation.course).exists():
        place = {"role": invitation.role, "active": True}
        Member.objects.update_or_create(place, course=invitation.course, person=person)


def _show_own_link(request: HttpRequest, person: Person) -> HttpResponse:
    link = links.issue(person)
    links.sign_in(request, link)
    advice = "It is how you sign in from now on. Bookmark it, and share it with nobody."
    return show_link(request, "Keep your personal link", advice, link, "/")


@require_POST
def leave(request: HttpRequest) -> HttpResponse:
    request.session.flush()
    return redirect("home")


@require_POST
@access.any_staff
@transaction.atomic
def replace_own_link(request: HttpRequest, person: Person) -> HttpResponse:
    person.links.all().delete()
    return _show_own_link(request, person)


@require_POST
@access.any_instructor
def invite_colleague(request: HttpRequest, person: Person) -> HttpResponse:
    advice = (
        "Send it to your colleague. It works once, within a week, and shows none of your courses."
    )
    return show_link(request, "An invitation to teach here", advice, links.invite(), "/")
