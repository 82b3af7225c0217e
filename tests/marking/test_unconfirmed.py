"""An "unconfirmed" comment holds a scanned mark back until a person has looked."""

import pytest

from grader.documents.feedback import feedback_blocks, mark_text
from grader.documents.render.text import to_text
from grader.language import Language, in_language
from grader.marking.checking import check
from grader.marking.review import with_unread_work
from grader.reading.files.uploads import file_lines
from grader.reading.lp.text import parse_problem
from tests.classes import Course
from tests.course.test_own_problems import SLIP as SLIPPED_LP
from tests.course.test_own_problems import TRUE, reports, solve
from tests.web.worked import LP, RIGHT, SLIP

COMMENT = "# unconfirmed: page 2, tableau 3, row 3, column x3, read as 9/5\n"


def checked(sheet):
    return check(parse_problem(LP), sheet)


@pytest.mark.parametrize(("work", "score"), [(RIGHT, 100), ("", 0)])
def test_the_mark_is_provisional_even_when_full_or_blank(work, score):
    report = checked(work + COMMENT)
    assert (report.score, report.least_score, report.needs_review) == (score, 0, True)
    assert mark_text(report) == f"about {score} / 100"
    assert "Everything is right" not in to_text(feedback_blocks(report))
    assert with_unread_work(report, ["There is a photo."]).needs_review


def test_the_reason_counts_the_places_and_names_the_first_three():
    [reason] = checked(
        RIGHT + "".join(f"# unconfirmed: box {k}\n" for k in range(9))
    ).review_reasons
    assert "9 places" in reason and '"box 0"; "box 1"; "box 2".' in reason


def test_no_mistake_is_stated_until_the_comment_is_deleted():
    held, final = checked(SLIP + COMMENT), checked(SLIP)
    assert held.score == final.score < 100 and not final.needs_review
    assert "7/5, but you wrote" in to_text(feedback_blocks(final))
    assert [finding.code for finding in held.findings] == ["unreadable"]
    assert "7/5" not in to_text(feedback_blocks(held))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.txt", (RIGHT + COMMENT).replace("\n", "\r\n").encode("utf-16")),
        ("a.csv", f'{RIGHT}"{COMMENT.strip()}",,,\n'.encode()),
        ("a.md", (COMMENT + "\n" + RIGHT).encode()),
    ],
)
def test_the_comment_survives_being_saved_again(name, data):
    assert checked(file_lines(data, name)).unconfirmed == (COMMENT[15:-1],)


@pytest.mark.parametrize("locale", ["es", "de"])
def test_it_is_the_same_word_in_every_language(locale):
    with in_language(Language(locale)):
        assert checked(RIGHT + COMMENT).needs_review and not checked(RIGHT).needs_review


def held(sheet):
    return [id for id, report in reports(sheet).items() if report.unconfirmed]


def test_it_holds_back_its_own_problem_or_every_worked_one_if_it_is_under_none():
    assert held(f"problem p1a\n{TRUE}problem p1b\n{solve()}{COMMENT}") == ["p1b"]
    assert held(f"{COMMENT}problem p1a\n{TRUE}") == ["p1a", "p1b", "p1c", "p1d"]


def test_a_part_that_follows_an_unconfirmed_formulation_waits_for_it():
    start = f"problem p1a\n{SLIPPED_LP}{COMMENT}problem p1b\n"
    assert held(start + solve(15)) == ["p1a", "p1b"]
    assert held(start + solve()) == ["p1a"]


def test_grade_holds_the_mark_back_and_promises_nothing(cli, tmp_path):
    course = Course(cli, tmp_path)
    id = "s001"
    course.grade({f"{id}.txt": course.right(id) + COMMENT})
    assert course.rows[id]["status"] == "provisional"
    feedback = course.text(f"feedback/{id}.txt")
    assert "Provisional mark: about" in feedback and "at least" not in feedback
