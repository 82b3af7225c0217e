"""Finding the marks of a pen on a page, and the box that each belongs to. Lengths are pixels."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.documents.booklet.boxes import Box, Rect
from grader.paper.handwriting.model_input import Ink
from grader.paper.handwriting.printed_lines import Darkness
from grader.paper.readings import PIXELS_PER_MM as MM

Mask: TypeAlias = NDArray[np.bool_]

# The most confidence that a reading has when something about its ink is unexplained.
UNSURE = 0.3

_MARGIN = 4 * MM
# The darkness of the faintest stroke that is read, and of the faintest that raises a doubt.
_LEGIBLE, _VISIBLE = 0.13, 0.075


class Mark(NamedTuple):
    """Ink that hangs together, and its bounds."""

    mask: Mask
    left: int
    top: int
    right: int
    bottom: int
    area: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def is_speck(self) -> bool:
        """Dust, or a decimal point."""
        return max(self.width, self.height) < 0.9 * MM


class Writing(NamedTuple):
    """What is in and round a box. `origin` is the place of these pixels on the page.

    `clarity` is 1 if all the ink is plain to see and plainly this box's, and otherwise less.
    """

    ink: Ink
    marks: list[Mark]
    origin: tuple[int, int]
    clarity: float

    def of(self, marks: Sequence[Mark]) -> Ink:
        """The ink of these marks alone, with the soft edges of its strokes."""
        near = cv2.dilate(union(marks).astype(np.uint8), np.ones((3, 3), np.uint8))
        return np.asarray(self.ink * near, np.float32)

    def slices(self, rect: Rect, grown: int = 0) -> tuple[slice, slice]:
        return slices(rect, grown, self.origin)


def slices(rect: Rect, grown: int = 0, origin: tuple[int, int] = (0, 0)) -> tuple[slice, slice]:
    """The rows and columns of a rectangle that is given in millimetres."""
    x, y = round(rect.x * MM) - origin[0], round(rect.y * MM) - origin[1]
    return (
        slice(max(0, y - grown), max(0, y + round(rect.height * MM) + grown)),
        slice(max(0, x - grown), max(0, x + round(rect.width * MM) + grown)),
    )


def union(marks: Sequence[Mark]) -> Mask:
    return np.asarray(np.logical_or.reduce([mark.mask for mark in marks]))


def marks_in(mask: Mask) -> list[Mark]:
    count, labels, stats, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8))
    return [
        Mark(labels == label, x, y, x + width, y + height, area)
        for label, (x, y, width, height, area) in zip(range(1, count), stats[1:].tolist())
        if area >= 4
    ]


def writing_in(left: Darkness, box: Box) -> Writing:
    rows, columns = slices(box.rect, _MARGIN)
    origin, dark = (columns.start, rows.start), left.ink[rows, columns]
    inside = np.zeros(dark.shape, np.bool_)
    inside[slices(box.rect, 0, origin)] = True
    off_outline = ~left.on_outline[rows, columns]
    smooth = np.asarray(cv2.GaussianBlur(dark, (0, 0), 0.7), np.float32)
    full = _stroke_darkness(smooth[inside & off_outline])
    is_ink = smooth > max(_LEGIBLE, 0.42 * full)
    middle = slices(box.rect, -2 * MM, origin)
    own, clarity = [], 1.0
    for mark in marks_in(is_ink):
        if np.count_nonzero(mark.mask & off_outline) < 4:
            continue
        within = int(np.count_nonzero(mark.mask & inside))
        if within >= (0.3 if box.kind == "tick" else 0.5) * mark.area:
            own.append(mark)
            spills = mark.area - within > max(0.25 * mark.area, MM**2 / 2)
            # A stroke that comes only a little way in from the border may be a neighbour's.
            intrudes = not (
                mark.is_speck or mark.mask[middle].any() or off_outline[mark.mask].all()
            )
            if _is_hairline(mark, dark) or (box.kind != "tick" and (spills or intrudes)):
                clarity = UNSURE
        elif within > max(0.15 * mark.area, MM**2 / 3) or within > 1.5 * MM**2:
            clarity = UNSURE
    is_pale = full < 1.5 * _LEGIBLE and not all(mark.is_speck for mark in own)
    if is_pale or _has_faint_marks(smooth, is_ink, inside & off_outline):
        clarity = UNSURE
    ink = np.clip((dark / max(full, _LEGIBLE) - 0.15) / 0.85, 0, 1).astype(np.float32)
    return Writing(ink, own, origin, clarity)


def _is_hairline(mark: Mark, dark: Ink) -> bool:
    """Whether it is too thin for a pen, as the remains of a streak or of a guide are."""
    pixels = dark[mark.mask]
    return not mark.is_speck and pixels.sum() < 1.4 * pixels.max() * max(mark.width, mark.height)


def _stroke_darkness(pixels: Ink) -> float:
    """That of the middle of a stroke. A speck of dust is too small to count."""
    dark = pixels[pixels > _LEGIBLE]
    return float(np.percentile(dark, 85)) if len(dark) > 12 else 0.0


def _has_faint_marks(smooth: Ink, is_ink: Mask, inside: Mask) -> bool:
    """Whether something is too pale to read, such as hard pencil or what an eraser left."""
    near_ink = cv2.dilate(is_ink.astype(np.uint8), np.ones((7, 7), np.uint8)) > 0
    noise = float(np.median(smooth[inside]))
    is_faint = (smooth > _VISIBLE + 2 * noise) & inside & ~near_ink
    _, _, stats, _ = cv2.connectedComponentsWithStats(is_faint.astype(np.uint8))
    return any(max(w, h) >= 1.3 * MM and area >= 22 for _, _, w, h, area in stats[1:].tolist())
