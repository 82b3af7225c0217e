"""What is made from a class's stored problems and marks: grades, the report and papers."""

import io
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from zipfile import ZIP_DEFLATED, ZipFile

from grader.course.batches import Progress
from grader.course.build.papers import cover_for
from grader.course.grade.class_report import class_report
from grader.course.grade.grading import (
    Grade,
    MarkedSheet,
    ProblemGrade,
    grade_of,
    missing_grade,
    totalled,
)
from grader.course.grade.lookalikes import lookalikes, misfit
from grader.course.roster import file_stem
from grader.documents.model import Document
from grader.documents.papers import handout, solution
from grader.documents.pdf import merged, to_pdf
from grader.errors import InputError
from grader.marking import marker
from grader.marking.exercise import WRITTEN
from grader.simplex.matrices import ZERO
from grader.web.coursework import drafts, marks
from grader.web.coursework.permissions import StudentPermissions
from grader.web.coursework.work import SubmittedWork
from grader.web.models import Assignment, Member, Variant


def variants_by_student(assignment: Assignment) -> dict[Member, list[Variant]]:
    """Each enrolled student's current problems, in the roster's order."""
    dealt = defaultdict(list)
    for variant in assignment.current_variants():
        dealt[variant.member_id].append(variant)
    return {member: dealt[member.pk] for member in assignment.course.students()}


def grades(assignment: Assignment) -> list[Grade]:
    """An export that is made just after the end must not miss a draft that is due."""
    drafts.hand_in_due(assignment)
    return [grade(assignment, *each) for each in variants_by_student(assignment).items()]


def is_provisional(assignment: Assignment, variant: Variant) -> bool:
    """For a student who has some marks.

    A scan marks even an empty problem. So on paper, one with no mark has yet to be looked at.
    """
    return variant.needs_review or (assignment.is_on_paper and variant.mark is None)


def grade(assignment: Assignment, member: Member, variants: list[Variant]) -> Grade:
    questions = assignment.plan.questions
    if all(variant.mark is None for variant in variants):
        return missing_grade(member.student, questions)
    problems = tuple(
        ProblemGrade(
            q.id,
            each.mark or ZERO,
            q.rubric.points,
            unread=is_provisional(assignment, each),
            is_written=q.kind == WRITTEN,
        )
        for q, each in zip(questions, variants)
    )
    # A problem that has just been added is part of the total before it is dealt.
    problems += missing_grade(member.student, questions[len(variants) :]).problems
    review = tuple(f"Problem {each.id} needs review." for each in problems if each.unread)
    overridden = [each for each in variants if each.override is not None]
    notes = tuple(
        f"Problem {questions[each.position].id}: {each.override_reason or 'Marked by a person.'}"
        for each in overridden
    )
    penalty = sum((each.penalty or ZERO for each in variants if each.override is None), ZERO)
    total = totalled(member.student, problems, review)
    status = "overridden" if notes and total.is_settled else total.status
    return replace(total, status=status, notes=notes, penalty=penalty)


def report(assignment: Assignment, progress: Progress) -> Document:
    """The stored marks, with the mistakes found by reading each counted submission again."""
    everyone, detailed, misfits = variants_by_student(assignment), [], []
    for member, variants in everyone.items():
        total = grade(assignment, member, variants)
        problems, reasons = list(total.problems), list(total.review)
        permissions = StudentPermissions.of(assignment, member.pk)
        for current in variants:
            # As in `grade`, lateness lowers the total, and not the figures of a problem.
            if current.override is None and current.penalty:
                on_time = (current.score or ZERO) + current.penalty
                problems[current.position] = problems[current.position]._replace(score=on_time)
            if not (best := marks.counted(marks.stored_scores(current, permissions), permissions)):
                continue
            variant, work = best.variant, SubmittedWork.of(best)
            exercise, found = variant.exercise, work.report(variant)
            sheet, stored = MarkedSheet(((exercise, found),)), problems[variant.position]
            if stored.unread:
                reasons += sheet.review
            elif not found.needs_review:
                (read,) = grade_of(total.student, sheet).problems
                problems[variant.position] = read._replace(score=stored.score)
            with suppress(InputError):
                misfits.append(misfit(member.student_id, exercise, work.answer(variant), found))
        detailed.append(replace(total, problems=tuple(problems), review=tuple(reasons)))
        progress("Reading the submissions", len(detailed), len(everyone))
    exercises = {each.student_id: [v.exercise for v in everyone[each]] for each in everyone}
    alike = lookalikes(list(filter(None, misfits)), exercises, progress, jobs=1)
    return class_report(assignment.plan, detailed, alike)


def blank_sheet(member: Member, variants: Iterable[Variant]) -> str:
    return marker.blank_sheet(member.student_id, [each.exercise for each in variants])


def archive(assignment: Assignment, progress: Progress, *, solved: bool) -> bytes:
    """A zip laid out as `build` lays out its folder, with one merged PDF for printing."""
    folder, paper = ("solutions", solution) if solved else ("handouts", handout)
    everyone, pdfs, buffer = variants_by_student(assignment), [], io.BytesIO()
    course = assignment.course
    with ZipFile(buffer, "w", ZIP_DEFLATED) as files:
        for member, variants in everyone.items():
            stem = file_stem(member.student_id)
            due = StudentPermissions.of(assignment, member.pk).due_at
            plan = replace(
                assignment.plan, course=course.title, due=due and due.astimezone(course.zone)
            )
            document = paper(cover_for(plan, member.student), [each.exercise for each in variants])
            pdfs.append(to_pdf(document, "typst"))
            files.writestr(f"{folder}/{stem}.pdf", pdfs[-1])
            if not solved:
                files.writestr(f"sheets/{stem}.txt", blank_sheet(member, variants))
            progress(f"Typesetting {folder}", len(pdfs), len(everyone))
        files.writestr(f"{folder}.pdf", merged(pdfs))
    return buffer.getvalue()
