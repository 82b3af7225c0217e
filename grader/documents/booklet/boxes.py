"""The places on a booklet's page. Lengths are millimetres, from the page's top left corner."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

BoxKind: TypeAlias = Literal["number", "name", "tick", "writing", "student"]

TICKED = "x"

_CODE = re.compile(r"SG1:([0-9A-F]{8}):([0-9A-F]{12}):([0-9]{1,5}):([0-9]{1,4})")


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True, slots=True)
class Box:
    """One place to write in. Its value is text, which is empty if nothing was written.

    A `number` holds an integer, a fraction, a decimal or a term in M. Its `sign` is the faint place
    for a minus, and its `bar` the faint fraction bar. A `name` holds one of `names`, and may have
    their common `stem` printed in it. A `tick` has the value `TICKED`. The machine does not read
    `writing`, which is ruled space, or `student`, which is for a name and an id.

    `id` is unique in the booklet. `group` is shared by the boxes of one table, iteration or field,
    and `place` tells a person which box this is: "tableau 2, row 1, column x3".
    """

    id: str
    kind: BoxKind
    rect: Rect
    problem: str = ""
    group: str = ""
    place: str = ""
    names: tuple[str, ...] = ()
    stem: str = ""
    sign: Rect | None = None
    bar: Rect | None = None


@dataclass(frozen=True, slots=True)
class Page:
    """`corners` are four black squares, and `codes` the places of the page's QR code.

    `printed` covers all else that is printed outside the boxes, so that other ink is a student's.
    """

    width: float
    height: float
    corners: tuple[Rect, ...]
    codes: tuple[Rect, ...]
    boxes: tuple[Box, ...]
    printed: tuple[Rect, ...] = ()


class PageCode(NamedTuple):
    """What a page's QR code says. `build` and `booklet` are digests, so they name nobody.

    `copy` numbers the printed copies of one version, and is 0 otherwise. Pages count from 1.
    """

    build: str
    booklet: str
    copy: int
    page: int

    def __str__(self) -> str:
        return f"SG1:{self.build}:{self.booklet}:{self.copy}:{self.page}"


def read_page_code(text: str) -> PageCode | None:
    match = _CODE.fullmatch(text)
    return PageCode(match[1], match[2], int(match[3]), int(match[4])) if match else None
