"""A booklet's layout: all that scanning needs to know about what was printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from grader.documents.booklet.answers import Piece
from grader.documents.booklet.boxes import Box, Page
from grader.documents.booklet.drawing import Drawn


@dataclass(frozen=True)
class Layout:
    """`answers` has each problem's pieces, in the order in which they go on a sheet.

    `drawings` has what is printed between the boxes of each page. Only printing needs it, so it is
    not stored, and a layout that was read from JSON has none.
    """

    pages: tuple[Page, ...]
    answers: Mapping[str, tuple[Piece, ...]]
    drawings: tuple[tuple[Drawn, ...], ...] = field(default=(), compare=False, repr=False)

    @cached_property
    def boxes(self) -> Mapping[str, Box]:
        return {box.id: box for page in self.pages for box in page.boxes}

    def page_of(self, box_id: str) -> int:
        """Pages count from 1."""
        return self._page_numbers[box_id]

    @property
    def is_for_version(self) -> bool:
        """Whether the candidate writes their own name and id."""
        return any(box.kind == "student" for box in self.pages[0].boxes)

    @cached_property
    def _page_numbers(self) -> Mapping[str, int]:
        return {box.id: number for number, page in enumerate(self.pages, 1) for box in page.boxes}
