"""The pieces that a reader finds in a marked-up file, and how each is written in plain notation."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal, TypeAlias

from grader.reading.lines import Line, matrix_text
from grader.reading.patterns import regex
from grader.reading.syntax.characters import BAR
from grader.reading.syntax.numbers import is_proper

RELATION = regex("[=<>≤≥≦≧⩽⩾≠≈]")

_NUMBER = r"[-+−–]? ?(?:\d*[.,]?\d+(?: ?/ ?\d+)?|\(\d+\+\d+/\d+\)|\d*[¼-¾⅐-⅞])"
_BRACKETED = r"\([^()]*\)"
_FACTOR = rf"\d*[.,]?\d+|[^\W\d]{BAR}?(?:\d*|_\w+)|{_BRACKETED}"
_NUMERATOR = regex(rf"[-−]?(?:[\w.{BAR}]+|{_BRACKETED})")
_OPTIMISE = regex(r"(?i)(?<![a-z])(?:min|max)(?:imi[sz]e)?$")
_CELL_BEFORE = regex(rf"(?:^|\t|[|\[]|(?:[\d*)]|\b\w) ) *{_NUMBER}$")
_CELL_AFTER = regex(r" *(?:$|[\t|\]])| +[-+−–]?(?:[\d.(¼-¾⅐-⅞]|M\b)")
_JOINING = "-+−–*/·×=<>≤≥≦≧⩽⩾≠≈→⇒⇔←(,;:"
_WIDE = "\x1f"
_NEAR = 40


class Sign(Enum):
    BREAK = auto()  # ends the line, if anything is on it
    BLANK = auto()  # an empty line
    SOFT = auto()  # a space in a formula's source, which does not part 4 from ½
    THIN = auto()  # the same, but it may also group thousands
    EDGE = auto()  # the edge of a word in a formula: a space, unless punctuation is there
    GAP = auto()  # a space that the author asked for
    WIDE = auto()  # a gap that may part two equations
    MARK = auto()  # follows a number that is boxed, bold or coloured


class TypedText(str):
    """Text as its author typed it, so it may still hold LaTeX."""


class Quotient(str):
    """A stacked fraction, written with a slash."""


class Subscript(str):
    pass


class Superscript(str):
    pass


Cell = list["Piece"]
# A "tabular" or an "array" is a table unless it holds equations.
GridStyle = Literal["table", "tabular", "array", "equations", "matrix"]


@dataclass(frozen=True, slots=True)
class Grid:
    style: GridStyle
    rows: list[list[Cell]]


@dataclass(frozen=True, slots=True)
class Title:
    pieces: list["Piece"]


# An int says which line of the source the next pieces come from.
Piece: TypeAlias = str | int | Sign | Grid | Title | Line


def span(count: str | None) -> int:
    """How many columns or rows a cell covers, or how often it is repeated, up to 50."""
    return min(int(count), 50) if count and re.fullmatch("[0-9]{1,9}", count) else 1


def is_visible(piece: Piece) -> bool:
    if isinstance(piece, str):
        return bool(piece.strip())
    return not isinstance(piece, int | Sign)


def visible(pieces: Iterable[Piece]) -> list[Piece]:
    return [piece for piece in pieces if is_visible(piece)]


def fraction(above: list[Piece], below: list[Piece]) -> Quotient:
    top, bottom = (re.sub(r"^([-−]) ", r"\1", flat(part)) for part in (above, below))
    top = top if _NUMERATOR.fullmatch(top) else f"({top})"
    return Quotient(f"{top}/{bottom if re.fullmatch(_FACTOR, bottom) else f'({bottom})'}")


def subscript(pieces: list[Piece]) -> Subscript:
    return Subscript(flat(pieces))


def superscript(pieces: list[Piece]) -> Superscript:
    text = flat(pieces).replace(" ", "").replace("⊤", "T").replace("′", "'")
    if re.fullmatch(r"[*∗⋆★']*", text):
        return Superscript(re.sub("[∗⋆★]", "*", text))
    is_simple = re.fullmatch(rf"[-−]?\w+|[-+−]|{_BRACKETED}", text)
    return Superscript(f"^{text}" if is_simple else f"^({text})")


def root(degree: list[Piece], inside: list[Piece]) -> list[Piece]:
    return [f"({flat(inside)})^(1/{flat(degree)})" if flat(degree) else f"√({flat(inside)})"]


def barred(pieces: list[Piece]) -> list[Piece]:
    """The bar goes on the first letter. Over digits it makes a recurring decimal."""
    text = flat(pieces)
    if text.isdecimal():
        return ["".join(digit + BAR for digit in text)]
    if not text[:1].isalpha() or any(isinstance(piece, Grid) for piece in pieces):
        return pieces
    return [text[0] + BAR + text[1:]]


def marked(pieces: list[Piece]) -> list[Piece]:
    """Mark a number that is bold, boxed or coloured, which may be a pivot. Leave other text."""
    is_number = len(pieces) < _NEAR and re.fullmatch(_NUMBER, flat(pieces))
    return [*pieces, Sign.MARK] if is_number else pieces


def word(text: str) -> list[Piece]:
    return [Sign.EDGE, text, Sign.EDGE] if len(text) > 1 else [text]


def annotated(main: list[Piece], note: list[Piece]) -> list[Piece]:
    """Something with a note above or below it. Only the note of an arrow, min or max is kept."""
    text, remark = flat(main), flat(note)
    if _OPTIMISE.search(text):
        return [*main, Subscript(remark)]
    if remark and text in ("→", "⇒", "←", "⇔", "↔", "⟶", "⟹", "∼", "~"):
        return [*main, f" ({remark})", Sign.GAP]
    return main


def delimited(opening: str, inside: list[Piece], closing: str) -> list[Piece]:
    """Brackets round an array make it a matrix. A single brace beside one is dropped."""
    shown = visible(inside)
    if not any(isinstance(piece, Grid) and piece.style != "matrix" for piece in shown):
        is_doubled = len(shown) == 1 and isinstance(shown[0], Grid) and opening in ("(", "[")
        return inside if is_doubled else [opening, *inside, closing]
    if opening not in ("(", "[", "|", "‖") or not closing:
        return inside
    matrices = [Grid("matrix", p.rows) if isinstance(p, Grid) else p for p in inside]
    return matrices if len(shown) == 1 else [opening, *matrices, closing]


def side_by_side(parts: list[str], gap: str = " ") -> str:
    """Join the parts of a row, with a comma wherever one equation ends and another starts."""
    parts = [part for part in parts if part]
    last = max((k for k, part in enumerate(parts) if RELATION.search(part)), default=0)
    out: list[str] = []
    has_relation = False
    for k, part in enumerate(parts):
        is_complete = has_relation and parts[k - 1][-1] not in _JOINING + "[{"
        is_word = re.fullmatch(r"[^\W\d_]{2,}", part)
        if is_complete and k <= last and part[0] not in _JOINING + ")]}":
            out.append(gap if is_word else ", ")
            has_relation = False
        elif k:
            out.append(gap)
        out.append(part)
        has_relation = has_relation or bool(RELATION.search(part))
    return "".join(out)


def flat(pieces: list[Piece], *, marks: bool = False) -> str:
    """The pieces on one line, with single spaces."""
    if len(pieces) == 1 and type(pieces[0]) is str and "  " not in pieces[0]:
        return pieces[0].strip()
    return re.sub("  +", " ", joined(pieces, marks=marks).strip())


def joined(pieces: list[Piece], *, marks: bool = True) -> str:
    text = _Formula(pieces).text(marks)
    return side_by_side([p.strip() for p in text.split(_WIDE)], "  ") if _WIDE in text else text


_GAPS = (None, Sign.SOFT, Sign.THIN, Sign.EDGE, Sign.GAP, Sign.WIDE)  # from the narrowest


class _Formula:
    """Puts pieces side by side so that each keeps its meaning: x_1 and 2 never make x12."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.characters: list[str] = []
        self.last = ""
        self.gap: Sign | None = None
        self.marks: list[int] = []
        for piece in pieces:
            self.add(piece)

    def add(self, piece: Piece) -> None:
        if isinstance(piece, str) and piece:
            self._write(piece)
        elif piece is Sign.MARK:
            self.marks.append(len(self.characters) - self._trailing(" "))
        elif isinstance(piece, Sign):
            self.gap = max(self.gap, piece if piece in _GAPS else Sign.GAP, key=_GAPS.index)
            if piece is Sign.SOFT and self.gap is Sign.EDGE:
                self.gap = Sign.GAP
        elif isinstance(piece, Grid):
            rows = [[flat(cell, marks=True) for cell in cells] for cells in piece.rows]
            filled = (cell for cells in rows for cell in cells if cell)
            self.add(matrix_text(rows) if piece.style == "matrix" else " ".join(filled))
        elif isinstance(piece, Title):
            self.add(flat(piece.pieces))
        elif isinstance(piece, Line):
            self.add(piece.text)

    def text(self, marks: bool) -> str:
        text, parts, start = "".join(self.characters), [], 0
        # In a sum, a star would be read as a product. So only a cell is marked.
        for at in dict.fromkeys(self.marks) if marks else ():
            if _CELL_BEFORE.search(text[max(at - _NEAR, 0) : at]) and _CELL_AFTER.match(text, at):
                parts += [text[start:at], "*"]
                start = at
        return "".join(parts) + text[start:]

    def _trailing(self, characters: str) -> int:
        tail = self._tail()
        return len(tail) - len(tail.rstrip(characters))

    def _tail(self) -> str:
        return "".join(self.characters[-_NEAR:])

    def _take(self, count: int) -> str:
        start = len(self.characters) - count
        taken = "".join(self.characters[start:])
        del self.characters[start:]
        return taken

    def _write(self, piece: str) -> None:
        if not self.characters:
            text = f"_{piece}" if isinstance(piece, Subscript) else piece
        elif isinstance(piece, Subscript):
            text = self._subscript(piece)
        elif isinstance(piece, Superscript):
            is_power = isinstance(self.last, Quotient) and piece[0] == "^"
            if is_power and self._tail().endswith(self.last[-_NEAR:]):
                self.characters += f"({self._take(len(self.last))})"
            text = piece
        elif isinstance(piece, Quotient):
            text = self._quotient(piece)
        else:
            text = self._space(piece) + piece
        self.characters += text
        self.last, self.gap = piece, None

    def _space(self, following: str) -> str:
        before, after = self.characters[-1], following[0]
        if self.gap is Sign.WIDE:
            return _WIDE
        if before.isspace() or after.isspace():
            return ""
        if self.gap is Sign.THIN and re.match(r"\d{3}(?!\d)", following):
            return "" if before.isdigit() and type(self.last) is str else " "
        if self.gap is Sign.EDGE:
            return " " if after.isalnum() and before not in "([{" else ""
        if self.gap:
            return "" if before == "Δ" and after.isalpha() else " "
        if isinstance(self.last, Quotient):
            return "*" if after.isdigit() else " " * (after.isalpha() or after in "([")
        is_script = isinstance(self.last, Subscript | Superscript) and before not in "')"
        return " " * (is_script and after.isalnum())

    def _subscript(self, index: str) -> str:
        if _OPTIMISE.search(self._tail()) and (RELATION.search(index) or not index.isdigit()):
            return f" ({index}) " if RELATION.search(index) else " "
        is_raised = isinstance(self.last, Superscript) and len(self.last) < _NEAR
        raised = self._take(len(self.last) if is_raised else self._trailing("'"))
        base = self._tail()[-1:]
        if index.isdecimal() and (base.isalpha() or base == BAR):
            return index + raised
        index = index.replace(" ", "")
        is_simple = re.fullmatch(rf"[\w{BAR}]+|{_BRACKETED}", index)
        return (f"_{index}" if is_simple else f"_({index})") + raised

    def _quotient(self, quotient: str) -> str:
        tail, space = self._tail(), self._space(quotient)
        is_negative = quotient[0] in "-−"
        if re.search(r"(?:[/÷]|(?<![\w ])[ \d]*[\d)] ?:) *[-−]?$", tail):
            return f"{space}({quotient})"
        if self.gap in (Sign.EDGE, Sign.GAP, Sign.WIDE) or tail[-1].isspace():
            return space + quotient
        is_plain = type(self.last) not in (Quotient, Subscript, Superscript)
        if is_plain and is_proper(quotient) and (whole := re.search(r"(?<![\w./^])\d{1,9}$", tail)):
            return f"({self._take(len(whole[0]))}+{quotient})"
        if re.search(rf"(?:[\d)\]'{BAR}]|(?<![A-Za-z]{{2}})[A-Za-zα-ωΑ-Ω])$", tail):
            return f"*({quotient})" if is_negative else f"*{quotient}"
        if is_negative and tail[-1] in "+-−*":
            return f"{space}({quotient})"
        return (space or " " * (tail[-1].isascii() and tail[-1].isalpha())) + quotient
