"""Django's settings, all derived from the few environment variables in docs/deployment.md."""

import os
import secrets
from collections.abc import Container
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

import dj_database_url

from grader.errors import InputError

DATA = Path(os.environ.get("SIMPLEX_GRADER_DATA", "simplex-data")).absolute()
PUBLIC_URL = (os.environ.get("SIMPLEX_GRADER_URL") or "http://127.0.0.1:8000").rstrip("/")


def _address(url: str, schemes: Container[str], advice: str) -> SplitResult:
    with suppress(ValueError):
        parts = urlsplit(url.rstrip("/"))
        if parts.scheme in schemes and parts.hostname and parts.port != 0 and not parts.path:
            return parts
    raise InputError(advice)


def _database(url: str | None) -> dict[str, Any]:
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA / "service.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # SQLite has no row locks, so writers take their turn as a transaction begins.
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    if url.startswith(("postgres://", "postgresql://")):
        with suppress(ValueError):
            return dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True))
    raise InputError("DATABASE_URL must look like postgres://user:password@host:5432/name.")


_public = _address(
    PUBLIC_URL,
    ("http", "https"),
    "the URL must look like https://simplex.example.edu, with no path.",
)

DATABASES = {"default": _database(os.environ.get("DATABASE_URL"))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    }
}

# Each process replaces this with the key in the database, which all of them share.
SECRET_KEY = secrets.token_urlsafe(50)
ALLOWED_HOSTS = [_public.hostname, "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
CSRF_FAILURE_VIEW = "grader.web.responses.stale_form"
SESSION_COOKIE_AGE = 60 * 60 * 24 * 60
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
DATA_UPLOAD_MAX_MEMORY_SIZE = None  # `guards.Limits` sets the size, by who is asking
DATA_UPLOAD_MAX_NUMBER_FILES = 1

_hsts = os.environ.get("SIMPLEX_GRADER_HSTS", "")
if _hsts not in ("", "subdomains", "preload"):
    raise InputError('SIMPLEX_GRADER_HSTS must be "subdomains" or "preload", or be left unset.')

BEHIND_TLS = _public.scheme == "https"
if BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 60 * 60 * 24 * 365
    # These two bind other sites under the same name, so Django's advice to set them is silenced.
    SECURE_HSTS_INCLUDE_SUBDOMAINS = bool(_hsts)
    SECURE_HSTS_PRELOAD = _hsts == "preload"
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

SENDS_MAIL = bool(os.environ.get("SIMPLEX_GRADER_SMTP"))
if SENDS_MAIL:
    _ports = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
    _advice = "SIMPLEX_GRADER_SMTP must look like smtp+tls://user:password@host:587."
    _smtp = _address(os.environ["SIMPLEX_GRADER_SMTP"], _ports, _advice)
    EMAIL_HOST, EMAIL_PORT = _smtp.hostname, _smtp.port or _ports[_smtp.scheme]
    EMAIL_HOST_USER = unquote(_smtp.username or "")
    EMAIL_HOST_PASSWORD = unquote(_smtp.password or "")
    EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp.scheme == "smtp+tls", _smtp.scheme == "smtps"
    EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = os.environ.get("SIMPLEX_GRADER_MAIL_FROM", f"no-reply@{_public.hostname}")

INSTALLED_APPS = [
    "django.contrib.sessions",
    "django.contrib.messages",
    "django_tasks",
    "django_tasks_db",
    "grader.web",
]
MIDDLEWARE = [
    "grader.web.runtime.guards.health",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "grader.web.runtime.guards.private_pages",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.middleware.common.CommonMiddleware",
    "grader.web.lti.frames.LmsPages",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "grader.web.runtime.guards.Limits",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]
ROOT_URLCONF = "grader.web.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.static",
                "grader.web.filters",
                "grader.web.translation",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATIC_ROOT = Path(__file__).parent / "static"
TIME_ZONE = "UTC"
USE_I18N = False

# Warnings would name the path of each refused request, and a path may hold a sign-in token.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"dated": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "dated", "level": "ERROR"}
    },
    "root": {"handlers": ["stderr"]},
}
