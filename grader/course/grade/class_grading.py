"""Grading a whole class into a folder. A run can be repeated, or interrupted, at any time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, get_args

from grader.course.assignment.model import Question
from grader.course.batches import Progress, silent
from grader.course.build.instances import Build, Instance
from grader.course.files import read_bytes, remove, write_whole
from grader.course.grade.candidates import Sitting, read_sitting
from grader.course.grade.class_report import class_report, lookalike_note
from grader.course.grade.gradebooks import gradebook
from grader.course.grade.grading import Grade, grades_csv, grades_xlsx
from grader.course.grade.lookalikes import Lookalike
from grader.course.grade.matching import Directory, Unmatched, match
from grader.course.grade.overrides import EMPTY_OVERRIDES, Override, read_overrides
from grader.course.grade.previous_run import (
    Choices,
    MarkChange,
    read_previous_run,
    write_previous_run,
)
from grader.course.grade.stored_results import StoredResults
from grader.course.grade.student_grading import (
    Outcome,
    StudentGrader,
    StudentJob,
    write_feedback_zip,
)
from grader.course.grade.submissions import Upload, lms_filename, opened
from grader.course.grade.written_answers import WRITTEN_FILE, written_csv
from grader.course.roster import Lms, Student, read_roster
from grader.course.tables import csv_bytes, encoding_notes
from grader.documents.pdf import to_pdf
from grader.documents.render.html import html_page
from grader.documents.render.templates import default_engine
from grader.errors import InputError
from grader.language import in_language
from grader.marking.exercise import Exercise

GRADES_FILE = "grades.csv"
REPORT_FILE = "class-report.html"
REVIEW_FILE = "review.csv"
CHANGES_FILE = "changes.csv"
OVERRIDES_FILE = "overrides.csv"
FEEDBACK_FOLDER = "feedback"


class Graded(NamedTuple):
    """`changes` is None on a first run. `uploads` are the files for the LMS."""

    grades: list[Grade]
    unmatched: list[Unmatched]
    lookalikes: list[Lookalike]
    changes: list[MarkChange] | None = None
    uploads: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()


def grade_class(
    build: Build,
    submissions: Path,
    out: Path,
    choices: Choices | None = None,
    *,
    pdf: bool = True,
    progress: Progress = silent,
    jobs: int | None = None,
) -> Graded:
    if out.is_file() or out.resolve() == submissions.resolve():
        raise InputError("the results need a folder of their own. Give another.", str(out))
    previous_run = read_previous_run(out)
    choices = (choices or Choices()).after(previous_run.choices)
    sitting = _sitting(build, submissions, out, choices, progress, jobs)
    build = sitting.build if sitting else build
    students, notes = _refreshed(build.students, None if sitting else choices.roster)
    directory = Directory(students)
    overrides, guesses = _overrides(build, directory, choices.overrides, out)
    notes += guesses
    assignment = build.assignment
    engine = default_engine(assignment.templates) if pdf else None
    grader = StudentGrader(assignment, out / FEEDBACK_FOLDER, engine)
    questions = assignment.questions
    exercises = {s.id: _LazyExercises(questions, build.instances[s.id]) for s in students}
    with opened(submissions, without=out) as uploads, in_language(assignment.language):
        results = StoredResults(out, grader, progress, jobs)
        uploads = _without_index(uploads)
        headers = results.headers(uploads)
        assigned = {file: id for id, override in overrides.items() for file in override.files}
        files, unmatched = match(list(zip(uploads, headers)), directory, assigned)
        remove([*out.glob(".*.part"), *out.glob(f"{FEEDBACK_FOLDER}/.*.part")])
        if not (out / OVERRIDES_FILE).exists():
            write_whole(out / OVERRIDES_FILE, EMPTY_OVERRIDES)
        work = [
            StudentJob(s, exercises[s.id], files.get(s.id, ()), overrides.get(s.id, Override()))
            for s in students
        ]
        outcomes = results.outcomes(list(map(sitting.markable, work)) if sitting else work)
        if sitting:
            outcomes = sitting.completed(outcomes, work, progress, jobs)
            sitting.remove_feedback_of_others(previous_run.marks, grader.folder)
            notes += sitting.notes
    misfits = [found for outcome in outcomes for found in outcome.misfits]
    grades = [outcome.grade for outcome in outcomes]
    graded = Graded(grades, unmatched, results.lookalikes(misfits, work))
    results.save()
    _write_tables(graded, changes := previous_run.changes(grades), out)
    enrolled = [o for o in outcomes if not (sitting and o.grade.student.id in sitting.strangers)]
    for_lms, remarks = _write_for_lms(choices, assignment.title, enrolled, out)
    remove([out / WRITTEN_FILE])
    if written := [answer for outcome in outcomes for answer in outcome.written]:
        write_whole(out / WRITTEN_FILE, written_csv(written))
        notes.append(
            f"written answers that wait for a mark: {len(written):,}. They are in "
            f"{out / WRITTEN_FILE}, beside the model answers. Put their scores in {OVERRIDES_FILE}."
        )
    if assignment.late and (untimed := sum(outcome.is_untimed for outcome in outcomes)):
        notes.append(
            "students whose files give no time, so that the late policy was not applied: "
            f'{untimed:,}. Fill in "submitted" in {OVERRIDES_FILE}, or give Moodle\'s grading '
            "worksheet with --roster."
        )
    report = class_report(assignment, grades, graded.lookalikes, unmatched)
    write_whole(out / REPORT_FILE, html_page(report))
    remove([printable := (out / REPORT_FILE).with_suffix(".pdf")])
    if engine:
        write_whole(printable, to_pdf(report, engine, assignment.templates))
    write_previous_run(out, choices, grades)
    notes += remarks if uploads else [f"there are no files in {submissions}."]
    return graded._replace(
        changes=changes if previous_run.marks else None, uploads=tuple(for_lms), notes=tuple(notes)
    )


@dataclass(frozen=True, slots=True)
class _LazyExercises:
    """A student's exercises, parsed only when wanted: a large class's would fill memory."""

    questions: Sequence[Question] = field(repr=False)  # the same for everyone
    instances: Sequence[Instance]

    def __iter__(self) -> Iterator[Exercise]:
        return map(Instance.exercise, self.instances, self.questions)


def _sitting(
    build: Build,
    submissions: Path,
    out: Path,
    choices: Choices,
    progress: Progress,
    jobs: int | None,
) -> Sitting | None:
    if not build.has_versions:
        return None

    def overrides_for(directory: Directory) -> dict[str, Override]:
        return _overrides(build, directory, choices.overrides, out)[0]

    with opened(submissions, without=out) as uploads, in_language(build.assignment.language):
        return read_sitting(build, _without_index(uploads), choices, overrides_for, progress, jobs)


def _given(path: str, option: str) -> bytes:
    return read_bytes(Path(path), remedy=f"Say where it is with {option}.")


def _refreshed(students: Sequence[Student], roster: str | None) -> tuple[list[Student], list[str]]:
    """The build's students, with their rows from a newer export."""
    if roster is None:
        return list(students), []
    data = _given(roster, "--roster")
    directory, rows, notes = Directory(students), {}, encoding_notes(data, roster)
    for row in read_roster(data, roster).students:
        ids = (row.email, *row.known_as("number", "login"), row.id)
        if known := next(filter(None, map(directory.with_id, ids)), directory.named(row.name)):
            rows[known.id] = replace(known, email=known.email or row.email, lms=row.lms)
        else:
            notes.append(f"{row.id} is in {roster} but not in the build, so has no problems.")
    if absent := [student.id for student in students if student.id not in rows]:
        notes.append(f"in the build but not in {roster}: {', '.join(absent)}.")
    return [rows.get(student.id, student) for student in students], notes


