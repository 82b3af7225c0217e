"""The words of each language, loaded from `grader/reading/words` when they are first needed.

A phrase is kept with a space at each end, or only before it if it may have any ending. It is then
matched by looking for it in text that is spaced in the same way.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path

from grader.reading.patterns import regex

_FOLDER = Path(__file__).parent / "words"
_CHINESE = regex("[\u2e80-\u9fff]")
_WORD = regex(r"[^\W_]+")
# Phrases are filed under their first characters, counting the space before them.
_FILED_BY = 3


@cache
def languages() -> tuple[str, ...]:
    """English comes first, because it is preferred where the words fit several languages."""
    found = (path.stem for path in _FOLDER.glob("*.txt"))
    return tuple(sorted(found, key=lambda language: (language != "en", language)))


@cache
def listed(language: str) -> Mapping[str, Mapping[str, str]]:
    """The phrases of each meaning in each section of a language's file, as they are typed."""
    sections: dict[str, dict[str, str]] = {}
    text = (_FOLDER / f"{language}.txt").read_text(encoding="utf-8")
    for line in re.sub(r"\n +", " ", text).splitlines():
        if line.startswith("["):
            section = sections.setdefault(line.strip("[]"), {})
        elif line and not line.startswith("#"):
            meaning, _, typed = line.partition(":")
            section[meaning] = f"{section.get(meaning, '')},{typed}"
    return sections


def typed_phrases(section: str, meaning: str) -> list[str]:
    """The phrases of one meaning in all the languages."""
    return _split(",".join(listed(each).get(section, {}).get(meaning, "") for each in languages()))


def _split(typed: str) -> list[str]:
    return [phrase for each in typed.split(",") if (phrase := each.strip())]


def _spaced(phrase: str) -> str:
    return f" {phrase} ".replace("* ", "")


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


@lru_cache(maxsize=2048)
def simplified(text: str) -> str:
    """The words of `text` in lower case and without accents, with a space at each end."""
    text = unaccented(text.casefold().replace("n't", " not"))
    return f" {' '.join(_WORD.findall(text))} "


@cache
def phrases(meaning: str) -> tuple[str, ...]:
    """What to look for in a solve's simplified text, the longest first. Chinese has no spaces."""
    if not (found := dict.fromkeys(map(unaccented, typed_phrases("solves", meaning)))):
        raise KeyError(meaning)
    spaced = (phrase.rstrip("*") if _CHINESE.match(phrase) else _spaced(phrase) for phrase in found)
    return tuple(sorted(spaced, key=len, reverse=True))


@lru_cache(maxsize=8192)
def mentions(words: str, meaning: str) -> bool:
    """Whether some simplified `words` hold a phrase of this meaning."""
    return any(phrase in words for phrase in phrases(meaning))


@lru_cache(maxsize=4096)
def means(text: str, meaning: str) -> bool:
    """Whether `text` is one phrase of this meaning, or starts with one that ends in `*`."""
    words = simplified(text)
    return any(
        phrase.strip() == words.strip()
        or (phrase[0] == " " != phrase[-1] and words.startswith(phrase))
        for phrase in phrases(meaning)
    )


def without(words: str, meaning: str) -> str:
    for phrase in phrases(meaning):
        words = words.replace(phrase, " ")
    return words


@lru_cache(maxsize=8192)
def leading_phrase(words: tuple[str, ...], language: str) -> tuple[int, str]:
    """The length and meaning of the longest field phrase that `words` start with; or (0, "").

    Each Chinese character counts as a word. Short words keep their accents, which tell "e" from
    "è" and "si" from "sí".
    """
    found = (0, "")
    loose = tuple(unaccented(word) if len(word) > 3 else word for word in words)
    for spelling in dict.fromkeys((words, loose)):
        text = f" {' '.join(spelling)} "
        for phrase, meaning in _field_phrases(language).get(text[:_FILED_BY], ()):
            if text.startswith(phrase) and len(phrase.split()) > found[0]:
                found = (len(phrase.split()), meaning)
    return found


@cache
def _field_phrases(language: str) -> Mapping[str, Sequence[tuple[str, str]]]:
    exact = {
        _spaced(" ".join(phrase) if _CHINESE.match(phrase) else phrase): meaning
        for meaning, typed in listed(language).get("fields", {}).items()
        for phrase in _split(typed)
    }
    known = {unaccented(phrase): meaning for phrase, meaning in exact.items()} | exact
    filed: dict[str, list[tuple[str, str]]] = {}
    for phrase in sorted(known, key=len, reverse=True):
        filed.setdefault(phrase[:_FILED_BY], []).append((phrase, known[phrase]))
    return filed
