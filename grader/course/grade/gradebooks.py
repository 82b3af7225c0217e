"""Marks in the file that each LMS imports. Only settled marks are sent: a blank can erase one."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import NamedTuple

from grader.course.grade.grading import Grade, marks
from grader.course.roster import Lms, Student, exporter, is_comment, meaning, spelt
from grader.course.tables import csv_bytes, header_key
from grader.errors import InputError
from grader.reading.syntax.numbers import read_number
from grader.simplex.matrices import Rational

# The headers by which Moodle's grading worksheet is known. It is uploaded again as it came.
_WORKSHEET = ("Identifier", "Grade", "Last modified (grade)")
_ON_A_SCALE = (
    "this assignment is graded on a scale, so Moodle will skip these numbers. Grade it by points "
    'and download the worksheet again, or replace each "Grade" with an item of the scale.'
)


class Gradebook(NamedTuple):
    data: bytes
    notes: tuple[str, ...]


class _Column(NamedTuple):
    """Where the marks go, with the points possible if the roster gave them."""

    header: str
    out_of: str = ""
    note: str = ""


def gradebook(lms: Lms, title: str, grades: Sequence[Grade]) -> Gradebook:
    """`title` names the LMS's column. Marks are scaled to its points, if the roster gave them."""
    sample = grades[0].student if grades else Student("")
    points = grades[0].max_score if grades else Rational(0)
    if lms == "moodle" and all(spelt(header, sample.lms) for header in _WORKSHEET):
        row_of: Callable[[Student], Mapping[str, str]] = attrgetter("lms")
        column = _Column(spelt("Grade", sample.lms), sample.under("Maximum grade"))
        if spelt("Scale", sample.lms):
            column = column._replace(note=_ON_A_SCALE)
    else:
        row_of, column = _ROWS[lms], _column(sample, lms, title)
    ending = {"End-of-Line Indicator": "#"} if lms == "brightspace" else {}
    out_of = _points(column.out_of) or points
    sent = [g for g in grades if g.is_settled or (lms == "canvas" and g.status == "excused")]
    headers = list({**row_of(sample), column.header: "", **ending})
    cells = [{**row_of(g.student), column.header: _mark(g, out_of), **ending} for g in sent]
    if lms == "canvas" and column.header not in sample.lms:
        cells.insert(0, {headers[0]: "    Points Possible", column.header: marks(out_of)})
    rows = [headers, *([row.get(header, "") for header in headers] for row in cells)]
    unsent = len(grades) - len(sent)
    locked = sum(grade.student.under("Grade can be changed") == "No" for grade in sent)
    notes = (
        column.note,
        f'the column\'s points, "{column.out_of}", cannot be read, so marks are not scaled.'
        * (bool(column.out_of) and _points(column.out_of) is None),
        f"marks out of {marks(points)} are scaled to {marks(out_of)}." * (out_of != points),
        f"students left out for want of a settled mark: {unsent:,}." * bool(unsent),
        f"Moodle will skip {locked} whose grade is locked." * bool(locked),
    )
    is_blackboard = lms == "blackboard"
    comments = [
        k for k, header in enumerate(headers) if is_comment(header) and header in sample.lms
    ]
    data = csv_bytes(rows, is_blackboard, is_blackboard, verbatim=comments)
    return Gradebook(data, tuple(filter(None, notes)))


def _points(text: str) -> Rational | None:
    with suppress(InputError):
        return max(read_number(text), Rational(0))
    return None


def _mark(grade: Grade, out_of: Rational) -> str:
    if grade.score is None:
        return "EX"
    scaled = grade.score * out_of / grade.max_score if grade.max_score else grade.score
    whole, _, places = marks(scaled, out_of).partition(".")
    return f"{whole}.{places:0<2}"


_SUFFIX = re.compile(r"\s*(\(\d+\)|(\[Total Pts:[^\]]*\] ?)?\|\d+|Points Grade( <.*>)?)$")


def _column(sample: Student, lms: Lms, title: str) -> _Column:
    """The roster's column for this assignment, or else a new one."""
    if lms == "moodle":
        note = "the roster is not a grading worksheet, so import this file under Grades, by email."
        return _Column(title, note=note)
    new = f"{title} Points Grade" if lms == "brightspace" else title
    if exporter(sample.lms) != lms:
        note = f"the roster is not {lms.title()}'s own export, so check that its ids are theirs."
        return _Column(new, note=note)
    titles = {header: _SUFFIX.sub("", header) for header in sample.lms if _SUFFIX.search(header)}
    found = [h for h, name in titles.items() if header_key(title) in map(header_key, (name, h))]
    if len(found) == 1:
        return _Column(found[0], sample.lms[found[0]])
    others = ", ".join(f'"{header}"' for header in list(titles)[:12]) or "none"
    note = f'no one column of the roster is called "{title}" (it has {others}).'
    return _Column(
        new,
        note=f"{note} The file starts a new one. To fill another, give grade its --column.",
    )


def _first(student: Student, *meanings: str) -> str:
    return next(iter(student.known_as(*meanings)), "")


_CANVAS = (
    *("Student", "LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID"),
    *("Integration ID", "Root Account", "Section"),
)


def _canvas_row(student: Student) -> dict[str, str]:
    if exporter(student.lms) == "canvas":
        kept = {header_key(header): cell for header, cell in student.lms.items()}
        return {header: kept[key] for header in _CANVAS if (key := header_key(header)) in kept}
    ids = {"ID": "", "SIS User ID": _first(student, "number") or student.id}
    login = _first(student, "login") or student.email
    return {"Student": student.name, **ids, "SIS Login ID": login, "Section": ""}


def _moodle_row(student: Student) -> dict[str, str]:
    number = _first(student, "number") or ("" if exporter(student.lms) else student.id)
    return {"Full name": student.name, "ID number": number, "Email address": student.email}


def _blackboard_row(student: Student) -> dict[str, str]:
    cells = {meaning(header): cell for header, cell in student.lms.items()}
    return {
        "Last Name": cells.get("last", student.name),
        "First Name": cells.get("first", ""),
        "Username": _first(student, "login") or student.id,
        "Student ID": _first(student, "id", "number"),
    }


def _brightspace_row(student: Student) -> dict[str, str]:
    ids = {h: student.under(h) for h in ("OrgDefinedId", "Username") if spelt(h, student.lms)}
    if ids and exporter(student.lms) == "brightspace":
        return ids
    return {"OrgDefinedId": _first(student, "number") or student.id}


_ROWS: dict[Lms, Callable[[Student], Mapping[str, str]]] = {
    "canvas": _canvas_row,
    "moodle": _moodle_row,
    "blackboard": _blackboard_row,
    "brightspace": _brightspace_row,
}
