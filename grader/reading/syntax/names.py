"""Variable names: the many ways to type one, those that only solvers allow, and their order."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

from grader.errors import InputError
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.expressions import NAME, read_linear
from grader.simplex.standard_form import NUMBERED

OBJECTIVE_NAME = regex(
    r"-? ?(?:m(?:ax|in)(?:imum|imi[sz]e)?[ _]?)?(?:[zpfwcζξmrij]|zeta|obj\w*|profit|cost|value)"
    r"(?:'|\(x\)|_?m(?:ax|in)|_?opt|[ -]?row)?",
    re.IGNORECASE,
)
_VARIABLE = regex(r"[^\W\d_]'*[-+]?|[^\W\d_]+_?\d+(?:'*|[-+]|[pnm])|[^\W\d_]_\w+")
SOLVERS_NAME = r"(?![\d,;/(])[\w!\"#$%&()/,.;?@'`{}|~]++(?<![,;])"
_NO_NAME = regex(rf"(?i:s\.?t\.|s/t|max\.|min\.)|{NAME}(?:,(?:{NAME}|\.\.\.))*+")
# Cyrillic and Greek letters that a keyboard gives in place of Latin ones.
_LOOK_ALIKES = str.maketrans("аеорсухχ", "aeopcyxx")

_in_use: ContextVar[frozenset[str]] = ContextVar("names", default=frozenset())


@contextmanager
def with_names(names: Iterable[str]) -> Iterator[None]:
    """While an answer is marked, its problem's names are not taken for words: `tables`, or `y`."""
    token = _in_use.set(frozenset(name.casefold() for name in names if name.isalpha()))
    try:
        yield
    finally:
        _in_use.reset(token)


def names_in_use() -> frozenset[str]:
    """The names of `with_names` that could be words, in lower case."""
    return _in_use.get()


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """What all spellings of a name share: `X_{1}`, `x_1` and `x₁` are all `x1`."""
    return re.sub(r"[\s_{}]", "", strip_markup(name)).casefold()


def find_name(name: str, names: Sequence[str]) -> str | None:
    """The one of `names` that `name` spells, preferring an exact match."""
    if name in names:
        return name
    key = name_key(name)
    return next((known for known in names if name_key(known) == key), None)


def looks_like_variable(word: str, variables: Sequence[str]) -> bool:
    is_named = bool(_VARIABLE.fullmatch(word)) and word[0] < "\u2e80"  # not a Chinese word
    return is_named or find_name(word, variables) is not None


def usual_aliases(variables: Sequence[str]) -> dict[str, str]:
    """x and y for x1 and x2; and x1, x2, … for variables that have other names."""
    numbered = [f"x{place + 1}" for place in range(len(variables))]
    others = ["x", "y"] if list(variables) == numbered == ["x1", "x2"] else numbered
    return {} if set(others) & set(variables) else dict(zip(others, variables))


def in_order(names: Iterable[str]) -> list[str]:
    """Names in order of first use, except that those of one letter go by number: x2, x10."""
    first_use: dict[str, int] = {}
    keys: dict[str, tuple[int, int]] = {}
    for name in names:
        match = NUMBERED.fullmatch(name.rstrip("'"))
        stem, number = (match[1], int(match[2])) if match else (name, -1)
        keys.setdefault(name, (first_use.setdefault(stem, len(first_use)), number))
    return sorted(keys, key=keys.__getitem__)


def without_underscore(name: str) -> str:
    return re.sub(r"^([^\W\d_]+)_(?=\d+'*$)", r"\1", name) if "_" in name else name


def look_alike(name: str) -> str:
    """A key that is the same for names which look alike, such as `x_1` and `X1`."""
    return without_underscore(name).casefold().translate(_LOOK_ALIKES).rstrip(".")


def is_odd_name(word: str) -> bool:
    is_name = not word.isalnum() and re.fullmatch(SOLVERS_NAME, word) and re.search(r"\w", word)
    if not is_name or _NO_NAME.fullmatch(word):
        return False
    try:
        read_linear(word)
    except InputError:
        return True
    return bool(set(word) & set("$~"))
