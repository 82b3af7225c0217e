"""Taking the printed lines, and a feeder's streaks, out of a page, so that the writing is left.

How dark a line came out is measured on the page itself, since a copier may drop it or blacken it.
Lengths are pixels.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.documents.booklet.boxes import Box, Page, Rect
from grader.paper.handwriting.model_input import Ink
from grader.paper.readings import PIXELS_PER_MM

_SEARCH = 6
_HALF_BAND = 4
_LONGEST_SIGN = 4 * PIXELS_PER_MM
# Under a line this dark, a stroke of the pen cannot be seen.
_OPAQUE = 0.5

_Pixel = TypeVar("_Pixel", bound=np.generic)


class Darkness(NamedTuple):
    """`ink` is what is left of the page. Crumbs of a line may remain `on_outline`."""

    ink: Ink
    on_outline: NDArray[np.bool_]


class _Line(NamedTuple):
    """A line along the row `level`, or down that column if it `is_upright`."""

    is_upright: bool
    level: int
    start: int
    end: int


def without_printing(image: NDArray[np.uint8], page: Page) -> Darkness:
    paper = max(1.0, float(np.median(image[::7, ::7])))
    ink = np.clip(1 - image / np.float32(paper), 0, 1).astype(np.float32)
    _erase_streaks(ink)
    _erase_streaks(ink.T)
    outlines: list[_Line] = []
    guides: list[_Line] = []
    for box in page.boxes:
        if box.kind in ("writing", "student"):
            outlines += _rulings(ink, box.rect)
        else:
            shift = _shift(ink, box.rect)
            outlines += _sides(box.rect, shift)
            guides += _guides(box, shift)
    on_outline = np.zeros(ink.shape, np.uint8)
    # Lines are measured before any is erased, since neighbouring boxes share theirs.
    for line, profile in [(line, _profile(ink, line)) for line in outlines]:
        _erase(ink, line, profile)
        _band(on_outline, line, _HALF_BAND, _HALF_BAND)[:] = 1
    _erase_guides(ink, guides)
    return Darkness(ink, on_outline.view(np.bool_))


def _erase_guides(ink: Ink, guides: Sequence[_Line]) -> None:
    """Guides of one length and direction are printed alike, and most are not written over."""
    is_black_and_white = (
        np.mean(ink[::5, ::5] == 0) > 0.8 and np.percentile(ink[::5, ::5], 99) > 0.8
    )
    alike = defaultdict(list)
    for line in guides:
        alike[line.is_upright, line.end - line.start > _LONGEST_SIGN].append(line)
    for (_, is_bar), lines in alike.items():
        bands = [_band(ink, line, 3)[:, 4:-4] for line in lines]
        peaks, across = ([f(band, axis=0) for band in bands] for f in (np.max, np.sum))
        thickness = float(np.percentile([np.median(each) for each in across], 40))
        darkness = float(np.percentile([np.median(each) for each in peaks], 40))
        hairlines = np.median([np.mean((p > 0.3) & (a < 1.8)) for p, a in zip(peaks, across)])
        for line in lines:
            if darkness > _OPAQUE or (is_black_and_white and (hairlines > 0.1 or not is_bar)):
                _erase_black(ink, line, max(2.2, 1.25 * thickness + 0.9))
            else:
                # A guide that is far darker than the others has been written over.
                _erase(ink, line, np.minimum(_profile(ink, line), 1.5 * darkness + 0.04))


def _erase_black(ink: Ink, line: _Line, thickest: float) -> None:
    """A guide that came out black, whole or broken, differs from a stroke only by being thinner."""
    band = _band(ink, line, _HALF_BAND, beyond=2)
    is_thick = (band.sum(axis=0, keepdims=True) > thickest).astype(np.uint8)
    millimetre = np.ones((1, PIXELS_PER_MM - 1), np.uint8)
    runs_along = cv2.morphologyEx(is_thick, cv2.MORPH_OPEN, millimetre) > 0
    leaves = cv2.dilate(np.maximum(band[:1], band[-1:]), millimetre) > 0.4
    band *= runs_along | (leaves & (is_thick > 0))


def _sides(rect: Rect, shift: tuple[int, int] = (0, 0)) -> list[_Line]:
    x, y, width, height = (length * PIXELS_PER_MM for length in rect)
    left, right = int(x) + shift[0], int(x + width) + shift[0]
    top, bottom = int(y) + shift[1], int(y + height) + shift[1]
    return [
        *(_Line(False, level, left, right) for level in (top, bottom)),
        *(_Line(True, level, top, bottom) for level in (left, right)),
    ]


def _guides(box: Box, shift: tuple[int, int]) -> Iterator[_Line]:
    if box.sign:
        yield from _sides(box.sign, shift)
    if bar := box.bar:
        yield _sides(bar._replace(y=bar.y + bar.height / 2), shift)[0]


def _band(image: NDArray[_Pixel], line: _Line, half: int, beyond: int = 0) -> NDArray[_Pixel]:
    """A view of the pixels beside a line, laid so that the line runs along its middle row."""
    laid = image.T if line.is_upright else image
    level = min(max(line.level, half), len(laid) - half - 1)
    return laid[
        level - half : level + half + 1, max(0, line.start - beyond) : line.end + beyond + 1
    ]


def _profile(ink: Ink, line: _Line, half: int = _HALF_BAND) -> Ink:
    """How dark each row of the band is for most of the line's length."""
    ordered = np.sort(_band(ink, line, half), axis=1)
    return ordered[:, int(0.4 * ordered.shape[1])]


