"""Signing in by link. Only a token's hash is stored, so a link can be shown only when made."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.middleware.csrf import rotate_token
from django.utils import timezone

from grader.errors import InputError
from grader.web.models import Course, Invitation, Link, Member, Person
from grader.web.responses import public_path

INVITATION_LIFE = timedelta(days=7)
SAMPLE_EMAIL = "instructor@sample.invalid"


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _new(route: str) -> tuple[str, str]:
    """An address with a new token in it, and the token's hash."""
    # Hexadecimal, because mail programs cut a final dash or underscore off a link.
    token = secrets.token_hex(20)
    return settings.PUBLIC_URL + public_path(route, token), digest(token)


def issue(person: Person) -> str:
    return issue_all([person])[0]


def issue_all(people: Sequence[Person]) -> list[str]:
    """One more link each. Their earlier links keep working until they are revoked."""
    made = [_new("enter") for _ in people]
    Link.objects.bulk_create(Link(person=p, digest=hashed) for p, (_, hashed) in zip(people, made))
    return [address for address, _ in made]


def invite(course: Course | None = None, role: str = Member.Role.INSTRUCTOR) -> str:
    address, hashed = _new("join")
    expires = timezone.now() + INVITATION_LIFE
    Invitation.objects.create(digest=hashed, course=course, role=role, expires_at=expires)
    return address


@transaction.atomic
def first_invitation() -> str | None:
    """The invitation to a service that has no instructor yet. It replaces any earlier one."""
    staff = Person.objects.filter(is_staff=True, only_assists=False)
    if staff.exclude(email=SAMPLE_EMAIL).exists():
        return None
    Invitation.objects.all().delete()
    return invite()


def staff_with(email: str) -> list[Person]:
    staff = Person.objects.filter(is_staff=True, email__iexact=email.strip())
    if people := list(staff.exclude(memberships__account__is_staff=True)):
        return people
    raise InputError(f'no instructor or assistant has the address "{email}".')


def sign_in(request: HttpRequest, address_or_token: str) -> None:
    request.session.flush()
    request.session["link"] = digest(address_or_token.rstrip("/").rpartition("/")[2])
    vars(request).pop("person", None)
    signed_in(request)
    rotate_token(request)


def signed_in(request: HttpRequest) -> Person | None:
    """The session's link is looked up on every request, so revoking it signs the person out."""
    if "person" not in vars(request):
        # A session that a launch began works only among the pages of that LMS course.
        lms = vars(request).get("lms")
        link = request.session.get("lms") == (lms and lms.pk) and request.session.get("link")
        vars(request)["person"] = (
            Person.objects.filter(links__digest=link).first() if link else None
        )
    person: Person | None = vars(request)["person"]
    return person
