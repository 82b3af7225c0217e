"""What staff are asked before they remove or replace something. See `confirming`."""

from copy import copy
from dataclasses import replace

from django.shortcuts import get_object_or_404
from django.urls import reverse

from grader.web.coursework.consequences import of_change, students
from grader.web.coursework.permissions import StudentPermissions, class_permissions
from grader.web.models import Assignment, Course, Draft, Job, Member, Submission, Variant
from grader.web.views.staff.confirming import Question


def reroll(variant: Variant) -> Question:
    name, parts = variant.member.name, variant.parts()
    submissions = Submission.objects.filter(variant__in=parts).count()
    consequences = [
        f"{name} will get a new problem, in all its parts, and fresh attempts.",
        f"Their work on this one is kept, but stops counting. Submissions so far: {submissions}.",
    ]
    if Draft.objects.filter(variant__in=parts).exists():
        consequences.append("Their draft will not be carried over.")
    if any(variant.pk in each.variant_ids for each in variant.member.booklets.all()):
        consequences.append(
            "A booklet has been printed for this one. What they write there for it is not marked."
        )
    if StudentPermissions.of_variant(variant).closed:
        consequences.append("They cannot answer it unless you give them an extension or more time.")
    back = reverse("problem-work", args=[variant.pk])
    return Question("Replace this student’s problem?", consequences, "Replace it", back)


def delete(assignment: Assignment) -> Question:
    drafts = Draft.objects.filter(variant__assignment=assignment)
    count = drafts.values("variant__member").distinct().count()
    consequences = ["Its problems, terms and log will be deleted. This cannot be undone."]
    consequences += [f"The drafts of {students(count)} will be deleted too."] * bool(count)
    if printed := assignment.booklets.count():
        consequences.append(
            "Its scans will be deleted, and work in its booklets can never be marked. "
            f"Booklets printed: {printed}. Pages scanned: {assignment.scanned_pages.count()}."
        )
    submissions = Submission.objects.filter(variant__assignment=assignment)
    if assignment.published or submissions.exists():
        consequences = []  # the view refuses, and says why
    back = reverse("terms", args=[assignment.pk])
    return Question(f"Delete “{assignment.plan.title}”?", consequences, "Delete it", back)


def regrade(job: Job) -> Question:
    """The job has listed the marks that change. A new late policy can also close the work."""
    consequences = []
    if job.kind == "differences" and job.assignment:
        changed = copy(job.assignment)
        changed.stored_plan = job.argument
        members = set(job.course.students().values_list("pk", flat=True))
        before = class_permissions(job.assignment, members).values()
        consequences = of_change(changed, before, lambda old: replace(old, assignment=changed))
    return Question("Apply the change?", consequences, "Apply it", reverse("job", args=[job.pk]))


def _signed_out(course: Course, member: int) -> tuple[Member, list[str]]:
    student = get_object_or_404(course.students(), pk=member)
    return student, [f"{student.name} will be signed out, and their links will stop working."]


def remove_student(course: Course, member: int) -> Question:
    student, consequences = _signed_out(course, member)
    submissions = Submission.objects.filter(variant__member=student).count()
    consequences += [
        f"They will leave every list of marks and every export. Submissions so far: {submissions}.",
        "Their work is kept, and returns if a roster lists them again.",
    ]
    if hasattr(student, "account"):
        consequences.append(
            "The LMS will bring them back while it lists them. Remove them in the LMS."
        )
    back = reverse("students", args=[course.pk])
    return Question(f"Remove {student.name} from the course?", consequences, "Remove", back)


def revoke(course: Course, member: int) -> Question:
    student, consequences = _signed_out(course, member)
    consequences.append("They cannot reach their work until you give them a new link.")
    back = reverse("students", args=[course.pk])
    return Question(f"Revoke the links of {student.name}?", consequences, "Revoke", back)


def revoke_all(course: Course) -> Question:
    consequences = [
        f"{students(course.students().count())} will be signed out.",
        "They cannot reach their work until you give them new links. No clock stops for that.",
    ]
    back = reverse("students", args=[course.pk])
    return Question("Revoke every student’s links?", consequences, "Revoke all", back)
