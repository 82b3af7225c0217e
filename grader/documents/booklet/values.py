"""What is written in a booklet's boxes, and the lines of a sheet that come from it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from grader.documents.booklet.model import Layout

UNKNOWN = "?"

# In a cell, these would start a comment or another cell, and so hide part of what was written.
_SEPARATORS = re.compile("[#|;&]")


class Placed(NamedTuple):
    """A box, under the names that a finding gives to its row and its column."""

    row: str
    column: str
    box: str


class SheetLine(NamedTuple):
    """`boxes` are all that the line was made from, even the empty ones."""

    text: str
    boxes: tuple[str, ...] = ()
    cells: tuple[Placed, ...] = ()


BLANK = SheetLine("")


@dataclass(frozen=True, slots=True)
class Values:
    """A value may be any text, since a person can type it. A box that is not listed is empty."""

    layout: Layout
    texts: Mapping[str, str]

    def __getitem__(self, box: str) -> str:
        """The value on one line. A number alone, in a box with a printed stem, is a subscript."""
        text = _SEPARATORS.sub(UNKNOWN, " ".join(self.texts.get(box, "").split()))
        return self.layout.boxes[box].stem + text if text.isdecimal() else text

    def lines(self, box: str) -> list[str]:
        return [line.rstrip() for line in self.texts.get(box, "").strip().splitlines()]

    def given(self, boxes: Iterable[str]) -> list[str]:
        return [box for box in boxes if self.texts.get(box, "").strip()]
