"""A field's text as clauses, and which of the values in them is the student's answer.

Only the wording decides which value that is, never the right answer. So a student gains nothing by
offering several values.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from grader.errors import InputError
from grader.language import tr_later
from grader.reading.fields.tokens import ORIGIN, PUNCTUATION, FieldToken, misread, tokens
from grader.reading.patterns import regex
from grader.reading.syntax.names import name_key, names_in_use

T = TypeVar("T")

# A `result` follows "so". An `aside` is in brackets, or follows "at" or "with".
Role: TypeAlias = Literal["statement", "result", "aside", "reason"]

NUMBER = regex(rf"(?<![\w^])(?<!\^-)\d|\binf\b|∞|{re.escape(ORIGIN)}")
NEGATIONS = frozenset({"not", "none", "neither"})

_JOINS = PUNCTUATION | {"math", "and"}
_OPENERS: dict[str, Role] = {"because": "reason", "if": "reason", "so": "result"}
_OPPOSITES = {
    "feasible": "infeasible",
    "degenerate": "nondegenerate",
    "basic": "nonbasic",
    "optimal": "suboptimal",
    "unbounded": "bounded",
    "tight": "slack",
    "slack": "tight",
}
_QUALITIES = {*_OPPOSITES, *_OPPOSITES.values(), "unique", "limit", "negative"}
_QUALITIES |= {"positive", "zero", "improve", "integer"}


class MathItem(NamedTuple):
    """A piece of mathematics. `after` holds the meanings of the words since the piece before."""

    text: str
    after: frozenset[str]
    clause: "FieldClause"

    @property
    def subject(self) -> str:
        """What stands before the first `=`, if that is a name and not a sum."""
        head = re.match(r"([^=:]*)[=:]", self.text)
        key = re.sub(r"[*^ᵀ]|(?<=\^)t", "", name_key(head[1])) if head else ""
        is_sum = NUMBER.search(head[1] if head else "") or re.search(r".[-+*/(]", key)
        return "" if is_sum else key

    @property
    def end(self) -> str:
        """The last side of a chain such as `θ = 4/2 = 2`."""
        return re.split("[=:]", self.text)[-1].strip()


@dataclass(frozen=True, eq=False)
class FieldClause:
    tokens: tuple[FieldToken, ...]
    role: Role

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)

    @cached_property
    def meanings(self) -> frozenset[str]:
        return frozenset(token.meaning for token in self.tokens)

    @property
    def is_stated(self) -> bool:
        return self.role in ("statement", "result")

    def items(self, whole_lists: bool = False) -> list[MathItem]:
        """With `whole_lists`, a list with commas is one item, up to the next `y =`."""
        found: list[MathItem] = []
        after, separator = set[str](), ""
        for text, meaning in self.tokens:
            if meaning in (",", ";", "and"):
                separator = text if meaning == ";" else separator or ", "
            elif meaning != "math":
                after.add(meaning)
            else:
                if whole_lists and found and not after and "=" not in text:
                    found[-1] = found[-1]._replace(text=found[-1].text + separator + text)
                else:
                    found.append(MathItem(text, frozenset(after), self))
                after, separator = set(), ""
        return found

    def stance(self, quality: str) -> bool | None:
        """Whether it affirms or denies a quality, such as `feasible`. None if it names none."""
        is_negated = is_under_neither = False
        for _, meaning in self.tokens:
            if meaning in (quality, _OPPOSITES.get(quality)):
                return (meaning == quality) != (is_negated or is_under_neither)
            is_under_neither |= meaning == "neither"
            is_negated = meaning in NEGATIONS or (is_negated and meaning not in _QUALITIES)
        return None

    @property
    def is_denial(self) -> bool:
        """Whether it rejects its own value, as "not 35" does. "36 with no slack" does not."""
        meanings = [token.meaning for token in self.tokens]
        last = max((k for k, each in enumerate(meanings) if each in NEGATIONS), default=None)
        about = _QUALITIES - {"optimal"}
        return last is not None and not about & {*meanings[last:]}


def clauses(text: str) -> tuple[FieldClause, ...]:
    return _clauses_among(text, names_in_use())


@lru_cache(maxsize=256)
def _clauses_among(text: str, names: frozenset[str]) -> tuple[FieldClause, ...]:
    return tuple(each for each in _clauses(tokens(text, names)) if each.meanings - PUNCTUATION)


def statements(text: str) -> list[FieldClause]:
    return [clause for clause in clauses(text) if clause.is_stated]


def claims(text: str) -> list[FieldClause]:
    """The statements and the asides: all but the reasons."""
    return [clause for clause in clauses(text) if clause.role != "reason"]


def items_of(found: Iterable[FieldClause]) -> list[MathItem]:
    return [item for clause in found for item in clause.items()]


def clauses_of(text: str) -> Sequence[FieldClause]:
    """No clauses at all, if the text is too long to read."""
    with suppress(InputError):
        return clauses(text)
    return ()


def _clauses(found: Sequence[FieldToken]) -> Iterator[FieldClause]:
    current: list[FieldToken] = []
    seen: set[str] = set()
    role: Role = "statement"
    outer: list[Role] = []  # the roles to return to when a remark's bracket closes
    is_first = True  # whether the sentence has said nothing before this clause
    for index, token in enumerate(found):
        meaning, ahead = token.meaning, found[index + 1 : index + 12]
        following: Role | None = None
        if meaning == "(":
            outer.append(role)
            following = "reason" if role == "reason" else "aside"
        elif meaning == ")":
            following = outer.pop() if outer else role
        elif meaning in _OPENERS:
            following = "aside" if outer and meaning == "so" else _OPENERS[meaning]
        elif meaning == "at" and "math" in seen and role != "reason":
            following = "aside"
        elif meaning in ("but", "except") or (meaning == "not" and _ends_list(current, ahead)):
            following = role
        elif meaning in (".", ";") and (meaning == "." or seen.union(_segment(ahead)) - _JOINS):
            is_note = token.text == "\n" and "math" in seen and _is_note(ahead)
            following = role if outer else "aside" if is_note else "statement"
        elif meaning == ":" and seen and seen <= {"yes", *NEGATIONS}:
            following = "reason"
        elif meaning in (",", "and") and role == "reason":
            ends = meaning == "," and (is_first or bool(re.match(r"\w+ ?=", ahead[0].text)))
            following = None if outer or not ends else "result" if is_first else "aside"
        elif meaning in (",", "and") and (role == "aside" or _is_complete(current, ahead)):
            following = "statement" if role == "aside" and not outer else role
        if following:
            yield FieldClause(tuple(current), role)
            is_first = meaning in (".", ";") or (is_first and not seen - PUNCTUATION)
            current, seen, role = [], set(), following
        if not following or meaning not in _JOINS:
            current.append(token)
            seen.add(meaning)


def _segment(ahead: Sequence[FieldToken]) -> Iterator[str]:
    return takewhile(lambda meaning: meaning not in (";", "."), (t.meaning for t in ahead))


def _is_note(ahead: Sequence[FieldToken]) -> bool:
    """A later line with a label of its own, such as "Ratios: 4, 2"."""
    head = next((meaning for meaning in _segment(ahead) if meaning in (":", "math")), None)
    return head == ":" and not {"so", "to", "plain"} & {ahead[0].meaning}


def _ends_list(current: Sequence[FieldToken], ahead: Sequence[FieldToken]) -> bool:
    """Whether a "not" stands between two values, as in "x3 not x5"."""
    return bool(current) and current[-1].meaning == ahead[0].meaning == "math"


def _is_complete(current: Sequence[FieldToken], ahead: Sequence[FieldToken]) -> bool:
    """Whether a comma or an "and" separates two clauses, and not two members of a list."""
    if not current or ahead[0].meaning in ("or", "is", "and"):
        return False
    is_member = current[-1].meaning in ("math", ",")
    if is_member and ahead[0].meaning == "plain":
        return ahead[1:2] != (FieldToken(ORIGIN, "math"),)
    return not is_member or ahead[0].meaning not in ("math", "row")


def stated(
    text: str,
    read: Callable[[MathItem], T | None],
    symbols: Collection[str] = (),
    *,
    whole_lists: bool = False,
    agree: Callable[[T, T], bool] = lambda a, b: a == b,
) -> T | None:
    """The one value that a field offers. `read` gives None for an item of another shape.

    A value named by one of the field's `symbols`, as in `θ = 2`, is preferred to one with no name.
    """
    items = [
        item
        for clause in claims(text)
        if not clause.is_denial and "others" not in clause.meanings
        for item in clause.items(whole_lists)
    ]
    offers: list[tuple[int, MathItem, T]] = []
    faults: list[tuple[int, InputError]] = []
    for item in items:
        try:
            if (value := read(item)) is not None:
                offers.append((_weight(item, symbols), item, value))
        except InputError as error:
            faults.append((_weight(item, symbols), error))
    top = max((weight for weight, _, _ in offers), default=-9)
    if fault := next((error for weight, error in faults if weight >= top), None):
        raise fault
    if not offers:
        return None
    best = [value for weight, _, value in offers if weight == top]
    best = best[-1:] if top == _CONCLUDED else best
    hedges = [value for _, item, value in offers if "or" in item.clause.meanings]
    is_hedged = any("or" in item.after for _, item, _ in offers)
    hedges += [value for weight, _, value in offers if is_hedged and weight > 2]
    if not all(agree(best[0], other) for other in best + hedges):
        raise misread(tr_later('"{text}" offers more than one answer.'), text)
    return best[0]


_CONCLUDED = 8
_LESSER = {"from", "by", "ratio", "increase", "decrease"}


def _weight(item: MathItem, symbols: Collection[str]) -> int:
    """How strongly the wording offers an item as the answer. The heaviest item is taken."""
    subject = item.subject.removeprefix("-")
    is_own = subject in symbols or subject.rstrip("0123456789") in set(symbols) - {"x", "y", "d"}
    first = next(token.text for token in item.clause.tokens if token.meaning == "math")
    if item.text == "0" and re.fullmatch(r"[^\W\d]\d", first):  # "x3 reaches 0"
        weight = 0
    elif subject and not is_own:
        weight = 0 if subject[-1].isdigit() else 2
    elif item.after & {"to", "least", "greatest", "optimal"} or item.clause.role == "result":
        weight = _CONCLUDED if item.clause.role == "result" or "to" in item.after else 7
    else:
        weight = 6 if is_own else 3 if item.after & _LESSER else 4
    return weight - 5 * (item.clause.role == "aside")
