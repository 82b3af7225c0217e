"""An exam's paper and its key, read back from their PDFs."""

from dataclasses import replace
from functools import cache

import pytest

from grader.documents.exam.key import exam_key
from grader.documents.exam.key_paths import legal_paths, solve_in
from grader.documents.exam.paper import exam_paper
from grader.documents.exam.printout import Banner, CardRow, Room
from grader.documents.exam.room import rooms
from grader.documents.papers import Cover
from grader.documents.render.text import prose_text, to_text
from grader.language import in_language
from grader.marking.kinds import all_kinds
from grader.marking.marker import model_answer, pose
from grader.notation.blocks import Block
from grader.notation.styles import PRESETS, Style
from grader.simplex.matrices import Rational
from grader.simplex.requirements.legal_paths import LegalPaths
from grader.simplex.requirements.plan import plan_of
from grader.simplex.requirements.request import Request
from grader.simplex.rules import RULES
from tests.documents.samples import ENGINES, pages
from tests.marking.kinds.posing import WYNDOR, generated, marked, posed
from tests.pseudo_language import PSEUDO, english_in

COVER = Cover("Final & #1", "Optimization", "B", instructions="No *notes*.")


@cache
def every_kind():
    return [replace(generated(kind, {}, "0"), id=kind) for kind in all_kinds()]


def words(printout):
    """All that a printout says, a line to each piece of text."""
    lines = [printout.frame.student]
    for piece in printout.pieces:
        for card in piece.cards if isinstance(piece, CardRow) else ():
            lines += [*map(prose_text, (*card.above, *card.below)), to_text(card.blocks)]
        if isinstance(piece, Block):
            lines.append(to_text([piece]))
        lines += [piece.label] if isinstance(piece, Room) else []
        lines += [piece.text, piece.aside] if isinstance(piece, Banner) else []
    return "\n".join(lines)


def key_words(*exercises):
    return words(exam_key(COVER, {"A": exercises}))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_paper_has_a_cover_and_its_version_on_every_page(engine):
    cover, *rest = pages(exam_paper(COVER, every_kind(), 90).pdf(engine))
    for said in ("Final & #1", "Optimization", "Name", "Student id", "No notes", "Total 230"):
        assert said in cover
    assert "Time allowed: 90 minutes" in cover and "Problem 1" not in cover
    assert all("Version B" in page for page in (cover, *rest))
    assert all(page.endswith(str(number)) for number, page in enumerate(rest, start=2))
    assert sum("Problem " in page for page in rest) == 23
    assert not any(word in " ".join(rest) for word in ("type ", "blank sheet", "student:"))


def test_a_paper_with_a_booklet_has_no_room_to_write():
    paper = exam_paper(COVER, every_kind()[:3], None, has_booklet=True)
    assert not any(isinstance(piece, Room) for piece in paper.pieces)
    assert "answer booklet" in words(paper) and "Time allowed" not in words(paper)


@pytest.mark.parametrize("kind", ["tableau", "dictionary", "revised"])
def test_the_room_does_not_tell_the_number_of_pivots(kind):
    lps = ("max 3 x1 - 5 x2", "max 3 x1 + 5 x2", "max -3 x1 - 5 x2")  # 1, 2 and 0 pivots
    found = [list(rooms(posed(kind, WYNDOR.replace("max 3 x1 + 5 x2", lp)))) for lp in lps]
    assert found[0] == found[1] == found[2]


def test_a_long_solve_has_room_for_every_tableau():
    cube = "max 100 x1 + 10 x2 + x3; x1 <= 1; 20 x1 + x2 <= 100; 200 x1 + 20 x2 + x3 <= 10000"
    [room] = rooms(posed("tableau", cube))
    assert room.lines >= 8 * 6  # Klee and Minty's cube takes 8 tableaux of 5 lines, and a pivot.


def test_the_key_prints_each_basis_on_the_legal_paths_once():
    # Wyndor's region is a pentagon, which can be walked either way round.
    text = key_words(posed("tableau", WYNDOR))
    captions = [line for line in text.splitlines() if line[:1] == "T" and line[1].isdigit()]
    bases = [set(line[4:-1].split(", ")) for line in captions]
    assert sorted(map(sorted, bases)) == [
        ["x1", "x2", "x3"],
        ["x1", "x2", "x4"],
        ["x1", "x4", "x5"],
        ["x2", "x3", "x5"],
        ["x3", "x4", "x5"],
    ]
    assert "x2 in, x4 out: T2; x1 in, x3 out: T4" in text and text.count("out: T3") == 2
    assert "objective: 36; solution: x1 = 2, x2 = 6" in text and "Left out" not in text
    assert "T4" not in key_words(posed("tableau", WYNDOR, rule="dantzig"))


