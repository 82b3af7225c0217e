"""The service's tests use SQLite, or PostgreSQL when DATABASE_URL is set."""

import os

import django
import pytest

os.environ["DJANGO_SETTINGS_MODULE"] = "grader.web.settings"
django.setup()


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix, tmp_path_factory):
    """A file, as in production: SQLite in memory locks differently."""
    from django.conf import settings

    database = settings.DATABASES["default"]
    if "sqlite" in database["ENGINE"]:
        database["TEST"]["NAME"] = str(tmp_path_factory.mktemp("database") / "service.sqlite3")


@pytest.fixture
def room(db):
    """A course with an instructor and two students."""
    from tests.web.classroom import Classroom

    return Classroom()


@pytest.fixture
def committed_room(transactional_db):
    """The same, where other threads can see it."""
    from tests.web.classroom import Classroom

    return Classroom()


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    from django.core.cache import cache

    cache.clear()


@pytest.fixture
def exam(db, monkeypatch):
    from tests.web.classroom import Classroom
    from tests.web.sitting import Sitting

    return Sitting(monkeypatch, Classroom)
