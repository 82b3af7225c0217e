"""What becomes of boxes that are left empty, struck out, wrong or written in twice."""

import pytest

from grader.documents.booklet.sheet_lines import box_of_cell, boxes_in_use, conflicting_boxes
from grader.notation.styles import PRESETS
from tests.documents.booklet.booklets import Filled
from tests.marking.kinds.posing import WYNDOR, generated, marked, posed
from tests.paper.written import model_text, values_for

NEEDS_PHASE_ONE = "min 2 x1 + 3 x2; x1 + x2 >= 4; x1 + 3 x2 >= 6"


def empty(kind="tableau", problem=WYNDOR, **settings):
    booklet = Filled(posed(kind, problem, **settings))
    booklet.values = {}
    return booklet


def test_a_tableau_and_its_pivot_become_what_a_student_would_type():
    booklet = empty()
    grid = booklet.pieces[0]
    rows = ["3 1 _ 1 _ _ 4", "x4 _ 2 _ 1 _ 12", "x5 3 2 _ _ 1 18", "-3 -5 _ _ _ _"]
    for cells, texts in zip(grid.cells[1:], rows):
        booklet.write(cells, texts)
    booklet.values |= {grid.enter[1]: "x", grid.leave[1]: "x"}
    assert booklet.said == [
        "basis | x1 | x2 | x3 | x4 | x5 | rhs",
        "x3 | 1 | 0 | 1 | 0 | 0 | 4",
        "x4 | 0 | 2 | 0 | 1 | 0 | 12",
        "x5 | 3 | 2 | 0 | 0 | 1 | 18",
        "z | -3 | -5 | 0 | 0 | 0 | 0",
        "enter x2, leave x4",
    ]


@pytest.mark.parametrize(
    ("boxes", "equation"),
    [
        ("x3 4 - _ _ _ _", "x3 = 4 - x1"),
        ("x3 _ + −1/2 _ _ 0", "x3 = 0 + x1 - 1/2 x2"),
        ("x3 -4 1 +2,5 _ _ _", "x3 = -4 + 1 x1 + 2,5 x2"),
        ("x3 M -2M+3 _ _ _ _", "x3 = M + (-2M+3) x1"),
        ("x3 - 2 _ _ _ _", "x3 = -? + 2 x1"),
        ("_ 4 _ _ _ _ _", "? = 4"),
    ],
)
def test_a_dictionarys_boxes_are_coefficients(boxes, equation):
    booklet = empty("dictionary")
    booklet.write(booklet.pieces[0].cells[1], boxes)
    assert booklet.said == [equation]


def test_rows_that_were_never_begun_are_not_made_up():
    booklet = empty()
    booklet.write(booklet.pieces[0].cells[1], "_ 1 _ 1 _ _ 4")
    assert booklet.said[1:] == ["? | 1 | 0 | 1 | 0 | 0 | 4"]


def test_labels_alone_are_kept_but_make_no_table():
    booklet = empty()
    booklet.write([row[0] for row in booklet.pieces[0].cells], "x3 x2 x5")
    assert booklet.said == ["# x3, x2, x5"]


def test_a_spare_column_keeps_its_name_until_it_is_left_empty():
    booklet = empty("two-phase", NEEDS_PHASE_ONE, phase_one="auxiliary")
    first, second, third = booklet.pieces[:3]
    booklet.write(first.cells[0], "x0")
    for grid, last in ((first, "-1"), (second, "7"), (third, "_")):
        booklet.write(grid.cells[1], f"x3 1 2 3 4 {last} 5")
    booklet.values[third.phase_two] = "x"
    with_x0 = "basis | x1 | x2 | x3 | x4 | x0 | rhs"
    assert booklet.said == [
        *(with_x0, "x3 | 1 | 2 | 3 | 4 | -1 | 5", with_x0, "x3 | 1 | 2 | 3 | 4 | 7 | 5"),
        *("phase 2", "basis | x1 | x2 | x3 | x4 | rhs", "x3 | 1 | 2 | 3 | 4 | 5"),
    ]


def test_cost_rows_that_were_left_empty_are_not_read_as_zeros():
    booklet = Filled(posed("tableau", WYNDOR, style=PRESETS["cj-zj"]))
    for grid in booklet.pieces[:3]:
        booklet.erase([*grid.cells[0], *(row[0] for row in grid.cells)])
    assert booklet.is_right


