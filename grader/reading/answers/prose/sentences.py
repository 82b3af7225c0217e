"""Prose cut into clauses, and each clause into its words and its formulas.

"So z = 3*2 + 1 = 7, which is optimal" has two clauses. The first holds one formula, whose sides are
`z`, `3*2 + 1` and `7`.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.vocabulary import means, mentions, simplified, without

_LETTER = r"[^\W\d_\u2e80-\u9fff]"
_TOKEN = regex(
    r"(?P<number>\d+(?:\.\d+)?(?:,\d+(?:\.\d+)?(?![\d/]|\w* ?=))*|\.\d+)"
    rf"|(?P<word>[\u2e80-\u9fff]+|{_LETTER}{{2,}}+(?:[-']{_LETTER}+)++(?![\w\u0304])"
    rf"|[cdlns]'{_LETTER}{{2,}})"
    rf"|(?P<name>{_LETTER}(?:{_LETTER}|[\d_\u0304])*+'*)"
    r"|(?P<pause>[=-]=?-?>|<-(?![\d.])|[,;:→⇒⟹⟶⇔⟺←↦∴•\"]|\.\.\.|…)"
    r"|(?P<equals>:?==?(?![<>])|[≈≅≃])"
    r"|(?P<compares>[<>]=?|=[<>]|[≤≥≠∈])"
    r"|(?P<stop>[.!](?!\S)|(?<=[^\W\d])[.?])"
    r"|(?P<sign>[-+*/^])|(?P<opens>[(\[{])|(?P<closes>[)\]}])|(?P<other>\S)"
)
# Two letters or more are a word, unless they are written as no word is.
_SYMBOL = regex(r".'*|.*[\d_\u0304].*|.+[A-Z].*|[acxyzCZ][jk]|[cxCX][bn]|[Δδ].|[zZfF]m[ai][xn]")
_EQUATION_NUMBER = regex(r"(?:^ *|(?<=[^\s=:]) {2,}+)\(\d{1,3}(?:\.\d{1,2})?\)$")
_GOES_ON = regex(r"[a-zà-ÿ]{2,}(?:[.,]| [\w(]|$)|[a-z]\d*(?:[.,]| [a-z]{2})|= ")
_SHORT_LINE = 40
_FUNCTIONS = ("min", "max", "inf")
_ONE_LETTER_WORDS = "aeIoyAEOY"


class Formula(NamedTuple):
    """`sides` are parted by equals signs. `lead` is the simplified words just before it.

    One that `compares` is an inequality, and has a single side.
    """

    line: int
    sides: tuple[str, ...]
    lead: str
    compares: bool = False
    is_aside: bool = False


@dataclass(slots=True)
class ProseClause:
    """`words` are simplified. `sentence` counts the sentences before its own."""

    line: int
    sentence: int
    words: str = " "
    formulas: list[Formula] = field(default_factory=list)

    @property
    def is_plain(self) -> bool:
        """Whether it has no negation and no condition."""
        words = without(self.words, "neither")
        return not mentions(words, "negation") and not mentions(words, "condition")


class _ProseToken(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def clauses_in(lines: Sequence[Line], variables: Collection[str]) -> list[ProseClause]:
    """A sentence may run on over several lines, but a formula ends with its line."""
    clauses: list[ProseClause] = []
    lead, sentence, clause = " ", 0, None
    for above, line in pairwise((Line(0, ""), *lines)):
        sentence += not above.text and bool(re.match(r"[A-Z][a-z]{2}", line.text))
        if line.text.lstrip()[:1].isupper() and clause is not None and clause.words != " ":
            clause = None
        for kind, text, sides, is_aside in _parts(line.text, tuple(variables)):
            if kind in ("pause", "stop") or (kind == "word" and means(text, "connective")):
                clause = None
                lead = " " if kind == "stop" else lead + simplified(text)[1:].lstrip()
                sentence += kind == "stop"
                continue
            if clause is None:
                clauses.append(clause := ProseClause(line.number, sentence))
            if kind == "word":
                words = simplified(text)[1:]
                clause.words, lead = clause.words + words, (lead + words)[-200:]
            else:
                formula = Formula(line.number, sides, lead, kind == "inequality", is_aside)
                clause.formulas.append(formula)
                lead = " "
        if not line.text.strip() or (clause is not None and lead == " "):
            clause = None
    return clauses


def without_numbering(lines: Sequence[Line]) -> list[Line]:
    """The lines without the numbers that a typesetter gives to equations, such as `(7)`."""
    return [
        line._replace(text=_EQUATION_NUMBER.sub("", line.text))
        if line.text.endswith(")") and line.kind != "row"
        else line
        for line in lines
    ]


def unwrapped(lines: Sequence[Line]) -> list[Line]:
    """Where a sentence runs over the end of a line, its last words are moved up to that line."""
    kept: list[Line] = []
    for line in lines:
        above = kept[-1].text if kept and kept[-1].kind == line.kind == "text" else ""
        if len(above) > _SHORT_LINE and (rest := _rest_of_sentence(above, line.text.lstrip())):
            kept[-1] = kept[-1]._replace(text=f"{above} {rest}")
            line = line._replace(text=line.text.lstrip()[len(rest) :].lstrip())
            if not line.text:
                continue
        kept.append(line)
    return kept


def _rest_of_sentence(above: str, text: str) -> str:
    is_open = (
        re.search(r"[(\[][^)\]]*[,;]$", above[-80:])
        or re.search(r"[^\W\d]{2} .*[\w)*] [-=+*]$", above[-200:])
        or (above[-1].isalnum() and _GOES_ON.match(text))
    )
    return re.split(r"(?<=\.) ", text, maxsplit=1)[0] if is_open and len(above) < 1_000 else ""


def formulas_in(line: Line, variables: Collection[str]) -> list[Formula]:
    return [formula for clause in clauses_in([line], variables) for formula in clause.formulas]


class _Part(NamedTuple):
    kind: Literal["word", "pause", "stop", "formula", "inequality"]
    text: str = ""
    sides: tuple[str, ...] = ()
    is_aside: bool = False


@lru_cache(maxsize=512)
def _parts(text: str, variables: tuple[str, ...]) -> tuple[_Part, ...]:
    parts, run, depth = list[_Part](), list[_ProseToken](), 0
    for token in (*_grouped(_tokens(text, variables)), _ProseToken("end", "", 0, 0)):
        if token.kind not in ("word", "pause", "stop", "opens", "closes", "end"):
            run.append(token)
            continue
        parts += (_formula(text, tokens, depth > 0) for tokens in _chains(run, variables))
        run, depth = [], max(0, depth + (token.kind == "opens") - (token.kind == "closes"))
        if token.kind == "word":
            parts.append(_Part("word", token.text))
        elif token.kind != "end":
            parts.append(_Part("stop" if token.kind == "stop" else "pause"))
    return tuple(parts)


def _tokens(text: str, variables: tuple[str, ...]) -> list[_ProseToken]:
    """The tokens of a line, with each name that is really a word made one."""
    edge = _ProseToken("end", "", 0, 0)
    tokens = [_ProseToken(m.lastgroup or "", m[0], *m.span()) for m in _TOKEN.finditer(text)]
    tokens = [edge, edge, *tokens, edge]
    for place in range(2, len(tokens) - 1):
        earlier, before, token, after = tokens[place - 2 : place + 2]
        if token.kind == "name" and _is_word(token, earlier, before, after, variables):
            tokens[place] = token = token._replace(kind="word")
        is_joint = token.text == ":" or (token.kind == "word" and means(token.text, "equals"))
        has_value = after.kind == "number" or after.text in ("-", "(", "[")
        if is_joint and has_value and before.kind == "name" and earlier.kind != "sign":
            tokens[place] = token._replace(kind="equals")
    return tokens[2:-1]


def _is_word(
    token: _ProseToken,
    earlier: _ProseToken,
    before: _ProseToken,
    after: _ProseToken,
    variables: tuple[str, ...],
) -> bool:
    if token.text in "àéèÉÈ":
        return True
    if token.text in variables and means(after.text, "equals"):
        return False  # "y is 3"
    if token.text in _ONE_LETTER_WORDS and len(token.text) == 1:
        is_operand = after.kind in ("name", "number", "word")
        opens = before.kind == "word" and (after.kind == "opens" or after.text == "-")
        is_apart = token.end < after.start and (is_operand or (opens and token.text not in "yAEI"))
        is_last = after.kind == "end" and before.kind in ("closes", "word") and token.text in "aey"
        is_joined = before.kind in ("sign", "equals") or before.end == token.start
        return (is_apart or is_last) and not is_joined
    if token.text in variables or _SYMBOL.fullmatch(token.text):
        return False
    if token.text.lower() in _FUNCTIONS:
        return after.kind not in ("opens", "sign") and before.kind not in ("equals", "sign")
    is_operand = before.kind in ("sign", "equals") and earlier.kind in ("name", "number")
    is_term = before.kind == "number" and after.text in ("+", "-") and len(token.text) < 3
    return not ((is_operand and before.text != "*") or is_term or after.text in ("=", "^"))


def _grouped(tokens: Sequence[_ProseToken]) -> list[_ProseToken]:
    """Each pair of brackets that holds only mathematics, as a single token."""
    kept: list[_ProseToken] = []
    opened: list[int] = []
    for token in tokens:
        if token.kind == "closes" and opened:
            start = opened.pop()
            kept[start:] = [_ProseToken("group", "", kept[start].start, token.end)]
            continue
        if token.kind == "opens":
            opened.append(len(kept))
        elif token.kind in ("word", "stop") or (
            token.kind == "equals" and not _in_min(kept, opened)
        ):
            opened.clear()
        kept.append(token)
    return kept


def _in_min(kept: Sequence[_ProseToken], opened: Sequence[int]) -> bool:
    """A ratio test may work out each ratio inside its brackets: `min{4/2 = 2, 6/1 = 6}`."""
    return bool(opened and opened[0] and kept[opened[0] - 1].text.lower() in _FUNCTIONS)


def _chains(run: list[_ProseToken], variables: tuple[str, ...]) -> Iterator[list[_ProseToken]]:
    """`x1 = 2 x2 = 3` is two formulas, though nothing but a space parts them."""
    start = 0
    for place in range(2, len(run) - 1):
        before, token, after = run[place - 1 : place + 2]
        if before.kind in ("group", "number"):
            is_apart = token.kind == "name" and before.end < token.start and after.kind == "equals"
            side = [each.kind for each in run[max(start, place - 5) : place]]
            is_value = "equals" in side and "name" not in side[side.index("equals") :]
            if is_apart and is_value:
                yield run[start:place]
                start = place
    if run:
        yield run[start:]


def _formula(text: str, tokens: Sequence[_ProseToken], is_aside: bool) -> _Part:
    start, end = tokens[0].start, tokens[-1].end
    compares = next((token for token in tokens if token.kind == "compares"), None)
    joints = [
        t for t in tokens if t.kind == "equals" and (not compares or t.start < compares.start)
    ]
    if compares and not joints:
        return _Part("inequality", sides=(text[start:end],), is_aside=is_aside)
    # Of `c1 = 3 - 0 = 3 > 0`, the equation is kept.
    end = compares.start if compares else end
    edges = zip((start, *(joint.end for joint in joints)), (*(j.start for j in joints), end))
    return _Part("formula", sides=tuple(text[a:b].strip() for a, b in edges), is_aside=is_aside)
