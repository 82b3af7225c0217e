"""Reading the value of one field of an iteration: a variable, a basis, a vector or ratios."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.notation.numbers import Written, shortened
from grader.reading.fields.tokens import normalized
from grader.reading.fields.values import read_assignments, read_scalar, read_vector, says_none
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.names import name_key
from grader.reading.syntax.numbers import read_written
from grader.simplex.matrices import Column, Rational

_NEXT_NAMED = regex(r"[,;\t\n|&]+ *(?=[^\W\d])| +(?=\w+ ?[=:] ?[-\d])(?<![-=+*] )")
_BARE_LIST = regex(r"\([-\d/, ]{1,300}\)")
_NAMED = regex(r"([^\W\d][^=:]*)[=:](.+)", re.DOTALL)
_NUMBERED = regex(r"[xsw][0-9]+")
_LONE_RATIO = regex(r"[0-9]{1,9}(?:/[1-9][0-9]{0,8})?")
_NO_RATIO = regex(r"[-*x/]+|\+?(?:inf\w*|∞)|.*/ ?0|undefined|ignored?", re.IGNORECASE)
_LEAST_OF = regex(r"(?:min\w* ?)?[{(\[]([^=,;]*[,;][^=]*)[})\]]|min\w* ?[{(\[](.*)[})\]]")
_WHOSE = regex(r" +\((?:[^\W\d][^()]*)\)$| +(?:for|at|in|from) .*")


class RatioList(NamedTuple):
    """A ratio is None where the student says that there is none. `names` label some or all."""

    values: list[Written | None]
    names: list[str]


def column_named(word: str, names: Mapping[str, Column]) -> Column:
    if (column := names.get(word, names.get(name_key(word)))) is None:
        raise InputError(tr('"{name}" is not a variable of this problem.', name=shortened(word)))
    return column


def variable_in(text: str, names: Mapping[str, Column]) -> Column | None:
    """The one variable that a field names, or None if it says that there is none."""
    if _NUMBERED.fullmatch(text) and text in names:
        return names[text]
    if says_none(text):
        return None
    named = re.findall(NAME, normalized(text).partition("(")[0]) or [text]
    known = {column_named(word, names) for word in named if name_key(word) in names}
    if len(known) > 1:
        raise InputError(tr("it names more than one variable."))
    return column_named(named[0], names) if len(named) == 1 or not known else known.pop()


def basis_in(text: str, names: Mapping[str, Column]) -> list[Column]:
    """`x3, x1`, or by number: `{3, 1}`, `[A3, A1]`."""
    words = re.findall(rf"{NAME}|\d+", normalized(text).rpartition("=")[2])
    return [column_of(word, names) for word in words if word not in ("and", "ᵀ")]


def column_of(label: str, names: Mapping[str, Column]) -> Column:
    """The variable that a label such as `x3`, `c_3 - z_3` or `A3` is about."""
    words = re.findall(NAME, label.replace("_x", " x"))
    if word := next((word for word in words if name_key(word) in names), None):
        return column_named(word, names)
    number = re.search(r"\d+", label)
    return column_named(f"x{number[0]}" if number else label, names)


def by_label(text: str, names: Sequence[str]) -> dict[str, Written]:
    """Values by their labels, which may be anything: `c1 - z1 = 3 - 0 = 3`. Empty for a list."""
    with suppress(InputError):
        if values := read_assignments(text, names):
            return values
    if _BARE_LIST.fullmatch(text):
        return {}
    text = normalized(text)
    header, _, rest = text.partition("\n")
    if rest and not re.search(r"[=:]|(?<!\w)\d", header):
        titles = re.findall(NAME, header)
        return dict(zip(titles, read_vector(rest, len(titles))))
    items = [_NAMED.fullmatch(item.strip("() ")) for item in _NEXT_NAMED.split(text)]
    ends_in_a_list = re.search(r"[)\]ᵀ]$|\n|[\d)][, ]+-?\d", text.rpartition("=")[2])
    if not all(items) or (len(items) == 1 and ends_in_a_list):
        return {}
    return {item[1].strip(): read_scalar(item[2]) for item in items if item}


def entry_number(label: str, size: int) -> int:
    number = re.search(r"\d+", label)
    if not number or not 1 <= int(number[0][:9]) <= size:
        words = tr_later('"{name}" is not one of its {size} entries.')
        raise InputError(tr(words, name=shortened(label), size=size))
    return int(number[0][:9]) - 1


def is_entry_label(label: str) -> bool:
    """Whether a label numbers an entry, as `d2` does, and so may not be a variable's name."""
    return bool(re.fullmatch(r"(?:d|u|r|row|xb)\(?\d+\)?", name_key(label)))


def vector_in(text: str, *sizes: int) -> Sequence[Written]:
    """A lone 0 stands for a vector of zeros."""
    if text.strip() == "0":
        return [read_written("0")] * sizes[0]
    return read_vector(text, *sizes)


def ratios_in(
    text: str, limiting: Sequence[str], minima: Iterable[Rational | None]
) -> Iterator[RatioList | Written | None]:
    """The list of ratios, the minimum, or both: `min(4/2, 6/1) = 2`.

    `limiting` are the basic variables that have a ratio, and `minima` what the least may be.
    """
    if _LONE_RATIO.fullmatch(text):
        yield read_written(text)
        return
    text = normalized(text).rstrip(".ᵀ")
    pieces = [piece.strip() for piece in text.split("=")]
    lists = [match for piece in pieces if (match := _LEAST_OF.fullmatch(piece))]
    bare = text[1:-1] if re.fullmatch(r"[{(\[][^(){}\[\]]*[})\]]", text) else text
    listed = (lists[-1][1] or lists[-1][2]) if lists else bare
    items = [text] if _is_decimal_minimum(text, minima) else _ratio_items(listed)
    if len(items) > 1 or list(limiting) == [re.split("[=:]", text)[0].strip()]:
        named = (re.match(rf"({NAME}(?: \d+)?) ?[=:]", item) for item in items)
        yield RatioList(list(map(_ratio, items)), [match[1] for match in named if match])
    elif not lists or lists[-1].string == pieces[-1]:
        yield _ratio(items[0] if items else text)
    if lists and lists[-1].string != pieces[-1]:
        yield _ratio(pieces[-1])


def _ratio_items(text: str) -> list[str]:
    if says_none(text) and "," not in text.partition("none")[2][:1]:
        return [text]
    is_spaced = re.fullmatch(r"(?:(?:-?[\d./]+|-+|inf|∞) +)+(?:-?[\d./]+|-+|inf|∞)", text)
    separators = (
        " +" if is_spaced else r"[;\t\n|&]|, " if re.search("; |, ", text) else r"[,;\t\n|&]"
    )
    return [item.strip(" ,") for item in re.split(separators, text) if item.strip(" ,")]


def _is_decimal_minimum(text: str, minima: Iterable[Rational | None]) -> bool:
    """Whether `1,5` or `1 1/2` is the one number that the minimum is, rather than two ratios."""
    if re.fullmatch(r"\d+,\d+|\d+ \d+/\d+", text):
        with suppress(InputError):
            return any(read_written(text).stands_for(r) for r in minima if r is not None)
    return False


def _ratio(item: str) -> Written | None:
    text = _WHOSE.sub("", re.split("[=:]", item)[-1].strip())
    if says_none(text) or _NO_RATIO.fullmatch(text):
        return None
    return read_scalar(_WHOSE.sub("", item.rpartition(":")[2].strip()))
