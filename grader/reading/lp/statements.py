"""Sorting the text of an LP into statements: its objective, each row, and the words round them."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

from grader.errors import InputError
from grader.language import tr
from grader.notation.numbers import shortened
from grader.reading.lp import keywords
from grader.reading.lp.cutting import DECLARATION, INEQUALITY, RELATION, LinePart, parts_of
from grader.reading.lp.objectives import (
    Objective,
    first_objective,
    is_in_words,
    read_objective,
    with_expression,
)
from grader.reading.lp.source import LPSource
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME

Section: TypeAlias = Literal["before", "objective", "rows", "bounds", "integers", "after"]

_ROWS = regex(
    rf"(?:\d\) ?)?(?:{keywords.SUBJECT_TO}(?: the(?= |$))?"
    rf"|{keywords.CONSTRAINTS}(?! [^\W\d]{{3}}.*:))(?! ?[<>=])(?: ?:)? ?(?:\{{(?!.*\}}))?"
)
_BOUNDS = regex(r"bounds(?: ?:|(?= |$))(?! ?[<>=+])|bound:?$", re.IGNORECASE)
_INTEGERS = regex(
    r"(generals?|gen|gin|integers?|int|inte|binary|binaries|bin|semi-continuous|semis?|sec|sos[12]?)"
    r"(?: ?:?$|:? (?!free$)(?=\w[^<>=+]*$))",
    re.IGNORECASE,
)
_CONJUNCTION = regex(rf"{keywords.AND}(?::? ?$|:? (?![-+<>=])|(?<={keywords.HAN}))")
_LABELLED = regex(r"[^\s:]++ ?:")
_OPERAND = regex(rf"({NAME})( ?[-+<>=≤≥])?")
_OPERATORS = tuple("=<>≤≥⩽⩾≦≧+-*/")
_OPEN_END = (*_OPERATORS, "(")
_WORDS_ALONE = regex(r"[^\W\d]{3}[^-+*/]*+(?:-[^\W\d]{2}[^-+*/]*+)*+")
_DASH = regex(r"(?m)^ *- ")
# No sum starts like these.
_SURE_BULLET = regex(r"- (?:- ?\w|\w++ ?,|[^:<>=≤≥+]++:)")


class LPStatement(NamedTuple):
    """`heading` is the word that declared the variables of an integer section."""

    section: Section
    line: int
    text: str
    objective: Objective | None = None
    heading: str = ""


def read_statements(
    source: LPSource, limit: int, *, has_objective: bool = True
) -> list[LPStatement]:
    """Stops after `limit` + 1 statements, which is enough to show that there are too many."""
    parts, related, is_open = list[LinePart](), 0, False
    for part in (part for line in source.lines for part in parts_of(*line)):
        # "→ max" on a line of its own belongs to the line above.
        if is_open and re.match(r"(?:-+>|→|⟶) ?\w+$", part.text):
            parts[-1], is_open = parts[-1]._replace(text=f"{parts[-1].text} {part.text}"), False
            continue
        parts.append(part)
        is_open = not part.is_closed
        # With so many relations the limit is sure to be passed, so the rest need not be cut.
        if (related := related + bool(RELATION.search(part.text))) > 2 * limit:
            break
    return list(islice(_Sorter(source, parts).statements(has_objective), limit + 1))


class _Sorter:
    def __init__(self, source: LPSource, parts: list[LinePart]) -> None:
        self.source, self.parts, self.place = source, parts, 0
        rows = (part.text for part in parts if RELATION.search(part.text) or "+" in part.text)
        self.used = {name for text in rows for name, sign in _OPERAND.findall(text) if sign}
        self.costed: set[str] = set()
        self.has_heading = False

    def statements(self, has_objective: bool) -> Iterator[LPStatement]:
        if has_objective and self.parts:
            start = first_objective(self.parts, self.used)
            if start is None:
                sums = (part for part in self.parts if re.search(r"[+<>=≤≥]", part.text))
                line, text, _ = next(sums, self.parts[0])
                message = tr(
                    'an LP starts with "max" or "min", not "{text}".', text=shortened(text)
                )
                raise InputError(self.source.restored(message), line=line)
            yield from (LPStatement("before", line, text) for line, text, _ in self.parts[:start])
            self.place = start
            yield self._objective()
        section: Section = "rows"
        heading = ""
        while self.place < len(self.parts):
            line, text, _ = part = self.parts[self.place]
            if has_objective and section != "integers" and self._is_another_objective(text):
                yield self._objective()
                continue
            self.place += 1
            if text.lower() == "end":
                yield from (LPStatement("after", *part[:2]) for part in self.parts[self.place :])
                return
            if match := self._rows_heading(text):
                section, self.has_heading = "rows", True
            elif match := _BOUNDS.match(text):
                section = "bounds"
            elif match := _INTEGERS.match(text):
                # Solvers write the headings of integer sections even when they are empty.
                if not self.source.has_end:
                    yield LPStatement("integers", line, text, heading=match[1])
                    continue
                section, heading = "integers", match[1]
            else:
                is_variable = text.partition(" ")[0] in self.costed
                match = None if is_variable else _CONJUNCTION.match(text)
            if text := text[match.end() :].strip() if match else text:
                whole = text if section == "integers" else self._row(part._replace(text=text))
                yield LPStatement(section, line, whole, heading=heading)

    def _rows_heading(self, text: str) -> re.Match[str] | None:
        """A variable may be named `st`, so that word heads the rows only once."""
        match = _ROWS.match(text)
        if not match or not re.fullmatch(NAME, word := match[0].strip()):
            return match
        is_alone = word == text
        if self.has_heading:
            return match if is_alone and not self.source.has_end else None
        return match if is_alone or word not in self.costed else None

    def _is_another_objective(self, text: str) -> bool:
        objective = None if self.source.format == "CPLEX" else read_objective(text)
        if not objective or RELATION.search(objective.expression):
            return False
        names = set(re.findall(NAME, objective.expression))
        is_variable = text.partition(" ")[0] in self.costed or objective.name in self.costed
        is_sum = "+" in objective.expression or bool(names & self.used or names & self.costed)
        return is_sum and not is_variable and not is_in_words(objective, self.used)

    def _following(self) -> str:
        """The next part, if the one before it may run on into it."""
        is_open = self.place < len(self.parts) and not self.parts[self.place - 1].is_closed
        text = self.parts[self.place].text if is_open else ""
        is_heading = self._rows_heading(text) or _BOUNDS.match(text) or _INTEGERS.match(text)
        return "" if is_heading or text.lower() == "end" else text

    def _objective(self) -> LPStatement:
        line, text, _ = self.parts[self.place]
        objective = read_objective(text)
        assert objective
        self.place += 1
        texts, sums = [text], [objective.expression]
        while following := self._following():
            if len(texts) < 3 and (not sums[-1] or is_in_words(objective, self.used)):
                later = with_expression(objective.sense, following)
                if not INEQUALITY.search(following) and not (sums[-1] and following[0] in "+-"):
                    objective, sums, following = later, [], later.expression
                elif RELATION.search(following):
                    break
            elif RELATION.search(following) or not self._continues(sums[-1], following):
                break
            texts.append(self.parts[self.place].text)
            sums.append(following)
            self.place += 1
        objective = objective._replace(expression=" ".join(sums).strip())
        self.costed = set(re.findall(NAME, objective.expression))
        return LPStatement("objective", line, " ".join(texts), objective)

    def _continues(self, text: str, following: str) -> bool:
        """Whether `following` goes on from `text`. People break a line only at a sign."""
        if _LABELLED.match(following):
            return False
        if not self.source.is_typed or text.endswith(_OPEN_END):
            return True
        is_bullet = re.match(r"[-*] [^\W\d]{3,}+[ :]++[^-+<>=≤≥]", following)
        return following.startswith((*_OPERATORS, ")")) and not is_bullet

    def _row(self, part: LinePart) -> str:
        texts = [part.text]
        is_related = bool(RELATION.search(part.text))
        is_declared = bool(DECLARATION.search(part.text)) and not re.search(r"[+:]", part.text)
        is_typed = self.source.is_typed
        is_words = is_typed and _WORDS_ALONE.fullmatch(part.text) and part.text not in self.costed
        names = set(re.findall(NAME, part.text.rpartition(":")[2]))
        while following := self._following():
            last = texts[-1]
            if is_related or is_declared:
                goes_on = last.endswith(_OPEN_END) and not RELATION.search(following)
            elif last.endswith(":"):
                goes_on = not following.endswith(":") and not self._is_another_objective(following)
            else:
                # A row that lacks its limit must not swallow a next row that starts with a minus.
                later = set(re.findall(NAME, RELATION.split(following)[0]))
                is_repeat = is_typed and following[0] == "-" and not names.isdisjoint(later)
                goes_on = not is_words and not is_repeat and self._continues(last, following)
                names |= later
            if not goes_on:
                break
            if last.endswith(":"):
                is_words = False
                is_declared = bool(DECLARATION.search(f"{last} {following}"))
            texts.append(following)
            is_related |= bool(RELATION.search(following))
            self.place += 1
        return " ".join(texts)


def unbulleted(text: str) -> str:
    """`text` without the dashes before its rows, if they may be bullets and not minus signs."""
    lines = [line.lstrip() for line in text.split("\n")]
    rows = [lines[place] for place in _row_places(lines)]
    is_list = _is_list(rows) or _is_list([line for line in rows if "+" in line])
    return _DASH.sub("", text) if is_list else text


def settle_bullets(source: LPSource) -> None:
    """In a file, take the dashes off a list of rows, or refuse it if they could be either."""
    lines = source.lines
    if not source.is_typed or not any(text.startswith("- ") for _, text in lines):
        return
    places = _row_places([text for _, text in lines])
    rows = [lines[place][1] for place in places]
    if not _is_list(rows):
        return
    if any(map(_SURE_BULLET.match, rows)):
        for place in places:
            lines[place] = (lines[place][0], lines[place][1][2:])
    elif source.is_markdown or lines[places[0] - 1][1].endswith(":"):
        message = tr(
            "the dashes before the rows could be bullets or minus signs. Remove a bullet, and "
            "write a minus sign with no space after it."
        )
        raise InputError(message, line=lines[places[0]][0])


def _row_places(lines: list[str]) -> list[int]:
    """Which lines are rows. An equation above the objective only defines a variable."""
    start = next((place for place, line in enumerate(lines) if read_objective(line)), -1)
    return [
        place
        for place, line in enumerate(lines)
        if (RELATION if place > start else INEQUALITY).search(line) and not read_objective(line)
    ]


def _is_list(rows: list[str]) -> bool:
    return len(rows) > 1 and all(row.startswith("- ") for row in rows)
