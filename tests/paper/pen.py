"""Filling a rendered page by hand. Lengths are millimetres, and `random` is a `Random`.

The digits are real, from MNIST (see tests/fixtures/handwriting/README.md). Signs, bars, letters,
ticks and crossings-out are drawn here. Nothing is shared with the training of the reader's model.
"""

import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np

from grader.documents.booklet.boxes import Rect
from grader.paper.readings import PIXELS_PER_MM

FIXTURES = Path(__file__).parents[1] / "fixtures/handwriting"

# Writing is drawn at twice the page's scale, on a patch that reaches this far beyond its box.
SCALE = 2 * PIXELS_PER_MM
REACH = 4

# A character's width, and its strokes as x y x y …, where both run from 0 to 100.
STROKES = {
    "-": (0.65, ["0 52 100 48"]),
    "+": (0.7, ["0 50 100 50", "50 15 50 85"]),
    "/": (0.6, ["100 -15 0 118"]),
    ".": (0.08, ["0 94 100 96"]),
    ",": (0.15, ["100 88 80 105 0 122"]),
    "'": (0.15, ["100 -10 0 25"]),
    "M": (0.95, ["0 100 12 0", "12 0 50 70", "50 70 85 0", "85 0 100 100"]),
    "a": (0.85, ["75 15 40 0 5 40 15 95 55 85 78 15", "78 15 82 75 100 100"]),
    "e": (0.75, ["5 50 85 40 60 0 10 25 15 85 55 100 100 80"]),
    "r": (0.6, ["10 0 12 100", "12 45 50 5 100 10"]),
    "s": (0.65, ["90 12 45 0 10 25 50 50 92 75 50 100 0 88"]),
    "t": (0.55, ["40 -20 40 80 90 100", "0 20 100 18"]),
    "u": (0.8, ["0 0 8 80 45 98 80 55 85 0", "85 0 100 100"]),
    "v": (0.8, ["0 0 48 100", "48 100 100 0"]),
    "w": (1.1, ["0 0 25 100", "25 100 50 25", "50 25 75 100", "75 100 100 0"]),
    "x": (0.85, ["0 0 45 50 100 100", "95 0 50 48 0 100"]),
    "y": (0.75, ["0 0 52 70", "100 0 55 70 15 135"]),
    "z": (0.8, ["0 0 95 0", "95 0 0 100", "0 100 100 98"]),
}
_UNKNOWN = (0.8, ["0 100 30 0 60 80 20 60 100 10 90 100"])
_FRACTION = re.compile(r"(-?)([^-+/]+)/(\d+)")


