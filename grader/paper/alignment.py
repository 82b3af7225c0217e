"""Straightening a picture of a page, so that each box is where the layout says.

The landmarks give a view of a flat page. Each printed box is then looked for near its place, and a
smooth shift is fitted to those that are found, which takes out a curl. A box that is not where the
shift puts it is reported, and a view in which many are not is rejected.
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
_LEAST_SEEN = 0.7
_DEEP = 3
_LEAST_SEEN_IF_DEEP = 0.93
_PASSES = 4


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

    def at(self, place: Points) -> Points:
        return np.ravel(self.on_grid(place[:1], place[1:]))


class _Fit(NamedTuple):
    """`found` are the patches that agree with the shift."""

    shift: _Shift
    found: list[_Patch]
    is_flat: bool


_FLAT = _Shift(np.zeros((0, 2)), np.zeros((0, 2)))


def align(image: Grey, page: Page, views: Iterable[View]) -> Aligned | None:
    """The page in the first of `views` that the printed boxes bear out."""
    boxes = {box.id for box in page.boxes}
    for view in views:
        if not _is_in_picture(image, page, view):
            continue
        fit = _fit(image, page, view)
        seen = {patch.box for patch in fit.found} & boxes
        # In a deep curl, a fraction bar can be taken for the edge of a box, so more must agree.
        depth = max((np.hypot(*fit.shift.at(place)) for place in fit.shift.centres), default=0)
        needed = (_LEAST_SEEN_IF_DEEP if depth > _DEEP else _LEAST_SEEN) * len(boxes)
        if not fit.is_flat and (len(seen) < needed or len(fit.found) < 3):
            continue
        straight = evenly_lit(_straightened(image, page, view, fit.shift, PIXELS_PER_MM))
        # A copier can drop faint lines, but on a flat page their places are not in doubt.
        return Aligned(straight, view, frozenset(() if fit.is_flat else boxes - seen))
    return None


def boxes_seen(image: Grey, page: Page, view: View) -> int:
    """How well a view fits, for choosing among views that the landmarks cannot tell apart."""
    return len(_fit(image, page, view, passes=1).found)


def _fit(image: Grey, page: Page, view: View, passes: int = _PASSES) -> _Fit:
    """Each pass starts from the last one's shift, and so follows a deep curl further in."""
    patches, drawing = list(_patches(page)), _drawing(page)
    best = _Fit(_FLAT, [], is_flat=False)
    for number in range(passes):
        rough = evenly_lit(_straightened(image, page, view, best.shift, _SCALE))
        sightings = {
            patch: offset + best.shift.at(centre_of(patch.rect))
            for patch, offset in _sightings(rough, drawing, patches).items()
        }
        shift, found = _fitted_shift(sightings)
        if number == 0 and _is_flat(page, view, sightings, found):
            return _Fit(shift, found, is_flat=True)
        if len(found) <= len(best.found):
            break
        best = _Fit(shift, found, is_flat=False)
        if len(found) == len(patches):
            break
    return best


def _is_flat(page: Page, view: View, sightings: dict[_Patch, Points], found: list[_Patch]) -> bool:
    """Whether the landmarks, and what can be seen of the boxes, are where a flat page has them."""
    if view.landmarks <= len(page.corners) or view.misfit > _TOLERANCE:
        return False
    astray = {patch for patch, offset in sightings.items() if np.hypot(*offset) > _TOLERANCE}
    # Writing may look like a box by chance, but then its neighbours do not agree with it.
    return not astray.intersection(found) and 3 * len(astray) <= len(sightings)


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
