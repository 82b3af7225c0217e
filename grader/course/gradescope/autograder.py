"""What runs inside Gradescope: one submission in, `results.json` out."""

import json
import sys
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from grader.course.assignment.model import Assignment
from grader.course.build.instances import Build, load_build
from grader.course.files import read_bytes, write_whole
from grader.course.grade.attempts import gather, header_in
from grader.course.grade.grading import failure_reason, grade_of, marks
from grader.course.grade.lateness import Lateness, lateness
from grader.course.grade.matching import Directory, MatchedFile
from grader.course.grade.overrides import Override, overridden
from grader.course.grade.student_grading import mark_remark
from grader.course.grade.submissions import Upload, opened
from grader.course.roster import Student
from grader.documents.feedback import feedback_blocks, mark_text
from grader.documents.model import Level
from grader.documents.papers import problem_labels, problem_name
from grader.documents.render.text import to_text
from grader.errors import InputError
from grader.language import in_language, tr
from grader.marking.exercise import Exercise
from grader.marking.report import Report

# The default format for the top-level output would render a student's words as HTML.
_AS_TEXT = {
    "output_format": "text",
    "test_output_format": "text",
    "test_name_format": "text",
    "visibility": "visible",
    "stdout_visibility": "hidden",
}


def run(root: Path) -> None:
    language = None
    try:
        metadata = json.loads(read_bytes(root / "submission_metadata.json"))
        build = load_build(root / "source")
        with (
            in_language(language := build.assignment.language),
            opened(root / "submission") as uploads,
        ):
            results = _results(build, metadata, uploads)
    except Exception as error:
        why = failure_reason(error)
        with in_language(language):
            output = tr(
                "Not marked: {reason}\nThis 0 is not your mark. Please tell your instructor.",
                reason=why,
            )
        results = {
            "score": 0,
            "output": output,
            "tests": [_review_test([why])],
            "extra_data": {"status": "unreadable", "needs_review": True, "review_reasons": [why]},
        }
    write_whole(root / "results" / "results.json", json.dumps(_AS_TEXT | results, indent=1))


def _results(
    build: Build, metadata: Mapping[str, Any], uploads: Sequence[Upload]
) -> dict[str, Any]:
    assignment = build.assignment
    ids = [question.id for question in assignment.questions]
    directory = Directory(build.students)
    headers = (header_in(ids, upload) for upload in uploads)
    signers = [signer for h in headers if h and (signer := directory.described(h))]
    student, user = _submitter(metadata.get("users") or (), signers, directory)
    exercises = build.exercises(student.id)
    work = gather([MatchedFile(upload, None) for upload in uploads], exercises)
    sheet, late = work.marked(exercises), _lateness(assignment, metadata, user)
    grade = overridden(grade_of(student, sheet), Override(), late.share)
    reasons = [*sheet.remarks, *work.notes, late.note]
    if any(signer != student for signer in signers):
        note = tr("The sheet is headed with another id, but was marked as {id}'s.", id=student.id)
        reasons.append(note)
    if any(each.unread and not each.is_written for each in grade.problems):
        note = tr("Mend the sheet and submit it again, or ask your instructor to mark it by hand.")
        reasons.append(note)
    output = to_text(mark_remark(grade, list(filter(None, reasons)))).strip()
    labelled = enumerate(zip(problem_labels(exercises), sheet.reports), start=1)
    tests = [_test(k, label, *pair, assignment.feedback) for k, (label, pair) in labelled]
    if not work.answers and work.unread_reasons:
        tests = [test | {"output": "\n".join(work.unread_reasons)} for test in tests]
    held = [] if grade.is_settled else list(grade.review)
    return {
        "score": float(grade.shown or 0),
        "output": output or tr("Marked as the work of {id}.", id=student.id),
        "tests": [*tests, _review_test(held)] if held else tests,
        "extra_data": {
            "student": student.id,
            "status": grade.status,
            "needs_review": bool(held),
            "review_reasons": held,
        },
    }


def _submitter(
    users: Sequence[Mapping[str, Any]], signers: Sequence[Student], directory: Directory
) -> tuple[Student, Mapping[str, Any]]:
    """The Gradescope account decides whose work it is. In a group, the sheet's header picks one."""
    members = [(found, user) for user in users if (found := _student(user, directory))]
    if not members:
        emails = ", ".join(str(user.get("email")) for user in users) or "?"
        raise InputError(tr("the roster has no student with the address {email}.", email=emails))
    return min(members, key=lambda member: member[0] not in signers)


def _student(user: Mapping[str, Any], directory: Directory) -> Student | None:
    email, number = (str(user.get(key) or "") for key in ("email", "sid"))
    if found := directory.with_id(email) or directory.with_id(number):
        return found
    by_username = directory.with_id(email.partition("@")[0])
    return by_username if by_username and not by_username.email else None


def _lateness(
    assignment: Assignment, metadata: Mapping[str, Any], user: Mapping[str, Any]
) -> Lateness:
    """The latest deadline counts, so an extension given in Gradescope is honoured."""
    dates = ((each.get("assignment") or {}).get("due_date") for each in (metadata, user))
    deadlines = [*map(datetime.fromisoformat, filter(None, dates)), *filter(None, [assignment.due])]
    if not deadlines or not metadata.get("created_at"):
        return Lateness()
    due = max(deadlines).astimezone(ZoneInfo(assignment.timezone))
    return lateness(datetime.fromisoformat(metadata["created_at"]), due, assignment.late)


def _test(
    number: int, label: str, exercise: Exercise, report: Report, level: Level
) -> dict[str, Any]:
    name = problem_name(label, exercise.kind, exercise.title)
    test = {
        "name": name,
        "number": str(number),
        "score": float(marks(report.score, report.max_score)),
        "output": to_text(feedback_blocks(report, level)),
        "output_format": "text",
    }
    if report.needs_review:
        # Given a maximum and no status, Gradescope would itself call the test failed.
        name = tr("{problem} (provisional: {mark})", problem=name, mark=mark_text(report))
        return test | {"name": name}
    status = "passed" if report.score == report.max_score else "failed"
    return test | {"max_score": float(marks(report.max_score)), "status": status}


def _review_test(reasons: Sequence[str]) -> dict[str, Any]:
    """Only the staff see a hidden test, and while there is one the student is shown no total."""
    advice = "The score is only provisional. Mark this submission by hand before you publish."
    return {"name": "Needs review", "output": "\n".join([advice, *reasons]), "visibility": "hidden"}


if __name__ == "__main__":
    run(Path(sys.argv[1]))
