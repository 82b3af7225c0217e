from random import Random

import cv2
import numpy as np
import pytest

from grader.paper.pages import find_pages, read_pages
from tests.paper.degraded import as_file, as_pdf, copier, phone
from tests.paper.printed import homework, without_codes, written


@pytest.fixture
def script():
    return written(homework(), "s001")


def found_in(image, script):
    return find_pages(image, lambda code: script.booklet.layout)


def worst_offset(found, original):
    """How far, in millimetres, any number's box and its writing is from where it was on paper."""
    offsets = []
    for box in found.page.boxes:
        if box.kind == "number" and box.id not in found.aligned.unseen:
            x, y, width, height = (round(8 * length) for length in box.rect)
            around = found.aligned.image[y - 40 : y + height + 40, x - 40 : x + width + 40]
            wanted = original[y - 8 : y + height + 8, x - 8 : x + width + 8]
            _, _, _, best = cv2.minMaxLoc(cv2.matchTemplate(around, wanted, cv2.TM_CCOEFF_NORMED))
            offsets.append(np.hypot(best[0] - 32, best[1] - 32) / 8)
    return max(offsets)


def blotted(image, centre, radius, shade):
    return cv2.circle(image.copy(), centre, radius, shade, -1)


def on_letter_paper(image):
    return np.pad(
        cv2.resize(image, None, fx=0.9, fy=0.9), ((48, 49), (107, 108)), constant_values=255
    )


def bowed(image, millimetres):
    """The middle moves down the page, and the corners stay."""
    x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in image.shape[::-1]))
    y += 8 * millimetres * np.sin(np.pi * y / len(y)) ** 2
    return cv2.remap(image, x, y, cv2.INTER_LINEAR, borderValue=255)


WAYS = {
    "150 dpi, upside down": lambda page, r: copier(page, r, dpi=150, turns=2),
    "one bit, sideways": lambda page, r: copier(page, r, dpi=300, one_bit=True, turns=1),
    "the other paper": lambda page, r: copier(on_letter_paper(page), r, dpi=200),
    "a curled photo": lambda page, r: phone(page, r, curl=4, longest=2000),
    "a mirror image": lambda page, r: phone(page[:, ::-1].copy(), r, longest=2000),
    "a stapled corner": lambda page, r: phone(blotted(page, (0, 0), 200, 90), r, longest=2000),
    "a code torn off": lambda page, r: copier(blotted(page, (1680, 0), 330, 255), r, dpi=200),
    "a bow": lambda page, r: bowed(page, 4.5),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_page_is_identified_and_aligned(script, way):
    [found] = found_in(WAYS[way](script.images[0], Random(way)), script)
    assert found.code == script.booklet.code(page=1)
    assert not found.aligned.unseen
    assert worst_offset(found, script.images[0]) < 0.5
    assert np.median(found.aligned.image) > 245


def test_a_page_too_bent_to_follow_is_not_passed_off_as_flat(script):
    [refusal] = found_in(bowed(script.images[0], 11), script)
    assert (refusal.kind, refusal.code) == ("unreadable", script.booklet.code(page=1))


def test_a_box_under_a_thumb_is_left_to_a_person(script):
    box = next(box for box in script.booklet.layout.pages[0].boxes if box.kind == "tick")
    hidden = blotted(
        script.images[0], (int(8 * box.rect.x) + 20, int(8 * box.rect.y) + 20), 70, 255
    )
    photo = as_file(phone(hidden, Random(1), curl=3, longest=2000))
    [page] = read_pages([("photo", photo)], lambda code: script.booklet.layout)
    assert page.readings[box.id].confidence == 0


def test_a_picture_that_leaves_out_some_boxes_is_refused(script):
    [refusal] = found_in(script.images[0][:, 300:].copy(), script)
    assert refusal.kind == "unreadable"


def test_two_pages_in_one_picture_are_both_found(script):
    found = found_in(phone(np.hstack(script.images[:2]), Random(2), curl=1, longest=3200), script)
    assert sorted(each.code.page for each in found) == [1, 2]
    assert all(worst_offset(each, script.images[each.code.page - 1]) < 0.5 for each in found)


def test_a_second_page_with_no_legible_code_is_reported(script):
    second = without_codes(script.images[1], script.booklet.layout.pages[1])
    found, refusal = found_in(np.hstack([script.images[0], second]), script)
    assert (found.code.page, refusal.kind) == (1, "unreadable")


def test_a_back_is_blank_unless_it_has_ink(script):
    # The front shows through, and the paper has been punched.
    back = blotted(255 - (255 - script.images[0][:, ::-1]) // 14, (90, 800), 24, 0)
    inked = cv2.putText(back.copy(), "7", (700, 900), cv2.FONT_HERSHEY_SIMPLEX, 2, 120, 3)
    scans = [copier(back, Random(seed), dpi=200) for seed in range(3)] + [copier(inked, Random(0))]
    stripes = np.where(np.indices(back.shape)[1] % 40 < 10, 0, 255).astype(np.uint8)
    scans += [np.zeros_like(back), stripes]
    assert [found_in(scan, script)[0].kind for scan in scans] == ["blank"] * 3 + ["foreign"] * 3


def test_every_file_and_page_is_accounted_for(script):
    pdf = as_pdf([script.images[0], np.full((400, 300), 255, np.uint8)])
    pages = list(read_pages([("bad.jpg", b"?"), ("pile.pdf", pdf)], lambda code: None))
    assert [(page.source, page.kind, bool(page.image)) for page in pages] == [
        ("bad.jpg", "unreadable", False),
        ("pile.pdf, page 1", "foreign", True),
        ("pile.pdf, page 2", "blank", True),
    ]
