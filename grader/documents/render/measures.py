"""How much room things take on paper, in ems, and which of them must stay together.

Widths are slight overestimates for Computer Modern. Typst sets a table three times faster when
it is told the sizes, and LaTeX needs them to set a long table in one run.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from typing import TypeGuard
from unicodedata import normalize

from grader.documents.render.characters import printable_lines
from grader.documents.render.formulas import Atom, Formula, Fraction, Node, formula
from grader.documents.render.text import prose_text, to_text
from grader.notation.blocks import (
    Abreast,
    Annotated,
    Bars,
    Block,
    Bracketed,
    Cell,
    Display,
    Heading,
    Inline,
    Items,
    Math,
    Paragraph,
    Strong,
    Table,
    Together,
    Verbatim,
)

LINE = 41.0  # 16 cm of 11-point type
LONGEST_UNBROKEN_LIST = 5
CELL_PADDING = 0.55
EQUATION_PADDING = 0.15

_CONTENT = attrgetter("content")
_GUTTER = 1.5
_SMALLEST_SCALE = 0.25
_TYPED_LINE = 80
_FEW_LINES = 24
_SCRIPT = 0.8
_LONGEST_UNBROKEN_TABLE = 28
_NARROWEST_TEXT = 8.0
_NARROWEST_REMARKS = 14.0
_MOST_WORDS_BESIDE = 700
_INTRODUCED = (Table, Display, Items, Bars, Annotated)
_GLYPHS = (
    dict.fromkeys("0123456789acegkosvxyz{}/∗", 0.52)
    | dict.fromkeys(" fijlrt.,:;!|()[]'′", 0.39)
    | dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZ+−±·×÷=<>≤≥≠#&", 0.79)
    | dict.fromkeys("bdhnpquI-ß¿«»„“”", 0.57)
    | {"w": 0.74, "m": 0.88}
)
_SPACING = {"operator": 0.45, "relation": 0.56, "punctuation": 0.1, "letter": 0.07}


def text_width(text: str) -> float:
    # An accent adds nothing to the width of its letter.
    letters = text if text.isascii() else (normalize("NFD", each)[0] for each in text)
    return sum(_GLYPHS.get(character, 1.05) for character in letters)


def formula_width(nodes: Formula) -> float:
    if len(nodes) == 1 and isinstance(nodes[0], Atom) and nodes[0].role == "relation":
        return text_width(nodes[0].text) + 0.2
    return sum(map(_node_width, nodes))


def _node_width(node: Node) -> float:
    if isinstance(node, Atom):
        wide_space = 0.3 if node.text == "  " else 0
        return text_width(node.text) + _SPACING.get(node.role, wide_space)
    if isinstance(node, Fraction):
        return _SCRIPT * max(formula_width(node.top), formula_width(node.bottom)) + 0.2
    scripts = max(formula_width(node.below), formula_width(node.above))
    return _node_width(node.base) + _SCRIPT * scripts + 0.06


@lru_cache(maxsize=8192)
def inline_width(content: Inline) -> float:
    if isinstance(content, Math):
        return formula_width(formula(content.source))
    return 1.15 * text_width(content.text) if isinstance(content, Strong) else text_width(content)


def has_fraction(row: Sequence[Cell]) -> bool:
    return any(map(_is_stacked, row))


@lru_cache(maxsize=8192)
def _is_stacked(cell: Cell) -> bool:
    return isinstance(cell.content, Math) and "/" in cell.content.source


def padding(table: Table, boundary: int) -> float:
    """The space on each side of the line that runs before column `boundary`."""
    if not table.equations or boundary in table.column_rules:
        return CELL_PADDING
    follows_words = boundary == 1 and any(
        isinstance(row[0].content, str) and row[0].content for row in table.rows
    )
    return CELL_PADDING if follows_words else EQUATION_PADDING


def _total(table: Table, widths: Sequence[float]) -> float:
    gaps = [padding(table, k) for k in range(len(widths) + 1)]
    return sum([width + left + right for width, left, right in zip(widths, gaps, gaps[1:])])


def _natural_widths(table: Table) -> list[float]:
    return [max(map(inline_width, map(_CONTENT, column))) for column in zip(*table.rows)]


def fit(table: Table, room: float = LINE) -> tuple[list[float], float, bool]:
    """The columns' widths without padding, the scale, and whether text may wrap and cross pages.

    Columns of words are narrowed before the type is shrunk.
    """
    natural = widths = _natural_widths(table)
    cap, total = room, _total(table, widths)
    columns = zip(*table.rows) if total > room else ()
    has_math = [any(isinstance(cell.content, Math) for cell in column) for column in columns]
    while total > room and cap >= _NARROWEST_TEXT:
        widths = [width if rigid else min(width, cap) for width, rigid in zip(natural, has_math)]
        cap, total = cap - 0.5, _total(table, widths)
    flows = widths != natural or len(table.rows) > _LONGEST_UNBROKEN_TABLE
    return widths, min(1, room / (total or 1)), flows


def width(block: Block) -> float:
    """The natural width of a block. A paragraph counts as 0, since it wraps to any width."""
    match block:
        case Table():
            return _total(block, _natural_widths(block))
        case Display(items):
            return sum(map(_item_width, items))
        case Abreast(blocks):
            return max([LINE - _NARROWEST_REMARKS - 2, *map(width, blocks)])
        case Paragraph():
            return 0
    return LINE


def _item_width(item: Math | Bracketed) -> float:
    if isinstance(item, Math):
        return inline_width(item) + 0.6
    columns = zip(*item.rows)
    return 1.2 + sum(0.9 + max(inline_width(cell.content) for cell in each) for each in columns)


def in_lines(blocks: Iterable[Block], room: float) -> list[list[Block]]:
    lines: list[list[Block]] = []
    for block in blocks:
        if lines and sum(width(each) + _GUTTER for each in lines[-1]) + width(block) <= room:
            lines[-1].append(block)
        else:
            lines.append([block])
    return lines


def room_for_work(annotated: Annotated) -> float | None:
    """The width to give the work so that its remarks stand beside it; None if they cannot."""
    words = sum(len(prose_text(remark.content)) + 40 for remark in annotated.remarks)
    lines = sum(len(block.rows) if isinstance(block, Table) else 3 for block in annotated.blocks)
    widest = max([_NARROWEST_REMARKS, *map(width, annotated.blocks)])
    is_tall = words > _MOST_WORDS_BESIDE or lines > _LONGEST_UNBROKEN_TABLE
    return None if is_tall or widest > LINE - _NARROWEST_REMARKS else widest


def with_ties(blocks: Sequence[Block]) -> Iterator[tuple[Block, bool]]:
    """Each block, and whether it must share a page with the next."""
    joined = with_footers(map(_legible, blocks))
    for before, block, after in zip([None, *joined], joined, [*joined[1:], None]):
        if isinstance(block, Paragraph) and isinstance(after, _INTRODUCED):
            ends_in_colon = prose_text(block.content).rstrip().endswith(":")
            yield block, ends_in_colon or isinstance(before, Heading)
        else:
            is_asked_about = _is_equations(block) and isinstance(after, Items)
            yield block, isinstance(block, Heading) or _is_last_line(after) or is_asked_about


def _legible(block: Block) -> Block:
    """A block that would have to shrink too far to be read is printed as lines of text."""
    if isinstance(block, Table):
        _, scale, _ = fit(block)
        is_tiny = scale < _SMALLEST_SCALE
    else:
        is_tiny = isinstance(block, Display | Abreast) and width(block) > LINE / _SMALLEST_SCALE
    return Verbatim(to_text([block])) if is_tiny else block


def typed_lines(text: str) -> list[str]:
    """The lines of `text`, cut to the width of the page."""
    return [
        line[start : start + _TYPED_LINE]
        for line in printable_lines(text)
        for start in range(0, len(line) or 1, _TYPED_LINE)
    ]


def is_short(blocks: Sequence[Block]) -> bool:
    """Whether the blocks surely fit on a page, even in an instructor's larger type."""
    texts = [to_text([block]).strip() for block in blocks]
    lines = sum(1 + len(line) // _TYPED_LINE for text in texts for line in text.splitlines())
    # A picture has no text, and an instructor's formula may be of any height.
    return lines <= _FEW_LINES and all(text and "\\" not in text for text in texts)


def ungrouped(blocks: Iterable[Block]) -> Iterator[Block]:
    """For a format that has no pages."""
    for block in blocks:
        yield from ungrouped(block.blocks) if isinstance(block, Together) else [block]


def with_footers(blocks: Iterable[Block]) -> list[Block]:
    """`blocks`, with each LP's sign restrictions set beneath its constraints if they fit there."""
    joined: list[Block] = []
    for block in blocks:
        above = joined[-1] if joined else None
        if _is_last_line(block) and _is_equations(above) and not above.footer:
            line, widths = block.rows[0][0].content, _natural_widths(above)
            if inline_width(line) < sum(widths[1:]) + 2 * EQUATION_PADDING * (len(widths) - 2):
                joined[-1] = replace(above, footer=line)
                continue
        joined.append(block)
    return joined


def _is_last_line(block: Block | None) -> TypeGuard[Table]:
    return _is_equations(block) and block.align == "c" and len(block.rows) == 1


def _is_equations(block: Block | None) -> TypeGuard[Table]:
    return isinstance(block, Table) and block.equations
