"""A function of a parameter, told piece by piece: "-6 <= t <= 6: z = 36 + t, x = (2 + t/3, 6)"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from grader.errors import InputError
from grader.language import tr_later
from grader.notation.numbers import INFINITY, Written
from grader.reading.fields.formulas import (
    GAP,
    INTERVAL,
    NUMBER,
    VECTOR,
    entries_of,
    interval,
    respelt,
    split_outside_brackets,
    without_words,
)
from grader.reading.fields.tokens import misread
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import read_linear
from grader.reading.syntax.names import find_name
from grader.reading.syntax.numbers import read_written
from grader.reading.vocabulary import mentions, simplified
from grader.simplex.matrices import ZERO

# A constant and a slope.
Formula: TypeAlias = tuple[Written, Written]
Span: TypeAlias = tuple[Written, Written]

NOTHING = Written(ZERO), Written(ZERO)

_NOT_A_PIECE = tr_later('"{text}" is not a range of the parameter with its value and solution.')
# Every letter for the parameter is turned into this one.
_T = "τ"
_END = rf"({NUMBER})(?![\d./]| ?(?:[*(]|{_T}(?! ?[<>≤≥])))"
_ALONE = r"(?:^|(?<=[^-+*/\w ])|(?<=\x1f)) *+"
_RANGE = regex(
    rf"{_ALONE}(?:({NUMBER}) ?([<>≤≥]) ?)?{_T}(?: ?([<>≤≥]) ?{_END}|(?(1)(?! ?[-+*/<>≤≥])|(?!)))"
)
_OUTCOMES = {"infeasible": "∅", "unbounded": "⇑"}


@dataclass
class WrittenPiece:
    """All that is said of one range. `outcomes` are "infeasible" and "unbounded"."""

    line: int
    span: Span
    outcomes: set[str] = field(default_factory=set)
    values: list[Formula] = field(default_factory=list)
    point: dict[str, list[Formula]] = field(default_factory=dict)


class Symbols(NamedTuple):
    """`columns` are the variables and then the slacks."""

    parameter: str
    variables: Sequence[str]
    columns: Sequence[str]


def has_range(line: str, symbols: Symbols) -> bool:
    return bool(_RANGE.search(_formulas(line, symbols)))


def read_pieces(text: str, symbols: Symbols) -> tuple[list[WrittenPiece], list[str]]:
    """The pieces, and the lines that were not understood.

    A line with no range goes on with the range before it, and a range may be given again.
    """
    pieces: dict[Span, WrittenPiece] = {}
    unread, span = [], None
    for number, line in enumerate(_with_headings(text, symbols), start=1):
        try:
            for own, said in _by_range(_formulas(line, symbols)):
                span = own or span
                if span:
                    _add(pieces.setdefault(span, WrittenPiece(number, span)), said, symbols)
                elif re.search(r"\d", said):
                    unread.append(line)
        except InputError:
            unread.append(line)
    found = [p for p in pieces.values() if p.outcomes or p.values or p.point]
    if not found:
        raise misread(_NOT_A_PIECE, text)
    # Two formulas for one range suggest that a range between them was not understood.
    twice = [p for p in found if any(len({*each}) > 1 for each in (p.values, *p.point.values()))]
    return found, unread + [text.split("\n")[piece.line - 1] for piece in twice]


def _with_headings(text: str, symbols: Symbols) -> Iterator[str]:
    """The lines. In a table with a column for each variable, a cell is given its column's name."""
    names: list[str | None] = []
    for line in text.split("\n"):
        cells = re.split(r"\s*[|\t]\s*| {2,}", line.strip("| \t"))
        found = [find_name(respelt(cell), symbols.columns) for cell in cells]
        if set(symbols.variables) <= set(found):
            names, line = found, ""
        elif len(cells) == len(names) and re.search(r"\d", cells[-1]):
            line = " | ".join(f"{n} = {cell}" if n else cell for n, cell in zip(names, cells))
        yield line


def read_breakpoints(text: str, symbols: Symbols) -> list[Written]:
    """The numbers on the first line, and on the lines after it that hold nothing else."""
    found: list[Written] = []
    for line in text.strip().split("\n"):
        is_list = len(re.findall(r"\d,-?\d", line)) and not re.search(r"[;=]|, |\d \D", line)
        body = _formulas(line.replace(",", ", ") if is_list else line, symbols)
        body = re.sub(rf"± ?({NUMBER})", r"-\1, \1", re.sub(rf"^[ {GAP}]*\d {GAP} ?:", "", body))
        body = re.sub(rf"\([^()]*{GAP}[^()]*\)", GAP, body)
        body = re.sub(
            rf"{_T}\d? ?[=∈]|[{{}}\[\]]|^\(|\)$|(?<=\d) +(?=-?\d+(?![\d/])|-\d)", ",", body
        )
        try:
            found += [read_written(n) for n in split_outside_brackets(body, f",;:\t{GAP}")]
        except InputError:
            if not found:
                raise
            break
    if not found:
        raise misread(tr_later('"{text}" is not a list of numbers.'), text)
    return found


