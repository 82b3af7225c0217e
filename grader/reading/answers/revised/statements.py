"""What one line of revised work gives: a field under a label that we know, or a value to place."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from string import ascii_lowercase
from typing import NamedTuple

from grader.reading.answers.prose.claims import conclusion_label
from grader.reading.answers.prose.pivots import read_pivots
from grader.reading.answers.prose.sentences import unwrapped, without_numbering
from grader.reading.answers.revised import labels
from grader.reading.answers.revised.written import (
    WrittenValue,
    items_in,
    with_brackets_joined,
    with_rows_joined,
)
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.labels import labelled, unpadded
from grader.reading.syntax.names import name_key
from grader.reading.vocabulary import means

_HEADING = regex(r"\W*(?:(\w+)\.?[\s#:,;(]*(?:\d+|[IV]+)\b|\w+ (\w+)|第\w+?(迭代))[\s.:,;)=-]*(.*)")
_ITEM = regex(r"(?:step ?\w{1,3}[.:)]|\d{1,2}[.)](?= \D)|\(?([a-z])\))(?:\s+|$)", re.IGNORECASE)
_REMARK = regex(
    r"[,;.]?\s?(?:\b(?:so|hence|thus|therefore|and)\b|[=-]>|[→⇒])"
    r"|[,;.(]\s?\w+ (?:enters|leaves)|\s\(?(?:all|no|none) [a-z<>≤≥]",
    re.IGNORECASE,
)
_WORD = regex(r"(?<!\w)(?!min|inf|none)[^\W\d_]{3}|[\u2e80-\u9fff]", re.IGNORECASE)
# A definition with no value yet: "y = c_B B^-1".
_DEFINITION = regex(r"[^\d\n]*B ?\^ ?\(?-1\)?(?:[^\d\n]|(?<=[Aa_])\d)*")
_ONE_ENTRY = regex(r"(?![ab]\d)[^=:\d]*\d[^=:]*[=:]", re.IGNORECASE)
_WORDED = regex(r"(?!theta|lambda)[a-z]{5,}")
_NAMED_LIST = regex(r"= ?[(\[{][^=]*[,;\t]")


class FieldStatement(NamedTuple):
    """One field of an iteration, and its value as text.

    `is_placed` is true if it was recognized by its value, or found in a sentence. `bases` numbers
    the bases at which that value is right. `part` names the entry, if it gives only one.
    `is_guessed` is true if little shows which field it is, and `is_unnamed` if only its numbers do.
    """

    label: str
    line: int
    text: str
    is_placed: bool = False
    is_guessed: bool = False
    bases: frozenset[int] = frozenset()
    part: str = ""
    is_unnamed: bool = False

    @property
    def is_real_basis(self) -> bool:
        """Whether it lists a basis with no artificial variable."""
        return self.label == labels.BASIS and "a" not in self.text


class IterationHeading(NamedTuple):
    line: int


Event = FieldStatement | WrittenValue | IterationHeading


class Scanner:
    """`prose` is the answer without its fields, and `used` has the numbers of their lines."""

    def __init__(
        self, lines: Sequence[Line], names: Mapping[str, int], asked: Sequence[str], size: int
    ) -> None:
        self.names, self.size, self.lettered = names, size, dict(zip(ascii_lowercase, asked))
        self.has_wordy_names = not all(name[-1:].isdecimal() for name in names)
        self.events, self.prose, self.used = list[Event](), list[Line](), set[int]()
        self.spans: dict[int, frozenset[int]] = {}
        self.label, self.lines = "", list[Line]()
        self.passage: list[tuple[Line, str | None]] = []
        for line, numbers in with_brackets_joined(without_numbering(lines)):
            self.spans[line.number] = numbers
            self.read(line)
        self.close()

    def spanned(self, numbers: Iterable[int]) -> frozenset[int]:
        """These lines' numbers, and those of the lines that were joined to them."""
        return frozenset(each for first in numbers for each in self.spans.get(first, [first]))

    def read(self, line: Line) -> None:
        text = unpadded(line.text)
        heading = _HEADING.fullmatch(text)
        if heading and means(heading[1] or heading[2] or heading[3], "iteration"):
            self.add(IterationHeading(line.number))
            text = heading[4]
            if not text:
                self.used.add(line.number)
        item = _ITEM.match(text)
        text = text[item.end() :] if item else text
        label, value = self.field_in(text, item and item[1])
        value, *remarks = _REMARK.split(value, maxsplit=1)
        if label and self.is_plain(label, value):
            self.close()
            self.label, self.lines = label, [Line(line.number, value)]
            if remarks:
                self.close_field()
                rest = text[text.index(value) + len(value) :]
                self.passage.append((Line(line.number, rest), None))
        elif label in labels.CHOICES and (first := re.match(r"\w+", value)):
            if name_key(first[0]) in self.names:
                self.add(FieldStatement(label, line.number, first[0], is_placed=True))
            self.passage.append((Line(line.number, text[text.index(value) + first.end() :]), None))
        elif self.label and not label and not item and self.continues(text):
            self.lines.append(Line(line.number, _REMARK.split(line.text)[0]))
        else:
            self.close_field()
            self.passage.append(
                (line if text == line.text.rstrip(",;") else Line(line.number, text), label)
            )

    def field_in(self, text: str, letter: str | None) -> tuple[str | None, str]:
        """A letter before `=` is only a hint, since courses give `y` or `d` other meanings."""
        key, value = labelled(text)
        is_equation = bool(re.match(r"[^:\t,;]*=", text))
        is_letter = len(key) < 2 and not text.startswith((labels.Y, labels.D, f"{text[:1]}:"))
        # Where a variable is called y, "y = 3" gives its value, and "y = (3, 0)" the multipliers.
        if is_equation and key in self.names and not re.search(r"[(\[^]|\d[, ]+-?\d", value):
            key = self.numbered(key)
        is_hint = is_letter or (is_equation and not _WORDED.fullmatch(key))
        label = None if is_hint else labels.field_named(key)
        if label and (value or not is_equation) and not conclusion_label(text):
            return (label, value) if len(key) > 2 or key != text.casefold() else (None, text)
        is_value = not is_equation or name_key(key) in self.names
        if letter in self.lettered and is_value and not _WORD.search(self.numbered(text)):
            return self.lettered[letter], text
        return None, text

    def numbered(self, text: str) -> str:
        """The text with x1 for each variable, since a name such as `tables` or `r` has no digit."""
        if not self.has_wordy_names:
            return text
        return re.sub(r"\b[^\W\d_]+\b", lambda m: "x1" if m[0] in self.names else m[0], text)

    def is_plain(self, label: str, value: str) -> bool:
        """Whether a field holds its value and no sentence."""
        if label in labels.CHOICES:
            return len(value.partition("(")[0].split()) < 2 or value.lower().startswith("no")
        if re.search(r"\^[^=]*\t|\t[^\W\d]{2}", value) and "=" not in value:
            return False  # the header of a table
        most = int(label == labels.RATIO)
        return (
            len(_WORD.findall(self.numbered(value))) <= most
            and len(_NAMED_LIST.findall(value)) <= most
        )

    def continues(self, text: str) -> bool:
        """Whether a line with no label of ours is more of the open field's value."""
        so_far = any(line.text.strip() for line in self.lines[:1] + self.lines[-1:])
        if not text or conclusion_label(text):
            return not text and not so_far
        if self.label in labels.CHOICES:
            return not so_far and len(text.split()) == 1 and "=" not in text
        text = self.numbered(text)
        if _WORD.search(text) or _NAMED_LIST.search(text) or (not so_far and "^" in text):
            return False
        if text.startswith("=") or not re.search("[=:]", text):
            return True
        first = self.numbered(self.lines[0].text)
        is_a_list = not first or bool(_ONE_ENTRY.match(first))
        is_one_a_line = not re.match(r"[^=]*=[^,;]*[,;][^=]*=", first)
        is_ours = self.label != labels.RATIO and not re.search(r"[<>≤≥]", text)
        return is_ours and is_a_list and is_one_a_line and bool(_ONE_ENTRY.match(text))

    def add(self, event: Event) -> None:
        self.close()
        self.events.append(event)

    def close(self) -> None:
        self.close_field()
        self.close_passage()

    def close_field(self) -> None:
        if not self.lines:
            return
        lines, label = [line for line in self.lines if line.text.strip()], self.label
        text = "\n".join(line.text for line in lines).strip()
        if text and (label in (*labels.CHOICES, labels.BASIS) or not _DEFINITION.fullmatch(text)):
            self.events.append(FieldStatement(label, self.lines[0].number, text))
            self.used.update(line.number for line in self.lines)
            if label == labels.LEAVE and " " in text:
                self.prose.append(Line(lines[0].number, text))
        self.label, self.lines = "", []

    def close_passage(self) -> None:
        if not self.passage:
            return
        lines = unwrapped([line for line, _ in self.passage])
        told = {line.number: label for line, label in self.passage if label}
        self.passage = []
        self.prose.extend(lines)
        if not any(line.text and not conclusion_label(line.text) for line in lines):
            return
        joined, spans = [], self.spans
        for line, numbers in with_rows_joined(lines):
            joined.append(line)
            spans[line.number] = frozenset().union(*(spans.get(each, ()) for each in numbers))
        events: list[FieldStatement | WrittenValue] = [
            item._replace(told=told.pop(item.line, None) or item.told)
            for item in items_in(joined, self.names, self.size)
        ]
        for line in lines:
            for pivot in self.pivots_in(line):
                later = (k for k, each in enumerate(events) if each.line > line.number)
                events.insert(next(later, len(events)), pivot)
        self.events.extend(events)

    def pivots_in(self, line: Line) -> Iterator[FieldStatement]:
        if conclusion_label(line.text):
            return
        for pivot in read_pivots(line.number, line.text, tuple(self.names)):
            for label, name in ((labels.ENTER, pivot.entering), (labels.LEAVE, pivot.leaving)):
                if name and name not in self.names:
                    name = re.sub(r"^[AaP]_?(?=\d)", "x", name)
                if name and name_key(name) in self.names:
                    yield FieldStatement(label, line.number, name, True, not pivot.is_plain)
