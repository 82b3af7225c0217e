"""Which boxes staff are asked about, and that no mark is lost on the machine's reading alone."""

from random import Random

import pytest

from grader.documents.booklet.boxes import Rect
from grader.documents.booklet.layout import lay_out
from grader.paper.readings import Reading
from tests.course.test_own_problems import LINKED, SLIP, dealt, solve
from tests.marking.kinds.posing import WYNDOR, posed
from tests.paper import misread
from tests.paper.misread import Script, right_script

# A box of a grid is "problem/1.tableau/row.column", and column 0 holds the labels.
# The second tableau has the row "x5 | 3 0 0 -1 1 | 6", and the third "x1 | 1 0 0 -1/3 1/3 | 2".
SIX, TWO, LABEL, OBJECTIVE = "p/1.2/3.6", "p/1.3/3.6", "p/1.2/2.0", "p/3/objective"
INK = Reading("", 0)


@pytest.fixture(scope="module")
def script():
    return right_script(posed("tableau", WYNDOR))


def writing(script, changes):
    return script._replace(values=script.values | changes)


def asked(transcript):
    return {doubt.box.id for doubt in transcript.doubts}


def rounds(script, changed=None):
    return [asked(each) for each in script.confirming(script.readings(changed))[:-1]]


def boxes_of_grid(script, number):
    return [box for box in script.values if box.startswith(f"p/1.{number}/")]


def test_right_work_needs_no_look_even_if_the_reader_is_only_fairly_sure(script):
    transcript = script.transcript(script.readings(confidence=0.6))
    [report] = script.reports(transcript.answers)
    assert (transcript.doubts, report.score, report.needs_review) == ((), 10, False)


def test_an_unsure_box_is_a_doubt_and_a_comment_though_it_is_right(script):
    transcript = script.transcript(script.readings({SIX: Reading("6", 0.05)}))
    assert asked(transcript) == {SIX}
    *_, comment = transcript.answers["p"].splitlines()
    assert comment.startswith("# unconfirmed: page ")
    assert comment.endswith(", tableau 2, row 3, column rhs, read as 6")
    assert script.reports(transcript.answers)[0].needs_review


def test_a_box_that_the_marker_cannot_check_needs_more_confidence(script):
    slipped = writing(script, {TWO: "5"})
    faint = "p/1.6/1.1"
    assert faint in rounds(slipped, {faint: Reading("", 0.8)})[0]
    assert faint not in set().union(*rounds(slipped))
    assert rounds(script, {faint: Reading("", 0.8)}) == []


def test_a_confident_misreading_of_right_work_costs_one_look(script):
    assert rounds(script, {SIX: Reading("8", 1)}) == [{SIX}]


@pytest.mark.parametrize("label", ["x1", "x3", "x4"])
def test_a_misread_label_does_not_bring_in_the_rest_of_the_solve(script, label):
    [only] = rounds(script, {LABEL: Reading(label, 1)})
    assert LABEL in only and len(only) <= 14


def test_a_real_slip_brings_in_what_it_was_worked_out_from_and_no_more(script):
    first, second = rounds(writing(script, {TWO: "5"}))
    assert first == {TWO} and {SIX, "p/1.2/3.1", "p/1.2/strike"} <= second
    assert second.isdisjoint([*boxes_of_grid(script, 1), "p/1.2/1.4"])


def test_a_slip_that_was_read_as_the_right_value_is_found_from_the_next_step(script):
    """The student has 9 for 6, and carries it on faultlessly."""
    later = {TWO: "3", "p/1.3/1.6": "1", "p/1.3/4.6": "39", OBJECTIVE: "39", "p/4/solution.1": "3"}
    slipped = writing(script, {SIX: "9", **later})
    *_, last = slipped.confirming(slipped.readings({SIX: Reading("6", 1)}))
    [report] = slipped.reports(last.answers)
    assert [(each.step, each.cells[0].written) for each in report.findings] == [(1, "9")]


@pytest.mark.parametrize("lost", ["struck", "grid", "all but a label", "field"])
def test_work_that_was_taken_as_struck_out_or_empty_is_found(script, lost):
    changed = {
        "struck": {"p/1.2/strike": Reading("x", 1)},
        "grid": dict.fromkeys(boxes_of_grid(script, 3), Reading("", 1)),
        "all but a label": dict.fromkeys(boxes_of_grid(script, 3)[1:], Reading("", 1)),
        "field": {OBJECTIVE: Reading("", 1)},
    }
    *_, last = script.confirming(script.readings(changed[lost]))
    assert script.reports(last.answers)[0].score == 10


def test_a_faint_grid_is_found_even_after_a_gap(script):
    moved = {box.replace("1.3/", "1.5/"): value for box, value in script.values.items()}
    script = script._replace(values=moved)
    faint = dict.fromkeys(boxes_of_grid(script, 5), Reading("", 1))
    *_, last = script.confirming(script.readings(faint))
    assert script.reports(last.answers)[0].score == 10


