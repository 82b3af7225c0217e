"""A PDF's pages and an image file's frames, as grey pixels. Sizes are checked before decoding."""

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

import cv2
import numpy as np
import pypdfium2  # type: ignore[import-untyped]
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from grader.course.files import too_large
from grader.errors import InputError
from grader.language import tr

MAX_SCAN_BYTES = 2_000_000_000
MAX_PAGES_IN_FILE = 5_000
MAX_PIXELS = 80_000_000

# OpenCV's own types do not say that an array holds bytes.
Grey: TypeAlias = NDArray[Any]

# In pixels along the longer side. More than this reads no better, and takes longer.
_LONGEST = 4200
_LONGEST_FROM_PDF = 3600
_SHORTEST_FROM_PDF = 2400
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "AVIF", "BMP", "GIF")
_HEIC = re.compile(rb"....ftyp(hei[cxms]|hev[cx]|m[is]f1)", re.DOTALL)
# PDFium may not be used by two threads at once.
_PDFIUM = threading.Lock()


def count_pages(content: Path | bytes) -> int:
    with _opened(content) as file:
        count = _count_frames(file) if isinstance(file, Image.Image) else len(file)
    if count > MAX_PAGES_IN_FILE:
        raise InputError(
            tr("This file has more than {limit:,} pages, the limit.", limit=MAX_PAGES_IN_FILE)
        )
    return count


def page_image(content: Path | bytes, index: int) -> Grey:
    """The file is opened afresh for each page, so that nothing builds up in memory."""
    with _opened(content) as file:
        return _frame(file, index) if isinstance(file, Image.Image) else _drawn(file[index])


def as_jpeg(image: Grey) -> bytes:
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, 80])[1].tobytes()


def reduced(image: Grey, longest: int) -> Grey:
    """The image, shrunk if need be so that its longer side has `longest` pixels."""
    scale = longest / max(image.shape)
    if scale >= 1:
        return image
    size = max(1, round(image.shape[1] * scale)), max(1, round(image.shape[0] * scale))
    # Halving by area is quick, and what is left to do is too little to skip any line.
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        image = cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return cv2.resize(image, size)


@contextmanager
def _opened(content: Path | bytes) -> Iterator[Any]:
    """A PDF or an image. Whatever goes wrong with it, here or in the block, is an InputError."""
    try:
        with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as file:
            if file.seek(0, io.SEEK_END) > MAX_SCAN_BYTES:
                raise InputError(too_large(MAX_SCAN_BYTES))
            file.seek(0)
            start = file.read(1024)
            file.seek(0)
            if b"%PDF-" in start:
                with _PDFIUM, pypdfium2.PdfDocument(file) as document:
                    yield document
            else:
                with warnings.catch_warnings(action="ignore"), _image(file, start) as image:
                    yield image
    except (InputError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise _too_many_pixels() from None
    except Exception as error:  # Each decoder has errors of its own for a damaged file.
        if getattr(error, "err_code", None) == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise InputError(tr("This PDF has a password. Save it without one.")) from None
        raise InputError(tr("This file is damaged. Scan or save it again.")) from None


def _image(file: BinaryIO, start: bytes) -> Image.Image:
    try:
        return Image.open(file, formats=_FORMATS)
    except UnidentifiedImageError:
        if _HEIC.match(start):
            message = tr("Photos in the HEIC format cannot be read. Export this one as a JPEG.")
        else:
            message = tr("This file is not a PDF, or a JPEG, PNG, TIFF or WebP image.")
        raise InputError(message) from None


def _count_frames(image: Image.Image) -> int:
    """Only a TIFF has pages. The further frames of a photo are previews and depth maps."""
    if image.format != "TIFF":
        return 1
    for count in range(1, MAX_PAGES_IN_FILE + 1):
        try:
            image.seek(count)
        except EOFError:
            return count
        except (OSError, ValueError, TypeError, SyntaxError):
            return count + 1  # The damaged page is reported when its turn comes.
    return MAX_PAGES_IN_FILE + 1


def _frame(image: Image.Image, index: int) -> Grey:
    image.seek(index)
    if image.width * image.height > MAX_PIXELS:
        raise _too_many_pixels()
    shrink = -(-max(image.size) // _LONGEST)
    image.draft("L", (max(1, image.width // shrink), max(1, image.height // shrink)))
    ImageOps.exif_transpose(image, in_place=True)
    if image.mode.startswith("I"):
        grey = (np.asarray(image) >> 8).astype(np.uint8)
    elif image.has_transparency_data:
        shade, opacity = image.convert("RGBA").convert("LA").split()
        grey = np.asarray(Image.composite(shade, Image.new("L", image.size, 255), opacity))
    else:
        grey = np.asarray(image.convert("L"))
    return reduced(grey, max(grey.shape) // -(-max(grey.shape) // _LONGEST))


def _drawn(page: Any) -> Grey:
    """A PDF's page size says little about a photo on it, so its pictures decide the scale."""
    pictures = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    sizes = [picture.get_px_size() for picture in pictures]
    if sum(width * height for width, height in sizes) > MAX_PIXELS:
        raise _too_many_pixels()
    longest = max((max(size) for size in sizes), default=0)
    longest = min(max(longest, _SHORTEST_FROM_PDF), _LONGEST_FROM_PDF)
    bitmap = page.render(longest / max(page.get_size()), grayscale=True)
    return np.array(bitmap.to_pil().convert("L"))


def _too_many_pixels() -> InputError:
    return InputError(
        tr(
            "This picture has more than {limit:,} pixels, the limit. Use a lower resolution.",
            limit=MAX_PIXELS,
        )
    )
