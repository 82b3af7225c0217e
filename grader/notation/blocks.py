"""The content of a document, free of any markup.

Exercise kinds and the marker describe what to show with these; `grader.documents` renders it.
A plain `str` is always text, whatever characters it holds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from grader.simplex.matrices import Rational, Vector
from grader.simplex.problem import Problem


class Math(NamedTuple):
    """Mathematics in the notation of an answer sheet: `x1 + 1/2 x2 <= 5`, `c_B B^-1 A_j`, `θ^*`.

    Renderers stack fractions, lower a name's digits, and treat anything unknown as text.
    """

    source: str


@dataclass(frozen=True, slots=True)
class Strong:
    text: str


Inline: TypeAlias = str | Math | Strong
Prose: TypeAlias = tuple[Inline, ...]


def prose(text: str) -> tuple[str | Math, ...]:
    """Splits a message at its dollar signs. Never pass it a user's text, which may hold some."""
    parts = enumerate(text.split("$"))
    return tuple(Math(part) if index % 2 else part for index, part in parts if part)


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    level: int = 2  # 1 is the heading of a problem
    aside: str = ""  # shown at the right margin, such as a problem's points


@dataclass(frozen=True, slots=True)
class Paragraph:
    content: Prose


def paragraph(text: str) -> Paragraph:
    return Paragraph(prose(text))


@dataclass(frozen=True, slots=True)
class Items:
    """A list. If it lists a problem's parts, `weights` say how they divide its points.

    `asides` are shown at the right margin, one for each item.
    """

    items: tuple[Prose, ...]
    lettered: bool = False
    weights: Vector = ()
    asides: tuple[str, ...] = ()

    def with_asides(self) -> Iterator[tuple[Prose, str]]:
        return zip(self.items, self.asides or [""] * len(self.items), strict=True)


def item_label(index: int) -> str:
    """(a) to (z), then (aa), (bb), …"""
    return f"({chr(ord('a') + index % 26) * (index // 26 + 1)})"


@dataclass(frozen=True, slots=True)
class Markdown:
    """An instructor's own prose, with LaTeX between dollar signs."""

    source: str


@dataclass(frozen=True, slots=True)
class Verbatim:
    text: str


class Cell(NamedTuple):
    content: Inline = ""
    mark: Literal["pivot", "wrong"] | None = None


@dataclass(frozen=True, slots=True)
class Table:
    """A grid of equally long rows. A rule at `k` is drawn before row or column `k`.

    `align` has one of l, c and r for each column. `equations` are set tight, like aligned
    mathematics; otherwise the first `header_rows` and `header_columns` label the cells.
    """

    rows: tuple[tuple[Cell, ...], ...]
    align: str
    row_rules: tuple[int, ...] = ()
    column_rules: tuple[int, ...] = ()
    header_rows: int = 0
    header_columns: int = 0
    equations: bool = False
    footer: Inline = ""  # a last line, across every column but the first


@dataclass(frozen=True, slots=True)
class Bracketed:
    """A matrix, whose cells hold `Math`."""

    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True, slots=True)
class Display:
    """Mathematics on a line of its own: `B^-1 =`, a matrix, and so on."""

    items: tuple[Math | Bracketed, ...]


@dataclass(frozen=True, slots=True)
class Plot:
    """The feasible region of a problem in two or three variables, with a path through it."""

    problem: Problem
    path: tuple[Vector, ...] = ()
    ray: Vector | None = None  # from the end of the path
    level_line: bool = True


@dataclass(frozen=True, slots=True)
class Graph:
    """The graph of a piecewise linear function, through `corners` from left to right.

    Each of `ends`, the left and then the right, is the slope with which the graph goes on for
    ever, or a word that says why it stops.
    """

    across: str
    up: str
    corners: tuple[Vector, ...]
    ends: tuple[Rational | str, Rational | str]


class Bar(NamedTuple):
    label: str
    value: float
    note: str = ""  # printed after the bar; without one, the value is


@dataclass(frozen=True, slots=True)
class Bars:
    """Labelled horizontal bars. One of length `full`, or else the longest, fills the chart."""

    bars: tuple[Bar, ...]
    full: float | None = None

    def scaled(self) -> list[Bar]:
        """The bars as they are drawn: each with its note, and a value from 0 to 1."""
        full = max([self.full or 0, *(bar.value for bar in self.bars)]) or 1
        return [
            Bar(label, max(float(value / full), 0), note or f"{float(value):g}")
            for label, value, note in self.bars
        ]


@dataclass(frozen=True, slots=True)
class Remark:
    """Words set apart by a rule in the margin: a mistake, or a note that costs nothing."""

    title: str
    content: Prose
    tone: Literal["wrong", "note"] = "note"


@dataclass(frozen=True, slots=True)
class Annotated:
    """Work with remarks on it: beside it where there is room, and otherwise beneath."""

    blocks: tuple["Block", ...]
    remarks: tuple[Remark, ...]


@dataclass(frozen=True, slots=True)
class Abreast:
    """Small tables and formulas, set side by side in as many lines as they need."""

    blocks: tuple[Table | Display, ...]


@dataclass(frozen=True, slots=True)
class Together:
    """Blocks that stay on one page, unless they are longer than a page."""

    blocks: tuple["Block", ...]


Block: TypeAlias = (
    Heading
    | Paragraph
    | Items
    | Markdown
    | Verbatim
    | Table
    | Display
    | Plot
    | Graph
    | Bars
    | Remark
    | Annotated
    | Abreast
    | Together
)
