"""Straightening a picture of a page, so that each box is where the layout says.

The landmarks give a view of a flat page. Each printed box is then looked for near its place, and a
smooth shift is fitted to those that are found, which takes out a curl. A box that is not where the
shift puts it is reported, and a view in which most are not is rejected.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import cv2
import numpy as np

from grader.documents.booklet.boxes import Page, Rect
from grader.paper.images import Grey, reduced
from grader.paper.landmarks import Points, View, centre_of, outline_of
from grader.paper.lighting import evenly_lit
from grader.paper.readings import PIXELS_PER_MM

# Boxes are looked for at this many pixels to the millimetre. Other lengths are millimetres.
_SCALE = 4
_SEARCH = 4
_LARGEST_PATCH = 30
_TOLERANCE = 0.7
# A page bends over about this distance.
_BEND = 70
# Ink counts as no darker than a faint printed line, so that writing cannot outweigh a box.
_FAINT = 50
_LEAST_LIKENESS = 0.3


class Aligned(NamedTuple):
    """`unseen` has the boxes that were not found in their places, such as those under a thumb."""

    image: Grey
    view: View
    unseen: frozenset[str]


class _Patch(NamedTuple):
    """A piece of the printed page to look for. `box` is empty for a corner square."""

    box: str
    rect: Rect


class _Shift(NamedTuple):
    """How far each place is from where a flat page would have it: a sum of bell curves."""

    centres: Points
    weights: Points

    def on_grid(self, xs: Points, ys: Points) -> Points:
        across, down = _bell(xs, self.centres[:, 0]), _bell(ys, self.centres[:, 1])
        return np.dstack([(down * weights) @ across.T for weights in self.weights.T])


_FLAT = _Shift(np.zeros((0, 2)), np.zeros((0, 2)))


def align(image: Grey, page: Page, views: Iterable[View]) -> Aligned | None:
    """The page in the first of `views` that the printed boxes bear out."""
    patches = list(_patches(page))
    drawing = _drawing(page)
    for view in views:
        if not _is_in_picture(image, page, view):
            continue
        rough = evenly_lit(_straightened(image, page, view, _FLAT, _SCALE))
        shift, found = _fitted_shift(_sightings(rough, drawing, patches))
        boxes = {patch.box for patch in patches if patch.box}
        seen = {patch.box for patch in found if patch.box}
        if 2 * len(seen) >= len(boxes) and len(found) >= 3:
            unseen = frozenset(boxes - seen)
        elif view.landmarks > len(page.corners) and view.misfit < _TOLERANCE:
            # A copier can drop faint lines, but its pages are flat, as the landmarks show.
            shift, unseen = _FLAT, frozenset()
        else:
            continue
        straight = evenly_lit(_straightened(image, page, view, shift, PIXELS_PER_MM))
        return Aligned(straight, view, unseen)
    return None


def boxes_seen(image: Grey, page: Page, view: View) -> int:
    """How well a view fits, for choosing among views that the landmarks cannot tell apart."""
    rough = evenly_lit(_straightened(image, page, view, _FLAT, _SCALE))
    return len(_fitted_shift(_sightings(rough, _drawing(page), _patches(page)))[1])


def _is_in_picture(image: Grey, page: Page, view: View) -> bool:
    """Nobody could confirm a box that the picture leaves out."""
    if not page.boxes:
        return True
    centres = view.pixels(np.array([centre_of(box.rect) for box in page.boxes]))
    return bool(((centres >= 0) & (centres < image.shape[::-1])).all())


def _straightened(image: Grey, page: Page, view: View, shift: _Shift, scale: int) -> Grey:
    size = round(page.width * scale), round(page.height * scale)
    # The map is worked out every two millimetres, and filled in between.
    xs, ys = ((np.arange(n := side // (2 * scale)) + 0.5) * side / scale / n for side in size)
    places = np.dstack(np.meshgrid(xs, ys)) + shift.on_grid(xs, ys)
    pixels = view.pixels(places).reshape(places.shape)
    outline = view.pixels(outline_of(Rect(0, 0, page.width, page.height))).astype(np.float32)
    excess = np.sqrt(cv2.contourArea(outline) / (size[0] * size[1]))
    if excess > 1.6:  # Sampling a much finer picture would skip thin lines.
        small = reduced(image, round(max(image.shape) / excess * 1.2))
        pixels = (pixels + 0.5) * small.shape[::-1] / image.shape[::-1] - 0.5
        image = small
    x, y = (cv2.resize(pixels[..., axis].astype(np.float32), size) for axis in (0, 1))
    return cv2.remap(image, x, y, cv2.INTER_LINEAR, borderValue=(255,))


def _patches(page: Page) -> Iterator[_Patch]:
    for rect in page.corners:
        yield _Patch("", rect)
    for box in page.boxes:
        x, y, width, height = box.rect
        # A large box bends with the page, so each of its corners is looked for by itself.
        across, down = (side if side <= _LARGEST_PATCH else 12 for side in (width, height))
        for left in sorted({x, x + (width - across)}):
            for top in sorted({y, y + (height - down)}):
                yield _Patch(box.id, Rect(left, top, across, down))


def _drawing(page: Page) -> Grey:
    """The squares and the boxes' outlines, light on dark."""
    drawing = np.zeros((round(page.height * _SCALE), round(page.width * _SCALE)), np.uint8)

    def corners(rect: Rect) -> list[Points]:
        return [np.round((outline_of(rect) * _SCALE - 0.5) * 16).astype(np.int32)]

    for box in page.boxes:
        cv2.polylines(drawing, corners(box.rect), True, (255,), 1, cv2.LINE_AA, 4)
    for rect in page.corners:
        cv2.fillPoly(drawing, corners(rect), (255,), cv2.LINE_AA, 4)
    return cv2.GaussianBlur(drawing, (0, 0), 0.8)