def test_a_faint_iteration_is_found_though_the_next_one_seems_merely_wrong():
    script = misread.generated_script("revised")
    faint = dict.fromkeys(boxes_of_grid(script, 2), Reading("", 1))
    *_, last = script.confirming(script.readings(faint))
    assert script.reports(last.answers)[0].score == 10


def test_scribbles_in_a_struck_out_grid_are_not_asked_about(script):
    changed = {"p/1.4/strike": Reading("x", 1), "p/1.4/1.1": INK, "p/1.4/1.2": Reading("7", 0.1)}
    assert rounds(script, changed) == []


def test_an_empty_answer_earns_nothing_only_after_one_look(script):
    [doubt] = script.transcript({}).doubts
    assert (doubt.page, doubt.box.place) == (1, "an answer that seems empty")
    seen = script.transcript({}, {doubt.box.id: ""})
    assert (seen.answers, seen.doubts, seen.for_a_person) == ({"p": ""}, (), ())
    assert script.transcript({}, {doubt.box.id: "?"}).for_a_person == ("p",)


def test_a_missing_page_holds_its_problem_back_and_asks_nothing(script):
    page = script.layout.page_of(TWO)
    readings = {k: v for k, v in script.readings().items() if script.layout.page_of(k) != page}
    transcript = script.transcript(readings, missing_pages=[page])
    assert (transcript.doubts, transcript.for_a_person) == ((), ("p",))
    assert script.reports(transcript.answers)[0].unconfirmed == (f"page {page} is missing",)


def test_stray_ink_matters_only_where_marks_are_lost(script):
    stray = {script.layout.page_of(OBJECTIVE): [Rect(5, 200, 30, 8)]}
    assert script.transcript(script.readings(), stray=stray).doubts == ()
    short = writing(script, {OBJECTIVE: ""})
    seen = {box: short.values.get(box, "") for box in script.layout.boxes}
    [doubt] = short.transcript(short.readings(), seen, stray=stray).doubts
    assert (doubt.why, doubt.box.rect) == ("stray", Rect(5, 200, 30, 8))
    outcomes = []
    for typed in ("objective: 36", "", "?"):
        transcript = short.transcript(short.readings(), seen | {doubt.box.id: typed}, stray=stray)
        [report] = short.reports(transcript.answers)
        outcomes.append((transcript.doubts, report.score == 10, report.needs_review))
    assert outcomes == [((), True, False), ((), False, False), ((), False, True)]


def test_a_solve_follows_the_formulation_that_a_person_types_out():
    exercises = dealt(LINKED)[:2]
    layout = lay_out(exercises)
    own = solve(15).replace("status", "\nstatus").split("\n\n\n")
    rows = [line.split() for line in own[0].splitlines() if line and not line.startswith("basis")]
    values = {"p1b/2/status.tick1": "x", "p1b/3/objective": "33"}
    values |= {"p1b/4/solution.1": "1", "p1b/4/solution.2": "6"}
    for k, row in enumerate(rows):  # Each table has its objective first, and the booklet last.
        cells = {f"p1b/1.{k // 4 + 1}/{k % 4 or 4}.{j}": text for j, text in enumerate(row)}
        values |= {box: text for box, text in cells.items() if box in layout.boxes}
    script = Script(exercises, layout, values, values)
    box = next(b.id for b in layout.boxes.values() if b.problem == "p1a" and b.kind == "writing")
    readings = script.readings({box: INK})
    first = script.transcript(readings)
    assert [(doubt.box.id, doubt.why) for doubt in first.doubts] == [(box, "writing")]
    assert all(report.unconfirmed for report in script.reports(first.answers))
    typed = script.transcript(readings, {box: SLIP})
    solved = script.reports(typed.answers)[1]
    assert (typed.doubts, solved.score, solved.needs_review) == ((), 8, False)
    left = script.transcript(readings, {box: "?"})
    assert (left.doubts, left.for_a_person) == ((), ("p1a",))
    assert all(report.needs_review for report in script.reports(left.answers))


KINDS = [
    *(("tableau", style) for style in ("z-bottom", "cj-zj", "dictionary", "condensed")),
    *((kind, "z-bottom") for kind in ("two-phase", "revised", "sensitivity")),
]


@pytest.mark.parametrize("seed", range(35))
def test_a_truthful_person_ends_with_no_less_than_the_typed_mark(seed):
    random = Random(seed)
    if seed % 5 < 2:
        script = misread.followed_through(random)
    else:
        script = misread.generated_script(*KINDS[seed % len(KINDS)])
        script = misread.with_slips(script, random) if seed % 5 < 4 else script
    transcripts = script.confirming(script.readings(misread.misreadings(script, random)))
    *earlier, final = (script.reports(each.answers)[0] for each in transcripts)
    [typed] = script.typed()
    assert all(report.unconfirmed for report in earlier) and len(earlier) <= 5
    assert final.score >= typed.score and final.needs_review <= typed.needs_review
    # Each cell that the final feedback calls wrong has been seen by a person.
    seen = {script.values.get(box) or "0" for each in transcripts for box in asked(each)}
    cells = (
        cell for finding in final.findings if finding.code == "arithmetic" for cell in finding.cells
    )
    assert {cell.written for cell in cells if cell.column.startswith("x")} <= seen
