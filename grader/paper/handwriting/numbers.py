"""Reading a number box: one line, or a fraction in two, perhaps after a minus or inside a ring."""

import re
from collections.abc import Iterator, Sequence
from math import gcd

import cv2
import numpy as np

from grader.documents.booklet.boxes import Box
from grader.paper.handwriting.line import NUMBER, UNREAD, read_number
from grader.paper.handwriting.marks import UNSURE, Mark, Mask, Writing, marks_in, union
from grader.paper.handwriting.model_input import Ink
from grader.paper.readings import PIXELS_PER_MM as MM
from grader.paper.readings import Reading

_NUMERATOR = re.compile(r"-?(?:0|[1-9]\d*|(?:[1-9]\d*)?M)")
_DENOMINATOR = re.compile(r"[1-9]\d*")
_LOWEST_DIGIT = 1.6 * MM
# The odds that ink with clear paper between two rows is a fraction, and not one broken line.
_PLAINLY = 10.0


def number_in(writing: Writing, box: Box) -> Reading:
    """The box has at least one mark that is more than a speck."""
    marks = without_dust(without_ring(writing.marks))
    minus, pieces = _leading_minus(marks), _pieces_of_a_bar(writing, box)
    may_be_bar = len(pieces) > 1 and any(piece is minus for piece in pieces)
    minus = None if may_be_bar else minus
    marks = [mark for mark in marks if mark is not minus]
    if all(mark.is_speck for mark in marks):
        return Reading("-", 0.9)
    ink = writing.of(marks)
    options = [(read_number(ink), 1.0), *_fractions(ink, marks)]
    weights = [reading.confidence * odds * _usualness(reading.text) for reading, odds in options]
    if not any(weights):
        return UNREAD
    text, confidence = options[int(np.argmax(weights))][0]
    agreeing = sum(weight for weight, (each, _) in zip(weights, options) if each.text == text)
    confidence *= agreeing / sum(weights)
    text = "-" + text if minus else text
    if not NUMBER.fullmatch(text):
        return UNREAD
    if _usualness(text) < 1:
        confidence = min(confidence, 0.7)
    if may_be_bar or (text[0] not in "+-" and _may_hide_minus(writing, box, marks)):
        confidence = min(confidence, UNSURE)
    return Reading(text if text == "+" else text.removeprefix("+"), confidence)


def without_dust(marks: Sequence[Mark]) -> list[Mark]:
    """A speck is kept if it is part of a broken stroke, or lies where a decimal point would."""
    large = [mark for mark in marks if not mark.is_speck]
    near = cv2.dilate(union(large).astype(np.uint8), np.ones((7, 7), np.uint8)) > 0

    def is_point(speck: Mark) -> bool:
        return any(
            -0.5 * MM < digit.left - speck.right < 3 * MM
            and digit.top + 0.4 * digit.height < speck.top < digit.bottom + MM
            for digit in large
        )

    specks = (mark for mark in marks if mark.is_speck)
    return large + [speck for speck in specks if is_point(speck) or (speck.mask & near).any()]


def without_ring(marks: Sequence[Mark]) -> list[Mark]:
    """Students circle the pivot. A ring runs round its own hull, with a number inside."""
    ring = max(marks, key=lambda mark: mark.width * mark.height)
    others = [mark for mark in marks if mark is not ring]
    if min(ring.width, ring.height) < 4 * MM or not others:
        return list(marks)
    hull = np.zeros(ring.mask.shape, np.uint8)
    cv2.fillConvexPoly(hull, cv2.convexHull(cv2.findNonZero(ring.mask.astype(np.uint8))), (1,))
    depth = cv2.distanceTransform(hull, cv2.DIST_L2, 3)
    is_hollow = np.mean(depth[ring.mask] > 1.1 * MM) < 0.02
    is_closed = _closure(ring, depth) > 0.8
    within = [mark for mark in others if depth[mark.mask].min() > 2]
    holds_digit = any(mark.height > _LOWEST_DIGIT for mark in within)
    return others if is_hollow and is_closed and holds_digit else list(marks)


def _closure(ring: Mark, depth: np.ndarray) -> float:
    """The share of the hull's edge that the ring follows."""
    near = cv2.dilate(ring.mask.astype(np.uint8), np.ones((9, 9), np.uint8))
    return float(near[(depth > 0) & (depth < 2)].mean())


def _leading_minus(marks: Sequence[Mark]) -> Mark | None:
    large = [mark for mark in marks if not mark.is_speck]
    first = min(large, key=lambda mark: mark.left)
    is_dash = MM <= first.width < 6.5 * MM and first.height <= max(0.8 * MM, 0.3 * first.width + 4)
    middle = first.left + 0.7 * first.width
    is_clear = all(middle < mark.left for mark in large if mark is not first)
    return first if is_dash and is_clear and first.width > 1.5 * first.height else None


