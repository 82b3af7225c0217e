"""The outcome that a clause states, and the number, point or ray that a formula does."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.notation.numbers import Written, shortened
from grader.reading.answers.prose.sentences import ProseClause, formulas_in
from grader.reading.fields.values import read_vector
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME, read_linear
from grader.reading.syntax.names import find_name, usual_aliases
from grader.reading.syntax.numbers import read_written
from grader.reading.vocabulary import mentions, phrases, without
from grader.simplex.matrices import ZERO
from grader.simplex.problem import Status

_DECORATION = regex(r"\^?\(?\*\)?|\^\(?\w{1,3}\)?|\u0304|_(?:opt|max|min)\b|^(?i:max|min)\w* ")
_TUPLE = regex(r"(\+ ?[^\W\d] ?\*? ?)?([(\[{](?:[^()\[\]{}]|\([^()\[\],;]*\))*+[)\]}])")
_POINT_NAME = regex(r"[xX](?!_?N)\w{0,3}|[AD-HK-MO-V]\d?|[^\W\d_]{4,}|(?i:opt|sol|bfs)")
_CELLS = regex(r"[\t|,;]+| {2,}")
_LISTED = regex(r"^[(\[][^()]*(?:,|\d -\d)[^()]*[)\]]|\[.*\t")
_BASIC_VALUES = regex(r"[xX]_?B\d*'?|\w*B\d*\^-1 ?\*? ?b")
_UNIT = regex(r"(?<=\d) [mghlLu](?:\^[23])?$")
_NAMES = regex(r"[^\W\d]\w*+, ?[^\W\d]")
_LISTS = regex(rf"((?:{NAME}, ?){{1,20}}{NAME}) ?= ?((?:[-\d./]+, ?)+[-\d./]*\d)")
_COUNT = regex(r"(?<![\w.,/-])(\d++(?:[.,/]\d++)?) ([^\W\d_]{3,}+)(?![\w=]| ?[-=])")
_MOST_ARTIFICIALS = 6
# A negation bears on an outcome that follows it within so many words, or Chinese characters.
_REACH = 5
OUTCOMES: tuple[Status, ...] = ("infeasible", "unbounded", "optimal")
_OPPOSITES: tuple[tuple[Status, str], ...] = (("infeasible", "feasible"), ("unbounded", "bounded"))


class Names(NamedTuple):
    """The problem's `variables`, the `slacks` in order, and the student's `aliases` for either.

    `objective` is what the course calls the objective, which need not be one of its usual names.
    """

    variables: Sequence[str]
    slacks: Sequence[str]
    aliases: Mapping[str, str]
    objective: str = ""

    @classmethod
    def usual(cls, variables: Sequence[str], slacks: Sequence[str] = ()) -> "Names":
        """With the aliases that many courses use."""
        aliases = usual_aliases(variables).items()
        return cls(variables, slacks, {each: name for each, name in aliases if each not in slacks})

    @property
    def ordered(self) -> tuple[str, ...]:
        return (*self.variables, *self.slacks)

    @property
    def spellings(self) -> tuple[str, ...]:
        return (*self.ordered, *self.aliases)

    def find(self, text: str) -> str | None:
        name = find_name(bare_name(text), self.spellings)
        return name and self.aliases.get(name, name)


def bare_name(text: str) -> str:
    """`x1*`, `x1^(2)` and `z_opt` without what only says which value is meant."""
    return _DECORATION.sub("", text).strip() if not text.isalnum() else text


def number_in(sides: Sequence[str]) -> Written | None:
    """The end of a chain of equalities. Of `19/7 ≈ 2.7`, the fraction."""
    if _LISTED.search(sides[-1]):
        return None  # (0,3/2) has no decimal comma, and [4 -1] is no difference.
    numbers = []
    for side in sides[-2:]:
        try:
            numbers.append(read_written(_UNIT.sub("", side).strip(" %€£¥")))
        except InputError:
            numbers = []
    if len(numbers) == 2 and numbers[1].places and not re.search(r"\d[.,]\d", sides[-2]):
        exact, rounded = numbers
        if -1 <= (exact.value - rounded.value) * 10**rounded.places <= 1:
            return exact
    return numbers[-1] if numbers else None


def numbers_in(text: str) -> list[Written]:
    found = (number_in([each]) for each in re.findall(r"(?<![\w.])-?\d+(?:[./]\d+)?", text))
    return [each for each in found if each is not None]


def named_values(sides: Sequence[str], names: Names) -> list[str]:
    """The variables that a chain starts with: x3 and x4, in `x3 = x4 = 0`."""
    return [*filter(None, takewhile(bool, map(names.find, sides[:-1])))]


def tuples_in(
    sides: Sequence[str], names: Names
) -> Iterator[tuple[Sequence[Written], Sequence[str] | None]]:
    """The lists of numbers in a formula, each with its variables. Those of x_B are None."""
    subject = bare_name(sides[0]) if len(sides) > 1 else ""
    listed = next(filter(None, (_listed_names(side, names) for side in sides[:-1])), None)
    is_basic = any(map(_BASIC_VALUES.fullmatch, (subject, *sides[1:-1])))
    is_point = not subject or _POINT_NAME.fullmatch(subject) or number_in(sides[-1:])
    if not (listed or is_basic or is_point or subject[0] in "([" or subject[0].isdigit()):
        return
    size, most = len(names.variables), len(names.ordered)
    sizes = [size, most, *range(size + 1, most + _MOST_ARTIFICIALS)]
    sizes = [len(listed)] if listed else list(range(1, most)) if is_basic else sizes
    # Earlier sides only lead to the last, unless that is the objective's value: f(2, 6) = 36.
    side = sides[-1] if number_in(sides[-1:]) is None else sides[0]
    texts = [m[2] for m in _TUPLE.finditer(side) if not m[1] and re.search(r"[,;\t ]", m[2])]
    texts = [] if re.match("min|max", side) else texts
    texts = [] if len(texts) > 1 and side.startswith("[[") else texts  # a matrix
    for text in [side] if len(texts) == 1 and re.match(r"[\d/]+ ?[(\[]", side) else texts:
        with suppress(InputError):
            if not re.search(r"[^\W\d]|^\[[^,]*\d[\t ]+-?\d[^,]*;", text):
                vector = read_vector(text.replace("{", "(").replace("}", ")"), *sizes)
                yield vector, listed or (None if is_basic else names.ordered)


def _listed_names(side: str, names: Names) -> list[str]:
    """The names of `(x1, x2)`, or of `f(x1, x2)`; an unknown one keeps its own spelling."""
    if not re.fullmatch(r"[(\[][^()\[\]]*[)\]](?:\^?[T'*]|\^t)*", bare_name(side)):
        return []
    words = re.split(r"[,;\t ]+", bare_name(side).strip("([])'"))
    found = [names.find(word) or word for word in words if re.fullmatch(NAME, word)]
    return found if len(found) == len(words) > 1 and set(found) & set(names.ordered) else []


def with_results_named(lines: Sequence[Line], names: Names) -> list[Line]:
    """A small table of results, across or down, as lines that say `x1 = 2`."""
    named: list[Line] = []
    heads: list[str] = []
    for line in lines:
        if not (text := line.text):
            named.append(line)
            continue
        if "=" not in text and ":" not in text and _CELLS.search(text):
            parts = re.split(r"[\t|]+| {2,}" if re.search(r"[\t|]|  ", text) else "[,;]", text)
            cells = [cell.strip(' "') for cell in parts if cell.strip()]
            numbers = [number_in([cell]) is not None for cell in cells]
            if heads and len(cells) == len(heads) and any(numbers):
                pairs = (f"{a} = {b}" for a, b, is_one in zip(heads, cells, numbers) if is_one)
                line = Line(line.number, "; ".join(pairs))
            elif numbers == [False, True] and re.fullmatch(r"[\w*]{1,12}", cells[0]):
                line = Line(line.number, " = ".join(cells))
            elif not any(numbers) and sum(bool(names.find(c)) for c in cells) > 1:
                heads = cells
        elif _NAMES.search(text) and (listed := _LISTS.search(text[:300])):
            bracketed = text.replace(listed[0], f"({listed[1]}) = ({listed[2]})")
            is_paired = listed[1].count(",") == listed[2].count(",")
            line = line._replace(text=bracketed) if is_paired else line
        named.append(_with_counts_named(line, names))
    return named


def _with_counts_named(line: Line, names: Names) -> Line:
    """Where the variables are words, "5 tables and 4 chairs" gives their values."""
    if len(counts := _COUNT.findall(line.text)) < 2:
        return line
    counted = {find_name(word, names.variables) for _, word in counts}
    if len(counted - {None}) < 2 or re.search(r"[+<>≤≥]| [-−] ", line.text):
        return line

    def equation(count: re.Match[str]) -> str:
        return f"{count[2]} = {count[1]}" if find_name(count[2], names.variables) else count[0]

    return line._replace(text=_COUNT.sub(equation, line.text))


def ray_in(text: str, names: Names) -> dict[str, Written]:
    """A direction: `(1, 2)`, `x1 = 1, x2 = 2`, `(3, 0) + t (1, 2)` or `x1 = 3 + t, x2 = 2t`."""
    text = re.sub(r"^.*\+ ?[^\W\d_] ?\*? ?(?=[(\[])", "", text.replace("\n", ", "))
    formulas = formulas_in(Line(0, text), names.spellings)
    sums = {
        name: formula.sides[-1]
        for formula in formulas
        for name in named_values([re.sub("^d", "x", side) for side in formula.sides], names)
        or named_values(formula.sides, names)
    }
    if any(number_in([each]) is None for each in sums.values()):
        slopes = {name: read_linear(each).terms.values() for name, each in sums.items()}
        return {name: Written(next(iter(values), ZERO)) for name, values in slopes.items()}
    if sums:
        return {name: read_written(each) for name, each in sums.items()}
    candidates = [*(formula.sides[-1:] for formula in formulas), (f"({text})",)]
    for numbers, listed in (found for each in candidates for found in tuples_in(each, names)):
        return dict(zip(listed or names.ordered, numbers))
    raise unreadable_field("ray", text, names)


def unreadable_field(label: str, text: str, names: Names) -> InputError:
    message = {
        "status": tr_later('"{text}" is not optimal, unbounded or infeasible.'),
        "objective": tr_later('"{text}" is not a number.'),
    }.get(label, tr_later('"{text}" gives no value like "{name} = 1/2".'))
    return InputError(tr(message, text=shortened(text), name=names.variables[0]))


def outcome_in(clause: ProseClause) -> Iterator[tuple[Status, bool]]:
    """Each outcome that is claimed, and whether the clause says just that."""
    words = without(clause.words, "neither")
    is_of_region = mentions(words, "region")
    is_plain = not mentions(words, "condition")
    if any("∞" in side for formula in clause.formulas for side in formula.sides):
        yield "unbounded", False
    for status in OUTCOMES:
        phrase = next((each for each in phrases(status) if each in words), None)
        if phrase is None:
            continue
        before, _, after = words.partition(phrase)
        words = f"{before} {after.partition(' ')[2] if phrase[0] == ' ' != phrase[-1] else after}"
        is_denied = mentions(_last_words(before), "negation")
        is_of_another = mentions(before + " ", "another problem") or (
            status == "optimal" and mentions(f" {after}", "another problem") and not clause.formulas
        )
        is_of_a_step = status == "infeasible" and any(
            mentions(before + " ", each) for each in ("step", "origin")
        )
        if not (is_denied or is_of_another or (status == "unbounded" and is_of_region)):
            yield status, is_plain and not is_of_a_step and not mentions(words, "negation")
    for status, opposite in _OPPOSITES:
        places = [words.find(each) for each in phrases(opposite) if each in words]
        if places and mentions(words[: min(places)] + " ", "negation"):
            yield status, False
    others = ("another problem", "optimal", "unbounded")
    if mentions(words, "unsolvable") and not any(mentions(clause.words, each) for each in others):
        yield "infeasible", False


def _last_words(words: str) -> str:
    *earlier, last = words.split() or [""]
    if not last.isascii() and last[-1] > "\u2e80":
        return f" {last[-_REACH:]} "
    return f" {' '.join([*earlier[1 - _REACH :], last])} "
