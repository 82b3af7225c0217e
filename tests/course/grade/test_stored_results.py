"""Grading again marks only the students whose input changed, and writes what a fresh run writes."""

import shutil
from pathlib import Path

import pytest

from grader.course import digests
from grader.course.grade import grading, stored_results, student_grading
from grader.course.grade.student_grading import StudentGrader
from tests.classes import ASSIGNMENT, ROSTER, Course

EVERYONE = ["s001", "s002", "s003", "s004"]
ON_TIME, LATE = (f"HW_s001_attempt_2026-10-0{day}-09-00-00_a.txt" for day in (5, 6))
WITH_ESSAY = (
    ASSIGNMENT + "  - {id: p3, kind: written, text: Say why., options: {answer: Because.}}\n"
)


class Regrading(Course):
    """One student is right, one has a slip, one copies the first, and one hands nothing in."""

    def __init__(self, cli, folder, monkeypatch, assignment=ASSIGNMENT):
        super().__init__(cli, folder, assignment=assignment)
        self.files = {
            ON_TIME: self.right("s001"),
            "hw.txt": self.right("s002").replace("objective: ", "objective: 1"),
            "s003.txt": self.unsigned("s001"),
        }
        self.marked, grade = [], StudentGrader.grade
        monkeypatch.setattr(
            StudentGrader,
            "grade",
            lambda grader, job: self.marked.append(job.student.id) or grade(grader, job),
        )
        self.grade(self.files)

    def again(self, *options, pdf=False):
        """Who is marked again. Every file must then be as a run into a new folder writes it."""
        self.marked.clear()
        self.grade(self.files, *options, pdf=pdf)
        marked, results, self.out = list(self.marked), self.out, self.folder / "fresh"
        self.override((results / "overrides.csv").read_bytes().decode())
        self.grade(self.files, *options, pdf=pdf)
        assert contents(results) == contents(self.out)
        shutil.rmtree(self.out)
        self.out = results
        return marked

    def rebuild(self, assignment):
        Course.__init__(self, self.cli, self.folder, assignment=assignment)


def contents(folder):
    about_the_last_run = ("changes.csv", stored_results.RESULTS_FILE)
    files = (path for path in folder.rglob("*.*") if path.name not in about_the_last_run)
    return {path.relative_to(folder): path.read_bytes() for path in files}


@pytest.fixture
def course(cli, tmp_path, monkeypatch):
    return Regrading(cli, tmp_path, monkeypatch)


def test_nothing_is_read_marked_or_compared_again_if_nothing_changed(course, monkeypatch):
    assert course.again("--gradebook", "blackboard") == []
    for name in ("header_in", "lookalikes"):
        monkeypatch.setattr(stored_results, name, lambda *_: pytest.fail("done again"))
    course.grade(course.files)
    assert "s003,,fits a classmate" in course.text("review.csv")


def test_written_answers_still_wait(cli, tmp_path, monkeypatch):
    course = Regrading(cli, tmp_path, monkeypatch, WITH_ESSAY)
    course.files["s004.txt"] = "problem p3\nIt is so."
    course.grade(course.files)
    assert course.again() == []
    assert "Because." in course.text("written.csv")


@pytest.mark.parametrize("cells", ["p1,5,,", ",,2026-10-09 12:00,", ",,,2026-10-07 12:00"])
def test_an_override_is_noticed_and_so_is_its_removal(course, cells):
    course.override(f"student,problem,score,extension,submitted\ns002,{cells}\n")
    assert course.again() == ["s002"]
    course.override("student,problem,score\n")
    assert course.again() == ["s002"]


def test_a_change_to_a_file_its_name_or_its_time_is_noticed(course):
    course.files["s003.txt"] = course.unsigned("s003")
    assert course.again() == ["s003"]
    course.files["other name.txt"] = course.files.pop("hw.txt")
    assert course.again() == ["s002"]
    course.files[LATE] = course.files.pop(ON_TIME)
    assert course.again() == ["s001"]
    course.files["other name.txt"] = course.right("s004")
    assert course.again() == ["s002", "s004"]


def test_a_new_row_in_the_roster_is_noticed(course, tmp_path):
    rows = zip(ROSTER.splitlines(), ["username", "one", "two", "three", "four"])
    (roster := tmp_path / "newer.csv").write_text("".join(f"{a},{b}\n" for a, b in rows))
    course.again("--roster", roster)
    roster.write_text(roster.read_text().replace(",two", ",second"))
    assert course.again("--roster", roster) == ["s002"]


