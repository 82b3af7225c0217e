"""Cutting a line of an LP wherever it holds more than one statement."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from grader.reading.lp import keywords
from grader.reading.patterns import regex

RELATION = regex(r"(<=|=<|>=|=>|==|[<>=≤≥⩽⩾≦≧])")
INEQUALITY = regex(r"[<>≤≥⩽⩾≦≧]")
AT_MOST = regex(r"[<≤⩽≦]")
NUMBER = r"[-+]?[ \t]?[\d.][\d./,]{0,400}+(?:[eE][-+]?\d+)?"
EQUATION_NUMBER = r"[1-9]\d?(?:[.-]\d\d?){0,2}[a-z]?"
DECLARATION = regex(
    rf"{keywords.FREE}|{keywords.NON_NEGATIVE}|{keywords.NON_POSITIVE}|{keywords.INTEGER}|∈"
)

_HEADING = regex(rf"(?:(?<=[\s,])|(?<={keywords.HAN}))(?={keywords.SUBJECT_TO})|(?<=\s)(?=ST\s)")
# Spanish "y" and Italian "e" mean "and" only where a variable could not stand.
_SEPARATOR = regex(
    rf"(?P<bracket>[][(){{}}])|(?:(?<!\d),|,(?!\d))\s?(?:{keywords.AND})?"
    rf"|(?<![-+<>=≤≥])(?<![-+<>=≤≥] )\s?{keywords.AND}(?! ?[-+<>=≤≥]\s)"
    r"|(?<=[\w')]) [ye] (?=\w)|(?P<gap>\t|(?:(?<=[<>=≤≥]0)|(?<=[<>=≤≥] 0)) "
    r"|(?<=\d) (?=[^\W\d]\w*+[:)]))"
)
_LIMIT = regex(rf"\s?{NUMBER}\s?")
_LONE_NUMBER = regex(rf"(?:^|[:\s])(?:{NUMBER}|-inf\w*|-∞)\s?$")
_FAR_NUMBER = regex(
    rf"(?<=[\w')])(?:[,.]?\t|\s?(?:[.…]{{2,}}+|…|-{{2,}}+>?|→)\s?)"
    rf"\((?:{EQUATION_NUMBER}|0|[ivx]{{1,4}})\)$"
)

# `x1; x2 >= 0` and `x1 y x2 >= 0` are lists too.
_JOINER = r"(?:\s?;\s?|\t| (?:y|e|et|und) )"
_SIGN_LIST = regex(
    rf"(?:^|(?<=: ))(?:[a-zA-Z]_?\d++(?:{_JOINER}|, ?)){{1,40}}"
    r"(?=[a-zA-Z]_?\d++\s?(?:>=|≥)\s?0\.?$)"
)

_CLAIM_LENGTH = 60
_INDEXED = regex(r"(?<!\w)([^\W\d_]|[^\W\d_]{1,20}+(?=_))_?([ijk]{1,2})(?!\w)")
_VALUES = (
    r" ?(?:=|∈|in) ?\{?(\d{1,4}(?:(?: ?(?:,|\.{2,3}|…|to) ?){1,3}(?:\d{1,4}|[nm]\b)){1,30})\}?"
)
_QUANTIFIER = regex(
    rf"[,;]?\s?\(?(?:{keywords.FOR_ALL} ?[ijk](?:, ?[ijk])?(?!\w)(?:{_VALUES})?"
    rf"|(?<!\w)[ijk]{_VALUES})\)?(?![\w=]| ?[=∈≠<>≤≥])"
)


class LinePart(NamedTuple):
    """One that `is_closed`, by a semicolon or another part, cannot continue on the next line."""

    line: int
    text: str
    is_closed: bool


def parts_of(number: int, line: str) -> Iterator[LinePart]:
    line = _SIGN_LIST.sub(lambda names: re.sub(_JOINER, ", ", names[0]), line)
    chunks = _without_quantifiers(line).split(";")
    for count, chunk in enumerate(chunks, start=1):
        pieces = (piece for headed in _HEADING.split(chunk) for piece in _cut(headed))
        texts = [*filter(None, map(_trimmed, pieces))]
        for place, text in enumerate(texts, start=1):
            yield LinePart(number, text, count < len(chunks) or place < len(texts))


def _trimmed(text: str) -> str:
    text = _FAR_NUMBER.sub("", text.strip(" \t,")).replace("\t", " ")
    if text.startswith("{") and "}" not in text:
        text = text[1:].lstrip()
    # A full stop ends a sentence, but is part of "s.t." and of "x1, x2, ...".
    is_sentence = text.endswith((".", "!")) and not text.endswith("..")
    has_stop = is_sentence and not re.fullmatch(keywords.SUBJECT_TO, text)
    return text[:-1].rstrip() if has_stop else text


def _without_quantifiers(line: str) -> str:
    """`x_j >= 0, j = 1, 2` as `x1, x2 >= 0`. With no values, `x_j` stands for them all."""
    if not _INDEXED.search(line):
        return line
    kept, start = [], 0
    for match in _QUANTIFIER.finditer(line):
        before, values = line[start : match.start()], match[1] or match[2]
        if values:
            cut = max(len(before) - _CLAIM_LENGTH, 0)
            before = before[:cut] + _INDEXED.sub(partial(_members, values), before[cut:])
        kept.append(before)
        start = match.end()
    return "".join([*kept, line[start:]])


def _members(values: str, name: re.Match[str]) -> str:
    items = re.findall(r"\w+|…", re.sub(r"\.\.+|to", "…", values))
    members = (item if item == "…" else name[1] + item for item in items)
    return ", ".join(members) if len(name[2]) == 1 else name[0]


def _cut(text: str) -> Iterator[str]:
    """Cut at each comma, "and" or wide gap that follows a whole statement."""
    relations = list(RELATION.finditer(text))
    starts = [relation.start() for relation in relations]
    declared = [word.start() for word in DECLARATION.finditer(text)]
    declared = [place for place in declared if not text.endswith((",", ", "), 0, place)]
    start = depth = 0
    for match in _SEPARATOR.finditer(text):
        if match["bracket"]:
            depth = max(depth + (1 if match[0] in "([{" else -1), 0)
            continue
        here, after = match.start(), match.end()
        first, following = bisect_left(starts, start), bisect_left(starts, here)
        word = bisect_left(declared, here)
        ahead = text[after : after + 40].lstrip()
        has_more = following < len(starts) or word < len(declared)
        if depth or DECLARATION.match(ahead) or not ahead:
            continue
        if following == first:
            # "x1 free, x2 >= 0" is two statements, but "free x1, x2" is one.
            is_whole = has_more and word > 0 and declared[word - 1] > start
            is_whole = is_whole and ":" not in text[max(declared[word - 1], here - 200) : here]
        else:
            last = relations[following - 1]
            ends_in_number = bool(_LIMIT.fullmatch(text, last.end(), here))
            left = text[max(start, last.start() - 40) : last.start()]
            is_open = following - first == 1 and bool(_LONE_NUMBER.search(left))
            is_open = is_open and not re.search(r"[^\W\d]", re.sub(r".*:|inf\w*", "", left))
            if match["gap"]:
                goes_on = re.match(r"[+*/<>=≤≥]|-\s", ahead)
                is_whole = has_more and ends_in_number and not is_open and not goes_on
            elif is_open and not ends_in_number and (ahead[0].isalpha() or ahead[0] in ".…"):
                # "0 <= x1, x2 <= 4" is one statement, but "0 <= x1, x2 >= 0" is two.
                turns = [bool(AT_MOST.search(r[0])) for r in relations[first : following + 1]]
                is_whole = len(set(turns)) > 1
            else:
                is_whole = has_more or (ends_in_number and match[0].strip() not in ("y", "e"))
        if is_whole:
            yield text[start:here]
            start = after
    yield text[start:]
