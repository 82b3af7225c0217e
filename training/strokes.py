"""Characters drawn as pen strokes, in forms that American digits and fonts lack.

A form lists strokes, parted by `|`. A stroke lists points as two digits, x then y, on a grid whose
height is 9. The pen curves through them, and turns sharply at a point that is written twice.
"""

import numpy as np

FORMS = {
    "0": ["30 02 07 39 57 52 30 11", "40 11 06 29 56 52 20"],
    "1": ["04 30 30 39", "06 23 40 40 39", "02 20 20 29|09 49", "02 20 20 29", "05 40 40 49"],
    "2": ["02 20 51 44 09 09 69", "11 30 52 37 19 07 27 69", "01 30 42 09 09 38 59"],
    "3": ["01 30 51 24 24 56 48 29 08", "00 50 50 23 23 55 48 19 08"],
    "4": ["20 06 06 66|43 49", "40 06 06 66|40 49", "00 04 25 54|50 59", "30 06 06 56|35 39"],
    "5": ["10 04 04 33 56 48 29 08|10 60", "50 10 10 14 14 44 57 29 08"],
    "6": ["40 13 07 29 57 45 16", "50 21 05 18 39 57 35 07"],
    "7": ["00 50 50 29|15 65", "02 00 00 50 50 29|14 54", "01 20 50 50 34 29|05 55", "00 50 50 19"],
    "8": ["51 30 02 35 57 29 07 34 51", "30 12 34 52 30|34 06 29 57 34"],
    "9": ["51 30 02 14 43 51 51 56 39 08", "51 20 02 24 51 51 49", "50 11 03 34 50 50 57 29 07"],
    "M": [
        "09 10 10 46 46 70 70 89",
        "09 00 00 45 45 80 80 89",
        "09 20 20 49 49 70 70 99",
        "00 09|00 34 34 70 70 79",
        "09 12 20 32 46 46 62 70 82 89",
    ],
    "+": ["04 84|40 49", "05 94|50 49"],
    "x": ["00 79|70 09", "01 20 44 28 09|80 61 44 68 89", "01 10 44 69 88|70 09"],
    "s": ["51 30 02 34 57 39 08", "60 21 13 55 58 09"],
    "a": ["61 30 04 18 47 61 61 67 89", "11 40 62 69|64 24 07 29 67", "09 40 40 89|16 76"],
    "e": ["05 54 52 30 03 17 39 68"],
    "r": ["00 09|04 21 40 61", "00 09|00 40 52 04 04 69"],
    "t": ["20 27 39 58|03 53", "30 39|03 63"],
    "u": ["00 06 29 57 60 60 67 89", "00 07 39 67 70"],
    "v": ["00 39 39 70"],
    "w": ["00 29 29 43 43 79 79 90", "00 06 29 47 53 53 57 79 96 90"],
    "y": ["00 34|60 19", "00 03 24 50 50 57 39 07"],
    "z": ["00 70 70 09 09 79", "00 70 70 09 09 79|15 65"],
}


def curve(points: np.ndarray, step: float = 0.025) -> np.ndarray:
    """Points about `step` apart on a Catmull-Rom spline through `points`."""
    padded = np.vstack([points[0], points, points[-1]])
    pieces = []
    for a, b, c, d in zip(padded, padded[1:], padded[2:], padded[3:]):
        if length := np.hypot(*(c - b)):
            t = np.linspace(0, 1, int(length / step) + 2)[:, None]
            cubic = (2 * a - 5 * b + 4 * c - d) + t * (3 * b - a - 3 * c + d)
            pieces.append(b + t / 2 * (c - a + t * cubic))
    return np.vstack(pieces) if pieces else points


def drawn(form: str, rng: np.random.Generator) -> np.ndarray:
    """One hand's version of a form, as points."""
    shakiness = rng.uniform(0.015, 0.05)
    strokes = []
    for stroke in form.split("|"):
        names = stroke.split()
        moved = {
            name: np.array([int(name[0]), int(name[1])]) / 9 + rng.normal(0, shakiness, 2)
            for name in dict.fromkeys(names)
        }
        strokes.append(curve(np.array([moved[name] for name in names])))
    return np.vstack(strokes)


def line(start: tuple[float, float], end: tuple[float, float], rng: np.random.Generator):
    """A stroke that is meant to be straight."""
    ends = np.array([start, end])
    middle = ends.mean(0) + rng.normal(0, 0.025, 2) * np.hypot(*(ends[1] - ends[0]))
    return curve(np.array([ends[0], middle, ends[1]]))


def ring(points: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A loop round some writing, which it may touch."""
    angles = rng.uniform(0, 6.3) + np.linspace(0, rng.uniform(5.8, 6.9), 10)
    radii = np.ptp(points, axis=0) * 0.6 + rng.uniform(0.1, 0.35, 2)
    centre = (points.min(0) + points.max(0)) / 2 + rng.normal(0, 0.06, 2)
    path = centre + np.c_[np.cos(angles), np.sin(angles)] * np.maximum(radii, 0.5)
    return curve(path + rng.normal(0, 0.025, path.shape))


def crossing_out(width: float, rng: np.random.Generator) -> np.ndarray:
    """Strokes that cancel writing which is 1 high and `width` wide."""
    u = rng.uniform
    left, right = -u(0.1, 0.45), width + u(0.1, 0.45)
    style = rng.integers(6)
    if style == 0:
        heights = rng.uniform(0.25, 0.75, rng.integers(1, 4))
        return np.vstack([line((left, y), (right, y + u(-0.2, 0.2)), rng) for y in heights])
    if style in (1, 2):
        rising = line((left, u(0.7, 1.2)), (right, u(-0.2, 0.3)), rng)
        falling = line((left, u(-0.2, 0.3)), (right, u(0.7, 1.2)), rng)
        if style == 1:
            return np.vstack([rising, falling])
        return [rising, falling, np.vstack([rising, rising + u(0.1, 0.3)])][rng.integers(3)]
    turns = rng.integers(4, 13)
    along, side = np.linspace(0, 1, turns), np.arange(turns) % 2
    points = [np.c_[along, side], np.c_[side, along], rng.random((turns, 2))][style - 3]
    return curve((points + rng.normal(0, 0.08, points.shape)) * [right - left, 1] + [left, 0])