def _shift(ink: Ink, rect: Rect) -> tuple[int, int]:
    """How far a box's outline is from its place. Alignment leaves a pixel or two."""
    top, bottom, left, right = (_profile(ink, side, _SEARCH) for side in _sides(rect))
    nearness = -0.03 * np.abs(np.arange(-_SEARCH, _SEARCH + 1))
    across, down = (
        int(np.argmax(np.convolve(both, [0.5, 1, 0.5], "same") + nearness)) - _SEARCH
        for both in (left + right, top + bottom)
    )
    return across, down


def _rulings(ink: Ink, rect: Rect) -> Iterator[_Line]:
    """The outline of a large box, and the lines that are ruled right across it, in short pieces."""
    top, bottom, left, right = _sides(rect)
    for first, last in ((top, bottom), (left, right)):
        laid = ink.T if first.is_upright else ink
        inside = laid[first.level : last.level + 1, first.start : first.end : 4]
        thickened = cv2.dilate(np.ascontiguousarray(inside), np.ones((5, 1), np.uint8))
        is_ruled = np.pad((thickened > 0.06).mean(axis=1) > 0.6, 1)
        ruled = np.flatnonzero(np.diff(is_ruled)).reshape(-1, 2).mean(axis=1).astype(int)
        between = [row for row in ruled + first.level if first.level + 5 < row < last.level - 5]
        pieces = max(1, (first.end - first.start) // (30 * PIXELS_PER_MM))
        ends = np.linspace(first.start, first.end, pieces + 1).astype(int)
        for level in (first.level, *between, last.level):
            for start, end in pairwise(ends):
                piece = _Line(first.is_upright, level, start, end)
                profile = _profile(ink, piece, _SEARCH)
                offset = int(profile.argmax()) - _SEARCH if profile.max() > 0.04 else 0
                yield piece._replace(level=level + offset)


def _erase(ink: Ink, line: _Line, profile: Ink) -> None:
    if profile.max() < 0.02:
        return
    half = _HALF_BAND + 2
    # A line wavers by a pixel, and is not equally dark all along.
    padded = np.pad(profile, 3)
    cover = np.minimum(1, 1.2 * np.maximum.reduce([padded[:-2], padded[1:-1], padded[2:]]))
    band = _band(ink, line, half, beyond=3)
    rest = np.clip((band - cover[:, None]) / np.maximum(1 - cover[:, None], 0.3), 0, 1)
    rows = np.flatnonzero(cover >= 0.5 * cover.max())
    first, last = rows[0], rows[-1]
    # A stroke that goes in on one side and comes out on the other ran under the line.
    sides = cv2.dilate(rest[[first - 1, last + 1]], np.ones((1, 3), np.uint8))
    crossing = np.minimum(band[first : last + 1], sides.min(axis=0))
    rest[first : last + 1] = np.maximum(rest[first : last + 1], crossing)
    band[:] = rest


def _erase_streaks(ink: Ink) -> None:
    """Dirt on a feeder's glass draws a thin line down the whole page, at the page's skew."""
    height, width = ink.shape
    rows = np.linspace(0.05 * height, 0.95 * height, 96).astype(int)
    # A streak is dark for several rows together, which noise is not.
    nearby = [(ink[rows + offset] > 0.05).astype(np.uint8) for offset in range(-3, 4)]
    is_dark = np.min([cv2.dilate(each, np.ones((1, 5), np.uint8)) for each in nearby], axis=0)
    votes = []
    slopes = np.arange(-0.06, 0.06, 4 / height)
    for slope in slopes:
        shear = np.array([[1, slope * np.diff(rows).mean(), slope * rows[0]], [0, 1, 0]])
        flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
        votes.append(cv2.warpAffine(is_dark, shear, (width, len(rows)), flags=flags).sum(axis=0))
    share = np.array(votes) / len(rows)
    is_streak = (share > 0.88).astype(np.uint8)
    _, _, _, centres = cv2.connectedComponentsWithStats(is_streak)
    for x, index in centres[1:17]:
        columns = np.round(x + slopes[round(index)] * np.arange(height)).astype(int)
        places = (
            np.arange(height)[:, None],
            np.clip(columns[:, None] + np.arange(-8, 9), 0, width - 1),
        )
        strip = ink[places]
        widened = np.asarray(cv2.dilate(strip, np.ones((1, 3), np.uint8)), np.float32)
        for start in range(0, height - 40, 160):
            piece = _Line(True, 8, start, start + 155)
            _erase(strip, piece, _profile(widened, piece))
        ink[places] = strip
