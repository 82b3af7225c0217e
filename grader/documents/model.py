"""A whole document, in no particular format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from grader.language import current, tr
from grader.notation.blocks import Block

Paper: TypeAlias = Literal["a4", "letter"]
Engine: TypeAlias = Literal["typst", "latex"]
Level: TypeAlias = Literal["verdict", "hint", "full"]


@dataclass(frozen=True, slots=True)
class Document:
    """`course` stands above the title, and `student` in the header of every page.

    A document that `is_dense` has narrow margins and small type, and no title but its header.
    """

    title: str
    subtitle: str = ""
    blocks: Sequence[Block] = ()
    paper: Paper = "a4"
    course: str = ""
    student: str = ""
    due: str = ""
    language: str = field(default_factory=lambda: current().code)
    is_dense: bool = False

    @property
    def full_title(self) -> str:
        """The title that a PDF viewer or a browser shows."""
        return " – ".join(filter(None, [self.title, self.subtitle, self.student])) or tr("Untitled")
