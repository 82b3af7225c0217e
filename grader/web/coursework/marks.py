"""A problem's mark, from its submissions and any override. Every change of one is logged."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from grader.simplex.matrices import ZERO, Rational
from grader.web.coursework.permissions import StudentPermissions
from grader.web.models import Person, Submission, Variant


@contextmanager
def locked(variant_id: int) -> Iterator[Variant]:
    """The variant as it is now, which nobody else can change until the block ends."""
    with transaction.atomic():
        variants = Variant.objects.select_for_update(of=["self"])
        yield variants.select_related("assignment__course").get(pk=variant_id)


def stored_scores(variant: Variant, permissions: StudentPermissions) -> dict[Submission, Rational]:
    """Oldest first. In practice, submissions to the problems that this one replaced count too."""
    place = {"assignment": variant.assignment_id, "member": variant.member_id}
    earlier = Variant.objects.filter(position=variant.position, pk__lte=variant.pk, **place)
    found = Submission.objects.filter(variant__in=earlier if permissions.is_practice else [variant])
    ordered = found.select_related("marking").defer("content").order_by("received_at", "pk")
    return {submission: submission.marking.score or ZERO for submission in ordered}


def earned(submission: Submission, score: Rational, permissions: StudentPermissions) -> Rational:
    return score * (1 - permissions.share_lost_by(submission))


def counted(
    scores: dict[Submission, Rational], permissions: StudentPermissions
) -> Submission | None:
    """The submission that counts: the best attempt, or in an exam the last.

    If no submission used an attempt, because none was read in full, the last one counts.
    """
    attempts = [submission for submission in scores if submission.can_count]
    if attempts and not permissions.is_exam:
        return max(reversed(attempts), key=lambda each: earned(each, scores[each], permissions))
    return next(reversed(attempts or scores), None)


def settle(
    variant: Variant, by: Person, what: str, before: Rational | None, *, log: bool = False
) -> None:
    """Work out a locked variant's mark again. `log` records this even if the mark stays."""
    permissions = StudentPermissions.of_variant(variant)
    scores = stored_scores(variant, permissions)
    if best := counted(scores, permissions):
        variant.score = earned(best, scores[best], permissions)
        variant.penalty = scores[best] - variant.score
        variant.needs_review = _needs_review(variant, list(scores), best, permissions.is_exam)
    else:
        variant.score = variant.penalty = None
    variant.save()
    if log or variant.mark != before:
        whose = {"assignment_id": variant.assignment_id, "member_id": variant.member_id}
        variant.change_set.create(by=by, what=what, before=before, after=variant.mark, **whose)


def _needs_review(
    variant: Variant, submissions: list[Submission], best: Submission, is_exam: bool
) -> bool:
    """Whether a submission that `marking.review` flagged, or an unused one, might earn more."""
    last, mark = submissions[-1], variant.mark or ZERO
    if mark >= variant.points:
        return False
    # Work that used no attempt may be better than what counts. Its student sees this flag, so the
    # flag must not depend on whether it is.
    is_waiting = not last.can_count
    if variant.override is not None and variant.overridden_at:
        is_newer = last.received_at > variant.overridden_at
        return is_newer and (is_waiting or last.marking.unread or (variant.score or ZERO) > mark)
    # The student did not choose to put a half-finished draft in the place of better work. Nor did
    # they choose when a booklet was scanned.
    if (best.is_from_draft or best.booklet_id) and is_exam:
        own = [e for e in submissions if e.can_count and not e.is_from_draft and e != best]
        if own and (own[-1].marking.unread or (own[-1].marking.score or ZERO) > mark):
            return True
    could_count = [best] if is_exam else [best, *(e for e in submissions if e.can_count)]
    return (is_waiting and last != best) or any(each.marking.unread for each in could_count)


def settle_again(variants: QuerySet[Variant], by: Person, what: str) -> None:
    """After a change of terms, which can move a late penalty or the attempt that counts."""
    for pk in variants.filter(current=True, score__isnull=False).values_list("pk", flat=True):
        with locked(pk) as variant:
            settle(variant, by, what, variant.mark)


def override(variant_id: int, mark: Rational | None, reason: str, by: Person) -> None:
    """With no `mark`, go back to the marker's."""
    with locked(variant_id) as variant:
        before = variant.mark
        variant.override, variant.overridden_at = mark, timezone.now()
        variant.override_reason = "" if mark is None else reason
        what = "Override removed" if mark is None else "Override"
        settle(variant, by, f"{what}: {reason}" if reason else what, before, log=True)
