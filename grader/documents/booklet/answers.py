"""Which boxes make up each piece of an answer. These records name boxes by their ids."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias


class Cell(NamedTuple):
    """A box, and the `text` that stands for it if it is empty. A printed cell has only text."""

    box: str = ""
    text: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Grid:
    """A tableau or a dictionary. A `label` goes before it on the sheet.

    Columns are named in row `name_row`, and rows in column `name_column`. `rows` are the indices of
    the constraints, and `columns` those of the variables. A `spare` column counts only if something
    is written in it. `enter` has a tick for each of the columns, and `leave` for each of the rows.
    In a dictionary, the constants follow the names of the rows.
    """

    shape: Literal["tableau", "condensed", "dictionary"]
    cells: tuple[tuple[Cell, ...], ...]
    name_row: int
    name_column: int
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    strike: str
    label: str = ""
    spare: tuple[int, ...] = ()
    enter: tuple[str, ...] = ()
    leave: tuple[str, ...] = ()
    phase_two: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Field:
    """What follows one label. Its `shape` says how its `rows` of boxes are written on a sheet.

    The boxes of `values` have these `names`. Each of `ticks` holds the word that it stands for; a
    `range` has one for each end that may be infinite.
    """

    shape: Literal[
        "number", "vector", "matrix", "values", "order", "points", "range", "choice", "members",
        "text", "lines",
    ]  # fmt: skip
    label: str
    rows: tuple[tuple[str, ...], ...] = ()
    names: tuple[str, ...] = ()
    ticks: tuple[Cell, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Iteration:
    shape: Literal["iteration"]
    fields: tuple[Field, ...]
    strike: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Pivot:
    """The names of the entering and the leaving variable, where the machine does the arithmetic."""

    shape: Literal["pivot"]
    enter: str
    leave: str
    strike: str
    phase_two: str = ""


Piece: TypeAlias = Grid | Field | Iteration | Pivot


def boxes_of(piece: Piece) -> list[str]:
    """All of a piece's boxes, except the tick that strikes it out."""
    if isinstance(piece, Iteration):
        return [box for field in piece.fields for box in boxes_of(field)]
    if isinstance(piece, Field):
        return [*(box for row in piece.rows for box in row), *(tick.box for tick in piece.ticks)]
    if isinstance(piece, Pivot):
        return [box for box in (piece.phase_two, piece.enter, piece.leave) if box]
    cells = (cell.box for row in piece.cells for cell in row)
    return [box for box in (piece.phase_two, *cells, *piece.enter, *piece.leave) if box]
