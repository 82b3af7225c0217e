"""What the machine made of a page. Nothing here needs the `scan` extra."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

from grader.documents.booklet.boxes import PageCode, Rect

# The scale of a page once it is aligned: about 200 dots to the inch.
PIXELS_PER_MM = 8

Rejection: TypeAlias = Literal["foreign", "unreadable", "blank"]


class Reading(NamedTuple):
    """A box's value, read without the key, and the chance from 0 to 1 that it is exactly right.

    Ink that gives no value, such as a crossing-out or prose, has no `text` and no `confidence`.
    """

    text: str
    confidence: float

    @property
    def has_ink(self) -> bool:
        return bool(self.text) or not self.confidence


class ReadPage(NamedTuple):
    """`source` names the file and its page. `image` is the aligned page, as a JPEG.

    `readings` has every box, by its id. `stray` surrounds ink that is in no box.
    """

    source: str
    code: PageCode
    image: bytes
    readings: Mapping[str, Reading]
    stray: tuple[Rect, ...] = ()


class RejectedPage(NamedTuple):
    """`reason` is a whole sentence. `image` is a JPEG, or empty if the file could not be opened.

    `code` is the page's own, if that much could be read.
    """

    source: str
    kind: Rejection
    reason: str
    image: bytes = b""
    code: PageCode | None = None
