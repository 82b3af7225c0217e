"""A course's gradebook: each student's mark for each assignment, and their total."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from django.db.models import Exists, OuterRef, Q

from grader.course.grade.grading import marks
from grader.course.tables import csv_bytes
from grader.simplex.matrices import ZERO, Rational
from grader.web.coursework import drafts, results
from grader.web.coursework.permissions import class_permissions
from grader.web.models import Assignment, Course, Member, Variant

Status: TypeAlias = Literal[
    "graded", "overridden", "provisional", "missing", "not yet submitted", "so far"
]


class Column(NamedTuple):
    """`title` is the assignment's, with a number if an earlier assignment has the same one."""

    assignment: Assignment
    title: str
    points: Rational

    @property
    def counts(self) -> bool:
        return self.assignment.mode != Assignment.Mode.PRACTICE


class Mark(NamedTuple):
    """A provisional `score` is a lower bound. With no work, it is 0."""

    status: Status
    score: Rational
    points: Rational

    @property
    def exported(self) -> tuple[str, str]:
        """Only a settled mark is given as a number, so that no formula can use another."""
        is_settled = self.status in ("graded", "overridden", "so far")
        return marks(self.score, self.points) if is_settled else "", self.status


class Row(NamedTuple):
    member: Member
    marks: list[tuple[Column, Mark]]

    @property
    def total(self) -> Mark:
        counted = [mark for column, mark in self.marks if column.counts]
        statuses = {mark.status for mark in counted}
        settled: Status = "so far" if "not yet submitted" in statuses else "graded"
        return Mark(
            "provisional" if "provisional" in statuses else settled,
            sum((mark.score for mark in counted), ZERO),
            sum((mark.points for mark in counted), ZERO),
        )


def columns_of(course: Course) -> list[Column]:
    """The published assignments, and those that were hidden after students had earned marks."""
    has_mark = Q(score__isnull=False) | Q(override__isnull=False)
    marked = Variant.objects.filter(has_mark, assignment=OuterRef("pk"), current=True)
    columns, seen = [], Counter[str]()
    for each in course.assignments.filter(Q(published=True) | Exists(marked)).order_by("pk"):
        title = each.plan.title
        seen[title] += 1
        numbered = title if seen[title] == 1 else f"{title} #{seen[title]}"
        columns.append(Column(each, numbered, each.plan.points))
    return columns


def total_points(columns: Sequence[Column]) -> Rational:
    return sum((column.points for column in columns if column.counts), ZERO)


def rows_of(columns: Sequence[Column], members: Sequence[Member]) -> list[Row]:
    """This takes a few queries for each assignment, however many students there are."""
    rows = [Row(member, []) for member in members]
    for column in columns:
        for row, mark in zip(rows, _marks(column, members)):
            row.marks.append((column, mark))
    return rows


def _marks(column: Column, members: Sequence[Member]) -> Iterator[Mark]:
    assignment, ids = column.assignment, {member.pk for member in members}
    drafts.hand_in_due(assignment)
    dealt = defaultdict(list)
    for variant in assignment.current_variants().filter(member__in=ids).defer("stored_exercise"):
        dealt[variant.member_id].append(variant)
    permissions = class_permissions(assignment, ids)
    for member in members:
        grade = results.grade(assignment, member, dealt[member.pk])
        status: Status
        if grade.status == "missing":
            own = permissions[member.pk]
            is_over = (own.released if own.is_on_paper else own.closed) or not assignment.published
            status = "missing" if is_over else "not yet submitted"
        elif grade.is_settled:
            status = "overridden" if grade.status == "overridden" else "graded"
        else:
            status = "provisional"
        yield Mark(status, grade.score or ZERO, column.points)


def as_csv(columns: Sequence[Column], rows: Sequence[Row]) -> bytes:
    header = ["id", "name", "email", "section"]
    for column in columns:
        practice = "" if column.counts else "practice, "
        header.append(f"{column.title} ({practice}out of {marks(column.points)})")
        header.append(f"{column.title} (status)")
    table = [[*header, f"total (out of {marks(total_points(columns))})", "total (status)"]]
    for row in rows:
        member, person = row.member, row.member.person
        cells = (cell for _, mark in row.marks for cell in mark.exported)
        who = member.student_id, person.name, person.email, member.section
        table.append([*who, *cells, *row.total.exported])
    # Without a byte-order mark, Excel misreads accented names.
    return csv_bytes(table, bom=True)
