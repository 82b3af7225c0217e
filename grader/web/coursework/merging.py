"""Making one student of two who turn out to be the same person. No work is deleted."""

from typing import NamedTuple

from django.db import transaction
from django.db.models import F, Max, Model, Q

from grader.simplex.matrices import ZERO, Rational
from grader.web.coursework import drafts, marks
from grader.web.models import (
    Allowance,
    Assignment,
    Booklet,
    Change,
    Link,
    LmsAccount,
    Member,
    Person,
    ScannedPage,
    Upload,
    Variant,
)

# The rows that simply pass to the student who is kept, with the field that names their student.
OWNED: tuple[tuple[type[Model], str], ...] = (
    (Variant, "member"),
    (Booklet, "member"),
    (Change, "member"),
    (Upload, "photographer"),
    (ScannedPage, "photographer"),
)


class Effort(NamedTuple):
    """How far a student has got with an assignment. Of two, the greater one's problems are kept."""

    mark: Rational
    has_mark: bool
    has_begun: bool
    has_booklet: bool
    has_problems: bool
    has_signed_in: bool


def effort(assignment: Assignment, member: Member) -> Effort:
    variants = assignment.variants_of(member)
    marked = [each.mark for each in variants if each.mark is not None]
    has_sat = Q(started_at__isnull=False) | Q(minutes_used__gt=0)
    has_begun = bool(
        marked
        or variants.filter(draft__saved_at__isnull=False).exists()
        or assignment.allowances.filter(has_sat, member=member).exists()
        or assignment.scanned_pages.filter(booklet__member=member).exists()
    )
    return Effort(
        sum(marked, ZERO),
        bool(marked),
        has_begun,
        assignment.booklets.filter(member=member).exists(),
        bool(variants),
        member.person.links.exclude(used_at=None).exists(),
    )


def ranked(assignment: Assignment, kept: Member, double: Member) -> tuple[Member, Member]:
    """The one whose problems will count, and then the other."""
    is_further = effort(assignment, double) > effort(assignment, kept)
    return (double, kept) if is_further else (kept, double)


@transaction.atomic
def merge(kept: Member, double: Member, by: Person) -> None:
    """`kept` takes over the work, the links and the LMS account of `double`, who is then gone."""
    what = f"{double.student_id} is the same student as {kept.student_id}"
    assignments = list(kept.course.assignments.select_for_update().order_by("pk"))
    list(Variant.objects.select_for_update().filter(member__in=[kept, double]).values("pk"))
    for assignment in assignments:
        first, second = ranked(assignment, kept, double)
        _replace_problems(assignment, first, second)
        _join_allowances(assignment, first, second, kept)
    for model, field in OWNED:
        model._default_manager.filter(**{field: double}).update(**{field: kept})
    LmsAccount.objects.filter(member=double).update(member=kept)
    Link.objects.filter(person=double.person).update(person=kept.person)
    kept.person.name = kept.person.name or double.person.name
    kept.person.email = kept.person.email or double.person.email
    kept.person.save()
    Member.objects.filter(pk=kept.pk).update(section=kept.section or double.section)
    Member.objects.filter(pk=double.pk).delete()
    for assignment in assignments:
        if assignment.variants_of(kept).exists():
            assignment.changes.create(by=by, member=kept, what=what)
            marks.settle_again(assignment.variants_of(kept), by, what)
            drafts.give_back_attempts(assignment, kept.pk)


def _replace_problems(assignment: Assignment, first: Member, second: Member) -> None:
    """The problems of `second` become earlier rolls, as if `first`'s had been drawn after them."""
    replaced = assignment.variants.filter(member=second)
    if (last := replaced.aggregate(last=Max("roll"))["last"]) is not None:
        assignment.variants.filter(member=first).update(roll=F("roll") + last + 1)
        replaced.update(current=False)


def _join_allowances(assignment: Assignment, first: Member, second: Member, kept: Member) -> None:
    """The student has the more generous of each term, and the clock of the problems that count."""
    stored = assignment.allowances.filter(member__in=[first, second])
    if not (both := list(stored)):
        return
    clock = next((each for each in both if each.member_id == first.pk), Allowance())
    stored.delete()
    assignment.allowances.create(
        member=kept,
        due_at=max((each.due_at for each in both if each.due_at), default=None),
        extra_attempts=max(each.extra_attempts for each in both),
        extra_minutes=max(each.extra_minutes for each in both),
        started_at=clock.started_at,
        minutes_used=clock.minutes_used,
    )
