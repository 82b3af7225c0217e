"""A booklet that is filled in rightly earns full marks, whatever the kind, style and language."""

import pytest

from grader.documents.booklet.sheet_lines import boxes_in_use, sheet_lines
from grader.language import Language, in_language
from grader.marking.exercise import Rubric
from grader.marking.kinds import all_kinds
from grader.notation.styles import PRESETS, Style
from grader.reading.answers.sheet import read_answer
from tests.documents.booklet.booklets import Filled
from tests.marking.kinds.posing import WYNDOR, generated, posed

MARKED_KINDS = [kind for kind in all_kinds() if kind != "written"]
WORDS = Style(
    variables=("tables", "chairs", "desks", "beds", "lamps", "sofas"),
    slacks=("wood", "labour"),
    objective="revenue",
)
NEEDS_PHASE_ONE = "min 2 x1 + 3 x2; x1 + x2 >= 4; x1 + 3 x2 >= 6; x1 <= 5"
REDUNDANT = "max x1 + 2 x2 + x3; x1 + x2 + x3 = 4; 2 x1 + 2 x2 + 2 x3 = 8; x2 <= 3"


@pytest.mark.parametrize("kind", MARKED_KINDS)
def test_right_boxes_earn_full_marks_in_every_style(kind):
    for style in (*PRESETS.values(), WORDS):
        booklet = Filled(generated(kind, {}, "0", style))
        assert booklet.is_right, booklet.text


@pytest.mark.parametrize("code", ["es", "de"])
def test_right_boxes_earn_full_marks_with_decimal_commas(code):
    with in_language(Language(code)):
        for kind in MARKED_KINDS:
            booklet = Filled(generated(kind, {}, "0", Style(numbers="decimals")))
            assert booklet.is_right, booklet.text


@pytest.mark.parametrize("kind", all_kinds())
def test_an_empty_booklet_gives_a_blank_answer(kind):
    layout = Filled(generated(kind, {}, "0")).layout
    empty = dict.fromkeys(layout.boxes, " ")
    assert sheet_lines(layout, empty) == {"p": []}
    assert boxes_in_use(layout, empty) == set()


@pytest.mark.parametrize("style", PRESETS)
@pytest.mark.parametrize("method", ["auxiliary", "artificial", "big-m"])
def test_every_phase_one_can_be_written_even_without_its_zeros(style, method):
    kind = "big-m" if method == "big-m" else "two-phase"
    booklet = Filled(posed(kind, NEEDS_PHASE_ONE, style=PRESETS[style], phase_one=method))
    assert booklet.is_right, booklet.text
    cells = [c for grid in booklet.pieces[:6] for row in grid.cells for c in row]
    booklet.erase(cell for cell in cells if booklet.values.get(cell.box) == "0")
    assert booklet.is_right, booklet.text


@pytest.mark.parametrize(
    ("kind", "problem", "options", "settings"),
    [
        ("tableau", WYNDOR, {"arithmetic": "machine"}, {}),
        ("two-phase", NEEDS_PHASE_ONE, {"arithmetic": "machine"}, {}),
        ("big-m", NEEDS_PHASE_ONE, {"arithmetic": "machine"}, {}),
        ("dual-simplex", NEEDS_PHASE_ONE, {"arithmetic": "machine"}, {}),
        ("two-phase", REDUNDANT, {}, {}),
        ("dictionary", REDUNDANT, {}, {}),
        ("tableau", "max x1 + x2; x1 - x2 <= 1; -2 x1 + x2 <= 2", {}, {}),
        ("tableau", "max x1 + x2; x1 + x2 <= 1; x1 + 2 x2 >= 6", {}, {}),
        ("tableau", "max 2 x1 - x2; x1 + x2 <= 4; x1 - x2 <= 6; x2 free", {}, {}),
        ("tableau", "max 2 x1; x1 <= 4", {}, {"style": PRESETS["condensed"]}),
        ("tableau", WYNDOR, {}, {"style": PRESETS["z-top"], "rubric": Rubric(integer_rows=True)}),
        ("revised", WYNDOR, {"ask": ["y", "enter", "leave", "basis"]}, {}),
        ("revised", "max x1 + x2; x1 - x2 <= 1; -2 x1 + x2 <= 2", {}, {}),
        ("geometry", "max x1 + x2; x1 - x2 <= 1; -2 x1 + x2 <= 2", {}, {}),
        ("lu", WYNDOR, {"update": "bartels-golub"}, {}),
    ],
)
def test_unusual_problems_can_be_written(kind, problem, options, settings):
    booklet = Filled(posed(kind, problem, options, **settings))
    assert booklet.is_right, booklet.text


def test_a_table_too_large_for_any_page_is_written_on_lines():
    terms = " + ".join(f"{k} x{k}" for k in range(1, 21))
    booklet = Filled(posed("tableau", f"max {terms}; {terms} <= 40; x1 + x20 <= 1"))
    assert booklet.layout.boxes[booklet.pieces[0].rows[0][0]].kind == "writing"
    assert booklet.is_right


def test_a_written_answer_reaches_the_sheet_for_a_person_to_mark():
    booklet = Filled(generated("written", {}, "0"))
    booklet.values = {booklet.field("answer").rows[0][0]: "No row blocks it.\nSo it grows."}
    assert booklet.said == ["answer:", "No row blocks it.", "So it grows."]
    assert not read_answer(booklet.text).is_blank
    assert booklet.report.needs_review