def _sightings(rough: Grey, drawing: Grey, patches: Iterable[_Patch]) -> dict[_Patch, Points]:
    """How far from its place each patch is best matched, if it is matched at all."""
    reach = _SEARCH * _SCALE
    ink = cv2.GaussianBlur(np.minimum(255 - rough, _FAINT), (0, 0), 0.8)
    ink = np.pad(ink, reach)
    sightings = {}
    for patch in patches:
        start, _, end, _ = np.round(outline_of(patch.rect) * _SCALE).astype(int)
        (left, top), (right, bottom) = np.maximum(start - 6, 0), end + 6
        wanted = drawing[top:bottom, left:right]
        around = ink[top : bottom + 2 * reach, left : right + 2 * reach]
        likeness = cv2.matchTemplate(around, wanted, cv2.TM_CCOEFF_NORMED)
        _, best, _, (x, y) = cv2.minMaxLoc(likeness)
        if best >= _LEAST_LIKENESS and 0 < x < 2 * reach and 0 < y < 2 * reach:
            exact = x + _peak(likeness[y, x - 1 : x + 2]), y + _peak(likeness[y - 1 : y + 2, x])
            sightings[patch] = (np.array(exact) - reach) / _SCALE
    return sightings


def _peak(three: Points) -> float:
    """Where the parabola through three neighbours is highest, from the middle one."""
    before, middle, after = map(float, three)
    return (after - before) / (2 * (2 * middle - before - after) + 1e-9)


def _fitted_shift(sightings: dict[_Patch, Points]) -> tuple[_Shift, list[_Patch]]:
    """A smooth shift, and the patches that agree with it. This is Gaussian process regression."""
    patches = list(sightings)
    centres = np.array([centre_of(patch.rect) for patch in patches]).reshape(-1, 2)
    offsets = np.array(list(sightings.values())).reshape(-1, 2)
    while patches:
        nearness = _bell(centres[:, 0], centres[:, 0]) * _bell(centres[:, 1], centres[:, 1])
        inverse = np.linalg.inv(nearness + 0.01 * np.eye(len(patches)))
        weights = inverse @ offsets
        # This is each patch's distance from what the others predict, in units of how sure they are.
        surprise = np.linalg.norm(weights, axis=1) / np.sqrt(np.diag(inverse)) * 0.1
        if surprise.max() <= _TOLERANCE:
            return _Shift(centres, weights), patches
        kept = surprise < max(_TOLERANCE, 0.8 * surprise.max())
        patches = [patch for patch, is_kept in zip(patches, kept) if is_kept]
        centres, offsets = centres[kept], offsets[kept]
    return _FLAT, []


def _bell(these: Points, those: Points) -> Points:
    return np.asarray(np.exp(-0.5 * (np.subtract.outer(these, those) / _BEND) ** 2))
