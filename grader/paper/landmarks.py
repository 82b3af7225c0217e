"""Finding the QR codes and corner squares in a picture, and from them where a page lies."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple, TypeAlias

import cv2
import numpy as np
import zxingcpp
from numpy.typing import NDArray

from grader.documents.booklet.boxes import Page, PageCode, Rect, read_page_code
from grader.paper.images import Grey, reduced
from grader.paper.lighting import evenly_lit

# Rows of x and y. In a picture, the centre of the top left pixel is (0, 0).
Points: TypeAlias = NDArray[Any]

# In millimetres: how far perspective may take a landmark from where one code predicts it, and how
# far a curl may take it from a flat page.
_REACH = 110
_LARGEST_MISFIT = 5
_MOST_SQUARES = 60


class Code(NamedTuple):
    """`outline` runs clockwise from the code's own top left corner."""

    code: PageCode
    outline: Points


class Square(NamedTuple):
    centre: Points
    side: float


class View(NamedTuple):
    """`matrix` takes a flat page's millimetres to pixels. `misfit` is in millimetres."""

    matrix: Points
    landmarks: int
    misfit: float

    def pixels(self, places: Points) -> Points:
        return _moved(places, self.matrix)

    def shows(self, page: Page, pixel: Points) -> bool:
        x, y = _moved(pixel, np.linalg.inv(self.matrix))[0]
        return bool(0 <= x <= page.width and 0 <= y <= page.height)


def outline_of(rect: Rect) -> Points:
    x, y, width, height = rect
    return np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], float)


def centre_of(rect: Rect) -> Points:
    return np.array([rect.x + rect.width / 2, rect.y + rect.height / 2])


def find_codes(image: Grey) -> Iterator[list[Code]]:
    """The codes that are read in each of several tries, of which the first is the quickest."""
    for version in _versions(image):
        scale = np.array(image.shape[::-1]) / version.shape[::-1]
        found = []
        for symbol in zxingcpp.read_barcodes(
            version, zxingcpp.BarcodeFormats(zxingcpp.QRCode), try_invert=False
        ):
            if code := read_page_code(symbol.text):
                at = symbol.position
                corners = at.top_left, at.top_right, at.bottom_right, at.bottom_left
                outline = np.array([(p.x, p.y) for p in corners]) * scale - 0.5
                found += [Code(code, outline)] * _is_dark(image, outline)
        yield found


def _is_dark(image: Grey, outline: Points) -> bool:
    """A code that only shows through from the other side of the paper can still be read."""
    x, y, width, height = cv2.boundingRect(np.maximum(outline, 0).astype(np.int32))
    dark, light = np.quantile(image[y : y + height, x : x + width], [0.1, 0.9])
    return bool(dark < 0.72 * light)


def _versions(image: Grey) -> Iterator[Grey]:
    yield image
    even = evenly_lit(image)
    if max(image.shape) < 2800:
        even = cv2.resize(even, None, fx=1.6, fy=1.6, interpolation=cv2.INTER_CUBIC)
    smooth = cv2.GaussianBlur(even, (0, 0), 1)
    yield smooth
    sharp = cv2.addWeighted(smooth, 3, cv2.GaussianBlur(even, (0, 0), 3), -2, 0)
    yield sharp
    # A heavy or a faint copy has modules that are too fat or too thin.
    for level in (90, 180):
        yield cv2.threshold(smooth, level, 255, cv2.THRESH_BINARY)[1]


