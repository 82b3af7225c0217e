"""Lines of writing to train on: numbers, names, and ink that must not be read as either."""

from typing import NamedTuple

import cv2
import numpy as np

from grader.paper.handwriting.model_input import line_picture
from training import strokes
from training.glyphs import OTHER_LETTERS, Glyphs

# A `d` is any digit. Each shape of number has its weight.
NUMBERS = {
    "d": 26, "dd": 20, "ddd": 5, "dddd": 1, "d/d": 8, "dd/d": 4, "d/dd": 2, "dd/dd": 1,
    "d.d": 4, "d.dd": 3, "dd.d": 1, ".d": 0.5, "M": 1, "dM": 2, "d-dM": 1, "d+dM": 1, "dM-d": 1,
    "dM+d": 1, "M+d": 0.5, "d-M": 0.5, "M/d": 0.5, "dM/d": 0.3, "+": 0.7, "-": 0.7, "+d": 0.5,
}  # fmt: skip
LETTERS = "xxxxxsssssaaeerrtuvwwyyz"
_PIXELS = 40


class Line(NamedTuple):
    picture: np.ndarray
    text: str
    is_name: bool


class LineWriter:
    def __init__(self, mnist: Glyphs, fonts: Glyphs, drawn: Glyphs, rng: np.random.Generator):
        self.mnist, self.fonts, self.drawn, self.rng = mnist, fonts, drawn, rng
        self.shapes = [shape for shape, weight in NUMBERS.items() for _ in range(int(weight * 10))]

    def line(self) -> Line:
        is_name = self.chance(0.17)
        text = self._name() if is_name else self._number()
        if self.chance(0.19):
            points, text = self._unreadable(text, is_name)
        else:
            points = self._written(text, is_name)
            if len(text) < 4 and self.chance(0.04):
                points = np.vstack([points, strokes.ring(points, self.rng)])
        return Line(line_picture(self._inked(points), 0.6 * _PIXELS), text, is_name)

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.rng.random()

    def one_of(self, items):
        return items[int(self.rng.random() * len(items))]

    def _digits(self, shape: str) -> str:
        return "".join(self.one_of("0011223456789") if c == "d" else c for c in shape)

    def _number(self) -> str:
        shape = self.one_of(self.shapes)
        return self._digits("-" + shape if shape[0] in "dM" and self.chance(0.25) else shape)

    def _name(self) -> str:
        letter = self.one_of(LETTERS) if self.chance(0.7) else ""
        index = self.one_of(["d"] * 12 + ["dd", "d+", "d-", "" if letter else "d"])
        return letter + self._digits(index)

    def _glyph(self, character: str) -> np.ndarray:
        u = self.between
        if character == "-":
            y, length = u(0.3, 0.7), u(0.3, 0.95)
            return strokes.line((0, y), (length, y + length * u(-0.22, 0.16)), self.rng)
        if character == "/":
            return strokes.line((u(0.35, 0.85), u(-0.35, 0)), (0, u(1.03, 1.4)), self.rng)
        if character == ".":
            if self.chance(0.5):
                return self.rng.normal(0, u(0.005, 0.03), (8, 2)) + np.array([0, u(0.8, 1.03)])
            return strokes.line((u(0, 0.18), u(0.8, 0.95)), (0, u(1.1, 1.35)), self.rng)
        sources = [self.fonts, self.drawn, self.drawn]
        if character.isdigit():
            sources += [self.mnist] * 11
        points = self.one_of(self.one_of([s[character] for s in sources if character in s]))
        if character == "+":
            return points * u(0.5, 0.85) + np.array([0, u(0.1, 0.25)])
        wave = np.sin(points[:, ::-1] * u(2, 6) + u(0, 6)) * [u(-0.05, 0.05), u(-0.05, 0.05)]
        shape = np.array([[u(0.72, 1.2), u(-0.14, 0.14)], [u(-0.16, 0.2), u(0.86, 1.12)]])
        return (points + wave - 0.5) @ shape + np.array([0, 0.5 + u(-0.08, 0.08)])

    def _written(self, text: str, is_name: bool = False) -> np.ndarray:
        u = self.between
        gap, x, parts = u(-0.05, 0.35), 0.0, []
        size, drop = (u(0.55, 1.25), u(-0.1, 0.65)) if is_name else (1, 0)
        # Many people raise the numerator of 3/2 and lower its denominator.
        stagger = u(0.1, 0.4) if "/" in text and self.chance(0.25) else 0
        for place, character in enumerate(text):
            points = self._glyph(character)
            if is_name and not character.isalpha():
                points = points * size + np.array([0, drop if character.isdigit() else -0.4])
            if stagger and character != "/":
                side = 1 if "/" in text[:place] else -1
                points = points * 0.85 + np.array([0, side * stagger])
            if character == "/" or text[place - 1 : place] == "/":
                x -= u(0, 0.12) + stagger / 2
            points = points + np.array([x - points[:, 0].min(), 0])
            x = points[:, 0].max() + gap + u(0, 0.14)
            if not (text[place : place + 2].isalnum() or "/" in text[place : place + 2]):
                x += u(0.1, 0.2) + (u(0, 0.8) if character == "-" and self.chance(0.3) else 0)
            parts.append(points)
        return np.vstack(parts)

    def _unreadable(self, text: str, is_name: bool) -> tuple[np.ndarray, str]:
        u = self.between
        style = self.rng.random()
        short = text if is_name else self._digits(self.one_of(["d", "d", "d", "dd", "-d", "d/d"]))
        points = self._written(short, is_name)
        width = points[:, 0].max()
        if style < 0.55:
            points = np.vstack([points, strokes.crossing_out(width, self.rng)])
            if self.chance(0.2):
                shift = np.array([points[:, 0].max() + u(0.1, 0.4), u(-0.4, 0.2)])
                return np.vstack([points, self._written(short, is_name) + shift]), "?" + short
            if self.chance(0.25):
                shift = np.array([width + u(-0.3, 0.4), u(-0.8, -0.1)])
                points = np.vstack([points, self._written(short, is_name) * u(0.5, 0.8) + shift])
        elif style < 0.75:
            # Two rows are a fraction or a correction, and are read one row at a time.
            lower = self._written(self._digits(self.one_of(["d", "d", "dd"])))
            gap = u(0.1, 0.8)
            shift = np.array([(width - lower[:, 0].max()) / 2 + u(-0.5, 0.5), 1 + gap])
            points = np.vstack([points, lower + shift])
            if self.chance(0.4):
                start = -u(0.1, 1)
                bar = strokes.line((start, 1 + gap / 2), (width + 0.2, 1 + gap / 2), self.rng)
                points = np.vstack([points, bar])
        elif style < 0.83:
            first, second = self.one_of(["23", "35", "49", "06", "27", "58", "34", "02", "45"])
            points = np.vstack([self._written(first), self._written(second) + u(-0.1, 0.1)])
        elif style < 0.93:
            count = self.one_of([3, 4] if is_name else [1, 1, 2, 3])
            points = self._written("".join(self.one_of(OTHER_LETTERS) for _ in range(count)))
        else:
            corners = self.rng.random((self.rng.integers(6, 14), 2))
            points = strokes.curve(corners * [u(0.7, 2), 1])
        return points, "?"

    def _inked(self, points: np.ndarray) -> np.ndarray:
        """The points under a pen, and through a scanner."""
        u = self.between
        points = points @ np.array([[u(0.8, 1.12), u(-0.06, 0.06)], [u(-0.2, 0.14), 1]])
        pixels = ((points - points.min(0)) * _PIXELS + 8.5).astype(int)
        paper = np.ones(pixels.max(0)[::-1] + 9, np.uint8)
        paper[pixels[:, 1], pixels[:, 0]] = 0
        radius = 0.9 + 4.3 * self.rng.random() ** 1.9
        distance = cv2.distanceTransform(paper, cv2.DIST_L2, 3)
        if self.chance(0.5):
            grain = self.rng.standard_normal((paper.shape[0] // 4, paper.shape[1] // 4), np.float32)
            distance += cv2.resize(grain, paper.shape[::-1]) * u(0.1, 0.3) * radius
        ink = np.clip((radius - distance) / u(0.3, 3) + 0.6, 0, 1) * u(0.8, 1)
        if self.chance(0.07):
            # Taking out a printed line takes a slice out of the strokes that cross it.
            row = int(u(5, len(ink) - 8))
            end = row + self.one_of([2, 3, 4, 5])
            ink[row:end] = np.minimum(ink[row - 1], ink[end]) if radius < 3 else ink[row:end]
        return ink.astype(np.float32)
