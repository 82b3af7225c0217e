"""Telling ink from paper, under uneven light."""

import cv2
import numpy as np

from grader.paper.images import Grey, reduced

# Lengths are fractions of the image's longer side, which is about 300 mm.
_WIDEST_INK = 1 / 25
_SMALLEST_MARK = 1 / 150
_EDGE = 1 / 60
_FAINTEST_INK = 200
_DARKEST_PAPER = 90
# The share of a page that streaks and dust may cover.
_MOST_DIRT = 0.02


def evenly_lit(image: Grey) -> Grey:
    """Each pixel divided by the brightness of the paper round it, so that paper is near 255."""
    small = cv2.blur(reduced(image, 600), (3, 3))
    width = int(max(small.shape) * _WIDEST_INK) | 1
    # Closing removes the ink, and unlike a blur it keeps the edge of a shadow in its place.
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((width, width), np.uint8))
    return cv2.divide(
        image, cv2.resize(cv2.max(paper, np.ones_like(paper)), image.shape[::-1]), scale=255
    )


def is_blank(image: Grey) -> bool:
    """Dust, a feeder's streaks, punched holes and the paper's edges are not ink."""
    small = reduced(image, 1500)
    if np.median(small[::8, ::8]) < _DARKEST_PAPER:
        return False
    longest = max(small.shape)
    edge = int(longest * _EDGE) + 1
    ink = (evenly_lit(small)[edge:-edge, edge:-edge] < _FAINTEST_INK).astype(np.uint8)
    if not ink.size or ink.mean() > _MOST_DIRT:
        return False
    ink[:, ink.mean(axis=0) > 0.3] = 0
    ink[ink.mean(axis=1) > 0.6] = 0
    for outline in cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        (x, y), radius = cv2.minEnclosingCircle(outline)
        in_margin = min(x, y, ink.shape[1] - x, ink.shape[0] - y) < 3 * edge
        is_hole = in_margin and radius < edge and cv2.contourArea(outline) > 2.5 * radius**2
        if 2 * radius > longest * _SMALLEST_MARK and not is_hole:
            return False
    return True
