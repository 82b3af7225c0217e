"""What the model of a line of writing takes and gives. Its training uses this module too."""

from typing import TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

# How dark each pixel is, from 0 for paper to 1 for a full stroke.
Ink: TypeAlias = NDArray[np.float32]

# The model gives a chance to each symbol, for every `STEP` pixels of a line. The first symbol
# stands for the gap between characters, and the second for ink that is no character.
NUMBER_SYMBOLS = "_?0123456789-+/.M"
NAME_SYMBOLS = "_?0123456789-+aerstuvwxyz"
HEIGHT = 32
STEP = 4

_MARGIN = 3
_WIDEST = 320


def line_picture(ink: Ink, least_height: float) -> Ink:
    """The ink, cut to its bounds and scaled to the model's height.

    `least_height` is that of a small digit in pixels, so that a lone minus is not blown up.
    """
    x, y, width, height = cv2.boundingRect((ink > 0.35).astype(np.uint8))
    if not width:
        return np.zeros((HEIGHT, HEIGHT), np.float32)
    scale = min((HEIGHT - 2 * _MARGIN) / max(height, least_height), _WIDEST / width)
    across, down = max(1, round(width * scale)), max(1, round(height * scale))
    picture = np.zeros((HEIGHT, (across // STEP + 3) * STEP), np.float32)
    top, left = (HEIGHT - down) // 2, (picture.shape[1] - across) // 2
    picture[top : top + down, left : left + across] = cv2.resize(
        ink[y : y + height, x : x + width], (across, down), interpolation=cv2.INTER_AREA
    )
    return picture
