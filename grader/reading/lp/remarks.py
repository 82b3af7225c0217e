"""Parting the mathematics of a statement from its label, its number, its unit and its remark.

Any of these could also be read as a coefficient or a variable. The rest of the LP decides which it
is, and where it cannot, the statement is refused.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.notation.numbers import shortened
from grader.reading.lp import keywords
from grader.reading.lp.cutting import DECLARATION, EQUATION_NUMBER, INEQUALITY, NUMBER, RELATION
from grader.reading.lp.statements import LPStatement
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME

# In "6x1 : 3" the colon divides.
_LABEL = regex(
    r"(?!\d+ ?[^\W\d]\d+ ?:)(?:- )?([^:<>=≤≥+]++):(?!=) ?"
    r"|\(?([^\W\d][\w. ]{0,30}+)(?<! )\) ?|(\d[\w.]*+)\) ?"
)
_ROW_NUMBER = regex(rf"(?:\(({EQUATION_NUMBER})\) ?|([1-9]\d{{0,3}})\. )(?=[-+(\w])")
_ROMAN = regex(r"(I{1,3}|IV|VI{0,3})\.? (?=[-(\w].*[<>=≤≥])(?!- )")
_REMARK = regex(r"(?<=[\w')]),? [(\[]([^][()]*+)[)\]]$")
_INNER_NUMBER = regex(rf"[<>=≤≥] ?{NUMBER} (\({EQUATION_NUMBER}\))(?! ?[-+*/])")
_UNIT = regex(rf"(?<=[<>=≤≥⩽⩾≦≧]) ?({NUMBER} ?)?((?:[-–] )?[^\W\d_][^+*<>=≤≥]*+)$")
_LEADING_WORD = regex(r"([^\W\d_]++(?:[-'/][^\W\d_]{2,}+)*+\.?|[A-Z]\d+(?= \d)),?(?: - | )")
_TOKEN = regex(rf"\d[\d.]*+(?:[eE][-+]\d+|[eE]\d+(?![^\W\d]))?|({NAME})")
_EXPONENT = regex(r"(?<![\w.])[\d.]++([eE]\d\w*+|[eE](?=[-+]\d))")
_LONG_WORD = regex(rf"[^\W\d_]{{3,}}|{keywords.HAN}+")


class Trimmed(NamedTuple):
    """`lead` is the words before a row that has no colon. `remark` stood in brackets after it."""

    text: str
    label: str = ""
    lead: str = ""
    remark: str = ""


def names_in(text: str) -> list[str]:
    return [name for name in _TOKEN.findall(text) if name]


def _stem(name: str) -> str:
    return name.rstrip("'").rstrip("0123456789").rstrip("_")


class Remarks:
    """Trims statements. `variables` are the names that stand where no unit or label could."""

    def __init__(self, statements: Sequence[LPStatement], *, is_answer: bool) -> None:
        self.is_answer = is_answer
        self.variables: set[str] = set()
        self._numbers: Counter[tuple[str, int]] = Counter()
        rows = [each for each in statements if each.section in ("rows", "bounds")]
        romans = {match[1] for each in rows if (match := _ROMAN.match(each.text))}
        self._has_romans = {"I", "II"} <= romans
        for text in (_unlabelled(self._without_roman(each.text))[1] for each in rows):
            self._note_row(text)
        for statement in statements:
            if statement.objective:
                self._note_sum(_REMARK.sub("", statement.objective.expression), has_lead=False)
            if match := _ROW_NUMBER.match(statement.text):
                self._numbers[_series(match[1] or match[2])] += 1
            elif match := re.match(r"([^\W\d_]+) (\d\d?) ", statement.text):
                self._numbers[match[1].casefold(), int(match[2])] += 1
        self._stems = {_stem(name) for name in self.variables if _stem(name) != name}
        self._folded = {name.casefold().replace("_", "") for name in self.variables}

    def _note_row(self, text: str) -> None:
        if RELATION.search(text):
            has_lead = self.is_answer and bool(INEQUALITY.search(text))
            self._note_sum(_UNIT.sub("", _REMARK.sub("", text)), has_lead=has_lead)
        elif word := DECLARATION.search(text):
            subject = text[: word.start()].strip()
            if " " not in subject.replace(", ", ","):
                self.variables.update(name for name in names_in(subject) if len(name) < 3)

    def _note_sum(self, text: str, *, has_lead: bool) -> None:
        """Record the names with a sign, a relation or a comma beside them: these are variables."""
        for token in _TOKEN.finditer(text):
            if not (name := token[1]):
                continue
            before = text[max(token.start() - 12, 0) : token.start()].rstrip("0123456789./ ")
            after = text[token.end() : token.end() + 4]
            may_lead = has_lead and not before and _LONG_WORD.fullmatch(name)
            is_label = may_lead and re.match(r" -[^ ]|-[^\W\d]{3}|,| - \d", after)
            is_followed = re.match(r" ?[-+*/)<>=≤≥⩽⩾≦≧,]", after) and not is_label
            if is_followed or before.endswith((*"+-*(=≤≥<>",)) or not (before or after):
                self.variables.add(name)

    def is_variable(self, name: str) -> bool:
        """x3 is a variable if x1 is, and so is X_1."""
        is_related = _stem(name) in self._stems or name.casefold().replace("_", "") in self._folded
        return name in self.variables or (is_related and _stem(name) != name)

    def of_objective(self, expression: str) -> Trimmed:
        text, remark = self._without_remark(expression)
        lead, text = self._without_lead(text, shortest=3)
        if word := re.search(f"{keywords.OPERATION}|^{keywords.SENSE}$", lead):
            message = tr_later('"{word}" would change the sum. Write the objective as a sum.')
            raise InputError(tr(message, word=word[0]))
        if lead and not self.is_answer and text[0].isalpha() and len(lead.split()) == 1:
            message = tr_later('"{lead}" could be a name or a coefficient. Put ":" after a name.')
            raise InputError(tr(message, lead=lead))
        if self.is_answer and (unit := re.search(r"(?<=[^\W\d]\d),? ([^\W\d][^-+*]*+)$", text)):
            text = text if any(map(self.is_variable, names_in(unit[1]))) else text[: unit.start()]
        return Trimmed(self._without_exponents(text), "", lead, remark)

    def of_row(self, text: str) -> Trimmed:
        label, rest = _unlabelled(self._without_roman(text))
        if text.startswith("(") and label in self.variables and re.match(r"[-+*/<>=≤≥]", rest):
            label, rest = "", text
        rest, remark = self._without_remark(self._without_number(rest))
        if (number := _INNER_NUMBER.search(rest)) and (remark or number.end() < len(rest)):
            raise _number_or_factor(number[1])
        lead = ""
        if RELATION.search(rest):
            lead, rest = self._without_lead(rest, shortest=1) if self.is_answer else ("", rest)
            rest = self._without_exponents(self._without_unit(rest))
        return Trimmed(rest, label, lead, remark)

    def _without_roman(self, text: str) -> str:
        return text[match.end() :] if self._has_romans and (match := _ROMAN.match(text)) else text

    def _without_number(self, text: str) -> str:
        """`(2)` numbers a row if it is one of a series, or if no coefficient could stand there."""
        match = _ROW_NUMBER.match(text)
        if not match or re.search(r"[-+] ?(?:\([\d.]+\)|\d+\. )", text[match.end() :]):
            return text
        series, number = _series(match[1] or match[2])
        rest = text[match.end() :]
        is_next = self._numbers[series, number - 1] or self._numbers[series, number + 1]
        if is_next or (series, number) == ("", 1) or rest[0].isdigit():
            return rest
        message = tr(
            '"{text}" could be the number of the row or a coefficient. Put a colon after '
            "a row's number, and write a coefficient as a plain number.",
            text=match[0].strip(),
        )
        raise InputError(message)

    def _without_remark(self, text: str) -> tuple[str, str]:
        match = _REMARK.search(text)
        if not match or "+" in match[1]:
            return text, ""
        rest, remark, names = text[: match.start()], match[1], names_in(match[1])
        if re.fullmatch(EQUATION_NUMBER, remark):
            if re.search(r"[\w ]\([\d.]+\) ?[-+]", rest):
                return text, ""
            # "x2 (3)" has no other coefficient, and "0.4 (50)" looks like a share of 50.
            is_unclear = re.search(r"(?:^|[-+=] ?)[^\W\d]\w*$|(?<![\d.])0?\.\d+$", rest[-300:])
            if is_unclear and remark != "1" and re.fullmatch(r"[\d.]+", remark):
                raise _number_or_factor(f"({remark})")
        elif not RELATION.search(remark) and all(name in self.variables for name in names):
            return text, ""
        return rest, remark

    def _without_lead(self, text: str, shortest: int) -> tuple[str, str]:
        """Words before a sum, as in `protein 2x1 + 3x2`."""
        start = place = 2 * bool(re.match(r"- [^\W\d]{3}", text))
        while (word := _LEADING_WORD.match(text, place)) and not self.is_variable(word[1]):
            is_last = not re.match(r"-?[\w(.]", text[word.end() : word.end() + 2])
            if is_last or (place == start and len(word[1]) < shortest and word[1].isascii()):
                break
            place = word.end()
        lead = text[start:place].strip()
        if not lead:
            return "", text
        # In "plant 1 x1 <= 4" and "plant 2 x2 <= 6", the numbers count the plants.
        is_counted = self._numbers[lead.casefold(), 1] and self._numbers[lead.casefold(), 2]
        number = re.match(r"\d\d? (?![-+<>=≤≥])", text[place:]) if is_counted else None
        return lead, text[place + (number.end() if number else 0) :]

    def _without_unit(self, text: str) -> str:
        unit = _UNIT.search(text)
        sides = RELATION.split(text)[::2]
        # In "4 >= 2 y", the variables are on the right.
        if not unit or (len(sides) == 2 and not names_in(sides[0])):
            return text
        number, word = unit[1], unit[2]
        name = names_in(word)[0]
        is_exponent = number and re.match(r"[eE]\d", word)
        if self.is_variable(name) or is_exponent or word.lower() in ("inf", "infinity"):
            return text
        # "4 - s" and "2 u - v" are sums.
        if re.fullmatch(r"- \S+", word) or ("-" in word and not _LONG_WORD.search(word)):
            return text
        if not number:
            if self.is_answer or not INEQUALITY.search(text) or name != word:
                return text
            message = tr(
                '"{name}" is used nowhere else. Put its value here, or if it is a variable, add '
                '"{name} >= 0".',
                name=name,
            )
            raise InputError(message)
        if self.is_answer and not (re.search(keywords.MULTIPLE, word) or DECLARATION.search(word)):
            return text[: unit.start(2)].rstrip(" ,")
        message = tr(
            '"{text}" could be a unit or a variable. Put a unit in brackets, or for a variable add '
            '"{name} >= 0".',
            text=shortened(word),
            name=name,
        )
        raise InputError(message)

    def _without_exponents(self, text: str) -> str:
        """`3e+2f` is 300 f to a solver, but a sum to a person whose variables include e."""
        for match in _EXPONENT.finditer(text):
            name = match[1]
            is_sum = name in ("e", "E") and name in self.variables
            if is_sum and self.is_answer:
                return _EXPONENT.sub(lambda each: f"{each[0][: -len(each[1])]} {each[1]}", text)
            is_joined = not self.is_answer and re.match(r"[eE]\d+[^\W\d]", name)
            if (is_sum or is_joined) and not re.fullmatch(r"\d\.\d+[eE]", match[0]):
                message = tr(
                    'the "{letter}" of "{text}" could be an exponent or a variable. Put a space '
                    "before a variable, or write the number out.",
                    letter=name[0],
                    text=shortened(match[0]),
                )
                raise InputError(message)
        return text


def _number_or_factor(text: str) -> InputError:
    message = tr(
        '"{text}" could be the number of the line or a factor. Put "#" before a number, or "*" '
        "before a factor.",
        text=text,
    )
    return InputError(message)


def _unlabelled(text: str) -> tuple[str, str]:
    """A row's labels, of which there may be two, and the rest: `wood:`, `(a)`, LINDO's `WOOD)`."""
    labels: list[str] = []
    while len(labels) < 2 and (match := _LABEL.match(text)):
        labels.append((match[1] or match[2] or match[3]).strip())
        text = text[match.end() :]
    return " ".join(labels), text


def _series(number: str) -> tuple[str, int]:
    """`2.3` is the third of the series `2.`, and `2b` the second of the series `2`."""
    if number[-1].isalpha():
        return number[:-1], ord(number[-1])
    series = number.rstrip("0123456789")
    return series, int(number[len(series) :])
