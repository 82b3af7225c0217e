"""Cards in small type: how much room each takes, in ems, and how they fill rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import ceil

from grader.documents.exam.printout import CARD_GAP, SMALL_LINE, Card, CardRow, Piece
from grader.documents.render.measures import fit, has_fraction, inline_width, width, with_footers
from grader.documents.render.text import to_text
from grader.notation.blocks import Block, Bracketed, Display, Paragraph, Prose, Table

_SMALLEST_SCALE = 0.88
_TEXT_LINE = 1.4
_HEADING = 2.4
_BETWEEN_ROWS = 0.5
_WORDS_BESIDE_A_TABLE = 22.0
_CHARACTERS_IN_A_LINE = 110


def card(above: Sequence[Prose], blocks: Sequence[Block] = (), below: Sequence[Prose] = ()) -> Card:
    words = max(_prose_width(line) for line in (*above, *below))
    words = min(words, _WORDS_BESIDE_A_TABLE) if blocks else words
    needed = min(SMALL_LINE, max([words, *map(width, blocks)]))
    return Card(tuple(above), tuple(blocks), tuple(below), needed)


def _prose_width(line: Prose) -> float:
    return sum(map(inline_width, line)) + 0.3


def in_rows(cards: Iterable[Card]) -> Iterator[Piece]:
    """A card that may be longer than a page is set as ordinary blocks, which can be split."""
    row: list[Card] = []
    for each in cards:
        if row and (_may_be_long(each) or not _fit_together([*row, each])):
            yield _shrunk(row)
            row = []
        if _may_be_long(each):
            yield from (*map(Paragraph, each.above), *each.blocks, *map(Paragraph, each.below))
        else:
            row.append(each)
    if row:
        yield _shrunk(row)


def _scale(row: Sequence[Card]) -> float:
    return min(1, (SMALL_LINE - CARD_GAP * (len(row) - 1)) / sum(each.width for each in row))


def _fit_together(row: Sequence[Card]) -> bool:
    """Tables may shrink a little, but words cannot."""
    return _scale(row) >= (_SMALLEST_SCALE if all(each.blocks for each in row) else 1)


def _shrunk(row: Sequence[Card]) -> CardRow:
    return CardRow(tuple(replace(each, width=each.width * _scale(row)) for each in row))


def _may_be_long(card: Card) -> bool:
    return any(
        fit(b)[2] if isinstance(b, Table) else not isinstance(b, Display) for b in card.blocks
    )


def height(piece: Piece) -> float:
    """A slight overestimate."""
    match piece:
        case CardRow(cards):
            return max(map(_card_height, cards)) + _BETWEEN_ROWS
        case Table(rows=rows, footer=footer):
            return (
                sum(1.9 if has_fraction(row) else 1.55 for row in rows) + 0.6 + 1.6 * bool(footer)
            )
        case Display(items):
            return 1.7 * max(len(i.rows) if isinstance(i, Bracketed) else 1 for i in items) + 0.6
    if not isinstance(piece, Block):
        return _HEADING
    lines = to_text([piece]).splitlines()
    return _TEXT_LINE * sum(1 + len(line) // _CHARACTERS_IN_A_LINE for line in lines)


def _card_height(card: Card) -> float:
    lines = sum(
        max(1, ceil(_prose_width(line) / card.width - 0.1)) for line in (*card.above, *card.below)
    )
    blocks = (height(b) * min(1, card.width / width(b)) for b in with_footers(card.blocks))
    return _TEXT_LINE * lines + sum(blocks)
