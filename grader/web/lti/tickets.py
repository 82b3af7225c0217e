"""Secrets for the page of platforms, for one dynamic registration, and for connecting a course."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from grader.web.accounts.links import digest
from grader.web.models import Ticket

_LIVES = {
    Ticket.Purpose.MANAGE: timedelta(hours=8),
    Ticket.Purpose.REGISTER: timedelta(days=7),
    Ticket.Purpose.CONNECT: timedelta(hours=1),
}


def issue(purpose: Ticket.Purpose, subject: str = "") -> str:
    token, now = secrets.token_hex(20), timezone.now()
    Ticket.objects.filter(expires_at__lte=now).delete()
    end = now + _LIVES[purpose]
    Ticket.objects.create(digest=digest(token), purpose=purpose, subject=subject, expires_at=end)
    return token


def live(purpose: Ticket.Purpose, token: str) -> QuerySet[Ticket]:
    unexpired = Ticket.objects.filter(purpose=purpose, expires_at__gt=timezone.now())
    return unexpired.filter(digest=digest(token.strip()))


@transaction.atomic
def platforms_link() -> str:
    """The only way to the page of platforms. It replaces any earlier link."""
    Ticket.objects.filter(purpose=Ticket.Purpose.MANAGE).delete()
    return settings.PUBLIC_URL + reverse("lti-platforms", args=[issue(Ticket.Purpose.MANAGE)])
