"""Grading one student, from their files to their grade and the feedback that goes back to them."""

import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from grader.course.assignment.model import Assignment
from grader.course.build.papers import cover_for
from grader.course.files import read_bytes, remove, replacing, write_whole
from grader.course.grade.attempts import gather
from grader.course.grade.grading import (
    NOT_MARKED,
    Grade,
    MarkedSheet,
    failure_reason,
    grade_of,
    missing_grade,
)
from grader.course.grade.lateness import Lateness, lateness
from grader.course.grade.lookalikes import Misfit, misfit
from grader.course.grade.matching import MatchedFile
from grader.course.grade.overrides import Override, overridden
from grader.course.grade.submissions import LmsFilename
from grader.course.grade.timing import timing
from grader.course.grade.written_answers import WrittenAnswer, waiting
from grader.course.roster import Student, file_stem
from grader.course.tables import fill_in_xlsx
from grader.documents.feedback import score_text
from grader.documents.model import Engine
from grader.documents.papers import feedback
from grader.documents.pdf import to_pdf
from grader.documents.render.html import html_page
from grader.documents.render.latex import to_latex
from grader.documents.render.text import to_text
from grader.language import tr, tr_later
from grader.marking.exercise import WRITTEN, Exercise
from grader.marking.report import Credit, Report
from grader.notation.blocks import Heading, Paragraph, Remark
from grader.simplex.matrices import ZERO

# Translators: as in "Marks: given by the course staff 9 / 10".
_BY_STAFF = tr_later("given by the course staff")


class StudentJob(NamedTuple):
    student: Student
    exercises: Iterable[Exercise]
    files: Sequence[MatchedFile]
    override: Override


class Outcome(NamedTuple):
    """`lms_name` is that of the file under whose name the LMS returns the feedback.

    `is_untimed` means that no file given could say when the work came in. An outcome is not
    complete if a problem could not be marked or the feedback written. Another try may then succeed.
    """

    grade: Grade
    misfits: tuple[Misfit, ...] = ()
    lms_name: LmsFilename | None = None
    written: tuple[WrittenAnswer, ...] = ()
    is_untimed: bool = False
    is_complete: bool = True


@dataclass(frozen=True, slots=True)
class StudentGrader:
    """Writes feedback into `folder`. Without an `engine`, it makes no PDFs."""

    assignment: Assignment
    folder: Path
    engine: Engine | None

    def grade(self, job: StudentJob) -> Outcome:
        student, exercises, override = job.student, list(job.exercises), job.override
        # Feedback from an earlier run would explain a mark that may have changed.
        remove(paths_for(self.folder, student.id))
        if not job.files:
            return Outcome(overridden(missing_grade(student, exercises), override, ZERO))
        work = gather(job.files, exercises, lambda time: self._late_at(time, override).share == 1)
        when = timing(self.assignment, student, override, job.files, work.used)
        sheet, late = work.marked(exercises), when.late
        grade = grade_of(student, sheet)
        for reason in when.review:
            grade = _for_review(grade, reason)
        notes = (*work.notes, *when.notes, *([late.note] if late.note and late.is_certain else []))
        grade = overridden(replace(grade, notes=notes), override, late.share)
        reasons = [*work.review_reasons, *([late.note] if grade.penalty else []), *override.notes]
        is_read = work.answers or not work.unread_reasons
        shown = _with_given_marks(sheet, override) if is_read else None
        misfits = (
            misfit(student.id, exercise, work.answers[exercise.id], report)
            for exercise, report in sheet.reports
            if exercise.id in work.answers
        )
        names = _lms_names([*work.used, *job.files])
        lms_name = min(names, key=lambda name: not name.feedback, default=None)
        is_complete = all(c.name != NOT_MARKED for _, r in sheet.reports for c in r.credits)
        try:
            self._write_feedback(grade, shown, reasons)
        except Exception as error:  # the mark stands, and a person is told
            reason = f"Not all of the feedback could be written: {failure_reason(error)}"
            grade, is_complete = _for_review(grade, reason), False
        written = waiting(grade, exercises, work.answers)
        found = tuple(filter(None, misfits))
        return Outcome(grade, found, lms_name, written, when.has_no_source, is_complete)

    def _write_feedback(self, grade: Grade, sheet: MarkedSheet | None, reasons: list[str]) -> None:
        """The PDF comes last, so that the other forms exist even if it fails."""
        cover, templates = cover_for(self.assignment, grade.student), self.assignment.templates
        paper = feedback(cover, sheet.reports if sheet else (), self.assignment.feedback)
        if sheet and grade.score not in (None, sum(r.score for _, r in sheet.reports)):
            reasons = [*reasons, tr("The marks below are from before that change.")]
        # Where nothing was read, the problems are left out: they would only show false zeros.
        blocks = (*mark_remark(grade, reasons), *(paper.blocks if sheet else ()))
        paper = replace(paper, blocks=blocks)
        text, page, source, pdf = paths_for(self.folder, grade.student.id)
        for_whom = Paragraph((tr("Feedback for {student}", student=paper.student),))
        write_whole(text, to_text([Heading(paper.title, 1), for_whom, *blocks]))
        write_whole(page, html_page(paper))
        write_whole(source, to_latex(paper, templates))
        if self.engine:
            write_whole(pdf, to_pdf(paper, self.engine, templates))

    def _late_at(self, time: datetime, override: Override) -> Lateness:
        due = override.due or self.assignment.due
        return lateness(override.submitted or time, due, self.assignment.late)