@pytest.mark.parametrize("kind", ["tableau", "dictionary", "revised"])
def test_steps_that_are_struck_out_or_skipped_give_no_lines(kind):
    booklet = Filled(posed(kind, WYNDOR))
    right = booklet.text
    # The second and third steps move two places on, past a struck step and an unused one.
    moved = {"p/1.2": "p/1.4", "p/1.3": "p/1.5"}
    paths = ((box.rpartition("/"), text) for box, text in booklet.values.items())
    booklet.values = {f"{moved.get(group, group)}/{key}": t for (group, _, key), t in paths}
    struck = [box.id for box in booklet.layout.boxes.values() if box.group == "p/1.2"]
    booklet.values |= dict.fromkeys(struck, "9")
    assert booklet.text == right
    used = boxes_in_use(booklet.layout, booklet.values)
    assert used & set(struck) == {booklet.pieces[1].strike}
    assert booklet.pieces[0].strike in used
    assert not any(box.startswith("p/1.3/") for box in used)
    assert {box for line in booklet.lines for box in line.boxes} <= used


@pytest.mark.parametrize(
    ("kind", "label"),
    [("basis-tableau", "feasible"), ("tableau", "status"), ("duality", "zero prices")],
)
def test_ticking_every_answer_earns_nothing_and_is_pointed_out(kind, label):
    booklet = Filled(generated(kind, {}, "0"))
    assert conflicting_boxes(booklet.layout, booklet.values) == set()
    ticks = {tick.box for tick in booklet.field(label).ticks}
    booklet.values |= dict.fromkeys(ticks, "")
    unanswered = booklet.report.score
    booklet.values |= dict.fromkeys(ticks, "x")
    assert conflicting_boxes(booklet.layout, booklet.values) == ticks
    assert booklet.report.score == unanswered
    assert all(tick.text in booklet.text for tick in booklet.field(label).ticks)


def test_two_entering_ticks_are_both_told():
    booklet = Filled(posed("tableau", WYNDOR))
    first, second, *_ = booklet.pieces[0].enter
    booklet.values[first] = "x"
    assert "enter x1 or x2, leave x4" in booklet.said
    assert conflicting_boxes(booklet.layout, booklet.values) == {first, second}


def test_an_empty_end_of_a_range_is_neither_zero_nor_infinite():
    booklet = Filled(generated("sensitivity", {}, "0"))
    field = booklet.field("range of b1")
    booklet.values = {field.rows[0][0]: "4"}
    assert booklet.said == ["range of b1: [4; ?]"]
    booklet.values[field.ticks[1].box] = "x"
    assert booklet.said == ["range of b1: [4; inf)"]


def test_typed_text_stays_in_its_cell():
    booklet = empty()
    boxes = [cell.box for cell in booklet.pieces[0].cells[1]]
    booklet.values = dict(zip(boxes, [" x3 ", "1\n1/2", "1 | 2", "1 # 2"]))
    assert booklet.said[1:] == ["x3 | 1 1/2 | 1 ? 2 | 1 ? 2 | 0 | 0 | 0"]


def test_a_solve_may_go_on_in_the_extra_room():
    booklet = Filled(posed("tableau", WYNDOR))
    booklet.erase(cell for row in booklet.pieces[2].cells for cell in row)
    assert not booklet.is_right
    booklet.values[booklet.layout.pages[-1].boxes[-1].id] = (
        "x1 x2 x3 x4 x5 rhs\nx3 0 0 1 1/3 -1/3 2\nx2 0 1 0 1/2 0 6\n"
        "x1 1 0 0 -1/3 1/3 2\nz 0 0 0 3/2 1 36"
    )
    assert booklet.is_right
    assert not any("\n" in line.text for line in booklet.lines)


@pytest.mark.parametrize("style", PRESETS)
def test_a_slip_costs_what_it_costs_when_typed_and_is_traced_to_its_box(style):
    kind = PRESETS[style].layout.noun
    booklet = Filled(posed(kind, WYNDOR, style=PRESETS[style]))
    # The objective is 30 after the first pivot.
    typed = model_text(booklet.exercise).replace("30", "31")
    right, booklet.values = booklet.values, values_for(booklet.layout, "p", typed)
    [slipped] = [box for box in right if right[box] != booklet.values[box]]
    report, as_typed = booklet.report, marked(booklet.exercise, typed)
    assert report.score == as_typed.score < 10
    assert [f.message for f in report.findings] == [f.message for f in as_typed.findings]
    finding = report.findings[0]
    assert box_of_cell(booklet.lines, finding.line - 1, finding.cells[0]) == slipped


@pytest.mark.parametrize(
    ("kind", "label", "row"), [("lu", "U", 1), ("lu", "d", 0), ("tableau", "solution", 0)]
)
def test_a_slip_in_a_field_is_traced_to_its_box(kind, label, row):
    booklet = Filled(generated(kind, {}, "0"))
    box = booklet.field(label).rows[row][1]
    booklet.values[box] = "77"
    finding = booklet.report.findings[0]
    [cell] = [cell for cell in finding.cells if cell.written == "77"]
    assert box_of_cell(booklet.lines, finding.line - 1, cell) == box
