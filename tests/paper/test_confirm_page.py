"""What may be typed for a box, and the CSV file of confirmed values."""

import csv
import io

import pytest
import xlsxwriter

from grader.documents.booklet.boxes import Box, Rect
from grader.errors import InputError
from grader.paper.confirm_page import confirmed_csv, read_confirmed
from grader.paper.confirming import MAX_TYPED, typed_value

RECT = Rect(0, 0, 10, 10)
NUMBER, TICK = Box("n", "number", RECT), Box("t", "tick", RECT)
NAME = Box("v", "name", RECT, names=("x1", "x2"), stem="x")
CONFIRMED = {"007": {"1-2": "3/4", "b": "-3", "c": ""}, "1E5": {"w": 'say "x; y",\n=2 [or] é'}}


@pytest.mark.parametrize(
    ("box", "typed", "value"),
    [
        (NUMBER, " − 3 / 4 ", "-3/4"),
        (NUMBER, "0,25", "0.25"),
        (NUMBER, "3/2 m - 1", "3/2M-1"),
        (NUMBER, "-", "-"),
        (NUMBER, "?", "?"),
        (NAME, "2", "x2"),
        (NAME, "X1", "x1"),
        (TICK, "X", "x"),
    ],
)
def test_what_is_typed_is_tidied(box, typed, value):
    assert typed_value(box, typed) == value


@pytest.mark.parametrize(
    ("box", "typed"),
    [
        *((NUMBER, text) for text in ("1 2", "3/0", "04-Mar", "3/4/2026", "--", "1\nproblem 2")),
        *((NAME, "x3"), (TICK, "yes"), (Box("w", "writing", RECT), "a" * (MAX_TYPED + 1))),
    ],
)
def test_what_cannot_be_a_value_is_refused(box, typed):
    with pytest.raises(InputError):
        typed_value(box, typed)


def cells(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def test_no_cell_looks_like_a_number_a_date_or_a_formula():
    assert cells(confirmed_csv(CONFIRMED))[1:3] == [
        ["[007]", "[1-2]", "[3/4]"],
        ["[007]", "[b]", "[-3]"],
    ]


def test_the_file_reads_the_same_with_semicolons_in_a_code_page():
    saved = io.StringIO()
    csv.writer(saved, delimiter=";").writerows(cells(confirmed_csv(CONFIRMED)))
    assert read_confirmed(saved.getvalue().encode("cp1252")) == CONFIRMED


def test_the_file_reads_the_same_as_a_workbook():
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(cells(confirmed_csv(CONFIRMED))):
            sheet.write_row(number, 0, row)
    assert read_confirmed(saved.getvalue()) == CONFIRMED


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("[s],[n],04-Mar", r"line 2: .* Write 3/4 as \[3/4\]"),
        ("[s],[n],[3//4]", "line 2: .* is not a number"),
        ("[s],[n],[3]\n[s],[n],[4]", "line 3: an earlier row has another value"),
    ],
)
def test_a_bad_row_is_named(rows, words):
    with pytest.raises(InputError, match=words):
        read_confirmed(f"script,box,value\n{rows}\n".encode(), lambda script, box: NUMBER)


def test_another_kind_of_table_is_refused():
    with pytest.raises(InputError, match="must name the columns"):
        read_confirmed(b"student,value\ns1,3\n")
