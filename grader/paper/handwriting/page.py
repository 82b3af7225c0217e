"""Reading every box of an aligned page, and finding the ink that is in none."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from grader.documents.booklet.boxes import TICKED, Box, Page, Rect
from grader.documents.booklet.drawing import STEM_WIDTH
from grader.paper.handwriting.line import UNREAD, read_name
from grader.paper.handwriting.marks import UNSURE, Writing, slices, union, writing_in
from grader.paper.handwriting.model_input import Ink
from grader.paper.handwriting.numbers import number_in, without_dust, without_ring
from grader.paper.handwriting.printed_lines import Darkness, without_printing
from grader.paper.readings import PIXELS_PER_MM as MM
from grader.paper.readings import Reading

# A reading below this is no better than a guess, and would only mislead whoever confirms it.
_LEAST_CONFIDENCE = 0.02
# Staples, holes and the desk show in this many millimetres at the page's edge.
_EDGE = 6


def read_boxes(image: NDArray[np.uint8], page: Page) -> dict[str, Reading]:
    """`image` is grey, aligned and evenly lit, at `PIXELS_PER_MM`."""
    left = without_printing(image, page)
    return {box.id: _read(left, box) for box in page.boxes}


def stray_ink(image: NDArray[np.uint8], page: Page) -> tuple[Rect, ...]:
    """Rectangles round the writing that is outside every box, from the top of the page down."""
    ink = without_printing(image, page).ink
    free = np.zeros(ink.shape, np.float32)
    free[slices(Rect(0, 0, page.width, page.height), -_EDGE * MM)] = 1
    for rect in (*page.corners, *page.codes, *page.printed):
        free[slices(rect, MM)] = 0
    for box in page.boxes:
        free[slices(box.rect, round(1.5 * MM))] = 0
    return tuple(_patches_of_writing(ink * free))


def _read(left: Darkness, box: Box) -> Reading:
    if box.kind in ("writing", "student"):
        return UNREAD if _patches_of_writing(left.ink[slices(box.rect, -3)]) else Reading("", 1.0)
    writing = writing_in(left, box)
    if box.stem:
        writing = _without_stem(writing, box)
    if all(mark.is_speck for mark in writing.marks):
        # A dot is no answer, but several specks may be what a copier left of a pencil stroke.
        area = sum(mark.area for mark in writing.marks)
        text, confidence = "", 1.0 if area < 0.6 * MM**2 else UNSURE
    elif box.kind == "tick":
        text, confidence = _tick_in(writing, box)
    elif box.kind == "name":
        marks = without_dust(without_ring(writing.marks))
        text, confidence = read_name(writing.of(marks), box.names, box.stem)
    else:
        text, confidence = number_in(writing, box)
    confidence *= writing.clarity
    return Reading(text, round(confidence, 4)) if confidence >= _LEAST_CONFIDENCE else UNREAD


def _without_stem(writing: Writing, box: Box) -> Writing:
    x, y, _, height = box.rect
    outside = np.ones(writing.ink.shape, np.bool_)
    outside[writing.slices(Rect(x, y + height / 2 - 3.2, STEM_WIDTH, 5.8))] = False
    return writing._replace(marks=[mark for mark in writing.marks if (mark.mask & outside).any()])


def _tick_in(writing: Writing, box: Box) -> Reading:
    """A tick or a cross is sure. More ink than that may be a tick that was taken back."""
    inside = union(writing.marks)[writing.slices(box.rect, -3)]
    runs = [np.count_nonzero(np.diff(np.pad(inside, 1), axis=axis)) / 2 for axis in (0, 1)]
    length = math.hypot(*runs) / len(inside)
    if inside.mean() > 0.55 or length > 3.1:
        return Reading(TICKED, UNSURE)
    return Reading(TICKED, 0.995 if length > 0.8 else UNSURE)


def _patches_of_writing(ink: Ink) -> list[Rect]:
    """Strokes that are near each other make one patch. Dust and slivers of ruling make none."""
    is_ink = (cv2.GaussianBlur(ink, (0, 0), 0.8) > 0.16).astype(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(is_ink)
    sides = stats[:, 2:4]
    is_stroke = (sides.max(axis=1) >= 1.5 * MM) & (sides.min(axis=1) >= 3) & (stats[:, 4] >= 30)
    is_stroke[0] = False
    if not is_stroke.any():
        return []
    strokes = is_stroke[labels].astype(np.uint8)
    joined = cv2.dilate(strokes, np.ones((3 * MM + 1, 6 * MM + 1), np.uint8))
    patches = []
    for outline in cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        left, top, width, height = cv2.boundingRect(strokes[y : y + height, x : x + width])
        patches.append(Rect((x + left) / MM, (y + top) / MM, width / MM, height / MM))
    return sorted(patches, key=lambda rect: (rect.y, rect.x))
