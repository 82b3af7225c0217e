"""Marking one student's sheet, the grade that it earns, and the table of a class's grades."""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from grader.course.assignment.model import Question
from grader.course.roster import Student
from grader.course.tables import csv_bytes, new_workbook
from grader.documents.feedback import marks_text
from grader.errors import InputError
from grader.language import decimal_mark, tr, tr_later, tr_plural
from grader.marking.exercise import WRITTEN, Exercise
from grader.marking.linked import formulation_for, mark_linked
from grader.marking.marker import mark
from grader.marking.report import Code, Credit, Report
from grader.marking.review import unreadable
from grader.marking.sheets import sheet_for
from grader.notation.numbers import shortened
from grader.reading.answers.sheet import Answer, Sheet
from grader.reading.files.uploads import text_lines
from grader.simplex.matrices import ZERO, Rational

NOT_MARKED = tr_later("not marked")


@dataclass(frozen=True, slots=True)
class MarkedSheet:
    """`remarks` are about the files, not the answers. They change no mark."""

    reports: tuple[tuple[Exercise, Report], ...]
    remarks: tuple[str, ...] = ()

    @property
    def review(self) -> tuple[str, ...]:
        """Why a person should look."""
        reasons = list(self.remarks)
        for exercise, report in self.reports:
            if own := [each for each in report.review_reasons if each not in self.remarks]:
                more = f" ({len(own) - 1} more like it.)" if len(own) > 1 else ""
                reasons.append(f"Problem {exercise.id}: {own[0]}{more}")
        return tuple(reasons)


def grade_sheet(exercises: Sequence[Exercise], text: str) -> MarkedSheet:
    """Mark every problem on a sheet. This never raises: trouble goes on the review list."""
    try:
        sheet = sheet_for(exercises, text_lines(text))
    except InputError as error:
        return MarkedSheet(tuple((each, not_marked(each, str(error))) for each in exercises))
    reports = tuple((each, marked_among(each, exercises, sheet.answers)) for each in exercises)
    return MarkedSheet(reports, stray_remarks(sheet))


def marked_among(
    exercise: Exercise, exercises: Sequence[Exercise], answers: Mapping[str, Answer]
) -> Report:
    """One problem of a sheet. A later part may follow from the formulation in the first."""
    first = formulation_for(exercise, exercises)
    return safely_marked(
        exercise, answers[exercise.id], first, [answers[first.id]] if first else ()
    )


def safely_marked(
    exercise: Exercise,
    answer: Answer,
    formulation: Exercise | None = None,
    models: Sequence[Answer] = (),
) -> Report:
    """`models` are the student's answers to the `formulation` that this exercise follows."""
    try:
        if formulation:
            return mark_linked(exercise, answer, formulation, models)
        return mark(exercise, answer)
    except Exception as error:  # one sheet must not stop the class, and our bug must cost no marks
        return not_marked(exercise, failure_reason(error))


def failure_reason(error: Exception) -> str:
    """What is wrong with the input, or else that the fault is ours."""
    return str(error) if isinstance(error, InputError) else own_fault(error)


def own_fault(error: Exception) -> str:
    details = shortened(repr(error), 100)
    # Translators: this follows a colon, as the reason why something was not marked.
    return tr("a fault in simplex-grader, not in the work ({details}).", details=details)


def not_marked(exercise: Exercise, reason: str) -> Report:
    message = tr("This problem was not marked, and needs a person: {reason}", reason=reason)
    credit = Credit(NOT_MARKED, ZERO, exercise.rubric.points)
    return Report((credit,), (unreadable(message, None, None),))


def stray_remarks(sheet: Sheet) -> tuple[str, ...]:
    if not sheet.stray:
        return ()
    first = sheet.stray[0]
    remark = tr_plural(
        'Line {line} ("{text}") belongs to no problem that could be found, and went unmarked.',
        "{count} lines belong to no problem that could be found, and went unmarked. The first is "
        'line {line} ("{text}").',
        len(sheet.stray),
        line=first.number,
        text=shortened(first.text),
    )
    return (remark,)


Status: TypeAlias = Literal[
    "graded", "review", "provisional", "unreadable", "missing", "overridden", "excused"
]


class MistakeExample(NamedTuple):
    code: Code
    cause: str | None
    step: int | None
    message: str


class ProblemGrade(NamedTuple):
    """With `unread` work, `score` is a lower bound, or None if nothing could be marked.

    A written answer counts as unread until a person has marked it. If the work is a scan that
    `is_unconfirmed`, its score is no bound, since it may also go down.
    """

    id: str
    score: Rational | None
    max_score: Rational
    credits: tuple[Credit, ...] = ()
    mistakes: tuple[MistakeExample, ...] = ()
    unread: bool = False
    is_written: bool = False
    is_unconfirmed: bool = False

    def marked_by_hand(self, score: Rational | None) -> "ProblemGrade":
        """The details of a provisional mark are dropped, since they may be our own misreading."""
        if self.unread:
            return ProblemGrade(self.id, score, self.max_score)
        return self._replace(score=score)


