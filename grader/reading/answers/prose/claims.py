"""What the sentences and fields round the working claim: an outcome, a value, a point, a ray.

Every claim is listed. The marker, which knows the answer, decides which ones count.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Generic, TypeAlias, TypeVar

from grader.errors import InputError
from grader.language import tr
from grader.notation.numbers import Written, shortened
from grader.reading.answers.prose.sentences import Formula, ProseClause, clauses_in
from grader.reading.answers.prose.stated import (
    OUTCOMES,
    Names,
    bare_name,
    named_values,
    number_in,
    numbers_in,
    outcome_in,
    ray_in,
    tuples_in,
    unreadable_field,
    with_results_named,
)
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.labels import labelled, unpadded
from grader.reading.syntax.names import OBJECTIVE_NAME
from grader.reading.syntax.numbers import FRACTION, read_written
from grader.reading.vocabulary import means, mentions, phrases, simplified
from grader.simplex.matrices import ZERO
from grader.simplex.problem import Status

MAX_CONCLUSION = 20_000

LABELS = ("status", "objective", "solution", "ray")

T = TypeVar("T")
Point: TypeAlias = dict[str, Written]

_EMPTY = regex(r"[-\s]*|n/?a|none|[-+]? ?(?:inf(?:inity)?|∞)", re.IGNORECASE)
_USUAL_POINT = regex(rf"(?:[a-z]\d* = {FRACTION}(?:, |$))+")


@dataclass(slots=True, eq=False)
class Claim(Generic[T]):
    """One that `is_plain` has no negation or condition. `name` is what a value was called.

    A point `is_guessed` if it is only a list of numbers, which nothing calls the solution.
    """

    value: T
    line: int
    is_field: bool = False
    is_plain: bool = True
    name: str = ""
    sentence: int = -1
    is_guessed: bool = False


@dataclass(slots=True)
class Claims:
    """`numbers` stand in a sentence with no name. `faults` are fields that could not be read.

    `wordy` lines claim nothing that we know; `numeric` ones hold a number that no claim explains,
    and such numbers are `unexplained`.
    """

    outcomes: list[Claim[Status]] = field(default_factory=list)
    values: list[Claim[Written]] = field(default_factory=list)
    points: list[Claim[Point]] = field(default_factory=list)
    basic_values: list[Claim[Sequence[Written]]] = field(default_factory=list)
    numbers: list[Claim[Written]] = field(default_factory=list)
    unexplained: list[Written] = field(default_factory=list)
    ray: Claim[Point] | None = None
    is_unique: bool | None = None
    faults: dict[str, Claim[str]] = field(default_factory=dict)
    used: set[int] = field(default_factory=set)
    wordy: list[Line] = field(default_factory=list)
    numeric: list[Line] = field(default_factory=list)

    @property
    def has_fields(self) -> bool:
        return any(each.is_field for claims in (self.values, self.points) for each in claims)


def conclusion_label(text: str) -> str | None:
    """The field of a conclusion that a line starts with, in any of our languages."""
    key = labelled(text)[0]
    return key if key in LABELS else _spellings().get(simplified(key).replace(" ", ""))


@cache
def _spellings() -> dict[str, str]:
    return {
        phrase.replace(" ", ""): label for label in LABELS for phrase in phrases(f"{label} label")
    }


def read_claims(lines: Sequence[Line], names: Names) -> Claims:
    reader, length = _ClaimReader(_with_xyz(names, lines)), 0
    for count, line in enumerate(lines):
        length += len(line.text)
        if length > MAX_CONCLUSION:
            lines, unread = lines[:count], [each for each in lines[count:] if each.text]
            reader.claims.wordy, reader.claims.numeric = unread, unread.copy()
            break
    for label, passage in _passages(with_results_named(lines, names)):
        reader.read(label, passage)
    return reader.claims


def _with_xyz(names: Names, lines: Sequence[Line]) -> Names:
    """If a student gives values to x and y, then z is the third variable and not the objective."""
    has_y = any("y" in line.text for line in lines)
    if not has_y or len(names.variables) != 3 or {*"xyz"} & {*names.spellings}:
        return names
    used = {name for line in lines for name in re.findall(r"\b([xy])\*? ?= ?-?\d", line.text)}
    aliases = dict(zip("xyz", names.variables)) if len(used) == 2 else {}
    return names._replace(aliases={**names.aliases, **aliases})


def _passages(lines: Sequence[Line]) -> Iterator[tuple[str, list[Line]]]:
    """Each field with its label, and the prose between fields with none."""
    label, passage, is_title = "", list[Line](), False
    for line in lines:
        text = unpadded(line.text).removeprefix("- ")
        is_filled = any(each.text for each in passage)
        if is_title and text and not conclusion_label(text):
            # A title such as "Solution" makes a field of a value below it, but not of a sentence.
            label = "" if len(re.findall(r"[^\W\d_]{2,}", text)) > 3 else label
        is_title = is_title and not text
        if found := text and conclusion_label(text):
            is_title = not labelled(text)[1]
            yield from [(label, passage)] if is_filled else []
            label, passage = found, [Line(line.number, labelled(text)[1])]
            continue
        goes_on = label in ("solution", "ray") and text and not re.search(r"[^\W\d_]{3}", text)
        if label and is_filled and not goes_on:
            yield label, passage
            label, passage = "", []
        passage.append(Line(line.number, text))
    if any(each.text for each in passage):
        yield label, passage


class _ClaimReader:
    def __init__(self, names: Names) -> None:
        self.names, self.claims = names, Claims()
        self.point: Point = {}
        self.sentences = self.assigned_in = 0

    def read(self, label: str, lines: list[Line]) -> None:
        claims, filled = self.claims, [line for line in lines if line.text]
        text, line = "\n".join(each.text for each in filled), filled[0].number
        if label:
            claims.used.update(each.number for each in filled)
            if self.usual_field(label, text, line) or _EMPTY.fullmatch(text):
                return
        try:
            if label == "ray":
                claims.ray = Claim(ray_in(text, self.names), line, True)
            else:
                self.passage(label, lines, filled)
        except InputError as error:
            claims.faults[label] = Claim(error.message, line)

    def usual_field(self, label: str, text: str, line: int) -> bool:
        """The fields as our sheets ask for them need no grammar."""
        if label == "status" and text in OUTCOMES:
            self.claims.outcomes.append(Claim(OUTCOMES[OUTCOMES.index(text)], line, True))
        elif label == "objective" and re.fullmatch(FRACTION, text):
            self.claims.values.append(Claim(read_written(text), line, True))
        elif label == "solution" and _USUAL_POINT.fullmatch(text):
            pairs = [pair.split(" = ") for pair in text.rstrip(", ").split(", ")]
            point = {name: read_written(value) for name, value in pairs}
            if len(point) < len(pairs) or not point.keys() <= set(self.names.ordered):
                return False
            self.claims.points.append(Claim(point, line, True))
        else:
            return False
        return True

    def passage(self, label: str, lines: list[Line], filled: list[Line]) -> None:
        claims, self.point = self.claims, {} if label else self.point
        lists: dict[str, list[Claim[Any]]]
        lists = {"status": claims.outcomes, "objective": claims.values, "solution": claims.points}
        counts = {name: len(each) for name, each in lists.items()}
        text = filled[0].text
        if label == "solution" and len(filled) == 1 and not re.search(r"[^\W\dM]|[(\[]", text):
            lines = [filled[0]._replace(text=f"({text})")]
        clauses, numeric = clauses_in(lines, self.names.spellings), set[int]()
        for clause in clauses:
            clause.sentence += self.sentences
            self.outcome(clause, label)
            for formula in clause.formulas:
                if not self.formula(formula, clause, label):
                    numeric.add(formula.line)
                    is_named = len(formula.sides) > 1 and not label
                    claims.unexplained += [] if is_named else numbers_in(formula.sides[-1])
            if mentions(clause.words, "number"):
                numeric.add(clause.line)
        self.sentences = clauses[-1].sentence + 1 if clauses else self.sentences
        fresh = {name: each[counts[name] :] for name, each in lists.items()}
        said = {claim.line for each in fresh.values() for claim in each}
        claims.used |= said
        claims.numeric += [line for line in filled if line.number in numeric]
        worded = [line for line in filled if any(map(str.isalpha, line.text))]
        claims.wordy += [n for n in worded if n.number not in said and not conclusion_label(n.text)]
        if label == "status" and len({claim.value for claim in fresh[label]} - {"optimal"}) > 1:
            raise InputError(tr('"{text}" names more than one outcome.', text=shortened(text)))
        if label and not any(fresh.values()):
            raise unreadable_field(label, text, self.names)

    def outcome(self, clause: ProseClause, label: str) -> None:
        claims = self.claims
        for status, is_plain in outcome_in(clause):
            claim = Claim(status, clause.line, label == "status", is_plain, "", clause.sentence)
            claims.outcomes.append(claim)
        if mentions(clause.words, "solution") or mentions(clause.words, "optimal"):
            for meaning in ("unique", "several"):
                if mentions(clause.words, meaning) and clause.is_plain:
                    claims.is_unique = meaning == "unique"
        if mentions(clause.words, "origin") and clause.is_plain:
            origin = dict.fromkeys(self.names.variables, Written(ZERO))
            claims.points.append(_claim(origin, clause.line, clause, label == "solution"))

    def formula(self, formula: Formula, clause: ProseClause, label: str) -> bool:
        """Take in what a formula says. False if it holds a number whose meaning is not known."""
        claims, (line, sides, lead, compares, is_aside) = self.claims, formula
        if compares or not any(re.search(r"(?<![\w^])\d", side) for side in sides):
            return True
        is_about_more = _is_about_more(lead)
        has_points = False
        for numbers, listed in () if is_about_more else tuples_in(sides, self.names):
            has_points = True
            if listed is None:
                claims.basic_values.append(_claim(numbers, line, clause))
            else:
                point = dict(zip(listed, numbers))
                claims.points.append(_claim(point, line, clause, label == "solution"))
                is_told = label or mentions(lead, "solution") or mentions(lead, "optimal")
                claims.points[-1].is_guessed = not is_told and not re.match(r"[(\[]?[xX]", sides[0])
        number = number_in(sides)
        if number is None:
            return has_points
        if variables := named_values(sides, self.names):
            if is_about_more:
                claims.numbers.append(_claim(number, line, clause, False, sides[0]))
            else:
                self.assign(variables, number, line, clause, label)
            return True
        name = sides[0] if len(sides) > 1 and number_in(sides[:1]) is None else ""
        if not name and mentions(f" {''.join(lead.split()[-1:])} ", "place"):
            return True
        is_told = _tells_the_value(lead) and not is_about_more and not re.search(r"_?\d$", name)
        if not name and not is_told and not number.value and not label:
            return True  # "No entry is below 0."
        is_field = label == "objective" and not is_aside
        is_ours = bool(name) and bare_name(name) == self.names.objective
        if is_ours or _is_objective(name) or is_told or is_field:
            if name.startswith("-") and _is_objective(name):
                number = number.times(-1)
            sense = "".join(word for word in (" max", " min") if word in lead + simplified(name))
            claims.values.append(_claim(number, line, clause, is_field, name + sense))
            return True
        if not re.search(r"[^\W\d]_?\d$", name):
            claims.numbers.append(_claim(number, line, clause, False, name))
            return False
        return True

    def assign(
        self, names: Sequence[str], number: Written, line: int, clause: ProseClause, label: str
    ) -> None:
        """Values make one point, until a variable is given another or a sentence comes between."""
        is_apart, self.assigned_in = clause.sentence > self.assigned_in + 1, clause.sentence
        if is_apart or any(self.point.get(name, number).value != number.value for name in names):
            self.point = {}
        is_new = not self.point.keys() & set(self.names.variables)
        self.point |= dict.fromkeys(names, number)
        if is_new and set(names) & set(self.names.variables):
            self.claims.points.append(_claim(self.point, line, clause, label == "solution"))
        self.claims.used.add(line)


def _claim(
    value: T, line: int, clause: ProseClause, is_field: bool = False, name: str = ""
) -> Claim[T]:
    return Claim(value, line, is_field, clause.is_plain, name, clause.sentence)


def _is_objective(name: str) -> bool:
    """`z*`, `max P`, `f(2, 6)`, `c^T x`, and the objective written out."""
    core = bare_name(re.sub(r"\(.*\)$", "", name))
    is_product = re.fullmatch(r"(?i)c(?:\^T|'| ?\*)? ?x|c_?B(?:\^T)? ?\*? ?x_?B", core)
    is_named = (OBJECTIVE_NAME.fullmatch(core) and core not in "cCrijmIJ") or core in "δηφLGQ"
    return bool(core) and bool(is_product or is_named or means(core, "value"))


def _after(words: str, *meanings: str) -> str:
    """The words from the last phrase of these meanings on; all of them if there is none."""
    return words[max(0, *(words.rfind(each) for name in meanings for each in phrases(name))) :]


def _tells_the_value(lead: str) -> bool:
    """Whether some words lead up to the objective's value, and not to its row, say."""
    rest = _after(lead, "value")
    return mentions(rest, "value") and not mentions(rest, "line")


def _is_about_more(lead: str) -> bool:
    """Whether the words before a formula are about the dual, or about reduced costs."""
    rest = _after(lead, "optimal", "solution", "connective")
    return mentions(lead, "another problem") or mentions(rest, "reduced cost")