def find_squares(image: Grey) -> list[Square]:
    """The solid dark squares on a light ground, largest first."""
    small = reduced(image, 1400)
    scale = max(image.shape) / max(small.shape)
    ink = (evenly_lit(small) < 150).astype(np.uint8)
    # This parts a square from any streak or stroke of a pen that touches it.
    dark = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((5, 5), np.uint8))
    squares = []
    for outline in cv2.findContours(dark, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        centre, sides, _ = cv2.minAreaRect(outline)
        is_solid = cv2.contourArea(outline) > 0.82 * sides[0] * sides[1]
        if is_solid and min(sides) >= 7 and max(sides) < 1.6 * min(sides):
            side = np.sqrt(sides[0] * sides[1]) + 1
            if _is_on_paper(small, np.array(centre), side):
                squares.append(Square((np.array(centre) + 0.5) * scale - 0.5, side * scale))
    return sorted(squares, key=lambda square: -square.side)[:_MOST_SQUARES]


def views_from_code(
    page: Page, seen: Code, others: Sequence[Code], squares: Sequence[Square]
) -> list[View]:
    """Where the page that bears `seen` may lie, likeliest first. Some landmarks may be missing."""
    twins = [
        Square(each.outline.mean(axis=0), _side(each.outline))
        for each in others
        if each.code == seen.code and each is not seen
    ]
    views = []
    # A phone's front camera may give a mirror image, in which a code runs the other way round.
    for place, order in product(page.codes, ([0, 1, 2, 3], [0, 3, 2, 1])):
        own = outline_of(place)[order]
        rough = np.linalg.lstsq(np.c_[seen.outline, np.ones(4)], own)[0]
        landmarks = [(rect, squares) for rect in page.corners]
        landmarks += [(rect, twins) for rect in page.codes if rect != place]
        choices = [[*_near(rect, found, rough), None] for rect, found in landmarks]
        for chosen in product(*choices):
            pairs = [(rect, each) for (rect, _), each in zip(landmarks, chosen) if each]
            if len(pairs) >= 2 and (view := _fitted(pairs, own, seen.outline)):
                views.append(view)
    return sorted(views, key=lambda view: view.misfit - 2 * view.landmarks)


def views_from_corners(page: Page, squares: Sequence[Square]) -> list[View]:
    """For a page with no legible code: the four squares that span most, each way up."""
    fours = (
        np.array([s.centre for s in four], np.float32) for four in combinations(squares[:12], 4)
    )
    hulls = [hull for four in fours if len(hull := cv2.convexHull(four)) == 4]
    places = cv2.convexHull(np.array([centre_of(rect) for rect in page.corners], np.float32))
    return [
        View(cv2.getPerspectiveTransform(places, np.roll(hull, turns, axis=0)), 4, 0)
        for hull in sorted(hulls, key=cv2.contourArea, reverse=True)[:2]
        for turns in range(4)
    ]


def suggest_a_page(squares: Sequence[Square]) -> bool:
    """Whether three squares of one size stand as the corners of a page do."""
    for three in combinations(squares[:12], 3):
        sides = [square.side for square in three]
        short, long, across = sorted(
            float(np.linalg.norm(a.centre - b.centre)) for a, b in combinations(three, 2)
        )
        is_upright = abs(np.hypot(short, long) - across) < 0.12 * across
        is_to_scale = 20 * min(sides) < short < 60 * max(sides) and long < 2 * short
        if is_upright and is_to_scale and max(sides) < 1.5 * min(sides):
            return True
    return False


def _is_on_paper(image: Grey, centre: Points, side: float) -> bool:
    """A dark desk's grain can look like squares, but they have no paper round them."""
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    points = np.vstack([centre, centre + 0.95 * side * np.c_[np.cos(angles), np.sin(angles)]])
    x, y = np.clip(points.round().astype(int), 0, np.array(image.shape[::-1]) - 1).T
    inside, *around = image[y, x]
    return bool(np.quantile(around, 0.3) > inside + 30)


def _near(rect: Rect, found: Sequence[Square], rough: Points) -> list[Square]:
    """The few that could be `rect`, given an affine map from pixels to millimetres."""
    scale = np.sqrt(abs(np.linalg.det(rough[:2])))

    def distance(square: Square) -> float:
        return float(np.linalg.norm(np.append(square.centre, 1) @ rough - centre_of(rect)))

    alike = (each for each in found if 0.55 < each.side * scale / rect.width < 1.7)
    return sorted((each for each in alike if distance(each) < _REACH), key=distance)[:3]


def _fitted(pairs: Sequence[tuple[Rect, Square]], own: Points, seen: Points) -> View | None:
    places = np.vstack([own, *(centre_of(rect) for rect, _ in pairs)])
    pixels = np.vstack([seen, *(square.centre for _, square in pairs)])
    matrix = cv2.findHomography(places, pixels)[0]
    if matrix is None or abs(np.linalg.det(matrix)) < 1e-6:
        return None
    misfit = float(np.linalg.norm(_moved(pixels, np.linalg.inv(matrix)) - places, axis=1).max())
    if misfit > _LARGEST_MISFIT:
        return None
    ratios = (square.side / _side(_moved(outline_of(rect), matrix)) for rect, square in pairs)
    return View(matrix, len(pairs) + 1, misfit) if all(0.7 < r < 1.4 for r in ratios) else None


def _side(outline: Points) -> float:
    return float(np.sqrt(cv2.contourArea(outline.astype(np.float32)))) or 1.0


def _moved(points: Points, matrix: Points) -> Points:
    return cv2.perspectiveTransform(points.reshape(-1, 1, 2).astype(float), matrix).reshape(-1, 2)
