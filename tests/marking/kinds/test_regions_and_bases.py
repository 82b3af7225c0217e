"""Geometry, basic directions and sensitivity, on examples worked by hand."""

from dataclasses import replace
from fractions import Fraction

import pytest

from grader.errors import InputError
from grader.marking.exercise import Rubric
from grader.marking.marker import blank_answer, entries, pose
from tests.marking.kinds.posing import WYNDOR, causes, is_right, marked, posed, shares

CORNERS = "(0, 0), (4, 0), (4, 3), (2, 6), (0, 6)"
# Its vertices are (0, 0), (1, 0) and (0, 2), and its rays (1, 1) and (1, 2).
WEDGE = "max x1 + x2; x1 - x2 <= 1; -2 x1 + x2 <= 2"


def region(lp, ask, **given):
    exercise = posed("geometry", lp, {"ask": ask})
    return replace(exercise, kind_data=exercise.kind_data | given)


@pytest.mark.parametrize(
    ("text", "share"),
    [
        (CORNERS, 1),
        ("\n0 6\n2 6\n4 3\n4 0\n0 0", 1),
        (f"{CORNERS}, (0, 0)", 1),
        (CORNERS.replace("(4, 3)", "(4, 2)"), Fraction(4, 5)),
        (CORNERS.replace(", (4, 3)", ""), Fraction(4, 5)),
        (f"{CORNERS}, (4, 6), (6, 0), (0, 9), (1, 1), (2, 2)", 0),
    ],
)
def test_vertices_earn_their_share_in_any_order(text, share):
    assert shares(marked(region(WYNDOR, "vertices"), f"vertices: {text}")) == {"vertices": share}


def test_a_crossing_outside_the_region_is_named():
    [finding] = marked(region(WYNDOR, "vertices"), f"vertices: {CORNERS}, (4, 6)").findings
    assert finding.cause == "infeasible-intersection"
    assert "3 x1 + 2 x2 ≤ 18, whose left side is 24" in finding.message


def test_the_entries_do_not_depend_on_the_region():
    """Only their graph and their room on paper do, which follow the statement's constraints."""
    asked = "vertices, degenerate, cone, rays, solution"
    bounded, unbounded = (
        [replace(entry, sketch=None) for entry in entries(pose(region(lp, asked)))]
        for lp in (WYNDOR, f"{WEDGE}; -x1 + x2 <= 5")
    )
    assert bounded == unbounded


def test_points_are_told_basic_and_feasible_apart():
    points = [["4", "6"], ["2", "6"], ["1", "1"], ["5", "1"], ["4", "1"]]
    exercise = region(WYNDOR, "basic, feasible", points=points)
    assert is_right(exercise, "basic: a and B\nfeasible: {B, C, E}")
    assert marked(exercise, "basic: A B C D E\nfeasible: A B C D E").score == 0


def test_a_degenerate_vertex_has_a_third_tight_constraint():
    exercise = region("max x1; x1 <= 1; x2 <= 1; x1 + x2 <= 2", "degenerate")
    assert is_right(exercise, "degenerate: (1, 1)")
    assert marked(exercise, "degenerate: none").score == 0


def test_rays_are_right_at_any_length_but_not_reversed():
    exercise = region(WEDGE, "rays")
    assert is_right(exercise, "rays: (1/2, 1), (3, 3)")
    assert is_right(exercise, "rays: (0.447, 0.894), (0.71, 0.71)")
    assert causes(marked(exercise, "rays: (1, 2), (-1, -1)")) == ["ray-reversed"]
    assert causes(marked(exercise, "rays: (1, 2), (2, 3)")) == ["ray-not-extreme"]


def test_a_cone_is_marked_by_the_directions_that_it_holds():
    exercise = region(WEDGE, "cone, rays")
    assert is_right(exercise, "cone: x1 <= x2 <= 2 x1\nrays: (1, 1), (1, 2)")
    slip = marked(exercise, "cone: d1 <= d2; d2 <= 3 d1; d1, d2 >= 0\nrays: (1, 1), (1, 3)")
    assert shares(slip) == {"cone": Fraction(3, 4), "rays": 1}
    assert is_right(region(WYNDOR, "cone, rays"), "cone: {0}\nrays: none, it is bounded")


@pytest.mark.parametrize(
    ("text", "share"),
    [
        ("1/2 (4, 0) + 1/2 (0, 6)", 1),
        ("(2, 3) = 0.25*(0, 0) + (1/4)(4, 0) + \\frac12 (2, 6)", 1),
        ("0.33 (4, 3) + 0.33 (2, 6) + 0.33 (0, 0)", 1),
        ("1/3 (4, 3) + 1/3 (2, 6)", Fraction(1, 2)),
        ("1 (2, 3)", 0),
        ("(2, 6) + (4, 0) - (4, 3)", 0),
    ],
)
def test_any_convex_combination_is_right(text, share):
    exercise = region(WYNDOR, "combination", weights=["0", "1/2", "0", "1/2", "0"])
    assert shares(marked(exercise, f"combination: {text}")) == {"combination": share}


def test_a_combination_may_use_a_vertex_with_a_slip_in_it():
    exercise = region(WYNDOR, "vertices, combination", weights=["0", "1/2", "0", "1/2", "0"])
    slipped = f"vertices: {CORNERS.replace('(4, 3)', '(4, 6)')}"
    assert len(marked(exercise, f"{slipped}\ncombination: 1/2 (0, 0) + 1/2 (4, 6)").findings) == 1
    itself = f"vertices: {CORNERS.replace('(4, 3)', '(2, 3)')}\ncombination: (2, 3)"
    assert shares(marked(exercise, itself))["combination"] == 0


