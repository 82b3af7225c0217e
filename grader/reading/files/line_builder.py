"""Pieces laid out in lines.

Comments and LaTeX that the author typed are converted first. A grid then becomes a table, a list
of equations, or a matrix.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, pairwise
from typing import TYPE_CHECKING

from grader.reading.files import markup
from grader.reading.files.markup import RELATION, Cell, Grid, Piece, Sign, Title, TypedText, visible
from grader.reading.files.plain import COMMENT, check_length, has_latex, plain_line
from grader.reading.lines import Line, row
from grader.reading.patterns import regex

if TYPE_CHECKING:
    from grader.reading.files.latex.converter import Converter

# Stands in LaTeX's source for a piece that is already converted.
_INSERT = "\0"
_PROMPT = regex(r"(?m)^[ \t]*+(?:#(?![\d#]*\d)|//).*")
_NUMBER = regex(r"[-+−]? ?\d[\d.,/]*\*?")
_SPREAD = regex(rf"^{RELATION.pattern}|{RELATION.pattern}$")


def typed_pieces(text: str, first: int = 1) -> list[Piece]:
    """`first` is the number of the first line."""
    pieces: list[Piece] = []
    for number, line in enumerate(text.split("\n"), start=first):
        if line.strip():
            pieces += [Sign.BREAK, number, TypedText(line)]
        elif pieces[-1:] != [Sign.BLANK]:
            pieces += [Sign.BREAK, number, Sign.BLANK]
    return pieces[1:]


def typed_lines(pieces: list[Piece]) -> list[Line]:
    return _laid_out(TextConverter().converted(pieces, has_comments=True))


def latex_lines(text: str) -> list[Line]:
    """A LaTeX file, with or without a preamble. `%` starts a comment."""
    from grader.reading.files.latex.converter import Converter

    check_length(len(text))
    text = re.sub(r"\r\n?", "\n", text).replace("\0", "\ufffd")
    # The prompts of a blank answer sheet may have been left in.
    prompts = [plain_line(0, line) for line in _PROMPT.findall(text)]
    return _laid_out(Converter(is_tex=True).pieces(_PROMPT.sub("\0", text), prompts))


class TextConverter:
    @cached_property
    def latex(self) -> "Converter":
        """One for the whole document, so that a macro holds in every later cell."""
        from grader.reading.files.latex.converter import Converter

        return Converter(is_tex=False, finish=self._inside)

    def converted(self, pieces: list[Piece], has_comments: bool = False) -> list[Piece]:
        source, inserts = _source(pieces)
        if has_comments:
            source, inserts = _without_comments(source, inserts)
        if has_latex(source):
            return self.latex.pieces(source, inserts)
        as_typed: list[Piece] = []
        waiting = iter(inserts)
        for line in source.split("\n"):
            first, *rest = line.split(_INSERT)
            as_typed += [Sign.BREAK, first]
            for text in rest:
                as_typed += [self._inside(next(waiting)), text]
        return as_typed[1:]

    def _inside(self, piece: Piece) -> Piece:
        if isinstance(piece, Grid):
            return Grid(piece.style, [[self.converted(c) for c in cells] for cells in piece.rows])
        return Title(self.converted(piece.pieces)) if isinstance(piece, Title) else piece


def _without_comments(source: str, inserts: list[Piece]) -> tuple[str, list[Piece]]:
    lines: list[str] = []
    kept: list[Piece] = []
    waiting = iter(inserts)
    for line in source.split("\n"):
        own = [next(waiting) for _ in range(line.count(_INSERT))]
        text = line.replace(_INSERT, "")
        if COMMENT.match(text) and all(isinstance(piece, int | Sign) for piece in own):
            comment = plain_line(0, text)
            is_title = comment.kind == "heading"
            own = [*own, Title([TypedText(comment.text)]) if is_title else comment]
            line = _INSERT * len(own)
        lines.append(line)
        kept += own
    return "\n".join(lines), kept


def _source(pieces: list[Piece]) -> tuple[str, list[Piece]]:
    parts: list[str] = []
    inserts: list[Piece] = []
    for piece in pieces:
        if isinstance(piece, TypedText):
            parts.append(piece.replace(_INSERT, "\ufffd"))
        elif piece is Sign.BREAK:
            parts.append("\n")
        else:
            parts.append(f"\n{_INSERT}\n" if piece is Sign.BLANK else _INSERT)
            inserts.append(piece)
    return "".join(parts), inserts


def _laid_out(pieces: Iterable[Piece]) -> list[Line]:
    builder = _LineBuilder()
    builder.extend(pieces)
    builder.end_line()
    return builder.lines


class _LineBuilder:
    def __init__(self) -> None:
        self.lines: list[Line] = []
        self.pending: list[Piece] = []
        self.number = 1
        self.start = 0  # the source line of the first visible piece that is pending
        self.last: Piece = ""
        self.system_end = -1

    def extend(self, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            if isinstance(piece, int):
                self.number = piece
            elif piece is Sign.BREAK:
                self.end_line()
            elif piece is Sign.BLANK:
                self._blank()
            elif isinstance(piece, Line):
                self.end_line()
                self.lines.append(piece._replace(number=piece.number or self.number))
            elif isinstance(piece, Title):
                self.end_line()
                if text := markup.flat(piece.pieces):
                    self.lines.append(Line(self.number, text, "heading"))
                self.extend(_pictures(piece.pieces))
            elif isinstance(piece, Grid):
                self._grid(piece)
            else:
                self._inline(piece)

    def end_line(self) -> None:
        if self.start:
            self.lines.append(Line(self.start, markup.joined(self.pending).rstrip(" ")))
        self.pending, self.start, self.last = [], 0, ""

    def _inline(self, piece: Piece) -> None:
        self.pending.append(piece)
        if markup.is_visible(piece):
            self.start, self.last = self.start or self.number, piece

    def _blank(self) -> None:
        self.end_line()
        if self.lines and (self.lines[-1].text or self.lines[-1].kind != "text"):
            self.lines.append(Line(self.number, ""))

    def _grid(self, grid: Grid) -> None:
        rows = [each for cells in grid.rows for each in _opened(cells) if any(map(visible, each))]
        rows = _without_bars(rows)
        inside = [piece for cells in rows[:2] for cell in cells[:2] for piece in visible(cell)]
        matrix = Grid("matrix", rows)
        if grid.style != "matrix":
            texts = list(map(_texts, rows))
            if grid.style == "equations" or _are_equations(grid, texts):
                self._equations(rows, texts)
                return
            if grid.style != "array" or not self._awaits_value():
                self._table(rows, texts)
                return
        if grid.style == "matrix" and len(inside) == 1 and _is_large(inside[0]):
            self.extend(rows[0][0])  # The brackets only go round an array.
        else:
            self._inline(matrix)
        self.extend(_pictures([matrix]))

    def _awaits_value(self) -> bool:
        """Whether the line so far is `name =`. A lone `=` stands between two tables."""
        last = self.last.strip() if isinstance(self.last, str) else ""
        return last.endswith("=") and (last != "=" or len(visible(self.pending[-20:])) > 1)

    def _equations(self, rows: list[list[Cell]], texts: list[list[str]]) -> None:
        if len(rows) > 1:
            if len(self.lines) == self.system_end:
                self._blank()
            self.end_line()
        for cells, parts in zip(rows, texts):
            if any(map(_is_block, chain(*cells))):
                self.extend(piece for cell in cells for piece in (*cell, Sign.GAP))
            else:
                self._move_to(cells)
                self.extend([Sign.SOFT, markup.side_by_side(parts)])
            if len(rows) > 1:
                self.end_line()
        if len(rows) > 1:
            self.system_end = len(self.lines)

    def _table(self, rows: list[list[Cell]], texts: list[list[str]]) -> None:
        self._blank()
        is_one_column = all(len(cells) == 1 for cells in rows)
        for cells, parts in zip(rows, texts):
            self._move_to(cells)
            if is_one_column or any(map(_is_large, chain(*cells))):
                # The table only arranges other things on the page.
                self.extend(piece for cell in cells for piece in (*cell, Sign.BREAK))
            else:
                self.lines.append(row(self.number, parts))
                self.extend(_pictures(chain(*cells)))
        self._blank()

    def _move_to(self, cells: list[Cell]) -> None:
        for piece in chain(*cells):
            if isinstance(piece, int):
                self.number = piece
            elif markup.is_visible(piece):
                return


def _texts(cells: list[Cell]) -> list[str]:
    # A row that is bold from end to end marks no pivot.
    marks = sum(Sign.MARK in cell for cell in cells) < 3
    return [markup.flat(cell, marks=marks) for cell in cells]


def _are_equations(grid: Grid, rows: list[list[str]]) -> bool:
    """Whether a grid lines up equations. Two numbers in neighbouring cells make it a table."""
    if grid.style == "table":
        return False
    relation = RELATION if grid.style == "array" else _SPREAD
    related = sum(any(map(relation.search, cells)) for cells in rows)
    return 2 * related >= len(rows) and not any(
        _NUMBER.fullmatch(left) and _NUMBER.fullmatch(right)
        for cells in rows
        for left, right in pairwise(filter(None, cells))
    )


def _is_block(piece: Piece) -> bool:
    return piece.style != "matrix" if isinstance(piece, Grid) else isinstance(piece, Line | Title)


def _width(grid: Grid) -> int:
    return max(map(len, grid.rows), default=0)


def _is_large(piece: Piece) -> bool:
    if not isinstance(piece, Grid) or piece.style == "matrix" or len(piece.rows) < 2:
        return False
    return _width(piece) > 1 or piece.style == "equations"


def _opened(cells: list[Cell]) -> list[list[Cell]]:
    """Arrays that stand side by side, such as labels beside numbers, joined row by row."""
    shown = visible(chain(*cells))
    blocks = [piece for piece in shown if isinstance(piece, Grid) and piece.style == "array"]
    are_beside = len(blocks) == len(shown) > 1 and len({len(b.rows) for b in blocks}) == 1
    if not (are_beside and min(map(_width, blocks)) <= 1 and any(map(_is_large, blocks))):
        return [cells]
    return [list(chain(*parts)) for parts in zip(*(b.rows for b in blocks))]


def _without_bars(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A column that has a bar in every row is a rule, as in an augmented matrix."""
    columns = enumerate(zip(*rows))
    bars = {k for k, cells in columns if all(visible(cell) in (["|"], ["⋮"]) for cell in cells)}
    return [[cell for k, cell in enumerate(cells) if k not in bars] for cells in rows]


def _pictures(pieces: Iterable[Piece]) -> Iterator[Line]:
    for piece in pieces:
        if isinstance(piece, Line) and piece.kind == "picture":
            yield piece
        elif isinstance(piece, Grid):
            yield from _pictures(chain(*chain(*piece.rows)))
