"""Finding which lines answer which part, however the student has labelled them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import groupby, pairwise
from string import ascii_lowercase
from typing import NamedTuple, TypeAlias

from grader.reading.fields.clauses import NUMBER, clauses_of
from grader.reading.fields.labels import AskedFields, Labels, lettered
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.labels import unpadded

_TABLES = ("tableau", "dictionary")
_PROGRAMS = ("dual", "cone", "model", "standard form")
_CELL = regex(r"(?<![^\s|,;\[])[-−]?\d[\d./]*+\*?(?![^\s|,;\]])")
_DICTIONARY_ROW = regex(r"\s*+-?\w++ ?=(?=.*[a-z]_?\d)[^=:,]*")
_IN_A_PROGRAM = regex(r"[<>≤≥+]|^\s*+[a-z]_?\d[ ,](?! ?=)")
# In an answer with more characters than this, only the sheet's labels and letters are looked for.
_MOST_SEARCHED = 20_000


class Found(IntEnum):
    """How a field was recognised, from the least sure way to the surest."""

    BY_PLACE = 0
    IN_ANOTHER_FIELD = 1
    IN_A_SENTENCE = 2
    BY_OTHER_WORDS = 3
    BY_LABEL = 4


class Field(NamedTuple):
    """`label: value`. The value runs on over the following lines, up to the next label."""

    label: str
    line: int
    lines: tuple[Line, ...]
    found: Found = Found.BY_LABEL

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines).strip()

    def trailing(self, is_block: bool) -> list[Line]:
        """The lines after the value itself, which may answer something else.

        A block is a table, a matrix or an LP. Any other value may be a column, or a list with a
        line for each member.
        """
        written = [line for line in self.lines if unpadded(line.text)]
        if is_block:
            inside = (k for k, line in enumerate(written) if _is_in_block(line.text))
            return written[max(inside, default=0) + 1 :]
        if unpadded(self.lines[0].text):
            return written[1:]
        shapes = [re.sub(r"[-\d./ ]+", "", line.text) for line in written]
        return [line for line, shape in zip(written, shapes) if shape != shapes[0]]


class _Start(NamedTuple):
    label: str
    text: str
    found: Found


# The fields that start at each line, by its index. A sentence may hold several.
_Starts: TypeAlias = dict[int, list[_Start]]


# Every part of a task asks about the same answer, one after another.
@lru_cache(maxsize=1)
def read_fields(
    answer: tuple[Line, ...], labels: Labels
) -> tuple[Mapping[str, Field], Sequence[Line], Sequence[Field]]:
    """The fields, the lines that are in none, and the other places that seem to give a field.

    Of a field that is given twice, the one recognised more surely counts, or else the later.
    """
    asked, searches = AskedFields(labels), sum(len(line.text) for line in answer) <= _MOST_SEARCHED
    lines = [piece for line in answer for piece in (asked.pieces(line) if searches else [line])]
    texts = [unpadded(line.text) for line in lines]
    starts = _labelled(asked, texts, searches)
    starts |= _unlabelled_table(asked, texts, starts)
    starts |= _in_sentences(asked, texts, starts) if searches else {}
    starts |= _by_place(asked, texts, starts)
    places = [*sorted(starts), len(lines)]
    found = [
        Field(label, lines[k].number, (Line(lines[k].number, text), *rest), how)
        for k, end in pairwise(places)
        for order, (label, text, how) in enumerate(starts[k])
        for rest in [() if order else lines[k + 1 : end]]
    ]
    found += list(_in_other_fields(asked, found)) if searches else []
    ranked = sorted(found, key=lambda each: (bool(each.text), not _is_formula(each), each.found))
    chosen = {each.label: each for each in ranked}
    repeats = [each for each in found if each is not chosen[each.label] and each.text]
    return chosen, [line for line in lines[: places[0]] if unpadded(line.text)], repeats


def _is_formula(written: Field) -> bool:
    """A formula such as `y = c_B B^-1` says how a value is found but does not give it."""
    return not NUMBER.search(written.text) and bool(re.search(r"\^-1|c_?B", written.text))


def _labelled(asked: AskedFields, texts: Sequence[str], searches: bool) -> _Starts:
    """Fields found by the sheet's label, by the handout's letter, or else by other words."""
    ours = {k: found for k, text in enumerate(texts) if (found := asked.by_label(text))}
    starts = {k: [_Start(*found, Found.BY_LABEL)] for k, found in ours.items()}
    given = _answered(texts, starts)
    letters = dict(zip(ascii_lowercase, asked.labels)) if len(asked.labels) > 1 else {}
    current, is_own_list = "", False
    for index, text in enumerate(texts):
        letter, rest = lettered(text)
        if index in ours:
            current, is_own_list = ours[index][0], False
            continue
        # The members of a list, or the rows of an LP, may be lettered too.
        is_own_list |= letter == "a" and bool(current and rest) and asked.labels[0] in given
        other = asked.by_other_words(text) if searches and text else None
        if letter in letters and not is_own_list:
            current = letters[letter]
            value = other[1] if other and other[0] == current else rest
            starts[index] = [_Start(current, value, Found.BY_OTHER_WORDS)]
        elif other and other[0] != current and other[0] not in given:
            current = other[0]
            starts[index] = [_Start(*other, Found.BY_OTHER_WORDS)]
    return starts


def _answered(texts: Sequence[str], starts: _Starts) -> set[str]:
    """The fields that have something written in them."""
    answered, current = set[str](), ""
    for index, text in enumerate(texts):
        if index in starts:
            answered |= {start.label for start in starts[index] if start.text}
            current = starts[index][0].label
        elif current and text:
            answered.add(current)
    return answered


def _unlabelled_table(asked: AskedFields, texts: Sequence[str], starts: _Starts) -> _Starts:
    """A table needs no label. If there are several, the last is the answer."""
    label = next((label for label in asked.labels if label in _TABLES), None)
    written = [k for k, text in enumerate(texts) if re.search(r"\w", text)]
    runs = groupby(written, lambda k: k not in starts and _is_row(texts[k]))
    tables = [rows for is_table, run in runs if is_table and len(rows := list(run)) > 1]
    if label is None or not tables:
        return {}
    first = tables[-1][0]
    before = max((k for k in starts if k < first), default=first)
    if any(k >= before and start.label == label for k, [start] in starts.items()):
        return {}
    return {first: [_Start(label, texts[first], Found.IN_A_SENTENCE)]}


def _is_row(text: str) -> bool:
    """A row of a tableau or a dictionary, or the names above the columns."""
    is_header = len(re.findall(r"(?<![^\s|,;])[a-z]_?\d\b", text)) > 2
    is_prose = len(re.findall(r"[^\W\d_]{3,}", text)) > 3 or ":" in text or ", (" in text
    is_cells = (is_header or len(_CELL.findall(text)) > 2) and "=" not in text
    return not is_prose and (is_cells or bool(_DICTIONARY_ROW.fullmatch(text)))


def _is_in_block(text: str) -> bool:
    is_numbers = bool(NUMBER.search(text)) and not re.search(r"[^\W\d]|,.*\)", text)
    return is_numbers or _is_row(text) or bool(_IN_A_PROGRAM.search(text))


def _in_sentences(asked: AskedFields, texts: Sequence[str], starts: _Starts) -> _Starts:
    """A sentence such as "The optimal value is 36" starts a field that has no label anywhere."""
    wanted = set(asked.labels) - _answered(texts, starts) - set(_TABLES)
    found: _Starts = {}
    current, previous = "", ""
    for index, text in enumerate(texts if wanted else ()):
        if index in starts:
            current, previous = starts[index][0].label, starts[index][0].text
        elif text and (previous or not current) and not (current in _TABLES and _is_row(text)):
            # A line that starts as the one before did is the next member of a list.
            goes_on = text[:2] == previous[:2] or (current in _PROGRAMS and _is_in_block(text))
            told = asked.told_in(lettered(text)[1], by_symbols=not goes_on)
            new = [label for label in told if label in wanted]
            if set(new) - {current}:
                new.sort(key=lambda label: label == current)
                if new[0] in _PROGRAMS and not _is_in_block(text):
                    told[new[0]] = ""  # The sentence only introduces it.
                found[index] = [_Start(label, told[label], Found.IN_A_SENTENCE) for label in new]
                current = new[0]
            previous = "" if text.endswith(":") and index in found else text
        elif text:
            previous = text
    return found


def _by_place(asked: AskedFields, texts: Sequence[str], starts: _Starts) -> _Starts:
    """Unlabelled lines answer the fields in order, if there is one each; or else just the first."""
    leading = [k for k in range(min(starts, default=len(texts))) if texts[k]]
    answered = _answered(texts, starts)
    wanted = [label for label in asked.labels if label not in answered]
    if len(leading) == len(wanted) > 1 and wanted == asked.labels[: len(wanted)]:
        pairs = zip(leading, wanted) if wanted[0] not in (*_TABLES, *_PROGRAMS) else ()
        if found := {k: [_Start(w, lettered(texts[k])[1], Found.BY_PLACE)] for k, w in pairs}:
            return found
    if leading and wanted[:1] == asked.labels[:1]:
        is_sure = len(wanted) == 1 or wanted[0] in _PROGRAMS
        how = Found.IN_A_SENTENCE if is_sure else Found.BY_PLACE
        return {leading[0]: [_Start(wanted[0], texts[leading[0]], how)]}
    return {}


def _in_other_fields(asked: AskedFields, found: Sequence[Field]) -> Iterator[Field]:
    """An absent field may be told inside another, as in `solution: (2, 6), with z = 36`."""
    blocks = (*_TABLES, *_PROGRAMS)
    wanted = set(asked.labels) - {each.label for each in found if each.text} - set(blocks)
    for outer in (each for each in found if wanted and each.label not in blocks):
        for clause in clauses_of(outer.lines[0].text)[1:]:
            named = asked.named_in(clause, by_symbols=True) if clause.role != "reason" else []
            for label in wanted.intersection(named):
                lines = (Line(outer.line, clause.text),)
                yield Field(label, outer.line, lines, Found.IN_ANOTHER_FIELD)