def _pieces_of_a_bar(writing: Writing, box: Box) -> list[Mark]:
    """A pencil bar that is drawn over the printed one is left in slivers when that is erased."""
    on_bar = np.zeros(writing.ink.shape, np.bool_)
    if box.bar:
        on_bar[writing.slices(box.bar, 6)] = True
    return [each for each in writing.marks if each.height < 0.5 * MM and on_bar[each.mask].all()]


def _fractions(ink: Ink, marks: Sequence[Mark]) -> Iterator[tuple[Reading, float]]:
    """Each way to read the ink as two rows, with the odds that it was meant so."""
    mask = union(marks)
    if np.ptp(np.flatnonzero(mask.any(axis=1))) < 2.5 * _LOWEST_DIGIT:
        return
    for above, below, odds in _partings(mask):
        upper, lower = _row(ink, mask & above), _row(ink, mask & below)
        if upper is not None and lower is not None:
            top, bottom = read_number(upper, _NUMERATOR), read_number(lower, _DENOMINATOR)
            confidence = top.confidence * bottom.confidence
            yield (
                Reading(f"{top.text}/{bottom.text}", confidence * (0.7 if odds < 0.1 else 1)),
                odds,
            )


def _row(ink: Ink, mask: Mask) -> Ink | None:
    marks = marks_in(mask)
    if not any(mark.height >= _LOWEST_DIGIT for mark in marks):
        return None
    near = cv2.dilate(union(without_dust(marks)).astype(np.uint8), np.ones((3, 3), np.uint8))
    return np.asarray(ink * near, np.float32)


def _partings(mask: Mask) -> Iterator[tuple[Mask, Mask, float]]:
    """What lies above and below a bar of the student's own, or else the thinnest row of ink."""
    rows = np.arange(len(mask))[:, None]
    inked = np.flatnonzero(mask.any(axis=1))
    first, last = int(inked[0] + _LOWEST_DIGIT), int(inked[-1] - _LOWEST_DIGIT)
    if bar := _own_bar(mask, first, last):
        level, half = bar
        above, below = rows < level - half, rows > level + half
        touches = [
            (mask & side & (abs(rows - level) < half + 1.5)).any() for side in (above, below)
        ]
        yield above, below, 0.05 if all(touches) else 1.0 if any(touches) else _PLAINLY
    counts = mask[first:last].sum(axis=1) + 0.02 * abs(np.arange(first, last) - (first + last) / 2)
    cut = first + int(counts.argmin())
    crossed = np.count_nonzero(mask[cut])
    is_wide_gap = np.count_nonzero(~mask[first:last].any(axis=1)) > 0.6 * MM
    if crossed < 1.5 * MM:
        yield rows < cut, rows > cut, 0.03 if crossed else _PLAINLY if is_wide_gap else 1.0


def _own_bar(mask: Mask, first: int, last: int) -> tuple[np.ndarray, float] | None:
    """A straight stroke across most of the writing: its row in each column, and half its width."""
    ys, xs = np.nonzero(mask)
    middle, span = (xs.min() + xs.max()) / 2, np.ptp(xs) + 1
    slopes = np.linspace(-0.2, 0.2, 17)
    levels = np.round(ys - slopes[:, None] * (xs - middle)).astype(int).clip(0, len(mask) - 1)
    counts = np.array([np.bincount(each, minlength=len(mask)) for each in levels])
    pairs = (counts[:, :-1] + counts[:, 1:])[:, first:last] / 2
    best, row = np.unravel_index(pairs.argmax(), pairs.shape)
    if pairs[best, row] < max(1.8 * MM, 0.5 * span):
        return None
    near = np.arange(first + row - 4, first + row + 6)
    thick = near[counts[best, near] > 0.45 * pairs[best, row]]
    level = thick.mean() + slopes[best] * (np.arange(mask.shape[1]) - middle)
    return level, len(thick) / 2 + 1


def _usualness(text: str) -> float:
    """People seldom write 3/1, 4/2 or −0, but a digit that is cut in two looks like such things."""
    if match := re.fullmatch(r"-?(\d+)/(\d+)", text):
        top, bottom = int(match[1]), int(match[2])
        return 0.1 if bottom == 1 or top in (0, bottom) else 0.5 if gcd(top, bottom) > 1 else 1
    return 0.5 if re.fullmatch(r"-0|-?\.\d+|-?\d{5,}", text) else 1


def _may_hide_minus(writing: Writing, box: Box, marks: Sequence[Mark]) -> bool:
    """A minus may be very short, or may have run into a digit or into the fraction's bar."""
    mask = union(marks)
    columns = mask[:, mask.any(axis=0)]
    heights = len(mask) - columns[::-1].argmax(axis=0) - columns.argmax(axis=0)
    is_flat = heights < MM
    before, after = int(is_flat.argmin()), int(is_flat[::-1].argmin())
    in_place = np.zeros(mask.shape, np.bool_)
    if box.sign:
        in_place[writing.slices(box.sign, -4)] = True
    specks = (mark for mark in writing.marks if mark.is_speck and mark.width >= 0.7 * MM)
    return (
        before - after > 2.2 * MM
        or (before > MM and bool((mask & in_place).any()))
        or any((speck.mask & in_place).any() for speck in specks)
    )
