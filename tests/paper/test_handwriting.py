"""The reader of handwritten boxes, on a page that is drawn here and filled by pen.py."""

from dataclasses import replace
from random import Random

import cv2
import numpy as np
import pytest

from grader.documents.booklet.boxes import TICKED, Box, Page, Rect
from grader.documents.booklet.drawing import Stroke, box_drawing
from grader.paper.doubts import FOUND_RIGHT, UNCHECKED
from grader.paper.handwriting.page import read_boxes, stray_ink
from grader.paper.readings import PIXELS_PER_MM as MM
from grader.paper.readings import Reading
from tests.paper.pen import Hand, any_hand, filled, fixture_digits, noted

NUMBERS = ["0", "1", "7", "-3", "48", "-26", "105", "3/2", "-5/4", "-17/6", "9/20", "-1/8"]
EMPTY = Reading("", 1)


def number_box(id, x, y):
    sign, bar = Rect(x + 0.9, y + 5.2, 3.6, 3.6), Rect(x + 5.5, y + 6.9, 11, 0.2)
    return Box(id, "number", Rect(x, y, 18, 14), sign=sign, bar=bar)


def page_of(*boxes, printed=()):
    return Page(140, 110, (), (), boxes, printed)


TABLE = page_of(*(number_box(k, 15 + 18 * (k % 6), 15 + 14 * (k // 6)) for k in range(24)))


def blank(page, guides=None):
    """The page as printed. `guides` is the grey that a copier gave to the faint lines."""
    image = np.full((page.height * MM, page.width * MM), 255, np.uint8)
    for item in (item for box in page.boxes for item in box_drawing(box)):
        if isinstance(item, Stroke):
            grey = guides if guides is not None and item.grey > 0.7 else 255 * item.grey
            cv2.polylines(image, [(np.array(item.points) * MM).astype(np.int32)], False, grey)
        else:
            corner = round((item.x - 2.6) * MM), round(item.y * MM)
            cv2.putText(image, "x", corner, cv2.FONT_HERSHEY_SIMPLEX, 0.9, 80, 2)
    return image


def read(values, page=TABLE, guides=None, **options):
    values = dict(enumerate(values))
    image = filled(blank(page, guides), page, values, Random(1), **options)
    return list(read_boxes(image, page).values())


def texts(readings):
    return [reading.text for reading in readings]


@pytest.mark.parametrize(
    "hand",
    [
        Hand(),
        Hand(integers="above"),
        Hand(fractions="own bar"),
        Hand(fractions="slash", minus="beside"),
        Hand(minus="beside"),
        Hand(minus="numerator", fractions="own bar"),
        Hand(darkness=0.4, pen=0.3),
        Hand(gap=0),
    ],
    ids=["tidy", "above", "own bar", "slash", "beside", "numerator", "pencil", "touching"],
)
def test_numbers_are_read_however_they_are_laid_out(hand):
    readings = read(NUMBERS, hand=hand)
    assert texts(readings[:12]) == NUMBERS
    assert readings[12:] == [EMPTY] * 12


@pytest.mark.parametrize("point", ".,")
def test_decimals_lone_signs_and_terms_in_m(point):
    values = ["0.75", "-2.5", "2-3M", "M", "-4M+6", "3M/2", "+", "-"]
    assert texts(read(values, hand=Hand(point=point))[:8]) == values


@pytest.mark.parametrize("guides", [0, 255], ids=["black", "dropped"])
def test_a_copier_may_blacken_the_guides_or_drop_them(guides):
    readings = read(NUMBERS, guides=guides, hand=Hand(minus="beside"))
    assert texts(readings[:12]) == NUMBERS
    assert readings[12:] == [EMPTY] * 12


def test_a_page_may_be_a_little_out_of_place():
    image = filled(blank(TABLE), TABLE, dict(enumerate(NUMBERS)), Random(1))
    readings = list(read_boxes(np.roll(image, (4, -3), (0, 1)), TABLE).values())
    assert texts(readings[:12]) == NUMBERS
    assert readings[12:] == [EMPTY] * 12


def test_a_circled_pivot_is_its_number():
    values = ["2", "", "5", "", "-3", "", "", "4", "", "12"]
    readings = read(values, circled={0, 2, 4, 7, 9})
    assert [readings[k].text for k in (0, 2, 4, 7, 9)] == ["2", "5", "-3", "4", "12"]


def test_a_stroke_may_cross_the_border():
    image = noted(blank(TABLE), Rect(21, 23, 10, 6), "7", Random(1), hand=Hand(wander=0))
    image = noted(image, Rect(63, 19, 7, 6), "4", Random(1), hand=Hand(wander=0))
    readings = read_boxes(image, TABLE)
    assert (readings[0].text, readings[2].text) == ("7", "4")


def test_writing_astride_two_boxes_is_doubted_in_both():
    image = noted(blank(TABLE), Rect(21, 26, 10, 6), "8", Random(1), hand=Hand(wander=0))
    readings = read_boxes(image, TABLE)
    assert max(readings[0].confidence, readings[6].confidence) < FOUND_RIGHT


@pytest.mark.parametrize("correction", ["", "6"])
def test_a_crossing_out_is_never_sure(correction):
    readings = read([correction] * 24, crossed_out=dict(enumerate(NUMBERS * 2)))
    assert max(reading.confidence for reading in readings) < UNCHECKED
    assert sum(reading.confidence >= FOUND_RIGHT for reading in readings) <= 2


def test_words_in_a_number_box_are_not_a_number():
    readings = read(["x", "wex", "yes", "max"])[:4]
    assert max(reading.confidence for reading in readings) < FOUND_RIGHT


def test_writing_too_pale_to_read_is_not_taken_for_an_empty_box():
    readings = read(NUMBERS, hand=Hand(darkness=0.14))[:12]
    assert max(reading.confidence for reading in readings) < FOUND_RIGHT


def test_dust_and_a_streak_are_not_writing():
    image = blank(TABLE)
    cv2.line(image, (200, 0), (215, len(image)), 120)
    for box in TABLE.boxes:
        cv2.circle(image, (round((box.rect.x + 12) * MM), round((box.rect.y + 3) * MM)), 1, 40, -1)
    assert set(read_boxes(image, TABLE).values()) == {EMPTY}
    assert stray_ink(image, TABLE) == ()


def test_unpicked_digits_in_any_hand_are_read_and_the_confidence_means_something():
    random, glyphs, results = Random(1), fixture_digits("digits.png"), []
    for _ in range(12):
        values = {box.id: random.choice(NUMBERS) for box in TABLE.boxes}
        image = filled(blank(TABLE), TABLE, values, random, hand=any_hand(random), glyphs=glyphs)
        results += [
            (r.text == values[id], r.confidence) for id, r in read_boxes(image, TABLE).items()
        ]
    sure = [is_right for is_right, confidence in results if confidence >= UNCHECKED]
    assert np.mean([is_right for is_right, _ in results]) > 0.92
    assert len(sure) > len(results) / 2
    assert np.mean(sure) > 0.98


def name_page(names, stem=""):
    rects = (Rect(15 + 14 * k, 15, 14, 14) for k in range(6))
    return page_of(*(Box(k, "name", r, names=names, stem=stem) for k, r in enumerate(rects)))


@pytest.mark.parametrize(
    ("names", "stem"),
    [(("x1", "x2", "x5", "x7", "x12"), "x"), (("x1", "x2", "s1", "s2", "a1"), "")],
)
def test_names_are_read_from_their_list(names, stem):
    readings = read(names, name_page(names, stem))
    assert texts(readings[:5]) == list(names)
    assert readings[5] == EMPTY


def test_a_name_that_is_not_on_the_list_is_not_taken_for_one_that_is():
    assert read(["x7"], name_page(("x1", "x2", "x3")))[0].confidence < FOUND_RIGHT


@pytest.mark.parametrize("names", [("x3", "x3'"), ("x3", "X3"), ("x3", "λx3")])
def test_names_that_the_model_cannot_tell_apart_are_unsure(names):
    assert read(["x3"], name_page(names))[0].confidence < FOUND_RIGHT


TICKS = page_of(*(Box(k, "tick", Rect(15 + 12 * k, 15, 4.5, 4.5)) for k in range(3)))


@pytest.mark.parametrize("style", ["tick", "cross"])
def test_a_tick_is_sure_and_one_that_is_blacked_out_is_not(style):
    ticked, cancelled, empty = read([TICKED], TICKS, hand=Hand(tick=style), crossed_out={1: TICKED})
    assert ticked.text == TICKED
    assert ticked.confidence >= UNCHECKED
    assert cancelled.confidence < FOUND_RIGHT
    assert empty == EMPTY


@pytest.mark.parametrize("guides", [None, 0])
def test_ruled_space_is_empty_or_is_left_to_a_person(guides):
    first = Box(0, "writing", Rect(15, 15, 110, 36))
    page = page_of(first, replace(first, id=1, rect=Rect(15, 60, 110, 36)))
    assert read(["7"], page, guides) == [Reading("", 0), EMPTY]


def test_ink_outside_the_boxes_is_found_unless_it_is_printed():
    heading, note = Rect(20, 78, 30, 6), Rect(70, 90, 30, 6)
    page = replace(TABLE, printed=(heading,))
    image = filled(blank(page), page, dict(enumerate(NUMBERS)), Random(1))
    image = noted(noted(image, heading, "123", Random(1)), note, "x2+35", Random(1))
    [found] = stray_ink(image, page)
    assert note.x < found.x < found.x + found.width < note.x + note.width
    assert found.width > 12
    assert abs(found.y - note.y) < 2


def test_a_piece_of_a_broken_fraction_bar_is_no_minus():
    page = page_of(number_box(0, 15, 15))
    image = filled(blank(page, guides=255), page, {0: "1/4"}, Random(1))
    level = round(21.9 * MM) + 4
    for left, right in ((21.5, 23.5), (25, 26.5), (28, 29.5)):
        image[level : level + 2, round(left * MM) : round(right * MM)] = 60
    reading = read_boxes(image, page)[0]
    assert reading.text == "1/4" and reading.confidence < FOUND_RIGHT
