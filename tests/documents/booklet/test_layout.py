"""Where the boxes are, how many steps there is room for, and how a layout is stored."""

import json
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

from grader.documents.booklet.answers import Grid
from grader.documents.booklet.drawing import Text
from grader.documents.booklet.layout import lay_out, layout_from_json, layout_to_json
from grader.documents.booklet.room import Room, room_for
from grader.documents.booklet.sheet_lines import sheet_lines
from grader.errors import InputError
from grader.language import Language, in_language
from grader.marking.kinds import all_kinds
from grader.notation.blocks import Cell
from grader.notation.styles import PRESETS
from grader.notation.tables import cell_text
from tests.marking.kinds.posing import WYNDOR, generated, posed
from tests.pseudo_language import PSEUDO, english_in

# Klee and Minty's cube, whose eight vertices all lie on one legal path. Here x3 is scaled, so
# that the worked solution needs only one pivot.
CUBE = "max 100 x1 + 10 x2 + 200 x3; x1 <= 1; 20 x1 + x2 <= 100; 10 x1 + x2 + 10 x3 <= 500"
ONE_PIVOT = "max x1 - x2 - x3; x1 <= 1; x2 <= 2; x3 <= 3"


def sized(rows, columns, kind="tableau", **settings):
    total = " + ".join(f"x{k + 1}" for k in range(columns))
    limits = "; ".join(f"{total} + {k} x1 <= {k + 5}" for k in range(1, rows + 1))
    return posed(kind, f"max {total}; {limits}", **settings)


def numbered(exercises):
    return [replace(each, id=f"p{number}") for number, each in enumerate(exercises)]


def overlap(one, other):
    across = min(one.x + one.width, other.x + other.width) - max(one.x, other.x)
    down = min(one.y + one.height, other.y + other.height) - max(one.y, other.y)
    return across > 0.05 and down > 0.05


@pytest.mark.parametrize(("paper", "code"), [("a4", "en"), ("letter", "de"), ("letter", "es")])
def test_boxes_are_on_the_page_and_clear_of_each_other_and_of_print(paper, code):
    kinds = [generated(kind, {}, "0") for kind in all_kinds()]
    styles = [generated("two-phase", {}, "0", style) for style in PRESETS.values()]
    large = [sized(6, 8), sized(12, 2), sized(20, 20), sized(8, 8, "revised")]
    machine = generated("two-phase", {"arithmetic": "machine"}, "0")
    exercises = numbered([*kinds, *styles, *large, machine])
    with in_language(Language(code)):
        rooms = {each.id: Room(2, each.kind in ("two-phase", "big-m")) for each in exercises}
        layout = lay_out(exercises, paper, rooms, is_for_version=True)
    assert len(layout.boxes) == sum(len(page.boxes) for page in layout.pages)
    for page in layout.pages:
        assert [box.kind for box in page.boxes].count("student") == 1
        rects = [*(box.rect for box in page.boxes), *page.corners, *page.codes]
        for x, y, width, height in (*rects, *page.printed):
            assert min(x, y, page.width - x - width, page.height - y - height) >= 8.9
        assert not [pair for pair in combinations(rects, 2) if overlap(*pair)]
        # A table's heavier rules lie along the sides of its boxes.
        words = [rect for rect in page.printed if min(rect.width, rect.height) > 1]
        assert not [(b.id, r) for b in page.boxes for r in words if overlap(b.rect, r)]
        cells = [box.rect for box in page.boxes if box.kind == "number"]
        assert all(cell.width >= 12.5 and cell.height >= 12 for cell in cells)


def test_only_a_wide_table_turns_its_pages():
    assert all(page.width < page.height for page in lay_out([sized(5, 5)]).pages)
    wide = lay_out([sized(6, 8)])
    page = wide.pages[wide.page_of(wide.answers["p"][0].strike) - 1]
    assert (page.width, page.height) == (297, 210)


def test_the_last_page_has_extra_room_for_every_problem():
    layout = lay_out(numbered([generated(k, {}, "0") for k in ("duality", "tableau", "lu")]))
    boxes = layout.pages[-1].boxes
    assert [(box.problem, box.kind) for box in boxes] == [(f"p{k}", "writing") for k in range(3)]


def test_a_class_shares_room_for_the_longest_legal_path_and_a_struck_grid():
    short, long = posed("tableau", ONE_PIVOT), posed("tableau", CUBE)
    assert room_for([[short]]) == {"p": Room(6)}
    room = room_for([[short], [long]])
    assert room == {"p": Room(9)}
    layout = lay_out([short], room=room)
    assert layout == lay_out([long], room=room)
    assert sum(isinstance(piece, Grid) for piece in layout.answers["p"]) == 9


def test_without_a_room_nothing_depends_on_the_key():
    assert lay_out([posed("revised", ONE_PIVOT)]) == lay_out([posed("revised", CUBE)])


@pytest.mark.parametrize(("method", "spare"), [("auxiliary", 1), ("artificial", 2), (None, 2)])
def test_there_is_a_spare_column_for_each_variable_that_phase_one_may_add(method, spare):
    problem = "min x1 + x2; x1 + 2 x2 >= 4; 3 x1 + x2 >= 3; x1 <= 9"
    assert room_for([[posed("tableau", problem, phase_one=method)]])["p"].spare_columns == spare


def test_a_name_box_has_a_stem_only_if_every_name_shares_it():
    def stems(style):
        boxes = lay_out([posed("dictionary", WYNDOR, style=PRESETS[style])]).boxes.values()
        return {box.stem for box in boxes if box.kind == "name"}

    assert (stems("dictionary"), stems("dictionary-top")) == ({"x"}, {""})


def test_every_word_can_be_translated():
    exercises = [generated(kind, {}, "0") for kind in all_kinds()]
    exercises += [sized(20, 20), generated("two-phase", {"arithmetic": "machine"}, "0")]
    with in_language(PSEUDO):
        layout = lay_out(numbered(exercises), is_for_version=True)
    texts = (item for page in layout.drawings for item in page if isinstance(item, Text))
    words = [cell_text(Cell(part)) for text in texts for part in text.content]
    assert english_in(" ".join([*words, *(box.place for box in layout.boxes.values())])) == []


def test_a_layout_survives_being_stored():
    exercises = [generated(kind, {}, "0") for kind in ("two-phase", "revised", "geometry")]
    exercises.append(generated("tableau", {"arithmetic": "machine"}, "0"))
    layout = lay_out(numbered(exercises), is_for_version=True)
    assert layout_from_json(json.loads(json.dumps(layout_to_json(layout)))) == layout


def test_a_layout_of_the_first_version_still_gives_its_sheet():
    stored = json.loads(Path(__file__).with_name("layout-1.json").read_text(encoding="utf-8"))
    layout = layout_from_json(stored)
    values = {"p/1.1/1.0": "2", "p/1.1/1.1": "1", "p/1.1/1.3": "4", "p/3/objective": "8"}
    lines = [" ".join(line.text.split()) for line in sheet_lines(layout, values)["p"]]
    assert lines == ["basis | x1 | x2 | rhs", "x2 | 1 | 0 | 4", "", "objective: 8"]
    assert layout.page_of("p/3/objective") == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [({"version": 2}, "newer"), ({"pages": []}, "damaged"), ({"answers": 3}, "damaged")],
)
def test_a_stored_layout_that_cannot_be_trusted_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        layout_from_json(layout_to_json(lay_out([posed("tableau", WYNDOR)])) | change)
