"""Sentences that name a pivot: "x1 enters, x4 leaves", "entra x1 y sale x4", "in: x1 out: x4"."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from grader.reading.patterns import regex
from grader.reading.syntax.names import looks_like_variable
from grader.reading.vocabulary import mentions, simplified, without

_USUAL = regex(r"enter (\w+), leave (\w+)")
_WORD = regex(r"[\u2e80-\u9fff]+|[^\W\d_\u2e80-\u9fff][^\W\u2e80-\u9fff]*'*")
_PLAIN_WORDS = 10
_SENTENCE_END = regex(r"\.(?!\d)")


class Announced(NamedTuple):
    """A pivot named in words. It `is_plain` if its clauses say little else."""

    line: int
    entering: str | None
    leaving: str | None
    is_plain: bool = True

    @property
    def is_whole(self) -> bool:
        return bool(self.entering and self.leaving)


def read_pivots(line: int, text: str, variables: Sequence[str]) -> list[Announced]:
    """The pivots that a line announces; there may be half of one, or two."""
    return [each._replace(line=line) for each in _pivots(text, tuple(variables))]


def is_only_a_pivot(text: str) -> bool:
    """Whether a line names a pivot as the answer sheet does, and so can hide no other work."""
    return bool(_USUAL.fullmatch(text) or re.fullmatch(r"(enter|leave) \w+", text))


@lru_cache(maxsize=512)
def _pivots(text: str, variables: tuple[str, ...]) -> tuple[Announced, ...]:
    if match := _USUAL.fullmatch(text):
        return (Announced(0, match[1], match[2]),)
    found: tuple[list[str | None], list[str | None]] = [], []
    has_in, is_plain = bool(re.search(r"\bout\b|\bin ?:", text, re.IGNORECASE)), True
    for sentence in _SENTENCE_END.split(text):
        words = simplified(sentence)
        if not (has_in or mentions(words, "enters") or mentions(words, "leaves")):
            continue
        if mentions(without(without(words, "neither"), "ratio heading"), "condition"):
            continue
        for clause in re.split(r"[,;] (?!\w+ *(?:[,;]|$))", sentence):
            if not mentions(without(simplified(clause), "neither"), "negation"):
                is_plain &= _pair_off(_words(clause), variables, has_in, found)
    entering, leaving = ([*names, None, None] for names in found)
    count = min(2, max(map(len, found)))
    return tuple(Announced(0, entering[i], leaving[i], is_plain) for i in range(count))


def _words(clause: str) -> list[str]:
    """A verb of two words, such as the German "tritt ein", stays whole."""
    words: list[str] = []
    for word in _WORD.findall(clause):
        pair = [*words[-1:], word]
        is_verb = _move(" ".join(pair), False) is not None
        if is_verb and all(_move(each, False) is None for each in pair):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _pair_off(
    words: Sequence[str],
    variables: Sequence[str],
    has_in: bool,
    found: tuple[list[str | None], list[str | None]],
) -> bool:
    """Give each verb the name beside it, on the side where the clause has its first name.

    The result is false if the clause is long, or has other names that a verb might belong to.
    """
    tokens = [
        (word, move)
        for word in words
        if (move := _move(word, has_in)) is not None or _is_name(word, variables)
    ]
    taken: set[int] = set()
    for index, (word, move) in enumerate(tokens):
        name_comes_first = tokens[0][1] is None or word.lower() in ("enters", "leaves")
        sides = (index - 1, index + 1) if name_comes_first else (index + 1, index - 1)
        free = [
            k for k in sides if 0 <= k < len(tokens) and tokens[k][1] is None and k not in taken
        ]
        if move is not None and free:
            taken.add(free[0])
            found[move].append(tokens[free[0]][0])
    return not taken or (len(tokens) == 2 * len(taken) and len(words) <= _PLAIN_WORDS)


def _is_name(word: str, variables: Sequence[str]) -> bool:
    is_word = len(word) == 1 and word not in "rstuvwx"
    return word in variables or (not is_word and looks_like_variable(word, variables))


@lru_cache(maxsize=2048)
def _move(word: str, has_in: bool) -> int | None:
    """0 for a word that says a variable enters, and 1 for one that says it leaves."""
    words = simplified(word)
    if mentions(words, "enters") or (has_in and words == " in "):
        return 0
    return 1 if mentions(words, "leaves") or (has_in and words == " out ") else None
