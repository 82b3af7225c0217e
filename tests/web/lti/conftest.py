from datetime import timedelta

import pytest
from django.utils import timezone

from grader.web.models import SigningKey
from tests.web.lti.campus import Campus
from tests.web.lti.lms import Lms, key_pair


@pytest.fixture
def make_lms(settings):
    made = []

    def make():
        made.append(Lms(settings.PUBLIC_URL))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture
def lms(make_lms):
    return make_lms()


@pytest.fixture
def registered(db, lms, monkeypatch):
    """The tool's key is made and parsed once for all the tests, since both are slow."""
    pair = key_pair("tool")
    SigningKey.objects.create(private_pem=pair.private, public_pem=pair.public)
    from jwt import algorithms

    load = algorithms.load_pem_private_key
    monkeypatch.setattr(
        algorithms,
        "load_pem_private_key",
        lambda pem, password: pair.key if pem.decode() == pair.private else load(pem, password),
    )
    return Campus(lms)


@pytest.fixture
def campus(registered):
    """A course that a lecturer has set up from the LMS."""
    return registered.start()


@pytest.fixture
def wait(monkeypatch):
    """Moves the service's clock on."""

    def move(**amount):
        now = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(**amount))

    return move
