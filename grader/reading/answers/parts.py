"""Headings of a problem's lettered parts: `1(b)`, `Problem p1 (b)`, `Part b`, or just `(b)`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from grader.language import tr
from grader.reading.patterns import regex
from grader.reading.vocabulary import means

# For the id of each part, the id of its whole problem and its letter.
Parts: TypeAlias = Mapping[str, tuple[str, str]]

_WORD = regex(r"([^\W\d]+)[\s.:#]*")
_LETTER = regex(r"\(([a-z])\)|([a-z])(?:\)|(?![\w=]))", re.IGNORECASE)
_BRACKETED = regex(r"\(?[a-z]\)|[a-z][.:](?:\s|$)", re.IGNORECASE)
_MATHS = regex(r"\s*[-+]?[\s|&]*(?:[=<>≤≥+*/]|\d)")


class Heading(NamedTuple):
    """The problem that a line names, if any, and the `rest` of the line.

    "Problem 1" stands for its first part, but does not name it. `is_bare` is for just a letter.
    """

    id: str | None
    rest: str
    is_part: bool = True
    is_bare: bool = False


def problem_names(ids: Sequence[str], parts: Parts) -> dict[str, str]:
    """The problem for each number and id. Those of a whole problem give its first part."""
    firsts: dict[str, str] = {}
    for id in ids:
        firsts.setdefault(parts[id][0] if id in parts else id, id)
    names = {str(number): id for number, id in enumerate(firsts.values(), start=1)}
    names |= {whole.casefold(): id for whole, id in firsts.items()}
    return names | {id.casefold(): id for id in ids}


@dataclass(slots=True)
class PartFinder:
    """Reads a sheet from the top. `names` gives the problem that each number and id stands for.

    The fields of a part may be lettered too. So a bare letter is a heading only if it names
    another part, and does not continue a run of letters that began in this one with (a).
    """

    names: Mapping[str, str]
    parts: Parts
    whole: str | None = None
    letter: str = ""
    last_field: str = ""
    seen: set[str] = field(default_factory=set)

    def enter(self, heading: Heading) -> None:
        self.whole, letter = self.parts.get(heading.id or "", (heading.id, ""))
        self.letter, self.last_field = letter if heading.is_part else "", ""
        self.seen.add(heading.id or "")

    def begin_work(self) -> None:
        """Work straight under "Problem 1" is its first part, whose letter is no longer to come."""
        self.letter = self.letter or ("a" if self.whole else "")

    def heading(self, text: str) -> Heading | None:
        after = _after_word(text, "problem", "part")
        for name in sorted(self.names, key=len, reverse=True):
            rest = text if after is None else after
            if not rest.casefold().startswith(name):
                continue
            rest, id = rest[len(name) :], self.names[name]
            whole, letter = self.parts.get(id, (id, ""))
            found = None
            if letter and name == id.casefold() and not rest[:1].isalnum():
                found = id, rest
            elif letter:
                rest = rest.lstrip(" \t.,:-–")
                found = self._lettered(whole, _after_word(rest, "part") or rest)
            # "2a + b <= 4" and "1 a 0 3" are work.
            is_closed = found and text.removesuffix(found[1]).endswith(")")
            if found and (is_closed or after is not None or not _MATHS.match(found[1])):
                return Heading(*found)
        if (after := _after_word(text, "part", "problem")) is not None:
            found = self._lettered(self._nearest(after), after)
            return Heading(*found) if found else None
        return self._bare(text) if _BRACKETED.match(text) else None

    def _bare(self, text: str) -> Heading | None:
        letter = text.lstrip("(")[0].lower()
        is_next = bool(self.last_field) and ord(letter) == ord(self.last_field) + 1
        is_labelled = letter > self.last_field > "" and re.match(r"\S+ [^:.]{1,30}:", text)
        is_field = is_next or is_labelled or (letter == "a" and self.letter)
        found = self._lettered(self.whole or self._nearest(text), text)
        is_new = found and (letter > self.letter or found[0] not in self.seen)
        # "b: 4 12 18" is a vector, and not part (b).
        if found and is_new and not is_field and not (text[1] == ":" and found[1][1:].strip()):
            return Heading(*found, is_bare=True)
        self.last_field = letter if is_field else self.last_field
        return None

    def _nearest(self, text: str) -> str | None:
        """The problem being answered, if it has parts; or else the first with this one open."""
        wholes = list(dict.fromkeys(whole for whole, _ in self.parts.values()))
        found = {whole: self._lettered(whole, text) for whole in wholes}
        unanswered = (whole for whole, part in found.items() if part and part[0] not in self.seen)
        return self.whole if self.whole in wholes else next(unanswered, None)

    def _lettered(self, whole: str | None, text: str) -> tuple[str, str] | None:
        if not (match := _LETTER.match(text)):
            return None
        wanted = whole, (match[1] or match[2]).lower()
        ids = (id for id, part in self.parts.items() if part == wanted)
        return next(((id, text[match.end() :]) for id in ids), None)


def _after_word(text: str, *meanings: str) -> str | None:
    match = _WORD.match(text)
    is_meant = match and any(means(match[1], meaning) for meaning in meanings)
    is_meant = is_meant or (match and match[1].casefold() == tr("problem").casefold())
    return text[match.end() :] if match and is_meant else None
