"""Messages, numbers and dates in the student's language.

Everything that a student sees goes through `tr` or `tr_plural`, as a whole sentence with named
places: `tr("You let {name} enter.", name="x1")`. `make messages` collects them for translators.
Use `tr_later` where a message is written down before the language is known, such as in a constant,
and pass it to `tr` when it is shown.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache, wraps
from typing import TypeVar

from grader.locale import Messages, conventions, shipped_messages

PLACE = re.compile(r"\{(\w+)(:,)?\}")

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")


@dataclass(frozen=True)
class Language:
    """`locale` is such as "es" or "es_MX". An assignment's `own` messages replace those shipped."""

    locale: str = "en"
    own: Messages = field(default_factory=dict, hash=False)

    @property
    def code(self) -> str:
        return self.locale.partition("_")[0]

    def gettext(self, message: str) -> str:
        forms = self._forms(message)
        return forms[0] if forms else message

    def ngettext(self, one: str, many: str, count: int) -> str:
        if forms := self._forms(one):
            return forms[min(conventions(self.locale).plural_form(count), len(forms) - 1)]
        return one if count == 1 else many

    def _forms(self, message: str) -> tuple[str, ...] | None:
        return self.own.get(message) or shipped_messages(self.locale).get(message)


_ENGLISH = Language()
# Each thread of the service may be answering a student of another course.
_current = ContextVar("language", default=_ENGLISH)


def current() -> Language:
    return _current.get()


@contextmanager
def in_language(language: Language | None) -> Iterator[None]:
    """None, as from an assignment that names no language, changes nothing."""
    token = _current.set(language or current())
    try:
        yield
    finally:
        _current.reset(token)


def cached_by_language(function: Callable[[Key], Result]) -> Callable[[Key], Result]:
    """A small cache for a function whose result holds translated text."""
    cached = lru_cache(maxsize=64)(lambda language, key: function(key))
    return wraps(function)(lambda key: cached(_current.get(), key))


def tr(message: str, /, **places: object) -> str:
    language = _current.get()
    text = language.gettext(message) if message and language is not _ENGLISH else message
    return filled(text, places) if places else text


def tr_plural(one: str, many: str, count: int, /, **places: object) -> str:
    """Either form may have the place `{count}`."""
    return filled(current().ngettext(one, many, count), {"count": count, **places})


def tr_later(message: str) -> str:
    return message


def filled(text: str, places: Mapping[str, object]) -> str:
    """`{limit:,}` groups digits. `text` may be an instructor's, so it is no format string."""

    def value(place: re.Match[str]) -> str:
        found = places.get(place[1], place[0])
        if place[2] and isinstance(found, int):
            return f"{found:,}".replace(",", conventions(current().locale).thousands)
        return str(found)

    return PLACE.sub(value, text)


def decimal_mark() -> str:
    return conventions(current().locale).decimal


def date_text(moment: datetime | None, clock: str = "%H:%M", *, short: bool = False) -> str:
    """`Friday 5 February 2027, 17:00 CET`, or `Fri 5 Feb 2027, 17:00 CET` if it is short."""
    if moment is None:
        return ""
    if (locale := current().locale) == "en":
        day = f"{moment:%a} {moment.day} {moment:%b %Y}"
        day = day if short else f"{moment:%A} {moment.day} {moment:%B %Y}"
    else:
        from babel.dates import format_date, format_skeleton

        day = format_date(moment, "full", locale)
        day = format_skeleton("yMMMEd", moment.date(), locale=locale) if short else day
    return f"{day}, {moment:{clock} %Z}"
