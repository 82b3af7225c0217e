"""A field's text as tokens: pieces of mathematics, punctuation, and words with their meanings."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr
from grader.notation.numbers import shortened
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.numbers import DATE
from grader.reading.vocabulary import languages, leading_phrase

MAX_FIELD_CHARACTERS = 20_000

ORIGIN = "(origin)"
PUNCTUATION = frozenset({",", ";", ".", ":", "(", ")"})

_HAN = "\u4e00-\u9fff"
_SPELLINGS = [
    (regex(r"[⟨⎡⎛【]"), "["),
    (regex(r"[⟩⎦⎠】]"), "]"),
    (regex(r"[\"“”⎢⎜⎣⎝⎤⎞⎥⎟€£✓✔]|\b(?:np\.)?(?:array|Matrix)(?=\()"), " "),
    (regex(r"(?<=[^\W\d])(\d*)\^?\*(?= ?[=,)≈]| [^\W\d]{2})"), r"\1"),
    (regex(r"(?<=[)\]]) ?(?:\^ ?[Tt⊤]|[Tᵀ'](?!\w))"), "ᵀ"),
    (regex(r"≈|:="), "="),
    (regex(r"(?m)^ *(?:[*•] +|- +(?=[^\W\d]\w* ?[=:]))"), ""),
    (regex(rf"(?<=[{_HAN}])(?=[^\s{_HAN}])|(?<=[^\s{_HAN}])(?=[{_HAN}])"), " "),
]
_MARKS = str.maketrans({"。": ". ", "、": ", ", "，": ", ", "（": " (", "）": ")"})
_RULE = regex(r"[-+|:=_\s]*")
_SHORT_FORMS = [
    (regex(r"(?i)\b(?:ca|wo)n't\b|n't\b"), " not"),
    (regex(r"(?i)\b(?:[cdjlns]|qu|dell|nell|all|un)'(?=[^\W\d_]{2}|[yèa]\b)"), ""),
    (regex(r"(?<=[a-z]{2})'(?:s|re)\b"), " is"),
    (regex(r"(?<=[^\W\d_]{2})['-](?=[^\W\d_]{2}|à)|(?<=\b[zà])-(?=[a-z]{3})"), " "),
    (regex(r"(?i)\b(i)\. ?(e)\.|\b(d)\. ?(h)\."), r"\1\2\3\4"),
    (regex(r"(?i)\bbzw\."), "bzw"),
    (regex(r"(?i)\bn/a\b|∅|\{ ?\}|\[ ?\]|^-$"), " none "),
    (regex(r"(?<![\w.])(\d)(?:st|nd|rd|th|\.?[ºª°]|ère|er|ème)(?!\w)|(?:#|n[°º] ?)(\d)"),
     r" row \1\2"),
    (regex(r"=+>|-+>|[⇒⟹→⟶∴⇔⟺]"), " so "),
]  # fmt: skip
_WORD = regex(rf"[{_HAN}]|(?<![\w\\^])[^\W\d_{_HAN}]++(?![\w'^\u0304])")
_SYMBOL = regex(r"(?i:theta|delta|lambda|alpha|pi|mu|cbar|[xz](?:max|min|new))|.*[α-ωΑ-Ωᵀ].*")
_NAME = regex(r".?[A-Z]+.?|[a-z]{2}")
_OPERATORS = "=<>≤≥+*/^∈"
_SEPARATOR = regex(r"(?<!\d),|,(?!\d)|[;\n!?]|\.(?=\s|$)(?<!\.\.)|[()\[\]{}]")
_LONGEST_PHRASE = 5
_AS_MATHEMATICS = {"infinite": "inf", "minus": "-", "times": "*", "origin": ORIGIN}
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4"}


class FieldToken(NamedTuple):
    """`meaning` is `math`, one of `PUNCTUATION`, a meaning from the word lists, or `unknown`.

    A line's end means `;`. Brackets are punctuation only if they hold a remark.
    """

    text: str
    meaning: str


def misread(message: str, text: str, names: Sequence[str] = ()) -> InputError:
    """An error whose `tr_later` message quotes `{text}`, and may list `{names}`."""
    return InputError(tr(message, text=shortened(text), names=", ".join(names)))


def check_length(text: str) -> None:
    if len(text) > MAX_FIELD_CHARACTERS:
        limit = f"{MAX_FIELD_CHARACTERS:,}"
        raise InputError(tr("a field is longer than {limit} characters, the limit.", limit=limit))


@lru_cache(maxsize=256)
def normalized(text: str) -> str:
    """A field without ruled lines, and with `ᵀ` for every sign of a transpose."""
    check_length(text)
    text = re.sub(" {3,}", "  ", strip_markup(text.translate(_MARKS)))
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    lines = (line.strip(" \t,;") for line in text.splitlines())
    return "\n".join(line for line in lines if not _RULE.fullmatch(line) or line == "-")


@lru_cache(maxsize=256)
def tokens(text: str, names: frozenset[str]) -> tuple[FieldToken, ...]:
    """`names` are those of variables, which are mathematics even if they look like words."""
    text = normalized(text)
    for pattern, replacement in _SHORT_FORMS:
        text = pattern.sub(replacement, text)
    words = list(_words(text, names))
    marks = sorted([*words, *_punctuation(text, words)])
    found: list[FieldToken] = []
    place = 0
    for start, end, meaning in [*marks, (len(text), len(text), ".")]:
        found += _mathematics(text[place:start], found[-1].meaning if found else ".", meaning)
        if meaning in _ORDINALS:
            found += [FieldToken(text[start:end], "row"), FieldToken(_ORDINALS[meaning], "math")]
        else:
            found.append(FieldToken(text[start:end], meaning))
        place = end
    return tuple(_joined(found))


def _mathematics(text: str, before: str, after: str) -> Iterator[FieldToken]:
    """What stands between two marks. A colon or a dash beside a word is punctuation."""
    text = text.strip()
    if before not in PUNCTUATION and (mark := re.match(r":|-(?= \D|$)", text)):
        yield FieldToken(mark[0], ":" if mark[0] == ":" else ",")
        text = text[1:].strip()
    is_closed = after not in PUNCTUATION and after != "infinite" and text[-1:] in (":", "-")
    if body := text[:-1].strip() if is_closed else text:
        yield FieldToken(body, "math")
    if is_closed:
        yield FieldToken(text[-1], ":")


def _joined(found: Sequence[FieldToken]) -> list[FieldToken]:
    """Words that stand for mathematics become part of it: "x1 is zero" is `x1 = 0`."""
    joined: list[FieldToken] = []
    for token, following in zip(found, [*found[1:], found[-1]]):
        is_adjective = bool(joined) and joined[-1].meaning in ("price", "dual")  # "prix nuls"
        is_last = following.meaning in {*PUNCTUATION, "and", "because", "so", "at"}
        if token.meaning == "zero" and is_last and not is_adjective:
            token = FieldToken("0", "math")
        elif token.meaning == "negative" and following.text[:1].isdigit():
            token = FieldToken("-", "math")
        elif token.meaning == "minus" and re.match("[A-E]", following.text):  # "todos menos B"
            token = token._replace(meaning="except")
        elif token.meaning in _AS_MATHEMATICS:
            token = FieldToken(_AS_MATHEMATICS[token.meaning], "math")
        last = [each.meaning for each in joined[-2:]]
        is_number = token.meaning == "math" and re.match(r"[-\d(\[]", token.text)
        if is_number and last == ["row", "math"] and joined[-1].text.isdigit():  # "first 1/2"
            joined[-1] = FieldToken(f"{joined[-1].text} = {token.text}", "math")
        elif is_number and last == ["math", "is"] and joined[-2].text[-1] not in ")]":
            joined[-2:] = [FieldToken(f"{joined[-2].text} = {token.text}", "math")]
        elif token.meaning == "math" and last[-1:] == ["math"]:
            is_apart = ORIGIN in (token.text, joined[-1].text)
            whole = FieldToken(f"{joined[-1].text} {token.text}", "math")
            joined[-1:] = [joined[-1], FieldToken(",", ","), token] if is_apart else [whole]
        else:
            joined.append(token)
    return joined


class _Mark(NamedTuple):
    start: int
    end: int
    meaning: str


def _punctuation(text: str, words: Sequence[_Mark]) -> Iterator[_Mark]:
    """Separators, except those inside a vector or in the middle of a sum; and remarks' brackets."""
    wordy = {
        word.start for word in words if word.meaning not in ("and", "infinite", "minus", "times")
    }
    places = sorted([*wordy, *(mark.start() for mark in _SEPARATOR.finditer(text))])
    # For each bracket that is still open: its place, and the marks inside it so far.
    levels: list[tuple[int, list[_Mark]]] = [(-1, [])]
    last_word = -1
    for place in places:
        character = text[place]
        if place in wordy:
            last_word = place
        elif character in "([{":
            levels.append((place, []))
        elif character not in ")]}":
            is_broken_sum = character == "\n" and (
                text[place - 1] in "=+" or text[place + 1 : place + 2] in ("=", "+")
            )
            meaning = "," if character == "," else ";" if character in ";\n" else "."
            levels[-1][1].extend([] if is_broken_sum else [_Mark(place, place + 1, meaning)])
        elif len(levels) > 1:
            start, inside = levels.pop()
            if len(levels) < 4 and _is_remark(text, start, place, last_word > start):
                ends = _Mark(start, start + 1, "("), _Mark(place, place + 1, ")")
                levels[-1][1].extend([*ends, *inside])
    return (mark for _, marks in levels for mark in marks)


