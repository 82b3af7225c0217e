import io
import re

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from grader.course import batches
from grader.course.build.instances import load_build
from grader.course.grade import grading, student_grading
from grader.course.grade.class_grading import grade_class
from tests.classes import Course, table
from tests.workbooks import ods, unzipped, xlsx, zip_of

FULL, MISSING = ("10", "graded"), ("0", "missing")
STRAY = "7/3 @ 11/4 -> 2/9 ; 5 = 8 @ 1/6\n"


@pytest.fixture
def course(cli, tmp_path):
    return Course(cli, tmp_path)


def test_a_folder_is_graded_with_a_row_for_everyone(course, cli, tmp_path):
    folder = tmp_path / "in"
    (folder / "s002").mkdir(parents=True)
    (folder / "s001.txt").write_text(course.right("s001"), encoding="utf-16")
    (folder / "s002" / "answers.md").write_text(course.first_only("s002"), encoding="utf-8")
    (folder / "s003.txt").write_text(course.blank("s003"), encoding="utf-8")
    (folder / ".DS_Store").write_bytes(b"\0")
    course.out = folder / "results"
    for _ in range(2):
        assert cli("grade", course.build, folder, "--out", course.out, "--no-pdf").status == 0
    columns = ("score", "max_score", "status", "problem p1", "problem p2")
    assert [[row[column] for column in columns] for row in course.rows.values()] == [
        ["10", "10", "graded", "6", "4"],
        ["6", "10", "graded", "6", "0"],
        ["0", "10", "graded", "0", "0"],
        ["0", "10", "missing", "0", "0"],
    ]
    assert table(course.out / "review.csv") == []
    assert {path.name for path in (course.out / "feedback").iterdir()} == {
        f"s00{k}.{suffix}" for k in (1, 2, 3) for suffix in ("txt", "tex", "html")
    }


def test_pdfs_are_written_and_never_outlive_their_marks(course):
    course.grade({"s001.txt": course.first_only("s001")}, pdf=True)
    assert "6 / 10" in PdfReader(course.out / "feedback" / "s001.pdf").pages[0].extract_text()
    assert "Class report" in PdfReader(course.out / "class-report.pdf").pages[0].extract_text()
    course.grade({"s002.txt": course.right("s002")})
    assert not [*course.out.rglob("*.pdf"), *course.out.rglob("s001.*")]


def test_a_sheet_is_marked_the_same_in_every_kind_of_file(course):
    def cells(id):
        lines = course.right(id).splitlines()
        return [line.replace("|", " ").split() if "|" in line else [line] for line in lines]

    page = "".join(f"<p>{line or '&nbsp;'}</p>" for line in course.right("s004").splitlines())
    files = {
        "s001.xlsx": xlsx(cells("s001")),
        "s002.ods": ods(cells("s002")),
        "s003.csv": "\r\n".join(";".join(row) for row in cells("s003")),
        "s004.html": page,
    }
    assert set(course.grade(files).values()) == {FULL}


def test_an_untouched_fill_in_workbook_scores_zero(course):
    blank = (course.build / "sheets" / "s001.xlsx").read_bytes()
    assert course.grade({"any name.xlsx": blank})["s001"] == ("0", "graded")


@pytest.mark.parametrize(
    "name", ["S001.TXT", "hw1_s001.txt", "s001 (2).txt", "Student One.txt", "1/s001/x.txt"]
)
def test_a_file_is_matched_by_a_plain_name(course, name):
    assert course.grade({name: course.unsigned("s001")})["s001"] == FULL


@pytest.mark.parametrize("header", ["s002", "S002@example.edu", "Student Two", "Two (s002)"])
def test_a_file_is_matched_by_its_header(course, header):
    assert course.grade({"hw.txt": f"student: {header}\n{course.unsigned('s002')}"})["s002"] == FULL


def test_plain_names_that_look_like_canvas_are_kept_apart(course):
    files = {"hw_2026_10_a.txt": course.right("s001"), "hw_2026_10_b.txt": course.right("s002")}
    files["hw_2026_10_s003.txt"] = course.unsigned("s003")
    assert list(course.grade(files).values()) == [FULL, FULL, FULL, MISSING]


def test_a_picture_in_online_text_goes_to_a_person(course):
    page = f"<pre>{course.first_only('s001')}problem p2</pre><img src=a.png>"
    assert course.grade({"s001.html": page})["s001"] == ("6", "provisional")


def test_a_damaged_record_of_the_last_run_is_explained(course):
    course.grade({})
    (course.out / "grading.json").write_text("{")
    assert "Delete it" in course.run({}).err


