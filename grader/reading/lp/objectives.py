"""Telling the objective of an LP from the titles and words round it."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from grader.reading.lp import keywords
from grader.reading.lp.cutting import INEQUALITY, RELATION, LinePart
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.simplex.problem import Sense

_SENSE = regex(keywords.SENSE)
_ARROW = r"(?:-{1,3}>|={1,2}>|[→⟶⇒➝↦])"
_TRAILING = regex(rf"(?:{_ARROW} ?|(?<=[\w')] )[(\[]?){keywords.SENSE}[)\]]?$")
_JOINED = regex(r"(?:[a-z]_?)?(?:(?P<max>max)|min)_?[a-z]?(?= ?=)", re.IGNORECASE)
_SUBSCRIPTED = regex(r"(?:(?P<max>max)|min)_\(?[a-z]\d*(?:, ?[a-z]\d*)*\)?(?= )")
_ARITHMETIC = regex(r"[+*<>=≤≥]|\d ?-|(?<![^\W\d]{2})- ?\w")
_LABEL = regex(r"[^:=<>≤≥+]*+:(?!=) ?")
_NAMED = regex(r"-? ?(?!\d)((?:[^-+*/=<>≤≥]|(?<=[^\W\d]{2})-(?=[^\W\d]{2}))*+)= ?")
_NAMED_LAST = regex(r" ?= ?([^\W\d]\w?)$")


class Objective(NamedTuple):
    """`name` is the z of `max z = …`."""

    sense: Sense
    expression: str
    name: str = ""


def read_objective(text: str) -> Objective | None:
    """`max z = …`, `Objective: minimise the cost …`, `Zmax = …` or `F = … → max`."""
    match = _SUBSCRIPTED.match(text) or _JOINED.match(text) or _SENSE.search(text)
    if not match:
        return None
    before, rest = text[: match.start()], text[match.end() :]
    if _ARITHMETIC.search(before.removeprefix("- ")) or re.search(rf"{_ARROW} ?$", before[-5:]):
        if not (match := _TRAILING.search(text, max(len(text) - 30, 0))):
            return None
        rest = text[: match.start()]
    elif re.search(r"\w \($", before) and re.match(r"[^)+]++\)$", rest):
        return None  # as in "Problem 3 (max 10 points)"
    return with_expression("max" if match["max"] else "min", rest.strip(" ,"))


def with_expression(sense: Sense, text: str) -> Objective:
    """The objective without `obj:`, `z =` or `the cost f(x, y) =` before it."""
    label = _LABEL.match(text)
    expression = text[label.end() :] if label else text
    named = _NAMED.match(expression) or _NAMED_LAST.search(expression)
    if named:
        expression = expression[: named.start()] + expression[named.end() :]
    # In "max profit = z = …" the second name goes too.
    if named and (again := re.match(r"[^\W\d]\w* ?= ?", expression)):
        expression = expression[again.end() :]
    dropped = _SENSE.finditer(text[: len(text) - len(expression)] if named else "")
    is_changed = named and re.search(keywords.OPERATION, named[1])
    if is_changed or any(bool(word["max"]) != (sense == "max") for word in dropped):
        return Objective(sense, text)
    names = re.findall(NAME, named[1].partition("(")[0]) if named else []
    return Objective(sense, expression.strip(), names[-1] if names else "")


def is_in_words(objective: Objective, used: Collection[str]) -> bool:
    """Whether it is a title or a lead-in, such as "Minimum cost diet", and not yet a sum."""
    text = objective.expression
    is_sum = objective.name or "+" in text or re.match(r"[-\d]", text)
    if is_sum or not re.search(rf"[^\W\d]{{3}}|{keywords.HAN}", text):
        return False
    names = re.findall(NAME, text)
    is_used = any(name in used for name in (names if re.search(r"[-*/]", text) else names[-1:]))
    return not is_used and not re.search(r"[^\W\d]\d", text)


def first_objective(parts: Sequence[LinePart], used: Collection[str]) -> int | None:
    """Which part starts the LP. If several have "max" or "min", one with a sum is preferred."""
    likeliest = None
    for place, part in enumerate(parts):
        objective = read_objective(part.text)
        if objective and not INEQUALITY.search(objective.expression):
            if objective.expression and not is_in_words(objective, used):
                return place
            likeliest = place
        elif likeliest is not None and (RELATION.search(part.text) or "+" in part.text):
            if likeliest == place - 1 or not re.search(r"= ?[^\W\d]{3}", part.text):
                return likeliest
        elif objective and _SENSE.match(part.text) and ":" not in part.text:
            return place
    return likeliest
