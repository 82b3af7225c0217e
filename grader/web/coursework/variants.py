"""Enrolling students, and giving them problems: dealt, imported from a build, or re-rolled."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.db import transaction

from grader.course.batches import Progress, silent
from grader.course.build.class_dealing import deal_class
from grader.course.build.dealing import deal_one
from grader.course.build.instances import Build
from grader.course.roster import MAX_NAME, Student, section_in
from grader.errors import InputError
from grader.language import tr
from grader.marking.exercise import Exercise
from grader.simplex.requirements.verify import fingerprint
from grader.web.coursework import marks, matching, plans
from grader.web.models import Assignment, Course, Member, Person, Variant

MAX_ROLLS = 500


def deal(
    assignment: Assignment, progress: Progress = silent, only: Member | None = None
) -> tuple[str, ...]:
    """Give every student, or `only` one, the problems that they lack. Returns generators' notes."""
    held, waiting = _held(assignment), defaultdict(list)
    for member in [only] if only else assignment.course.students():
        if held[member.pk] < len(assignment.plan.questions):
            waiting[held[member.pk]].append(member)
    notes: list[str] = []
    for first, members in waiting.items():
        problems, more = _drawn(assignment, members, first, progress)
        notes += more
        with transaction.atomic():
            now = Assignment.objects.select_for_update().get(pk=assignment.pk)
            if now.stored_plan == assignment.stored_plan:
                held = _held(now)
                give(now, {m: problems[m] for m in members if held[m.pk] == first}, first)
                continue
        return deal(now, progress, only)
    return tuple(dict.fromkeys(notes))


def _held(assignment: Assignment) -> Counter[int]:
    """How many problems each member has. New ones come last, so these are the first so many."""
    return Counter(assignment.variants.filter(current=True).values_list("member", flat=True))


def _drawn(
    assignment: Assignment, members: Sequence[Member], first: int, progress: Progress
) -> tuple[dict[Member, list[Exercise]], tuple[str, ...]]:
    """Each member's problems from position `first` on, and the generator's notes."""
    plan = replace(assignment.plan, questions=assignment.plan.questions[first:])
    # One process, so that the other cores stay with the students' requests.
    dealt = deal_class(plan, [member.student for member in members], progress=progress, jobs=1)
    taken = [_taken(assignment, first + index) for index in range(len(plan.questions))]
    problems = {
        member: [
            deal_one(plan, question, member.student_id, taken=held)
            if question.request and held and fingerprint(exercise.problem) in held
            else exercise
            for question, exercise, held in zip(
                plan.questions, dealt.build.exercises(member.student_id), taken
            )
        ]
        for member in members
    }
    return problems, dealt.notes


def _taken(assignment: Assignment, position: int) -> set[str]:
    given = assignment.variants.filter(position=position).only("assignment", "stored_exercise")
    return {fingerprint(variant.exercise.problem) for variant in given}


def give(
    assignment: Assignment, problems: Mapping[Member, Sequence[Exercise]], first: int = 0
) -> None:
    variants = []
    for member, exercises in problems.items():
        for position, exercise in enumerate(exercises, first):
            variants.append(Variant(assignment=assignment, member=member, position=position))
            variants[-1].store(exercise)
    Variant.objects.bulk_create(variants, batch_size=500)


@transaction.atomic
def import_build(course: Course, build: Build) -> Assignment:
    """Enrol the build's students, and give each the very problems that the build gave them."""
    assignment = plans.create(course, build.assignment)
    members, _ = enrol(course, build.students)
    give(assignment, {member: build.exercises(s.id) for member, s in zip(members, build.students)})
    return assignment


def reroll(old: Variant, by: Person, what: str) -> Variant:
    """Replace a problem, with all its parts. The old one keeps its submissions.

    Attempts start afresh.
    """
    if old.question.request is None:
        raise InputError(tr("This problem is the same for everyone, so there is no other to draw."))
    if old.roll >= MAX_ROLLS:
        raise InputError(tr("A problem can be drawn again at most {limit} times.", limit=MAX_ROLLS))
    is_practice = old.assignment.mode == Assignment.Mode.PRACTICE
    assignment, own = old.assignment, {fingerprint(old.exercise.problem)}
    taken = own if is_practice else _taken(assignment, old.position)
    student_id, roll = old.member.student_id, old.roll + 1
    drawn = {
        part.pk: deal_one(assignment.plan, part.question, student_id, roll, taken)
        for part in old.parts()
    }
    with transaction.atomic():
        for pk, exercise in drawn.items():
            replace_problem(pk, exercise, by, what)
    return assignment.variants_of(old.member).get(position=old.position)


def replace_problem(pk: int, exercise: Exercise, by: Person, what: str) -> None:
    with marks.locked(pk) as old:
        if not old.current:
            return
        old.current = False
        old.save()
        new = Variant(assignment=old.assignment, member=old.member, position=old.position)
        new.roll = old.roll + 1
        # A regrade may have changed the rubric while the problem was being drawn.
        new.store(old.question.exercise(exercise.problem, exercise.kind_data))
        new.save()
        marks.settle(new, by, what, old.mark, log=by.is_staff)


@transaction.atomic
def enrol(course: Course, students: Sequence[Student]) -> tuple[list[Member], int]:
    """Add or update each student, and remove nobody. Returns them, and how many are new."""
    Course.objects.select_for_update().get(pk=course.pk)
    members = course.members.filter(role=Member.Role.STUDENT).select_related("person")
    known = {member.student_id.casefold(): member for member in members}
    for id, linked in matching.from_the_lms(course, students).items():
        linked.student_id = id
        known[id.casefold()] = linked
    enrolled = []
    for student in students:
        member = known.get(student.id.casefold())
        if member is None:
            person = Person.objects.create(name=student.name, email=student.email)
            member = Member(course=course, person=person, student_id=student.id)
            member.role = Member.Role.STUDENT
            member.section = section_in(student.lms)[:MAX_NAME].strip()
        else:
            member.person.name = student.name or member.person.name
            member.person.email = student.email or member.person.email
            member.person.save()
        member.active = True
        member.lms = json.dumps(dict(student.lms)) if student.lms else member.lms
        member.save()
        enrolled.append(member)
    return enrolled, sum(student.id.casefold() not in known for student in students)
