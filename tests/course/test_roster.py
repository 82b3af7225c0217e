from contextlib import suppress
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.course import tables
from grader.course.roster import MAX_ID, MAX_NAME, exporter, file_stem, read_roster
from grader.errors import InputError
from tests.workbooks import ods, xlsx

SAMPLES = Path(__file__).parents[1] / "fixtures" / "lms"
ROWS = [["id", "name", "email"], ["007", "Zoë One", "a@x.edu"], ["s2", "Two, Student", "b@x.edu"]]
CLEAN = 'id,name,email\n007,Zoë One,a@x.edu\ns2,"Two, Student",b@x.edu\n'
USERNAMES = ["salpha", "sbravo", "scharlie", "sdelta"]


def people(data):
    roster = read_roster(data.encode() if isinstance(data, str) else data, "roster")
    return [[student.id, student.name, student.email] for student in roster.students]


@pytest.mark.parametrize(
    ("sample", "lms", "ids"),
    [
        ("canvas_gradebook_export.csv", "canvas", ["1001", "1002", "1003", "1004"]),
        ("canvas_gradebook_export_semicolon_bom.csv", "canvas", ["1001", "1002", "1003", "1004"]),
        ("blackboard_grades.csv", "blackboard", USERNAMES),
        ("blackboard_grades_utf16_tab.xls", "blackboard", USERNAMES),
        ("brightspace_grades.csv", "brightspace", [f"0090000{k}" for k in (1, 2, 3, 4)]),
        ("moodle_grading_worksheet.csv", "moodle", [f"{name}@example.edu" for name in USERNAMES]),
        (
            "moodle_participants.csv",
            "moodle",
            ["00900001", "00900002", "scharlie@example.edu", "00900004"],
        ),
    ],
)
def test_an_export_is_read_as_it_is(sample, lms, ids):
    students = read_roster((SAMPLES / sample).read_bytes(), sample).students
    assert [student.id for student in students] == ids
    assert students[2].name in ("Student Chârlie", "Chârlie, Student")
    assert exporter(students[0].lms) == lms


def test_rows_that_are_not_students_are_left_out_with_a_note():
    notes = read_roster((SAMPLES / "canvas_gradebook_export.csv").read_bytes(), "c.csv").notes
    assert 'c.csv, line 3: "Points Possible"' in notes[1]
    assert 'c.csv, line 8: "Student, Test"' in notes[2]


def test_grades_for_other_work_are_not_kept():
    student = read_roster((SAMPLES / "canvas_gradebook_export.csv").read_bytes(), "c").students[0]
    assert "8.50" not in student.lms.values()
    assert student.lms["SIS User ID"] == "00900001"


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        *("\n".join(map(separator.join, ROWS)) for separator in (";", "\t", " | ", " ; ")),
        "sep=;\n" + "\n".join(map(";".join, ROWS)),
        "OR 101, autumn\n\nStudent\n,,\n" + CLEAN.replace("\ns2", "\n\n,,\ns2") + "Total: 2,,\n",
        CLEAN.replace("id,name,email", " Student ID ,FULL NAME,E-Mail Address"),
        CLEAN.replace("id,name,email", "Matrikelnummer,Name,E-Mail-Adresse"),
        CLEAN.replace("007", '"=""007"""'),
        CLEAN.replace("007", "'007"),
        CLEAN.replace("ë", "e\u0308").replace("s2", "id,name,email\ns2\u200b"),
        f"```csv\n{CLEAN}```",
        xlsx(ROWS),
        xlsx([["Notes"]], [["OR 101"], [], *(["", *row] for row in ROWS)]),
        xlsx([ROWS[0], [(7, "000"), *ROWS[1][1:]], ROWS[2]]),
        ods(ROWS),
    ],
    ids=lambda _: "",
)
def test_a_typed_roster_reads_the_same_however_it_was_saved(data):
    assert people(data) == ROWS[1:]


def test_an_ods_number_keeps_the_zeros_that_it_shows():
    seven = '<table:table-cell office:value-type="float" office:value="7"><text:p>007</text:p>'
    assert people(ods([["id"], [f"{seven}</table:table-cell>"]])) == [["007", "", ""]]


def test_a_name_may_be_in_two_columns_and_an_address_may_be_the_id():
    assert people("Surname;Given name;Email\nOne;Student;a@x.edu") == [
        ["a@x.edu", "Student One", "a@x.edu"]
    ]


def test_a_typed_row_with_an_id_is_a_student_whatever_the_name():
    assert people("id,name\ns1,Test Student\ns2,Count") == [
        ["s1", "Test Student", ""],
        ["s2", "Count", ""],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,name\ns1,A\n\nS1,B", 'line 4: the id "S1" is already used on line 2'),
        ("id,name,email\ns1,A,\n,B,b@x.edu", 'line 3: "B" has no id'),
        ("id,name\ns1,One, Student", "line 2: this row has more cells"),
        ('id,name\ns1,"One\ns2,Two\n', "line 2: a quotation mark"),
        ("id,name\n1.23457E+11,A", "line 2: a spreadsheet has rounded"),
        ("name\nA", "line 1: no column holds ids"),
        ("s1,A,a@x.edu", "no header"),
        ("", "no header"),
        ("id,name\n", "no students"),
        (f"id\n{'x' * (MAX_ID + 1)}", "line 2: an id may have"),
        (f"id,name\ns1,{'x' * (MAX_NAME + 1)}", "line 2: an id may have"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named_with_its_row(text, words):
    with pytest.raises(InputError) as refusal:
        people(text)
    assert words in str(refusal.value)


def test_the_longest_id_and_name_are_accepted():
    assert people(f"id,name\n{'x' * MAX_ID},{'y' * MAX_NAME}")[0][0] == "x" * MAX_ID


def test_the_limits_on_rows_and_columns(monkeypatch):
    monkeypatch.setattr(tables, "MAX_ROWS", 2)
    assert len(people("id\na\nb")) == 2
    with pytest.raises(InputError, match="at most 2 rows"):
        people("id\na\nb\nc")
    assert people("id" + "," * (tables.MAX_COLUMNS - 1) + "\na")
    with pytest.raises(InputError, match="columns"):
        people("id" + "," * tables.MAX_COLUMNS + "\na")


PIECES = ["id", "ID", "name", "Student", "Section", "OrgDefinedId", "Username", "#", "a", "é"]


@given(st.lists(st.sampled_from([*PIECES, *',,;\t"\n\n\r '])).map("".join) | st.text())
def test_any_text_is_a_roster_or_is_refused(text):
    with suppress(InputError):
        assert all(id for id, _, _ in people(text))


@pytest.mark.parametrize("id", ["s001", "00900001", "a.b@example.edu", "zoë-1"])
def test_an_ordinary_id_is_its_own_file_name(id):
    assert file_stem(id) == id


@given(st.sets(st.text("./\\:=2Fa -", min_size=1) | st.text(min_size=1) | st.just("NUL.x")))
def test_file_names_are_safe_and_distinct(ids):
    stems = {file_stem(id) for id in ids}
    assert len(stems) == len(ids)
    for stem in stems:
        assert PureWindowsPath(stem).parts == (stem,)
        assert stem[0] not in ".-" and stem[-1] not in ". " and len(stem.encode()) < 200
        assert not stem.upper().startswith("NUL.")