def _with_given_marks(sheet: MarkedSheet, override: Override) -> MarkedSheet:
    """An override is how work that waits for a person is marked, so it is shown as the mark."""
    reports = []
    for exercise, report in sheet.reports:
        is_waiting = exercise.kind == WRITTEN or report.needs_review
        if is_waiting and (score := override.scores.get(exercise.id)) is not None:
            name = report.credits[0].name if exercise.kind == WRITTEN else _BY_STAFF
            credit = Credit(name, score, report.max_score)
            work = () if report.unconfirmed else report.shown
            mistakes = (each for each in report.findings if work and each.cells)
            report = Report((credit,), tuple(mistakes), shown=work, part_titles=report.part_titles)
        reports.append((exercise, report))
    return replace(sheet, reports=tuple(reports))


def _lms_names(files: Iterable[MatchedFile]) -> list[LmsFilename]:
    return [file.lms_name for file in files if file.lms_name]


def _for_review(grade: Grade, reason: str) -> Grade:
    status = "review" if grade.status == "graded" else grade.status
    return replace(grade, status=status, review=(*grade.review, reason))


def mark_remark(grade: Grade, reasons: Sequence[str]) -> list[Remark]:
    """Why a student's mark is not simply the sum of their problems, if it is not."""
    mark = score_text(grade.score or ZERO, grade.max_score)
    title, words = tr("Your mark: {mark}", mark=mark), list(reasons)
    if grade.status == "excused":
        title = tr("Excused")
    elif grade.status in ("provisional", "unreadable"):
        why = tr(
            "Some of what you handed in could not be marked automatically, and needs a person."
        )
        words.insert(0, why)
        at_least = tr("Provisional mark: at least {mark}", mark=mark)
        about = tr("Provisional mark: about {mark}", mark=mark)
        title = about if grade.is_unconfirmed else at_least
        title = tr("Not marked yet") if grade.score is None else title
    return [Remark(title, (" ".join(words),))] if words else []


def paths_for(folder: Path, student_id: str) -> list[Path]:
    return [
        folder / f"{file_stem(student_id)}{suffix}" for suffix in (".txt", ".html", ".tex", ".pdf")
    ]


def write_feedback_zip(path: Path, folder: Path, names: Mapping[str, str]) -> list[str]:
    """`names` are the LMS's, by student. Return the students to whom it can hand nothing back."""
    left_out = []
    with replacing(path) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
        for id, name in names.items():
            if entry := _entry(name, paths_for(folder, id)):
                archive.writestr(*entry)
            else:
                left_out.append(id)
    return left_out


def _entry(name: str, paths: Sequence[Path]) -> tuple[str, bytes] | None:
    """Canvas gives feedback the name of the student's own file, so it must be of that type."""
    written = {path.suffix: path for path in paths if path.exists()}
    if not name or ".txt" not in written:
        return None
    if name.endswith(".*"):
        name = name.removesuffix(".*") + (".pdf" if ".pdf" in written else ".txt")
    suffix = Path(name).suffix.lower()
    if suffix == ".xlsx":
        return name, fill_in_xlsx(read_bytes(written[".txt"]).decode().replace("\n\n", "\n \n"))
    path = written.get(".txt" if suffix in ("", ".md", ".text") else suffix)
    return (name, read_bytes(path)) if path else None