def _is_remark(text: str, start: int, end: int, has_words: bool) -> bool:
    """`(x5 leaves)`, `(= 6/3)` and the end of `3/2 (1.5)`; not `(2, no limit)` or `3 (1, 2)`."""
    inside, before = text[start + 1 : end], text[max(start - 30, 0) : start]
    if text[start] + text[end] != "()" or re.fullmatch(r"[-\d./]+ ?[,;][^,;]*", inside):
        return False
    follows_value = re.search(r"(?:^|[=,\n]|[^\W\d]{2}) ?(?:-?[\w./]*\d|[A-E]|.*[)\]]) $", before)
    if has_words or (follows_value and re.search(r"[=<>≤≥]", inside)):
        return True
    is_last = re.match(r" ?(?:[,;.\n]|$)", text[end + 1 : end + 3])
    return bool(follows_value and is_last and not re.search(r"[,;\n]|\d\s+-?\d", inside))


def _words(text: str, names: frozenset[str]) -> Iterator[_Mark]:
    """The longest phrases that are known, with the language that knows most tried first."""
    # A spreadsheet's "2-Jan" stays whole, so that it is refused as a date.
    dates = {k for date in DATE.finditer(text) if "-" in date[0] for k in range(*date.span())}
    found = [w for w in _WORD.finditer(text) if _may_be_word(text, w) and w.start() not in dates]
    # In a sentence, "a" is more often a word than a name.
    is_list = all(len(w[0]) == 1 for w in found)
    found = [w for w in found if w[0].casefold() not in names or (w[0] == "a" and not is_list)]
    if not found:
        return
    spelt = [word[0].lower() for word in found]
    long = {word for word in spelt if len(word) > 1 or not word.isascii()}
    known = {k: sum(leading_phrase((word,), k)[0] for word in long) for k in languages()}
    order = sorted(known, key=lambda k: -known[k])
    # A single letter is a variable, unless it is a word of the language that is being written.
    likely = [k for k in order if known[k] == known[order[0]]]
    index = 0
    while index < len(found):
        size = 1
        while size < _LONGEST_PHRASE and index + size < len(found):
            if text[found[index + size - 1].end() : found[index + size].start()].strip(" "):
                break
            size += 1
        word = found[index][0]
        is_letter = len(word) == 1 and word.isascii()
        matches = ((k, leading_phrase(tuple(spelt[index : index + size]), k)) for k in order)
        length, meaning = max(
            (match for k, match in matches if match[0] > (is_letter and k not in likely)),
            key=lambda match: match[0],
            default=(1, "" if is_letter or _NAME.fullmatch(word) else "unknown"),
        )
        if meaning:
            yield _Mark(found[index].start(), found[index + length - 1].end(), meaning)
        index += length


def _may_be_word(text: str, word: re.Match[str]) -> bool:
    before, after = text[max(word.start() - 2, 0) : word.start()], text[word.end() : word.end() + 9]
    if _SYMBOL.fullmatch(word[0]) or re.fullmatch("[A-E]+|M", word[0]):
        return bool(re.match(r"A (?:solu|base|dire|vari|linha|restri|tabela)", word[0] + after))
    if word[0].lower() in ("min", "max"):
        return not re.match(r" ?[({\[]", after)
    if len(word[0]) > 1 or word[0] >= "\u4e00":
        return True
    is_operand = before.strip()[-1:] in tuple(_OPERATORS) or re.match(rf" ?[{_OPERATORS}]", after)
    return after[:1] == " " and not is_operand and not re.match(r" (?:and|[A-Z] ?=|\(\D)", after)
