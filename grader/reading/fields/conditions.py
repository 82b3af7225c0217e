"""A condition on letters, such as `a >= 0, b < 2 and (c = 0 or d is positive)`."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from grader.language import tr_later
from grader.reading.fields.tokens import check_length, misread
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.expressions import MAX_NESTING, read_linear
from grader.reading.vocabulary import languages, leading_phrase, typed_phrases, unaccented
from grader.simplex.bigm import split
from grader.simplex.conditions import (
    ALWAYS,
    NEVER,
    Condition,
    Form,
    all_of,
    any_of,
    compared,
    cross_difference,
    negated,
)
from grader.simplex.matrices import ZERO

_NOT_A_CONDITION = tr_later('"{text}" is not a linear condition on {names}.')
# What stands in for each meaning of the section [conditions] in the word lists.
_SYMBOLS = {
    "at least": ">=", "at most": "<=", "above": ">", "below": "<", "equal": "=", "unequal": "!=",
    "positive": "> 0", "negative": "< 0", "non negative": ">= 0", "non positive": "<= 0",
    "non zero": "!= 0", "zero": "0", "is": "≡", "and": "∧", "or": "∨", "either": "⊻", "so": "∴",
    "any": "∀", "never": "∅", "unclear": "¬", "filler": "",
}  # fmt: skip
_SPELLINGS = [
    (r"≤|=<", "<="),
    (r"≥|=>(?= ?-? ?[\d./]+ ?(?:$|[^-+*<>=\w ]|[^\W\d]))(?!.?[\d.]+[a-z])", ">="),
    (r"≠|<>|=/=|/=", "!="),
    (r"<?=+>|<?-+>|[⇒⟹→⇔⟺]", "∴"),
    (r"==", "="),
    (r"-(?:inf|∞) ?< ?([a-z]) ?< ?\+?(?:inf|∞)", r"\1 ∀"),
    (r"\(([a-z](?:, ?[a-z])+)\)", r"\1"),
    (r"&+", "∧"),
    (r"\|\|", "∨"),
    (r"(?<=\d),(?=\d++(?! ?[<>=]|[a-z]))", "."),
    (r"((?<=[a-z]) ?[<>=]=? ?-?[\d./]+) (?=[a-z] ?[<>=])", r"\1, "),
    (r"(?:∈|\bin\b) ?[rℝ](?!\w)", " ∀"),
]
_INTERVAL = regex(r"\b(\w) ?(?:∈|in|en) ?([\[(\]])([^,;]{1,30})[,;]([^\[\])]{1,30})([\[\])])")
_RELATION = regex(r"(<=|>=|!=|[<>=])")
_MARK = regex(r"([^\W\d]\w*|[∧∨⊻∴∀∅¬⟦⟧,;:\n]|\.(?!\d))")
_QUOTIENT = regex(r"(\([^()]*\)|-? ?[\w.]+|[\d/]+) ?/ ?(\([^()]*\)|[^\W\d])")
# Words in brackets or after a last "so", with no relation among them; and the sign in "d = any".
_REMARK = regex(r"⟦[^⟦⟧<>=∀∅¬]*+⟧|∴[^<>=∀∅¬]*+\Z|(?<![<>!])=(?= *∀)")
_CHANGES_SENSE = {"not", "none", "neither", "except", "at least", "at most", "above", "below"}
# For each way to read a mixture of "and" and "or", the joins from the loosest to the tightest.
_USUAL, _COMMAS_LAST, _OR_FIRST = ("|∨", ",∧"), ("|", ",", "∨", "∧"), ("|", ",∧", "∨")


class _UnclearError(Exception):
    """The text may mean something that is not read here."""


class WrittenCondition(NamedTuple):
    """Any of `readings` is fair. `doubtful` takes "or" before "and", as a student might mean it.

    `unsure` holds the words that were passed over but might matter.
    """

    readings: tuple[Condition, ...]
    doubtful: Condition
    unsure: tuple[str, ...]


def read_condition(text: str, letters: Sequence[str]) -> WrittenCondition:
    check_length(text)
    symbols, unsure = _in_symbols(text), list[str]()
    try:
        pieces = _conclusions(_completed(list(_pieces(symbols, letters, unsure))), letters)
        if not any(map(_RELATION.search, pieces)):
            marks = set(symbols) & {"∀", "∅"}
            if len(marks) != 1:
                raise _UnclearError
            only = ALWAYS if "∀" in marks else NEVER
            return WrittenCondition((only,), only, tuple(unsure))
        if "∅" in pieces or ("⟦", "∨") in pairwise(pieces):
            raise _UnclearError
        orders = (_USUAL, _COMMAS_LAST, _OR_FIRST)
        found = [_joined(iter(pieces), letters, order) or NEVER for order in orders]
    except _UnclearError:
        raise misread(_NOT_A_CONDITION, text, letters) from None
    readings = found[::-1] if "⊻" in symbols else found[:2]
    return WrittenCondition(tuple(dict.fromkeys(readings)), found[2], tuple(unsure))


@cache
def _phrases() -> tuple[re.Pattern[str], dict[str, str]]:
    known = {
        unaccented(phrase): symbol
        for meaning, symbol in _SYMBOLS.items()
        for phrase in typed_phrases("conditions", meaning)
    }
    longest_first = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
    return re.compile(rf"(?<!\w)(?:{longest_first})(?!\w)"), known


def _in_symbols(text: str) -> str:
    text = re.sub(r"[ \t]+", " ", strip_markup(text).lower())
    if len(lines := text.strip().splitlines()) > 1 and all(
        re.match(" ?- ", each) for each in lines
    ):
        text = re.sub("(?m)^ ?- ", "", text)  # These dashes are bullets, not minus signs.
    for pattern, symbol in _SPELLINGS:
        text = re.sub(pattern, symbol, text)
    phrases, known = _phrases()
    text = _INTERVAL.sub(_as_inequalities, unaccented(text))
    text = re.sub(r"\b(non|not|no|nicht)-", r"\1 ", text)
    text = phrases.sub(lambda match: f" {known[match[0]]} ", text)
    text = re.sub(r"≡(?= *-?[\d.])", "=", text).replace("≡", " ")
    characters, opened = list(text), []
    # Brackets that hold a relation or a word group conditions. The others belong to a sum.
    for bracket in re.finditer(r"[()\[\]{}]", text):
        if bracket[0] in "([{":
            opened.append(bracket.start())
        elif opened and re.search(
            r"[<>=∀]|[^\W\d]\w", text[(start := opened.pop()) : bracket.end()]
        ):
            characters[start], characters[bracket.start()] = "⟦", "⟧"
    return _REMARK.sub("", "".join(characters))


def _as_inequalities(match: re.Match[str]) -> str:
    letter, opener, low, high, closer = match.groups()
    ends = ((">=" if opener == "[" else ">", low), ("<=" if closer == "]" else "<", high))
    finite = [f"{letter} {sign} {end}" for sign, end in ends if not re.search("inf|∞|oo", end)]
    return f"({' ∧ '.join(finite)})" if finite else f"{letter} ∀"


def _pieces(text: str, letters: Sequence[str], unsure: list[str]) -> Iterator[str]:
    """Pieces of mathematics and the marks between them, without the words that change nothing."""
    runs = groupby(enumerate(_MARK.split(text)), lambda p: p[0] % 2 == 0 or p[1] in letters)
    found = [
        (is_math, piece.strip(" "))
        for is_math, run in runs
        for piece in (["".join(t for _, t in run)] if is_math else [t for _, t in run])
        if piece.strip(" -*•")
    ]
    depth, reason_depth, before = 0, None, ""
    for (is_math, piece), (_, after) in zip(found, [*found[1:], (False, "")]):
        depth += (piece == "⟦") - (piece == "⟧")
        if reason_depth is not None and (depth < reason_depth or piece in ".;\n"):
            reason_depth = None
        if depth > MAX_NESTING or (piece == "¬" and reason_depth is None):
            raise _UnclearError
        if reason_depth is not None:
            unsure += [piece] if _RELATION.search(piece) and _letters_in(piece, letters) else []
        elif is_math and _letters_in(piece, letters):
            if piece != "a" or not after[:1].isalpha():  # The English article is passed over.
                yield re.sub(r"^= *(?=.*[<>=])|^[*•] ", "", piece)
        elif is_math:
            # Only a remark, such as "row 2" or "x1 >= 0", may be without a letter.
            if not before[:1].isalpha() or (_RELATION.search(piece) and before.isalpha()):
                raise _UnclearError
            unsure += [f"{before} {piece}"] if _RELATION.search(piece) else []
        elif piece[0].isalpha():
            meanings = {leading_phrase((piece,), language)[1] for language in languages()} - {""}
            if meanings & _CHANGES_SENSE:
                raise _UnclearError
            reason_depth = depth if "because" in meanings else None
            unsure += [piece] if piece.isalpha() and not meanings else []
        elif piece != "⊻":
            unsure += ["⇒"] if piece == "∴" else []
            yield "," if piece in ".;:\n" else piece
        before = piece


def _letters_in(piece: str, letters: Sequence[str]) -> set[str]:
    return set(piece) & set(letters)


def _completed(pieces: Sequence[str]) -> list[str]:
    """`a, b >= 0` gives each letter the relation. "Any c" and "c, d arbitrary" say nothing."""
    done: list[str] = []
    waiting: list[int] = []
    is_free = False
    for piece in pieces:
        if relation := _RELATION.search(piece):
            for index in waiting:
                done[index] += piece[relation.start() :]
            waiting, is_free = [], False
        elif piece == "∀":
            done = [each for index, each in enumerate(done) if index not in waiting]
            waiting, is_free = [], not waiting
            continue
        elif re.search(r"\w", piece):
            if is_free:
                continue
            waiting.append(len(done))
        done.append(piece)
    if waiting:
        raise _UnclearError
    return done


def _conclusions(pieces: Sequence[str], letters: Sequence[str]) -> list[str]:
    """In `a - 2 >= 0, so a >= 2`, what follows "so" replaces what was said of its letters."""
    kept: list[str] = []
    later: set[str] = set()
    concluded: set[str] = set()
    for piece in reversed(pieces):
        own = _letters_in(piece, letters)
        concluded = set(later) if piece == "∴" else concluded
        later |= own
        if not own or not own <= concluded:
            kept.append("," if piece == "∴" else piece)
    return kept[::-1]


def _joined(
    pieces: Iterator[str], letters: Sequence[str], order: Sequence[str]
) -> Condition | None:
    """The condition up to the next closing bracket, or None if only a remark stands there."""
    terms: list[tuple[str, Condition]] = []
    marks = ""
    for piece in iter(lambda: next(pieces, "⟧"), "⟧"):
        if piece in ",∧∨":
            marks += piece
            continue
        term = _joined(pieces, letters, order) if piece == "⟦" else _chain(piece, letters)
        if term is not None:
            joins = ("|", "∨") if "∨" in marks else (",", "∧")
            terms.append((joins["," not in marks], term))
            marks = ""
    return _by_precedence(terms, order) if terms else None


def _by_precedence(terms: Sequence[tuple[str, Condition]], order: Sequence[str]) -> Condition:
    """Each term comes with the join before it, where `|` is an "or" after a comma."""
    if not order:
        return terms[0][1]
    cuts = [0, *(k for k, (join, _) in enumerate(terms) if k and join in order[0]), len(terms)]
    groups = (_by_precedence(terms[a:b], order[1:]) for a, b in pairwise(cuts))
    return any_of(groups) if order[0][0] in "|∨" else all_of(groups)


def _chain(text: str, letters: Sequence[str]) -> Condition:
    """`0 <= a < 2`. A side may be a quotient, as in the ratio test `b/c < 3/2`."""
    parts = _RELATION.split(text)
    sides = [_quotient(side.strip(), letters) for side in parts[::2]]
    links = []
    for left, relation, right in zip(sides, parts[1::2], sides[1:]):
        if (gap := cross_difference(left, right)) is None:
            raise _UnclearError
        signs = [(a + b, [compared(left[1], a), compared(right[1], b)]) for a in "><" for b in "><"]
        links.append(
            any_of(
                all_of([*case, compared(gap if pair in (">>", "<<") else negated(gap), relation)])
                for pair, case in signs
            )
        )
    return all_of(links)


def _quotient(side: str, letters: Sequence[str]) -> tuple[Form, Form]:
    def form(text: str) -> Form:
        terms, constant, _ = read_linear(text, exponents=False)
        if set(terms) - set(letters):
            raise _UnclearError
        return tuple(split(v)[1] for v in (*(terms.get(name, ZERO) for name in letters), constant))

    match = _QUOTIENT.fullmatch(side)
    return (form(match[1]), form(match[2])) if match else (form(side), form("1"))