def test_a_combination_may_use_a_ray_at_any_length():
    exercise = region(WEDGE, "combination", weights=["0", "0", "1", "2", "0"])
    assert is_right(exercise, "combination: (1, 0) + 1/2 (4, 4)")


def test_the_optimum_follows_the_students_own_vertices():
    exercise = region(WYNDOR, "vertices, solution, objective")
    slipped = CORNERS.replace("(2, 6)", "(3, 6)")
    report = marked(exercise, f"vertices: {slipped}\nsolution: (3, 6)\nobjective: 39")
    assert shares(report) == {"vertices": Fraction(4, 5), "solution": 1, "objective": 1}
    assert marked(exercise, "vertices: (9, 9)\nsolution: (9, 9)\nobjective: 72").score == 0


def test_any_optimal_point_is_right():
    exercise = region(WYNDOR.replace("5 x2", "2 x2"), "solution, objective")
    assert is_right(exercise, "solution: x1 = 3, x2 = 9/2\nobjective: z = 18")


@pytest.mark.parametrize(
    ("lp", "reason"),
    [("max x1 + x2; x1 + x2 <= -1", "is empty"), ("max x1; x1 <= 1", "2 or 3 variables")],
)
def test_a_region_that_cannot_be_asked_about_is_refused(lp, reason):
    with pytest.raises(InputError, match=reason):
        posed("geometry", lp)


# From x = (0, 6, 4, 0, 6), x1 grows: x3 = 4 − x1 and x5 = 6 − 3 x1.
MOVE = posed("basic-directions", WYNDOR, {"basis": ["x3", "x2", "x5"], "entering": "x1"})


def move(direction="(1, 0, -1, 0, -3)", cost="3", step="2", point="(2, 6, 2, 0, 0)"):
    return f"direction: {direction}\nreduced cost: {cost}\nstep: {step}\nnew point: {point}"


@pytest.mark.parametrize(
    "text",
    [
        move(),
        move("d_B = [-1; 0; -3]", step="θ* = min(4/1, 6/3) = 2"),
        move("d1 = 1, d3 = -1, d5 = -3", point="x1 = x3 = 2, x2 = 6"),
    ],
)
def test_a_move_worked_by_hand_is_right(text):
    assert is_right(MOVE, text), marked(MOVE, text).findings


def test_a_slip_in_the_direction_costs_once():
    report = marked(MOVE, move("(1, 0, -1, 0, -2)", step="3", point="(3, 6, 1, 0, 0)"))
    [finding] = report.findings
    assert finding.cells == (("direction", "x5", "-2", "-3"),)
    assert report.score == report.max_score * Fraction(8, 9)


def test_a_wrong_step_is_named_explained_and_followed():
    [finding] = marked(MOVE, move(step="4", point="(4, 6, 0, 0, -6)")).findings
    assert finding.cause == "not-minimum-ratio"
    assert "min(4 ÷ 1, 6 ÷ 3) = 2, but you wrote 4" in finding.message


def test_an_invented_direction_earns_nothing_downstream():
    assert marked(MOVE, move("(0, -1, 0, 0, 0)", "-5", "6", "(0, 0, 4, 0, 6)")).score < 2
    assert marked(MOVE, move("(0, 0, 0, 0, 0)", "0", "inf", "(0, 6, 4, 0, 6)")).score < 1


def test_a_field_that_cannot_be_read_goes_to_review_with_its_line():
    report = marked(MOVE, move(step="two"))
    assert [(finding.code, finding.line) for finding in report.findings] == [("unreadable", 3)]
    assert shares(report)["new point"] == 1


def test_a_label_that_is_not_known_goes_to_review():
    report = marked(MOVE, move().replace("new point", "destination"))
    assert [(finding.code, finding.line) for finding in report.findings] == [("unreadable", 4)]


def test_answers_may_follow_the_blank_sheet():
    assert is_right(MOVE, blank_answer(MOVE) + move())


def test_a_direction_without_an_end_is_refused():
    with pytest.raises(InputError, match="grow for ever"):
        posed("basic-directions", "max x1 + x2; -x1 - x2 <= 1")


RANGES = posed("sensitivity", WYNDOR, {"constraints": ["2", "1"], "variables": "x1, x2"})
RANGES = replace(RANGES, kind_data=RANGES.kind_data | {"change": "3"})
REPORT = """shadow prices: (0, 3/2, 1)
range of b2: [6, 18]
range of b1: b1 >= 2
range of c1: 0 <= c1 <= 7.5
range of c2: -3 ≤ Δ < ∞
new value: 40.5"""


def test_the_textbook_ranges_are_right():
    assert is_right(RANGES, REPORT), marked(RANGES, REPORT).findings


def test_the_change_given_for_the_range_is_named():
    assert causes(marked(RANGES, REPORT.replace("[6, 18]", "[-6, 6]"))) == ["change-for-range"]


def test_the_new_value_follows_the_students_own_price():
    assert len(marked(RANGES, REPORT.replace("3/2", "2").replace("40.5", "42")).findings) == 1


def test_zeros_alone_earn_nothing():
    assert marked(RANGES, "shadow prices: (0, 0, 0)").score == 0


def test_decimals_follow_the_policy():
    exercise = posed("sensitivity", "max x1; 3 x1 <= 2", {"ask": "shadow prices"})
    assert marked(exercise, "shadow prices: 0.33").notes
    assert is_right(exercise, "shadow prices: 0.33")
    assert not is_right(exercise, "shadow prices: 0.34")
    assert not is_right(replace(exercise, rubric=Rubric(decimals="exact")), "shadow prices: 0.33")


def test_an_unknown_part_is_refused_with_the_choices():
    with pytest.raises(InputError, match="Choose from shadow prices, rhs ranges"):
        posed("sensitivity", WYNDOR, {"ask": ["prices?"]})