def test_unreadable_work_gets_no_mark_and_stops_nobody(course):
    files = {
        "s001.jpg": b"\xff\xd8\xff",
        "s002.txt": course.right("s002"),
        "s003.txt": "x" * 600_000,
    }
    results = course.grade(files | {"s004.zip": b"PK cut short"}, "--gradebook", "canvas")
    assert list(results.values()) == [("", "unreadable"), FULL, *[("", "unreadable")] * 2]
    assert "this is a photo" in table(course.out / "review.csv")[0]["reason"]
    assert "this is a photo" in course.text("feedback/s001.txt")
    assert "0 / 10" not in course.text("feedback/s001.txt")
    sent = table(course.out / "gradebook-canvas.csv")
    assert [row["SIS User ID"] for row in sent] == ["", "s002"]


def test_partly_read_work_is_provisional(course):
    files = {"s001.txt": course.first_only("s001"), "s001 page 2.jpg": b"\xff\xd8\xff"}
    files["s002.txt"] = STRAY + course.first_only("s002")
    files["s003.txt"] = "Name: Student Three\n" + course.first_only("s003")
    files["s004.txt"] = STRAY + course.right("s004")
    assert list(course.grade(files).values()) == [
        *(("6", "provisional"), ("6", "provisional"), ("6", "graded"), ("10", "review"))
    ]
    assert "at least 6 / 10" in course.text("feedback/s001.txt")


def test_a_problem_that_no_file_answers_may_be_among_the_stray_lines_of_any(course):
    files = {"s001/a.txt": course.first_only("s001"), "s001/b.txt": STRAY}
    assert course.grade(files)["s001"] == ("6", "provisional")
    assert "✗" not in course.text("feedback/s001.txt")


def test_an_unread_file_holds_back_every_loss_until_each_is_settled(course):
    files = {
        "s001.txt": course.first_only("s001").partition("status")[0],
        "s001.jpg": b"\xff\xd8\xff",
    }
    course.override("student,problem,score\ns001,p2,4")
    assert course.grade(files)["s001"][1] == "provisional"
    course.override("student,problem,score\ns001,p2,4\ns001,p1,6")
    assert course.grade(files)["s001"] == ("10", "overridden")


def test_a_rival_version_holds_back_only_a_loss_on_its_own_problem(course):
    first = course.first_only("s001")
    files = {"s001 a.txt": first, "s001 b.txt": first.replace("optimal", "unbounded")}
    assert course.grade(files)["s001"] == ("6", "review")


def test_a_fault_of_ours_is_not_a_zero(course, monkeypatch):
    real = grading.mark
    monkeypatch.setattr(grading, "mark", lambda e, a: 1 / 0 if e.id == "p2" else real(e, a))
    files = {"s001.txt": course.right("s001"), "s002.txt": course.second_only("s002")}
    results = course.grade(files)
    assert (results["s001"], results["s002"]) == (("6", "provisional"), ("", "unreadable"))
    assert course.rows["s001"]["problem p2"] == ""
    assert "a fault in simplex-grader" in course.rows["s001"]["notes"]


def test_feedback_that_fails_leaves_the_mark_standing(course, monkeypatch):
    monkeypatch.setattr(student_grading, "to_latex", lambda *_: 1 / 0)
    assert course.grade({"s001.txt": course.right("s001")})["s001"] == ("10", "review")


def test_several_files_are_put_together(course):
    files = {
        "s001/a.txt": course.first_only("s001"),
        "s001/b.txt": course.second_only("s001"),
        "s001/blank.txt": course.blank("s001"),
        "s002.zip": zip_of({"hw/hw.txt": course.right("s002"), "__MACOSX/._hw.txt": b"\0"}),
        "s003.txt": course.right("s003"),
        "s003 copy.txt": course.right("s003"),
        "s004 a.txt": course.first_only("s004").replace("optimal", "unbounded"),
        "s004 b.txt": course.first_only("s004"),
    }
    results = course.grade(files)
    assert [results[id] for id in ("s001", "s002", "s003")] == [FULL] * 3
    assert results["s004"][1] == "provisional"
    assert "s004 a.txt and s004 b.txt differ on problem p1" in course.rows["s004"]["notes"]


def test_a_conflict_is_reported_and_costs_the_other_student_nothing(course):
    results = course.grade({"s001.txt": course.right("s002"), "s002.txt": course.right("s002")})
    assert results["s002"] == FULL
    assert results["s001"][1] in ("provisional", "unreadable")
    assert "came from s001 but is headed s002" in course.said.out


def test_an_unmatched_file_is_reported_and_can_be_given_an_owner(course):
    files = {"mystery.txt": course.unsigned("s003")}
    assert course.grade(files)["s003"] == MISSING
    assert table(course.out / "review.csv")[0]["file"] == "mystery.txt"
    assert "mystery.txt" in course.text("class-report.html")
    course.override("student,file\ns003,mystery.txt")
    assert course.grade(files)["s003"] == FULL


