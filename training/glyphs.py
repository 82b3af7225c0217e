"""Single characters to train on. Each is a cloud of points, 1 high, for a pen to be run over."""

import hashlib
from collections import defaultdict
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from training.strokes import FORMS, drawn

# MNIST's test set. Its writers are not those of the training set, which the benchmark draws on.
MNIST = {
    "t10k-images-idx3-ubyte": "2646ac647ad5339dbf082846283269ea",
    "t10k-labels-idx1-ubyte": "27ae3e4e09519cfbb04c329615203637",
}
FONTS = (
    "Breip.ttf",
    "ComicNeue-Regular.otf",
    "Delphine.ttf",
    "Ecolier-court.ttf",
    "Humor-Sans.ttf",
    "KleeOne-Regular.ttf",
    "SteveHand.ttf",
    "YOzRS_.ttf",
    "YuseiMagic-Regular.ttf",
    "kiloji.ttf",
    "setofont.ttf",
)
# These letters look like no digit, so in a number they are ink that is no character.
OTHER_LETTERS = "aefhkmnpruvwxyAEFHKRWXY?=#"

Glyphs = dict[str, list[np.ndarray]]


def mnist_glyphs(folder: Path) -> Glyphs:
    files = [(folder / name).read_bytes() for name in MNIST]
    if [hashlib.md5(data).hexdigest() for data in files] != list(MNIST.values()):
        raise SystemExit(f"The files in {folder} are not MNIST's test set.")
    images = np.frombuffer(files[0], np.uint8, offset=16).reshape(-1, 28, 28)
    glyphs = defaultdict(list)
    for image, label in zip(images, files[1][8:]):
        large = cv2.resize(image, (64, 64), interpolation=cv2.INTER_CUBIC)
        glyphs[str(label)].append(_centre_line(large > 0.55 * image.max()))
    return glyphs


def font_glyphs(folder: Path) -> Glyphs:
    glyphs = defaultdict(list)
    for name in FONTS:
        font = ImageFont.truetype(next(folder.rglob(name)), 80)
        for character in sorted({*FORMS, *OTHER_LETTERS, "S"} - {"+"}):
            image = Image.new("L", (160, 180))
            ImageDraw.Draw(image).text((30, 20), character, 255, font)
            if image.getbbox():
                glyphs[character].append(_centre_line(np.array(image) > 100))
    return glyphs


def stroke_glyphs(rng: np.random.Generator) -> Glyphs:
    return {
        character: [upright(drawn(form, rng)) for form in forms for _ in range(80)]
        for character, forms in FORMS.items()
    }


def upright(points: np.ndarray) -> np.ndarray:
    """The points, moved to the origin and scaled to a height of 1."""
    points = points - points.min(0)
    return (points / max(points[:, 1].max(), points[:, 0].max() / 1.6)).astype(np.float32)


def _centre_line(mask: np.ndarray) -> np.ndarray:
    """The path of the pen, by Zhang and Suen's thinning. A filled loop stays filled."""
    depth = cv2.distanceTransform(mask.astype(np.uint8), cv2.DIST_L2, 3)
    thin = mask.astype(np.uint8)
    before = -1
    while before != (before := cv2.countNonZero(thin)):
        for kept in _KEPT:
            thin &= cv2.LUT(cv2.filter2D(thin, -1, _NEIGHBOURS), kept)
    core = thin.astype(bool)
    core |= depth > 1.4 * np.median(depth[core]) + 0.5
    return upright(np.argwhere(core)[:, ::-1])


def _is_kept(neighbours: int, second_pass: bool) -> bool:
    ring = [neighbours >> bit & 1 for bit in range(8)]
    north, east, south, west = ring[::2]
    rises = sum(a < b for a, b in zip(ring, ring[1:] + ring[:1]))
    covered = north * west * (east + south) if second_pass else east * south * (north + west)
    return not (2 <= sum(ring) <= 6 and rises == 1 and not covered)


_NEIGHBOURS = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)
_KEPT = [np.array([_is_kept(n, second) for n in range(256)], np.uint8) for second in (False, True)]