@dataclass(frozen=True, slots=True)
class Grade:
    """A result small enough to keep for a whole class.

    `score` is final: after any override, and less `penalty`, the marks lost for lateness.
    `review` says why a person should look; `notes` are for the record.
    """

    student: Student
    status: Status
    score: Rational | None
    problems: tuple[ProblemGrade, ...]
    review: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    penalty: Rational = ZERO

    @property
    def max_score(self) -> Rational:
        return sum((problem.max_score for problem in self.problems), ZERO)

    @property
    def is_settled(self) -> bool:
        """Whether the mark may go to a gradebook, or into the class's statistics."""
        return self.status in ("graded", "review", "overridden")

    @property
    def is_unconfirmed(self) -> bool:
        return any(problem.is_unconfirmed for problem in self.problems)

    @property
    def shown(self) -> str:
        return marks(self.score, self.max_score)


def grade_of(student: Student, sheet: MarkedSheet) -> Grade:
    problems = tuple(_problem_grade(exercise, report) for exercise, report in sheet.reports)
    return totalled(student, problems, sheet.review)


def totalled(
    student: Student, problems: tuple[ProblemGrade, ...], review: tuple[str, ...]
) -> Grade:
    """If any problem's mark is provisional, so is the total. If that total is 0, give no score."""
    score = sum((problem.score or ZERO for problem in problems), ZERO)
    unread = any(problem.unread for problem in problems)
    if score == 0 and any(problem.unread and not problem.is_written for problem in problems):
        unmarked = tuple(each._replace(score=None) if each.unread else each for each in problems)
        return Grade(student, "unreadable", None, unmarked, review)
    if unread:
        return Grade(student, "provisional", score, problems, review)
    return Grade(student, "review" if review else "graded", score, problems, review)


def missing_grade(student: Student, exercises: Sequence[Exercise | Question]) -> Grade:
    problems = tuple(ProblemGrade(each.id, ZERO, each.rubric.points) for each in exercises)
    return Grade(student, "missing", ZERO, problems)


def _problem_grade(exercise: Exercise, report: Report) -> ProblemGrade:
    seen: set[tuple[str, str | None]] = set()
    mistakes = []
    for finding in report.findings:
        if finding.follows is None and finding.code not in ("missing", "unreadable"):
            # One example of each mistake is enough, and a class's messages would fill memory.
            message = "" if (finding.code, finding.cause) in seen else finding.message
            seen.add((finding.code, finding.cause))
            mistakes.append(MistakeExample(finding.code, finding.cause, finding.step, message))
    is_written = exercise.kind == WRITTEN and any(
        credit.name != NOT_MARKED for credit in report.credits
    )
    score = None if report.needs_review and report.score == 0 else report.score
    details = report.credits, tuple(mistakes), report.needs_review, is_written
    return ProblemGrade(
        exercise.id, score, exercise.rubric.points, *details, bool(report.unconfirmed)
    )


def marks(score: Rational | None, out_of: Rational | None = None) -> str:
    """The mark that feedback shows, with a decimal point in every language."""
    return "" if score is None else marks_text(score, out_of or ZERO).replace(decimal_mark(), ".")


def _rows(grades: Sequence[Grade]) -> Iterator[list[str]]:
    problems = grades[0].problems if grades else ()
    before = ("student", "name", "email", "score", "max_score", "status")
    yield [*before, *(f"problem {problem.id}" for problem in problems), "late_penalty", "notes"]
    for grade in grades:
        student = grade.student
        yield [
            *(student.id, student.name, student.email),
            *(grade.shown, marks(grade.max_score), grade.status),
            *(marks(problem.score, problem.max_score) for problem in grade.problems),
            *(marks(grade.penalty), " ".join((*grade.review, *grade.notes))),
        ]


def grades_csv(grades: Sequence[Grade]) -> bytes:
    return csv_bytes(_rows(grades))


def grades_xlsx(grades: Sequence[Grade]) -> bytes:
    """The same table. Marks are numbers and all else is text, so ids keep their zeros."""
    buffer = io.BytesIO()
    header, *rows = _rows(grades)
    texts = {header.index(name) for name in ("student", "name", "email", "status", "notes")}
    with new_workbook(buffer) as book:
        sheet = book.add_worksheet("Grades")
        sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
        for number, row in enumerate(rows, start=1):
            for column, cell in enumerate(row):
                if cell and column in texts:
                    sheet.write_string(number, column, cell)
                elif cell:
                    sheet.write_number(number, column, float(cell))
        sheet.freeze_panes(1, 1)
        sheet.autofit()
    return buffer.getvalue()