@pytest.mark.parametrize(
    "changed",
    [
        ASSIGNMENT.replace("points: 6", "points: 7"),
        ASSIGNMENT.replace("10-05", "10-04"),
        ASSIGNMENT + "feedback: hint\n",
        ASSIGNMENT + "language: de\n",
    ],
    ids=["rubric", "deadline", "level", "language"],
)
def test_a_change_to_the_assignment_is_noticed(course, changed):
    course.rebuild(changed)
    assert course.again() == EVERYONE


def test_a_change_to_one_students_problems_is_noticed(course):
    stored = course.build / "instances.json"
    before, student, after = stored.read_text().partition('{"id":"s002"')
    stored.write_text(before + student + after.replace("x1 ", "x1 + x1 ", 1))
    assert course.again() == ["s002"]


def test_any_file_among_the_templates_is_watched(course, tmp_path):
    (logo := tmp_path / "own" / "pictures" / "logo.txt").parent.mkdir(parents=True)
    logo.write_text("one")
    course.rebuild(ASSIGNMENT + "templates: own\n")
    assert (course.again(), course.again()) == (EVERYONE, [])
    logo.write_text("two")
    assert course.again() == EVERYONE


def test_the_products_own_files_are_watched(course, tmp_path, monkeypatch):
    watched = {path.name for folder in digests._PRODUCT for path in folder.rglob("*.*")}
    assert {"marker.py", "de.po", "en.txt", "macros.tex.j2"} <= watched
    (catalogue := tmp_path / "product" / "de.po").parent.mkdir()
    catalogue.write_text("one")
    monkeypatch.setattr(digests, "_PRODUCT", [catalogue.parent])
    assert (course.again(), course.again()) == (EVERYONE, [])
    catalogue.write_text("two")
    assert course.again() == EVERYONE


def test_an_upgrade_of_any_package_is_noticed(course, tmp_path, monkeypatch):
    (tmp_path / "site" / "typst-99.0.dist-info").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert course.again() == EVERYONE


def test_asking_for_pdfs_is_noticed_and_then_they_are_kept(course):
    assert (course.again(pdf=True), course.again(pdf=True)) == (EVERYONE, [])
    (course.out / "feedback" / "s001.pdf").unlink()
    assert course.again(pdf=True) == ["s001"]


def test_feedback_that_was_altered_removed_or_added_is_put_right(course):
    feedback = course.out / "feedback"
    (feedback / "s001.txt").write_text(course.text("feedback/s001.txt").replace("10", "11"))
    (feedback / "s002.html").unlink()
    (feedback / "s004.txt").write_text("Nothing was handed in.")
    assert course.again() == ["s001", "s002", "s004"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-40],
        lambda data: b"\x80\x04 not JSON",
        lambda data: data.replace(b'"score":"10"', b'"score":"11"'),
        lambda data: data.replace(b'"version": 1', b'"version": 2'),
    ],
    ids=["empty", "cut short", "foreign", "another score", "newer"],
)
def test_a_damaged_store_only_means_marking_again(course, damage):
    path = course.out / stored_results.RESULTS_FILE
    path.write_bytes(damage(path.read_bytes()))
    assert course.again() == EVERYONE


def test_feedback_from_an_interrupted_run_is_not_taken_for_the_earlier_runs(course, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    course.override("student,problem,score\ns001,p1,1\n")
    with monkeypatch.context() as patch:
        patch.setattr(stored_results.StoredResults, "save", interrupt)
        assert course.run(course.files).status != 0
    course.override("student,problem,score\n")
    assert course.again() == ["s001"]


@pytest.mark.parametrize(("module", "name"), [(grading, "mark"), (student_grading, "to_latex")])
def test_what_failed_is_tried_again(course, monkeypatch, module, name):
    course.files["s004.txt"] = course.right("s004")
    with monkeypatch.context() as patch:
        patch.setattr(module, name, None)
        assert course.grade(course.files)["s004"][1] != "graded"
    assert course.again() == ["s004"]


def test_a_link_back_into_a_folder_is_followed_once(tmp_path):
    Path(tmp_path, "a.txt").write_text("a")
    before = digests.folder_digest(tmp_path)
    Path(tmp_path, "again").symlink_to(tmp_path)
    assert digests.folder_digest(tmp_path) == before