def _overrides(
    build: Build, directory: Directory, path: str | None, out: Path
) -> tuple[dict[str, Override], list[str]]:
    """The folder's own file always counts. For a student in both, the other file replaces it."""
    own, overrides = out / OVERRIDES_FILE, dict[str, Override]()
    notes = []
    for source in filter(None, [str(own) if own.exists() else None, path]):
        data = _given(source, "--overrides")
        overrides |= read_overrides(data, source, build.assignment, directory)
        notes += encoding_notes(data, source)
    return overrides, notes


def _without_index(uploads: list[Upload]) -> list[Upload]:
    """Brightspace adds a page that lists the files."""
    names = {upload: lms_filename(upload.name) for upload in uploads}
    if not any(name and name.lms == "brightspace" for name in names.values()):
        return uploads
    return [u for u in uploads if names[u] or u.name.rpartition("/")[2] != "index.html"]


def _write_tables(graded: Graded, changes: Sequence[MarkChange], out: Path) -> None:
    write_whole(out / GRADES_FILE, grades_csv(graded.grades))
    write_whole((out / GRADES_FILE).with_suffix(".xlsx"), grades_xlsx(graded.grades))
    review = [("student", "file", "status", "reason")]
    review += ((g.student.id, "", g.status, reason) for g in graded.grades for reason in g.review)
    review += (("", file, "unmatched", reason) for file, reason in graded.unmatched)
    for found in graded.lookalikes:
        review += [(found.student, "", "fits a classmate", lookalike_note(found, found.classmate))]
    write_whole(out / REVIEW_FILE, csv_bytes(review))
    header = ["student", "score_before", "status_before", "score", "status"]
    rows = ([id, *before, *after] for id, before, after in changes)
    write_whole(out / CHANGES_FILE, csv_bytes([header, *rows]))


def _write_for_lms(
    choices: Choices, title: str, outcomes: Sequence[Outcome], out: Path
) -> tuple[list[Path], list[str]]:
    names = ("gradebook-{}.csv", "feedback-{}.zip")
    remove(out / name.format(lms) for lms in get_args(Lms) for name in names)
    if (lms := choices.gradebook) is None:
        return [], []
    book, archive = (out / name.format(lms) for name in names)
    data, remarks = gradebook(lms, choices.column or title, [o.grade for o in outcomes])
    write_whole(book, data)
    notes = [f"{book.name}: {remark}" for remark in remarks]
    named = [
        (o.grade.student, o.lms_name) for o in outcomes if o.lms_name and o.lms_name.lms == lms
    ]
    numbers = ((cell, name) for student, name in named for cell in student.known_as("participant"))
    if lms == "moodle" and any(cell.split()[-1] != name.account[1] for cell, name in numbers):
        notes.append(
            f"{book.name}: some participant numbers differ from the zip's, and Moodle skips those "
            "rows. Download this assignment's grading worksheet, and give it with --roster."
        )
    if not any(name.feedback for _, name in named):
        return [book], notes
    returned = {student.id: name.feedback for student, name in named}
    if left_out := write_feedback_zip(archive, out / FEEDBACK_FOLDER, returned):
        notes.append(f"{archive.name}: the LMS cannot return a file to {', '.join(left_out)}.")
    return [book, archive], notes