@pytest.mark.parametrize("seed", "012")
@pytest.mark.parametrize(
    ("kind", "asked"),
    [
        ("tableau", {"features": ("tie",)}),
        ("tableau", {"outcome": "unbounded"}),
        ("two-phase", {"features": ("phase-one",)}),
        ("two-phase", {"features": ("phase-one",), "outcome": "infeasible"}),
        ("dual-simplex", {"features": ("dual-feasible",), "sense": "min"}),
    ],
)
def test_the_paths_are_those_that_the_generator_checked(kind, asked, seed):
    exercise = generated(kind, {}, seed, **asked)
    theirs = LegalPaths(exercise.problem, plan_of(Request(**asked, rule="any")))
    endings = {path.ending for path in theirs}
    ours = legal_paths(solve_in(pose(exercise).parts[0]), RULES["any"]).tableaux
    assert {(each.step.phase, frozenset(each.step.state.basis)) for each in ours} == {
        (each.phase, frozenset(each.tableau.basis)) for each in theirs.tableaux
    }
    assert {each.ending for each in ours} - {None} == endings


def test_the_key_shows_the_way_out_of_a_cycle():
    # Chvátal's example returns to its first basis after six pivots, and x1 entering escapes.
    lp = (
        "max 10 x1 - 57 x2 - 9 x3 - 24 x4; 1/2 x1 - 11/2 x2 - 5/2 x3 + 9 x4 <= 0; "
        "1/2 x1 - 3/2 x2 - 1/2 x3 + x4 <= 0; x1 <= 1"
    )
    text = key_words(posed("tableau", lp, rule="dantzig"))
    assert "x6 in, x4 out: T1; x1 in, x4 out: T7" in text


def test_the_key_says_what_it_left_out():
    sums = " + ".join(f"x{j}" for j in range(1, 7))
    cube = f"max {sums}; " + "; ".join(f"x{j} <= {j}" for j in range(1, 7))
    key = exam_key(COVER, {"A": [posed("tableau", cube)]})
    shown = sum(bool(c.blocks) for p in key.pieces if isinstance(p, CardRow) for c in p.cards)
    assert f"Left out for lack of room: {2**6 - shown} bases" in words(key)
    assert shown >= 7 and "out: …" in words(key)


def test_a_slip_costs_what_the_key_says():
    exercise = posed("tableau", WYNDOR)
    slipped = model_answer(exercise).replace("| 30", "| 31").replace("36", "37")
    # A slip is half of the arithmetic, 60%, of one of two pivots, which have 6.5 points.
    assert 10 - marked(exercise, slipped).score == Rational(39, 40)
    assert "One slip in a step costs 0.98" in key_words(exercise)
    assert "(a) tableau [7.5; slip −1.88]" in key_words(generated("basis-tableau", {}, "0"))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_a_usual_exam_has_one_page_of_key_for_each_version(engine, paper):
    kinds = ("tableau", "two-phase", "duality", "sensitivity")
    versions = {v: [replace(generated(k, {}, v), id=k) for k in kinds] for v in "012"}
    found = pages(exam_key(replace(COVER, paper=paper), versions).pdf(engine))
    assert [page.count(f"Version {v}") for page, v in zip(found, "012", strict=True)] == [4] * 3


@pytest.mark.parametrize("engine", ENGINES)
def test_the_key_of_every_kind_can_be_printed(engine):
    text = " ".join(pages(exam_key(COVER, {"A": every_kind()}).pdf(engine)))
    assert text.count("Version A, 10 points") == 23 and "No ratio limits it." in text


@pytest.mark.parametrize(
    "style",
    [PRESETS["a-level"], Style(variables=("tables", "chairs", "desks", "beds", "lamps", "sofas"))],
)
def test_the_key_has_each_short_answer_in_any_style(style):
    for kind in sorted(all_kinds().keys() - {"written"}):
        exercise = generated(kind, {}, "0", style)
        text = key_words(exercise)
        values = (line.partition(": ")[2] for line in model_answer(exercise).splitlines())
        assert [value for value in values if value not in text] == [], kind


def test_all_of_a_paper_and_its_key_can_be_translated():
    cover, exercises = Cover("", student_id="B"), [e for e in every_kind() if e.kind != "written"]
    with in_language(PSEUDO):
        text = words(exam_paper(cover, exercises, 90)) + words(exam_key(cover, {"B": exercises}))
    assert english_in(text, ["constraint", "inf"]) == []  # These are as on the model sheet.


@pytest.mark.parametrize("engine", ENGINES)
def test_an_instructors_title_and_macros_frame_the_paper(engine, tmp_path):
    for suffix, title in (
        ("tex", r"Faculty of << title >>\par"),
        ("typ", "Faculty of << title >>"),
    ):
        (tmp_path / f"title.{suffix}.j2").write_text(title + "\n")
    cover, *_ = pages(exam_paper(COVER, every_kind()[:1], None).pdf(engine, tmp_path))
    assert "Faculty of Final" in cover and "Student id B" in cover