def test_work_that_fits_a_classmate_is_flagged_and_an_honest_slip_is_not(course):
    slip = re.sub(r"(?m)^(x3 +\| +)(-?\d+)", r"\g<1>17", course.right("s003"), count=1)
    results = course.grade({"s001.txt": course.unsigned("s004"), "s003.txt": slip})
    assert float(results["s003"][0]) < 10
    flags = [row for row in table(course.out / "review.csv") if row["status"] == "fits a classmate"]
    assert [(row["student"], row["reason"][-5:]) for row in flags] == [("s001", "s004.")] * 2
    assert "innocent" in course.text("class-report.html")
    assert "s004" not in course.text("feedback/s001.txt")


def test_feedback_shows_the_mark_given_for_work_that_could_not_be_read(course):
    files = {"s001.txt": course.first_only("s001"), "s001.jpg": b"\xff\xd8\xff\xe0"}
    assert course.grade(files)["s001"] == ("6", "provisional")
    course.override("student,problem,score,reason\ns001,p2,3,The photo is nearly right\n")
    assert course.grade(files)["s001"] == ("9", "overridden")
    text = course.text("feedback/s001.txt")
    assert "given by the course staff 3 / 4" in text and re.search(r"Total\W+9 / 10", text)
    assert not re.search("at least|Not marked|before that change", text)


def test_overrides_survive_and_a_second_run_lists_the_changes(course, tmp_path):
    files = {"s001.pdf": b"%PDF-", "s002.txt": course.first_only("s002")}
    course.grade(files)
    assert table(course.out / "changes.csv") == []
    course.override("student,problem,score,reason\ns001,,7.5,Marked by hand\ns002,p2,3,Oral\n")
    (other := tmp_path / "more.csv").write_text("ID;Mark\ns003;excused\n")
    expected = [("7.5", "overridden"), ("9", "overridden"), ("", "excused"), MISSING]
    assert list(course.grade(files, "--overrides", other).values()) == expected
    assert "s002: 6 (graded) -> 9 (overridden)" in course.said.out
    assert [row["student"] for row in table(course.out / "changes.csv")] == ["s001", "s002", "s003"]
    assert list(course.grade(files).values()) == expected
    assert "No mark has changed" in course.said.out
    assert "Your mark: 7.5 / 10" in course.text("feedback/s001.txt")
    assert "Oral. The marks below are from before that change." in course.text("feedback/s002.txt")
    assert "Marked by hand" in course.text("feedback/s001.txt")


def test_a_mistake_in_the_overrides_changes_no_result(course):
    course.grade({"s001.txt": course.right("s001")})
    course.override("student,score\ns001,11\n")
    refused = course.run({})
    assert (refused.status, course.rows["s001"]["score"]) == (2, "10")
    assert "overrides.csv, line 2: the score must be from 0 to 10" in refused.err


def test_no_text_becomes_a_formula_a_path_or_markup(cli, tmp_path):
    course = Course(cli, tmp_path, 'id,name\n../a,=1+1\n007,"<b>x;@y"\n')
    course.grade({"=cmd<i>.txt": "", "../../hw.txt": "student: ../a\n", "/007.pdf": b"%PDF-"})
    assert [row["name"] for row in course.rows.values()] == ["'=1+1", "<b>x;'@y"]
    assert table(course.out / "review.csv")[-1]["file"] == "'=cmd<i>.txt"
    book = (course.out / "grades.xlsx").read_bytes()
    rows = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    assert [rows[1][:2], rows[1][3:5], rows[2][0]] == [["../a", "=1+1"], [0, 10], "007"]
    assert b"<f>" not in unzipped(book)["xl/worksheets/sheet1.xml"]
    assert not re.search("<b>x|<i>", course.text("class-report.html"))
    assert (course.out / "feedback" / "=2E.=2Fa.txt").exists()
    assert not list(tmp_path.parent.glob("hw.txt"))


def test_results_do_not_depend_on_the_number_of_cores(course, tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_WORTH_A_PROCESS", 2)
    files = {"s001.txt": course.right("s001"), "s002.txt": course.unsigned("s001")}
    (archive := tmp_path / "in.zip").write_bytes(zip_of(files))
    written = []
    for jobs in (1, 2):
        out = tmp_path / str(jobs)
        graded = grade_class(load_build(course.build), archive, out, pdf=False, jobs=jobs)
        written.append({path.name: path.read_bytes() for path in out.rglob("*.*")})
    assert written[0] == written[1]
    assert {(f.student, f.classmate) for f in graded.lookalikes} == {("s002", "s001")}


@pytest.mark.parametrize(
    ("source", "out", "words"),
    [("nowhere", "out", "no such folder"), (".", ".", "a folder of their own")],
)
def test_a_wrong_folder_is_explained(course, cli, tmp_path, source, out, words):
    refused = cli("grade", course.build, tmp_path / source, "--out", tmp_path / out)
    assert refused.status == 2 and words in refused.err
