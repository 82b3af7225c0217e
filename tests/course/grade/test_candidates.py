"""Grading an exam that was printed in versions."""

import csv

import pytest

from grader.course.build import papers
from grader.course.build.assignment_files import read_assignment
from grader.course.build.versions import lettered
from grader.course.grade.class_grading import grade_class
from grader.course.grade.previous_run import Choices
from grader.course.tables import fill_in_xlsx
from grader.language import Language, in_language
from grader.marking.marker import model_answer, sheet_text
from grader.reading.answers.sheet import read_answer
from grader.reading.answers.version_line import versions_in
from grader.reading.files.uploads import text_lines

EXAM = """\
title: Final
seed: one
problems:
  - {id: p1, kind: tableau, points: 10, generate: {constraints: 2, variables: 2, pivots: 2}}
"""


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    out, assignment = tmp_path_factory.mktemp("exam"), read_assignment(EXAM, "")
    return papers.build(assignment, lettered(3), out, pdf=False, has_versions=True, jobs=1).build


class Hall:
    def __init__(self, exam, folder):
        self.exam, self.folder, self.out = exam, folder, folder / "marks"
        (folder / "sheets").mkdir()

    def hand_in(self, name, heading, solved):
        work = model_answer(self.exam.exercises(solved)[0])
        (self.folder / "sheets" / name).write_text(f"{heading}\n\nproblem p1\n{work}")

    def roster(self, *ids):
        rows = "".join(f"{id},Student {id},{id}@example.edu\n" for id in ids)
        (path := self.folder / "roster.csv").write_text(f"id,name,email\n{rows}")
        return str(path)

    def override(self, rows):
        self.out.mkdir(exist_ok=True)
        (self.out / "overrides.csv").write_text(f"student,score,file\n{rows}\n")

    def grade(self, **choices):
        sheets = self.folder / "sheets"
        self.graded = grade_class(
            self.exam, sheets, self.out, Choices(**choices), pdf=False, jobs=1
        )
        self.review = (self.out / "review.csv").read_text()
        return {g.student.id: (g.shown, g.status) for g in self.graded.grades}


@pytest.fixture
def hall(exam, tmp_path):
    return Hall(exam, tmp_path)


def test_each_sheet_is_marked_against_its_version_and_sharing_one_is_no_copying(hall):
    hall.hand_in("1.txt", "student: s1\nversion: B", "B")
    hall.hand_in("2.txt", "Version b\nstudent: s2", "B")
    hall.hand_in("3.txt", "student: A\nversion: C", "C")
    assert hall.grade() == dict.fromkeys(["A", "s1", "s2"], ("10", "graded"))
    assert not hall.graded.lookalikes and not hall.graded.unmatched
    assert "Version C." in hall.graded.grades[0].notes
    assert (hall.out / "feedback" / "s2.html").exists()


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("", "no version is named"),
        ("version:", "no version is named"),
        ("version: Q", 'there is no version ""Q""'),
        ("version: second", 'there is no version ""second""'),
        ("version: A\nversion: B", "more than one version is named"),
    ],
)
def test_a_sheet_without_one_known_version_waits_for_a_person(hall, lines, cause):
    hall.hand_in("1.txt", f"student: s1\n{lines}", "B")
    assert hall.grade() == {"s1": ("", "unreadable")}
    assert cause in hall.review and "than B:" in hall.review


def test_an_override_settles_a_sheet_without_a_version(hall):
    hall.hand_in("1.txt", "student: s1", "B")
    hall.override("s1,7,")
    assert hall.grade() == {"s1": ("7", "overridden")}


def test_work_on_another_version_is_reported(hall):
    hall.hand_in("1.txt", "student: s1\nversion: A", "C")
    hall.hand_in("2.txt", "student: s2\nversion: C", "C")
    marks = hall.grade()
    assert marks["s1"][1] in ("provisional", "unreadable") and marks["s2"] == ("10", "graded")
    assert "would earn 100% on version C" in hall.review and "s2" not in hall.review


def test_a_spreadsheet_names_its_version(hall):
    sheet = sheet_text("s1", [("p1", model_answer(hall.exam.exercises("C")[0]))], "C")
    (hall.folder / "sheets" / "work.xlsx").write_bytes(fill_in_xlsx(sheet))
    assert hall.grade() == {"s1": ("10", "graded")}


def test_a_sheet_that_names_nobody_is_listed(hall):
    hall.hand_in("loose.txt", "version: A", "A")
    assert hall.grade() == {}
    assert [each.file for each in hall.graded.unmatched] == ["loose.txt"]


def test_a_roster_gives_names_absentees_and_the_gradebook(hall):
    hall.hand_in("s1.txt", "version: A", "A")
    hall.hand_in("B-007.txt", "student: B-007\nversion: B", "B")
    marks = hall.grade(roster=hall.roster("s1", "s2"), gradebook="moodle")
    assert marks == {"s1": ("10", "graded"), "s2": ("0", "missing"), "B-007": ("10", "review")}
    assert hall.graded.grades[0].student.name == "Student s1"
    assert "not on the roster" in hall.review
    with (hall.out / "gradebook-moodle.csv").open(encoding="utf-8-sig") as book:
        [_, row] = csv.reader(book)
    assert "s1@example.edu" in row

    hall.override("s2,,B-007.txt")
    assert hall.grade() == {"s1": ("10", "graded"), "s2": ("10", "graded")}
    assert {change.student for change in hall.graded.changes} == {"s2", "B-007"}
    assert not list((hall.out / "feedback").glob("B-007*"))


@pytest.mark.parametrize(
    "line", ["version: B", "Version = b", "**Version:** B", "# Version B", "version,B,,"]
)
def test_ways_to_write_the_version(line):
    assert versions_in(text_lines(line)) == {"B"}
    assert read_answer(line).is_blank


def test_the_label_may_be_in_the_courses_language():
    with in_language(Language("es", {"version": ("versión",)})):
        assert versions_in(text_lines("Versión: C")) == {"C"}


def test_prose_about_a_version_names_none():
    assert not versions_in(text_lines("Version A of the rule picks x1."))
