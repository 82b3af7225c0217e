"""A spare booklet has problems of its own. They become those of the student who wrote in it."""

import json

from django.db import transaction

from grader.course.build.booklets import problems_digest
from grader.errors import InputError
from grader.web.coursework import marks, variants
from grader.web.models import (
    Booklet,
    Change,
    Correction,
    Marking,
    Member,
    Person,
    RegradeRequest,
    Submission,
    Variant,
)


def to_replace(booklet: Booklet, member: Member) -> list[Variant]:
    """The student's problems that are not the spare's. The parts of a problem go together."""
    pairs = zip(booklet.assignment.variants_of(member), booklet.own_exercises())
    others = (v for v, own in pairs if problems_digest([v.exercise]) != problems_digest([own]))
    return sorted({part for each in others for part in each.parts()}, key=lambda v: v.position)


def match(booklet: Booklet, member: Member, by: Person) -> None:
    variants.deal(booklet.assignment)  # the student may have joined since the printing
    with transaction.atomic():
        booklet = Booklet.objects.select_for_update().get(pk=booklet.pk)
        if booklet.member_id or not booklet.spare:
            raise InputError(f"This is already the booklet of {booklet.name}.")
        exercises, replaced = booklet.own_exercises(), to_replace(booklet, member)
        what = f"Wrote in spare booklet S{booklet.spare}"
        for old in replaced:
            variants.replace_problem(old.pk, exercises[old.position], by, what)
        own = booklet.assignment.variants_of(member).values_list("pk", flat=True)
        _store(booklet, member, list(own[: len(exercises)]), [each.pk for each in replaced])
        booklet.assignment.changes.create(by=by, member=member, what=what)


@transaction.atomic
def unmatch(booklet: Booklet, by: Person) -> None:
    """The work was never this student's, so it is taken away, and their own problems come back."""
    booklet = Booklet.objects.select_for_update().get(pk=booklet.pk)
    if not (booklet.spare and (member := booklet.member)):
        return
    earlier = booklet.assignment.variants.filter(pk__in=json.loads(booklet.stored_replaced))
    given = booklet.variants().filter(position__in=earlier.values("position"))
    if (
        given.filter(current=False).exists()
        or Submission.objects.filter(variant__in=given).exclude(booklet=booklet).exists()
        or RegradeRequest.objects.filter(variant__in=given).exists()
    ):
        raise InputError(
            "These problems have since been re-rolled, answered or appealed, so the match cannot "
            "be undone. Set the marks by hand."
        )
    what = f"Spare booklet S{booklet.spare} is not theirs after all"
    before = {each.position: each.mark for each in booklet.variants()}
    for model in (Correction, Marking):
        model.objects.filter(submission__booklet=booklet).delete()
    booklet.submissions.all().delete()
    booklet.cells.all().delete()
    Change.objects.filter(variant__in=given).update(variant=None)
    given.delete()
    earlier.update(current=True)
    for pk in booklet.assignment.variants_of(member).values_list("pk", flat=True):
        with marks.locked(pk) as variant:
            attempts = variant.submissions.values_list("attempt", flat=True)
            variant.attempts_used = max(filter(None, attempts), default=0)
            variant.needs_review = False
            marks.settle(variant, by, what, before.get(variant.position, variant.mark), log=True)
    _store(booklet, None, [], [])


def _store(booklet: Booklet, member: Member | None, own: list[int], replaced: list[int]) -> None:
    booklet.member, booklet.revision = member, booklet.revision + 1
    booklet.stored_variants, booklet.stored_replaced = json.dumps(own), json.dumps(replaced)
    booklet.save()
