"""Vectors and matrices in symbols alone, with no sentence around them."""

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from grader.errors import InputError
from grader.language import tr, tr_later, tr_plural
from grader.notation.numbers import Written, shortened
from grader.reading.fields.tokens import ORIGIN
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.numbers import DATE, mixed_numbers, read_written
from grader.simplex.bigm import BigM
from grader.simplex.matrices import ZERO, identity

Numbers: TypeAlias = tuple[Written, ...]

GROUP = regex(r"[(\[]((?:[^()\[\]]|\([^()\[\],;]*\))*)[)\]]")
IDENTITY = regex(r"I_?\d*")

_FACTOR = regex(r"(-|-? ?(?:\d+(?: ?/ ?\d+)?|\(-?\d+ ?/ ?\d+\))) *\*? *(?=[(\[])")
_HARD = r"[;\t|\n]"
_USE_SEMICOLONS = tr_later("Put a semicolon between the numbers.")
_PAIRS = dict(zip("([{<", ")]}>"))


def vector_of(text: str, sizes: Sequence[int]) -> Numbers:
    """A row or a column of numbers. The first of `sizes` that fits decides what a comma means."""
    if text == ORIGIN:
        return (Written(ZERO),) * sizes[0]
    factor, body, _ = _bracketed(text)
    if len(groups := _groups(body)) > 1:
        body = ";".join(groups)
    return _scaled(cells(unwrapped(body), sizes), factor)


def matrix_of(text: str, height: int, width: int) -> tuple[Numbers, ...]:
    """Rows on lines, between semicolons or in brackets; perhaps after a factor, as in `1/5 [`."""
    factor, body, is_transposed = _bracketed(text)
    if height == width and IDENTITY.fullmatch(body):
        return tuple(tuple(map(Written, row)) for row in identity(height))
    height, width = (width, height) if is_transposed else (height, width)
    lines = [line for line in body.splitlines() if re.search(r"(?<![\w'])\d", line)]
    cuts = (lines, _groups(body), body.split(";"), body.split("|"))
    if texts := next((cut for cut in cuts if len(cut) == height), None):
        rows = [cells(unwrapped(re.sub(rf"^[| ]*{NAME}[ :|\t]", "", t)), [width]) for t in texts]
    elif len(lines) > 1 and width > 1:
        raise InputError(
            tr_plural(
                "it has {count} row, but the matrix has {height}.",
                "it has {count} rows, but the matrix has {height}.",
                len(lines),
                height=height,
            )
        )
    else:
        flat = cells(body, [height * width])
        rows = [flat[start : start + width] for start in range(0, len(flat), width)]
    rows = [_scaled(row, factor) for row in rows]
    return tuple(zip(*rows)) if is_transposed else tuple(rows)


def _bracketed(text: str) -> tuple[Written | None, str, bool]:
    """The factor before the outer brackets, what they hold, and whether that is transposed."""
    text = text.strip().rstrip(".")
    is_transposed, text = text.endswith("ᵀ"), text.rstrip("ᵀ")
    if (match := _FACTOR.match(text)) and _is_wrapped(text[match.end() :]):
        factor = read_written("-1" if match[1] == "-" else match[1])
        return factor, unwrapped(text[match.end() :]), is_transposed
    return None, unwrapped(text), is_transposed


def _is_wrapped(text: str) -> bool:
    if len(text) < 2 or _PAIRS.get(text[0]) != text[-1]:
        return False
    depth = 0
    for character in text[:-1]:
        depth += (character == text[0]) - (character == text[-1])
        if not depth:
            return False
    return True


def unwrapped(text: str) -> str:
    text = text.strip(" \t\n,")
    for _ in range(3):
        text = text[1:-1].strip() if _is_wrapped(text) else text
    return text


def _groups(body: str) -> list[str]:
    """The rows of a nested list, if it is nothing else."""
    body = body.replace("{", "[").replace("}", "]")
    return [] if GROUP.sub("", body).strip(" \t\n,;") else GROUP.findall(body)


def _scaled(numbers: Numbers, factor: Written | None) -> Numbers:
    if factor is None or isinstance(factor.value, BigM):
        return numbers
    return tuple(Written(number.value * factor.value) for number in numbers)


def cells(text: str, sizes: Sequence[int]) -> Numbers:
    """The one way to cut `text` into so many numbers."""
    cuts, fault = list(_cuts(text)), None
    for size in sizes:
        readings: dict[Numbers, None] = {}
        for cut in (cut for cut in cuts if len(cut) == size):
            try:
                readings[tuple(map(read_written, cut))] = None
            except InputError as error:
                fault = fault or error
        if len(readings) > 1:
            message = tr('"{text}" can be read in two ways.', text=shortened(text))
            raise InputError(f"{message} {tr(_USE_SEMICOLONS)}")
        if readings:
            return next(iter(readings))
    found = [read_written(cell) for cell in ([] if fault else cuts[0])]
    has = tr_plural(
        '"{text}" has {count} number.',
        '"{text}" has {count} numbers.',
        len(found),
        text=shortened(text),
    )
    needs = tr_plural("{count} is needed.", "{count} are needed.", sizes[0])
    raise fault or InputError(f"{has} {needs} {tr(_USE_SEMICOLONS)}")


def _cuts(text: str) -> Iterator[list[str]]:
    """The ways to cut a list of numbers, the finest first."""

    def split(text: str, separators: str) -> list[str]:
        return [cell.strip(" ,") for cell in re.split(separators, text) if cell.strip(" ,")]

    if dates := [cell for cell in split(text, f"{_HARD}|,") if DATE.fullmatch(cell)]:
        yield dates
        return
    glued = re.sub(r" ?/ ?", "/", re.sub(r"(?<![^\s,;|&])([-+]) +", r"\1", text))
    spaced = [split(glued, f"{_HARD}|{soft}") for soft in ("[ ,]", " ")]
    has_commas = bool(re.search(", ", text) and not re.search(r"\d,[-\d]", text))
    # In "1, 2 1/2" the commas separate the numbers, so the space does not.
    if not (has_commas and mixed_numbers(spaced[0])):
        yield from spaced
    for cut in spaced:
        if places := mixed_numbers(cut):
            joined = [f"{c} {cut[i + 1]}" if i in places else c for i, c in enumerate(cut)]
            if not re.search(f"{_HARD}|,|  ", text):
                yield [cell for i, cell in enumerate(joined) if i - 1 not in places]
    for soft in (",", ", | ,", "  ", "$^"):
        cut = split(text, f"{_HARD}|{soft}")
        if not any(re.search(r"\d +[-+][\d.]", cell) for cell in cut):
            yield cut