def _formulas(line: str, symbols: Symbols) -> str:
    line = re.sub(
        r"^\s*(?:[•*]|-(?= \D)|\(?(?:\d|[ivx]+)[.)]|[A-Z][a-z]{3,} \d:?(?= [(\[\w])) +", "", line
    )
    line = re.sub(rf"^\s*({NUMBER}) (?:to|a|bis) ({NUMBER})(?= ?[:|\t])", r"[\1, \2]", line)
    line = respelt(line).strip("| {")
    line = re.sub(
        rf"^((?:[^\W\d]{{2,}} )*){INTERVAL}(?= ?[:|\t]| +[^\W\d]|$)",
        lambda m: m[1] + interval(_T, *m.groups()[1:]),
        line,
    )
    letters = "".join(c for c in {symbols.parameter, *"tTθλΔδ"} if c not in symbols.columns)
    line = re.sub(rf"(?<![^\W\d])[{letters}](?![^\W\d])", _T, line)
    line = re.sub(rf"(?<=[^\W\d_])(?<!{_T})\*?\({_T}\)", "", line)
    line = re.sub(r"\(([^()]*[<>≤≥][^()]*)\)", rf"{GAP}\1{GAP}", line)
    line = re.sub(rf"(?<=[\d){_T}]) +(?=[^\W\d]\w* ?=)(?!{_T})", ", ", line)
    words = simplified(line)
    said = "".join(sign for outcome, sign in _OUTCOMES.items() if mentions(words, outcome))
    if not said and mentions(words, "unsolvable"):
        said = _OUTCOMES["infeasible"]
    if said and (place := _outcome_place(line)) is not None:
        line = f"{line[:place]}{GAP}{said}{GAP}{line[place:]}"
    return without_words(line, symbols.columns)


def _outcome_place(line: str) -> int | None:
    """The end of the first words that name an outcome."""
    for word in re.finditer(r"[^\W\d_]+", line):
        words = simplified(line[: word.end()])
        if any(mentions(words, meaning) for meaning in (*_OUTCOMES, "unsolvable")):
            return word.end()
    return None


def _by_range(line: str) -> Iterator[tuple[Span | None, str]]:
    """Each range with what is said of it, which follows it if the line starts with a range."""
    line = re.sub(rf"{_T} ?([>≥]) ?({NUMBER}) *{GAP} *{_T}(?= ?[<≤])", rf"\2 ≤ {_T}", line)
    ranges = list(_RANGE.finditer(line))
    if not ranges:
        if re.search(rf"{_T} ?=", line):
            raise misread(_NOT_A_PIECE, line)
        yield None, line
        return
    leads = not re.search(r"[=∅⇑(]|\d(?! ?:)", line[: ranges[0].start()])
    cuts = [m.start() for m in ranges[1:]] if leads else [m.end() for m in ranges[:-1]]
    for match, (start, end) in zip(ranges, pairwise([0, *cuts, len(line)])):
        before = "" if leads else line[start : match.start()]
        yield _span(match), f"{before}{GAP}{line[match.end() : end]}"


def _span(match: re.Match[str]) -> Span:
    ends = [Written(-INFINITY), Written(INFINITY)]
    for number, sign, upper in ((match[1], match[2], ">≥"), (match[4], match[3], "<≤")):
        if number and "∞" not in number:
            ends[sign in upper] = read_written(number)
    return ends[0], ends[1]


def _add(piece: WrittenPiece, text: str, symbols: Symbols) -> None:
    piece.outcomes |= {outcome for outcome, sign in _OUTCOMES.items() if sign in text}
    text = re.sub(r"[∅⇑]|(?:\bB ?= ?)?\{[^{}]*\}|[{}]| {2,}(?=[(\w])(?<![=+-]  )", GAP, text)
    text = re.sub(rf"\([ {GAP}]*\)", GAP, text)
    for statement in split_outside_brackets(text, f",;:|&\t{GAP}"):
        *heads, last = (side.strip() for side in statement.split("="))
        named = [name for head in heads if (name := find_name(head, symbols.columns))]
        if not last or find_name(last, symbols.columns) or (last.isalpha() and last != _T):
            continue
        if vector := VECTOR.fullmatch(last):
            _add_point(piece, entries_of(vector), heads, symbols)
        elif "∞" in last:
            piece.outcomes = piece.outcomes or {"unbounded"}
        elif named:
            for name in named:
                piece.point.setdefault(name, []).append(_formula(last))
        elif heads and not re.fullmatch(r"[^\W\d]*'?", heads[0]):
            raise misread(_NOT_A_PIECE, statement)
        else:
            piece.values.append(_formula(last))


def _add_point(
    piece: WrittenPiece, entries: list[str], heads: Sequence[str], symbols: Symbols
) -> None:
    if all(find_name(entry, symbols.columns) for entry in entries):
        return  # These are the names of a basis.
    names = symbols.variables if len(entries) == len(symbols.variables) else symbols.columns
    if header := next(filter(None, map(VECTOR.search, heads)), None):
        names = [name for each in entries_of(header) if (name := find_name(each, symbols.columns))]
    if len(names) != len(entries):
        raise misread(_NOT_A_PIECE, ", ".join(entries))
    for name, entry in zip(names, entries):
        piece.point.setdefault(name, []).append(_formula(entry))


def _formula(text: str) -> Formula:
    terms, constant, places = read_linear(text)
    if terms.keys() - {_T}:
        raise misread(_NOT_A_PIECE, text)
    return Written(constant, places.get("", 0)), Written(terms.get(_T, ZERO), places.get(_T, 0))
