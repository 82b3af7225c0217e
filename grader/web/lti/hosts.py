"""Which addresses belong to a platform."""

import re
from collections.abc import Collection

from django.conf import settings

from grader.errors import InputError

# Every school that Instructure hosts signs in through these, beside its own address.
HOSTED_CANVAS = ("https://canvas.instructure.com", "https://sso.canvaslms.com")
LOOPBACK = ("localhost", "127.0.0.1")

# Stricter than any parser of URLs, so that none can find another host in what this accepts.
_URL = re.compile(r"(https?)://([a-z0-9.-]+)(?::([0-9]{1,5}))?(?:[/?][^\s\\\0]*)?", re.I | re.A)
_PORTS = {"https": "443", "http": "80"}


def origin(url: str) -> str:
    """Such as `https://lms.example.edu`. Plain HTTP is only for trying things on one machine."""
    if found := _URL.fullmatch(url):
        scheme, host, port = found[1].lower(), found[2].lower(), found[3]
        if scheme == "https" or (host in LOOPBACK and not settings.BEHIND_TLS):
            return f"{scheme}://{host}" + (f":{port}" if port not in (None, _PORTS[scheme]) else "")
    raise InputError(f"“{url[:100]}” is not an address like https://lms.example.edu.")


def check_own(url: str, origins: Collection[str]) -> None:
    if origin(url) not in origins:
        raise InputError(
            f"{origin(url)} is not among this LMS’s registered addresses. "
            "Whoever runs this service can add it."
        )
