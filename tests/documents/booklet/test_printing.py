"""The printed pages, looked at as pictures."""

from dataclasses import replace
from functools import cache

import numpy as np
import pypdfium2
import pytest
import zxingcpp

from grader.documents.booklet.boxes import PageCode
from grader.documents.booklet.layout import lay_out
from grader.documents.booklet.printing import booklet_pdf
from grader.documents.booklet.room import Room
from grader.documents.papers import Cover
from tests.documents.samples import ENGINES, needs_tex, pages
from tests.marking.kinds.posing import WYNDOR, generated, posed

SCALE = 6  # pixels to the millimetre
SPECIALS = "A & B 5% a_b #1 $x$ \\input{c} ~^ <d> --e"
CODE = PageCode("0123ABCD", "0123456789AB", 7, 1)
WIDE = "max " + " + ".join(f"x{k}" for k in range(1, 14)) + "; x1 + x2 <= 4"


@cache
def printed(engine, paper):
    exercises = [generated("revised", {}, "0"), replace(posed("dictionary", WIDE), id="q")]
    layout = lay_out(exercises, paper, {"p": Room(1), "q": Room(1)}, is_for_version=True)
    pdf = booklet_pdf(layout, Cover("A long title " * 12, "OR 101", "B"), CODE, engine)
    drawn = (p.render(SCALE * 25.4 / 72, grayscale=True) for p in pypdfium2.PdfDocument(pdf))
    return layout, pdf, [np.squeeze(each.to_numpy()).copy() for each in drawn]


def part(image, rect, margin=0.0):
    x, y, width, height = rect
    top, bottom = round((y - margin) * SCALE), round((y + height + margin) * SCALE)
    return image[top:bottom, round((x - margin) * SCALE) : round((x + width + margin) * SCALE)]


@pytest.mark.parametrize("paper", ["a4", "letter"])
@pytest.mark.parametrize("engine", ENGINES)
def test_the_page_is_printed_as_its_layout_says(engine, paper):
    layout, _, images = printed(engine, paper)
    assert {page.width > page.height for page in layout.pages} == {True, False}
    for number, (page, image) in enumerate(zip(layout.pages, images, strict=True), start=1):
        assert image.shape == pytest.approx((page.height * SCALE, page.width * SCALE), abs=1.5)
        for corner in page.corners:
            assert part(image, corner, -0.3).max() < 30
        for code in page.codes:
            found = zxingcpp.read_barcode(part(image, code, 2.5))
            assert found.text == f"SG1:0123ABCD:0123456789AB:7:{number}"
        for box in page.boxes:
            assert part(image, box.rect, 0.3).min() < 150
            assert box.stem or part(image, box.rect, -0.6).min() > 170
        # All print is accounted for, so any other ink is a student's.
        rest = image.copy()
        for rect in (*page.corners, *page.codes, *page.printed, *(b.rect for b in page.boxes)):
            part(rest, rect, 0.5)[:] = 255
        assert rest.min() > 200


@needs_tex
@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_the_engines_agree_to_half_a_millimetre(paper):
    layout, _, by_typst = printed("typst", paper)
    for page, *pair in zip(layout.pages, by_typst, printed("latex", paper)[2]):
        height, width = np.min([image.shape for image in pair], axis=0)
        for one, other in (pair, pair[::-1]):
            near = np.zeros((height, width), bool)
            for shift in np.ndindex(7, 7):
                near |= np.roll(other[:height, :width] < 230, np.subtract(shift, 3), (0, 1))
            alone = (one[:height, :width] < 128) & ~near
            # The two set the spaces in a formula differently, which moves the rest of its line.
            for rect in (r for r in page.printed if r.width > 60 and 1 < r.height < 8):
                part(alone, rect)[:] = False
            assert alone.sum() < 10


@pytest.mark.parametrize("engine", ENGINES)
def test_each_page_says_whose_it_is(engine):
    texts = pages(printed(engine, "a4")[1])
    for number, text in enumerate(texts, start=1):
        assert "Version B, copy 7" in text
        assert f"Page {number} of {len(texts)}" in text


@pytest.mark.parametrize("engine", ENGINES)
def test_users_text_stays_text(engine):
    layout = lay_out([posed("tableau", WYNDOR, title=f"T {SPECIALS}")], room={"p": Room(1)})
    cover = Cover(f"C {SPECIALS}", "", "s_1", "Zoë Łukasz Иван")
    first = pages(booklet_pdf(layout, cover, CODE, engine))[0]
    assert all(text in first for text in (f"T {SPECIALS}", f"C {SPECIALS}", "Иван (s_1)"))
    assert "Student id" not in first
