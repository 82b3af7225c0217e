"""Limits on how often something may be asked for. Each web process keeps its own count."""

import hashlib

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest


class TooOften(Exception):
    def __init__(self, seconds: int) -> None:
        self.seconds = seconds


def count(what: str, who: object, limit: int, seconds: int = 60) -> None:
    """Count one more, and raise `TooOften` if that is more than `limit` in the window."""
    key = f"{what}:{hashlib.sha256(str(who).encode()).hexdigest()}"
    cache.add(key, 0, seconds)
    try:
        if cache.incr(key) > limit:
            raise TooOften(seconds)
    except ValueError:  # the window ended just now
        return


def address(request: HttpRequest) -> str:
    """The client's address. Of a forwarded list, only the last comes from our own proxy."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_TLS else ""
    return forwarded.rpartition(",")[2].strip() or str(request.META.get("REMOTE_ADDR"))
