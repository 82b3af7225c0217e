import io
import struct
import zlib

import numpy as np
import pypdf
import pytest
from PIL import Image

from grader.errors import InputError
from grader.paper import images
from grader.paper.images import count_pages, page_image
from tests.paper.degraded import as_file, as_pdf

# Dark in the top left quarter only, so that any turn or flip shows.
PICTURE = np.full((80, 60), 255, np.uint8)
PICTURE[:40, :30] = 0


def quarters(image):
    rows, columns = ([side // 4, 3 * side // 4] for side in image.shape)
    return [bool(image[row, column] < 128) for row in rows for column in columns]


def turned_jpeg():
    exif = Image.Exif()
    exif[0x0112] = 6  # To be shown after a quarter turn clockwise.
    return as_file(np.rot90(PICTURE), exif=exif)


@pytest.mark.parametrize(
    "content",
    [
        as_file(PICTURE),
        turned_jpeg(),
        as_file(PICTURE, "WEBP"),
        as_file(np.dstack([0 * PICTURE] * 3 + [255 - PICTURE]), "PNG"),
        as_file(PICTURE.astype(np.uint16) * 200 + 5000, "PNG"),
        as_file(PICTURE > 0, "TIFF", compression="group4"),
        as_pdf([PICTURE]),
    ],
    ids=["JPEG", "EXIF", "WebP", "transparent", "16 bits", "fax", "PDF"],
)
def test_each_format_gives_the_picture_upright(content):
    assert count_pages(content) == 1
    assert quarters(page_image(content, 0)) == [True, False, False, False]


def test_a_tiff_has_pages_but_a_photos_preview_is_not_one():
    more = {"save_all": True, "append_images": [Image.fromarray(PICTURE[::-1])]}
    tiff = as_file(PICTURE, "TIFF", **more)
    assert count_pages(tiff) == 2
    assert quarters(page_image(tiff, 1)) == [False, False, True, False]
    assert count_pages(as_file(PICTURE, "MPO", **more)) == 1


def encrypted():
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(as_pdf([PICTURE])))
    writer.encrypt("secret")
    writer.write(file := io.BytesIO())
    return file.getvalue()


def png_claiming(side):
    png = as_file(PICTURE, "PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not a PDF"),
        (b"student: s001", "not a PDF"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "Export this one as a JPEG"),
        (as_pdf([PICTURE])[:200], "damaged"),
        (as_file(PICTURE)[:-30], "damaged"),
        (encrypted(), "password"),
        (png_claiming(9_000), "80,000,000 pixels"),
        (png_claiming(90_000), "80,000,000 pixels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(content, words):
    with pytest.raises(InputError, match=words):
        page_image(content, 0)


@pytest.mark.parametrize(
    ("limit", "words"),
    [("MAX_PAGES_IN_FILE", "pages"), ("MAX_PIXELS", "pixels"), ("MAX_SCAN_BYTES", "larger")],
)
def test_limits_hold_for_a_pdf(monkeypatch, limit, words):
    monkeypatch.setattr(images, limit, 2)
    pdf = as_pdf([PICTURE] * 3)
    with pytest.raises(InputError, match=words):
        page_image(pdf, count_pages(pdf) - 1)