@cache
def fixture_digits(name="clear-digits.png"):
    """For each digit, its samples: 28 by 28 pixels, light on dark.

    The default ones were picked for being easy to read. Those of `digits.png` were not picked.
    """
    sheet = cv2.imread(str(FIXTURES / name), cv2.IMREAD_GRAYSCALE)
    return {
        str(d): np.hsplit(row, row.shape[1] // 28) for d, row in enumerate(np.vsplit(sheet, 10))
    }


@dataclass(frozen=True)
class Hand:
    """One writer's pen and habits. The default is a tidy writer who follows the guides."""

    pen: float = 0.45  # The width of a stroke.
    darkness: float = 0.85
    size: float = 1.0
    gap: float = 0.2  # Between characters, as a share of their height. Near 0 they touch.
    wander: float = 0.25  # How far writing strays from its place.
    integers: str = "large"  # Across the bar, or "above" it.
    fractions: str = "stacked"  # Or "own bar", or "slash".
    minus: str = "in place"  # Or "beside" the number, or on the "numerator".
    point: str = "."
    tick: str = "cross"  # Or "tick".


def any_hand(random):
    return Hand(
        pen=random.uniform(0.3, 0.6),
        darkness=random.choice([0.9, 0.85, 0.75, 0.65, 0.5]),  # Black ink, blue ink, pencil.
        size=random.uniform(0.8, 1.15),
        gap=random.uniform(0.03, 0.3),
        wander=random.uniform(0.2, 0.6),
        integers=random.choice(["large", "large", "above"]),
        fractions=random.choice(["stacked", "stacked", "own bar", "own bar", "slash"]),
        minus=random.choice(["in place", "in place", "in place", "beside", "numerator"]),
        point=random.choice(".,"),
        tick=random.choice(["cross", "tick"]),
    )


def filled(image, page, values, random, *, hand=None, glyphs=None, crossed_out=None, circled=()):
    """A copy of the page's image, with `values` written in those of its boxes that they name.

    `crossed_out` gives boxes a value that was written first and cancelled; the box's value, if it
    has one, is squeezed in beside it. `circled` names boxes to ring. `glyphs` maps characters to
    samples, as `fixture_digits` does.
    """
    image = image.copy()
    for box in page.boxes:
        value, cancelled = values.get(box.id, ""), (crossed_out or {}).get(box.id, "")
        if value or cancelled:
            pen = Pen(box.rect, hand or Hand(), glyphs or fixture_digits(), random)
            if cancelled:
                pen.correct(box, cancelled, value)
            else:
                pen.answer(box, value)
            if box.id in circled:
                pen.circle()
            pen.press_on(image)
    return image


def noted(image, rect, text, random, *, hand=None):
    """A copy of the image with a line of writing anywhere, such as in a margin."""
    image = image.copy()
    pen = Pen(rect, hand or Hand(), fixture_digits(), random)
    pen.write(text, rect, min(rect.height, 5))
    pen.press_on(image)
    return image


class Pen:
    def __init__(self, rect, hand, glyphs, random):
        self.hand, self.glyphs, self.random = hand, glyphs, random
        self.origin = np.array([int(rect.x) - REACH, int(rect.y) - REACH])
        size = [(int(side) + 2 * REACH + 2) * SCALE for side in (rect.height, rect.width)]
        self.ink = np.zeros(size, np.uint8)

    def answer(self, box, value):
        x, y, width, height = box.rect
        if box.kind == "number":
            self._number(box, value)
        elif box.kind == "tick":
            self._tick(box.rect)
        elif box.stem and value.startswith(box.stem):
            area = Rect(x + 0.45 * width, y + 0.2 * height, 0.5 * width, 0.7 * height)
            self.write(value.removeprefix(box.stem), area, 3.8 * self.hand.size)
        else:
            area = Rect(x + 0.8, y + 0.8, width - 1.6, min(height, 14) - 1.6)
            self.write(value, area, 3.8 * self.hand.size, subscript=box.kind == "name")

    def correct(self, box, cancelled, value):
        x, y, width, height = box.rect
        if box.kind == "tick":
            self._scribble(box.rect, turns=16)
            return
        self.answer(box, cancelled)
        left, top, across, down = self._bounds()
        style = self.random.choice(["line", "lines", "cross", "slant", "scribble", "scribble"])
        left, right, bottom = left - 0.8, left + across + 0.8, top + down
        if style in ("line", "lines"):
            for share in [0.5] if style == "line" else [0.35, 0.65]:
                level = top + share * down
                self.stroke([(left, level + 0.3), (right, level - 0.3)], shake=0.25)
        if style in ("cross", "slant"):
            self.stroke([(left, bottom), (right, top)], shake=0.3)
        if style == "cross":
            self.stroke([(left, top), (right, bottom)], shake=0.3)
        if style == "scribble":
            self._scribble(Rect(left, top, right - left, down), self.random.randrange(5, 12))
        if value:
            corner = Rect(x + 0.6 * width, y + 0.3, 0.4 * width - 0.3, 0.45 * height)
            self.write(value, corner, 3)

    def circle(self):
        left, top, width, height = self._bounds()
        start = self.random.uniform(0, 6.3)
        angles = np.linspace(start, start + self.random.uniform(5.9, 6.8), 14)
        radii = np.array([width, height]) * 0.62 + self.random.uniform(0.7, 1.3)
        centre = np.array([left + width / 2, top + height / 2])
        self.stroke(centre + np.c_[np.cos(angles), np.sin(angles)] * radii, shake=0.12)

    def write(self, text, area, height, *, subscript=False):
        """Writes a line about the middle of `area`, smaller if need be. Returns where it went."""
        height = min(height, area.height * 1.05)
        shapes = [self._shape(character) for character in text]
        gaps = [
            self.hand.gap + self.random.uniform(-0.06, 0.06) + 0.14 * (not pair.isalnum())
            for pair in map("".join, pairwise(text))
        ]
        length = sum(width for width, _ in shapes) + sum(gaps)
        # A writer who is short of room first writes narrower, and then smaller.
        height = min(height, area.width / length / 0.75)
        unit = min(height, area.width / length)
        x = area.x + (area.width - length * unit) / 2 + self._astray()
        y = area.y + (area.height - height) / 2 + 0.6 * self._astray()
        place = Rect(x, y, length * unit, height)
        for character, (width, shape), gap in zip(text, shapes, [*gaps, 0]):
            tall = height * self.random.uniform(0.92, 1.08)
            top = y + height * (
                self.random.gauss(0, 0.035) + 0.35 * subscript * character.isdigit()
            )
            if isinstance(shape, np.ndarray):
                self._stamp(shape, Rect(x, top, width * unit, tall))
            else:
                for stroke in shape:
                    points = np.array(stroke.split(), float).reshape(-1, 2) / 100
                    self.stroke(points * (width * unit, tall) + (x, top), shake=0.035 * height)
            x += (width + gap) * unit
        return place

    def stroke(self, points, shake=0.12):
        points = np.array([[v + self.random.gauss(0, shake) for v in point] for point in points])
        for _ in range(3):  # Cutting corners makes a curve.
            cut = np.stack([3 * points[:-1] + points[1:], points[:-1] + 3 * points[1:]], 1) / 4
            points = np.vstack([points[0], cut.reshape(-1, 2), points[-1]])
        pixels = np.round((points - self.origin) * SCALE).astype(np.int32)
        cv2.polylines(self.ink, [pixels], False, 255, round(self.hand.pen * SCALE) - 1, cv2.LINE_AA)

    def press_on(self, image):
        ink = cv2.resize(self.ink, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA) / 255
        noise = np.random.default_rng(self.random.getrandbits(32))
        pressure = cv2.resize(noise.uniform(0.82, 1.08, (8, 8)), ink.shape[::-1])
        grain = noise.normal(1, 0.25 * (1 - self.hand.darkness), ink.shape)
        light = 1 - np.clip(ink * pressure * grain * self.hand.darkness, 0, 1)
        x, y = self.origin * PIXELS_PER_MM
        light = light[max(0, -y) :, max(0, -x) :]
        paper = image[max(0, y) :, max(0, x) :][: light.shape[0], : light.shape[1]]
        paper[:] = paper * light[: paper.shape[0], : paper.shape[1]]

    def _number(self, box, value):
        hand, (x, y, width, height) = self.hand, box.rect
        value = value.replace(" ", "").replace(".", hand.point)
        left = box.sign.x + box.sign.width + 0.3 if box.sign else x + 0.8
        whole = Rect(left, y + 0.8, x + width - 0.8 - left, height - 1.6)
        level = box.bar.y + box.bar.height / 2 if box.bar else y + height / 2
        upper = Rect(left, y + 0.6, whole.width, level - y - 1.2)
        lower = Rect(left, level + 0.6, whole.width, y + height - level - 1.2)
        small, large = min(0.9 * upper.height, 4) * hand.size, min(0.5 * height, 5.5) * hand.size
        fraction = _FRACTION.fullmatch(value) if hand.fractions != "slash" else None
        is_negative = value.startswith("-") and value != "-"
        if is_negative and box.sign and hand.minus == "in place":
            middle = box.sign.y + box.sign.height / 2 + 0.6 * self._astray()
            ends = box.sign.x + 0.15 * box.sign.width, box.sign.x + 0.85 * box.sign.width
            self.stroke([(end, middle) for end in ends])
            value, is_negative = value[1:], False
        if fraction:
            on_top = is_negative and hand.minus == "numerator"
            top = self.write("-" * on_top + fraction[2], upper, small)
            bottom = self.write(fraction[3], lower, small)
            start = min(top.x, bottom.x) - 0.5
            if hand.fractions == "own bar" or not box.bar:
                end = max(top.x + top.width, bottom.x + bottom.width) + 0.5
                self.stroke([(start, level), (end, level)], shake=0.2)
            if is_negative and not on_top:
                self.stroke([(start - 2.8, level), (start - 0.9, level)], shake=0.15)
        elif box.bar and hand.integers == "above" and "/" not in value:
            self.write(value, upper, small)
        elif is_negative:
            self.write(value, Rect(x + 0.8, whole.y, width - 1.6, whole.height), large)
        else:
            self.write(value, whole, large)

    def _tick(self, rect):
        strokes = [[(0.15, 0.15), (0.85, 0.85)], [(0.85, 0.15), (0.15, 0.85)]]
        if self.hand.tick == "tick":
            strokes = [[(0.15, 0.5), (0.4, 0.85)], [(0.4, 0.85), (0.65, 0.35), (1.1, -0.1)]]
        for stroke in strokes:
            self.stroke(np.array(stroke) * rect[2:] + rect[:2], shake=0.2)

    def _scribble(self, rect, turns):
        x, y, width, height = rect
        points = [(x + width * turn / turns, y + height * (turn % 2)) for turn in range(turns + 1)]
        for ends in pairwise(points):
            self.stroke(ends, shake=0.2)

    def _shape(self, character):
        if character not in self.glyphs:
            width, strokes = STROKES.get(character) or STROKES.get(character.lower(), _UNKNOWN)
            return width * self.random.uniform(0.8, 1.2), strokes
        sample = self.random.choice(self.glyphs[character])
        x, y, width, height = cv2.boundingRect((sample > 60).astype(np.uint8))
        return width / height, sample[y : y + height, x : x + width]

    def _stamp(self, sample, rect):
        """Enlarging a sample thickens its strokes, so they are thinned towards the pen's width."""
        size = max(2, round(rect.width * SCALE)), round(rect.height * SCALE)
        large = np.pad(cv2.resize(sample, size, interpolation=cv2.INTER_CUBIC), 1)
        depth = cv2.distanceTransform((large > 0.4 * large.max()).astype(np.uint8), cv2.DIST_L2, 5)
        half = np.percentile(depth[depth > 0], 85)
        excess = np.clip(half - self.hand.pen * SCALE / 2, 0, None)
        trimmed = np.minimum(excess, 0.45 * cv2.dilate(depth, np.ones((5, 5), np.uint8)))
        x, y = np.maximum(0, np.round((np.array(rect[:2]) - self.origin) * SCALE)).astype(int)
        patch = self.ink[y : y + large.shape[0], x : x + large.shape[1]]
        patch[(depth > trimmed)[: patch.shape[0], : patch.shape[1]]] = 255

    def _bounds(self):
        x, y, width, height = np.array(cv2.boundingRect(self.ink)) / SCALE
        return Rect(x + self.origin[0], y + self.origin[1], width, height)

    def _astray(self):
        return self.random.gauss(0, self.hand.wander)
