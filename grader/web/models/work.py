"""What students send, and its marks."""

import secrets
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models import CASCADE, PROTECT
from django.utils import timezone

from grader.web.models.courses import Assignment, ExactField, Member, Person, Variant
from grader.web.models.paper import Booklet


class Draft(models.Model):
    """The answer form's own state, and the `sheet` that submitting it would send.

    `writer` is the browser tab that saved this version. A draft `is_settled` once it has been
    handed in, or passed over. `late_sheet` arrived after work was no longer taken.
    """

    variant = models.OneToOneField(Variant, CASCADE, primary_key=True)
    content = models.TextField(blank=True)
    version = models.PositiveIntegerField(default=0)
    writer = models.CharField(max_length=32, blank=True)
    sheet = models.TextField(blank=True, default="", db_default="")
    saved_at = models.DateTimeField(null=True)
    is_settled = models.BooleanField(default=False, db_default=False)
    late_sheet = models.TextField(blank=True, default="", db_default="")
    late_at = models.DateTimeField(null=True)


class AppendOnly(models.Model):
    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        super().save(**{**options, "force_insert": True})


def _receipt() -> str:
    return "-".join(secrets.token_hex(2) for _ in range(4))


class Submission(AppendOnly):
    """The bytes that a student sent. One that could not be read has no `attempt`.

    `filename` is empty for work from the form. `digest` is equal for identical answers. A whole
    sheet was sent for all the problems at once, so it need not answer this one.

    Work on paper has a `booklet`. Its content is the reading of that booklet's scanned pages, and
    is the only content that changes.
    """

    variant = models.ForeignKey(Variant, PROTECT, related_name="submissions")
    receipt = models.CharField(max_length=19, unique=True, default=_receipt)
    received_at = models.DateTimeField()
    attempt = models.PositiveIntegerField(null=True)
    content = models.BinaryField()
    filename = models.CharField(max_length=255, blank=True)
    digest = models.CharField(max_length=64)
    is_whole_sheet = models.BooleanField(default=False, db_default=False)
    is_from_draft = models.BooleanField(default=False, db_default=False)
    booklet = models.ForeignKey(Booklet, PROTECT, null=True, related_name="submissions")

    @cached_property
    def correction(self) -> "Correction | None":
        newest = self.corrections.order_by("pk").last()
        return newest if newest and newest.text else None

    @property
    def can_count(self) -> bool:
        """Work that staff have read for the marker competes as an attempt, though it used none."""
        return bool(self.attempt or self.correction)


class Correction(AppendOnly):
    """What staff say that a submission reads as. The newest is marked in its place.

    One with no text withdraws those before it.
    """

    submission = models.ForeignKey(Submission, PROTECT, related_name="corrections")
    text = models.TextField()
    by = models.ForeignKey(Person, PROTECT)
    at = models.DateTimeField(default=timezone.now)


class RegradeRequest(models.Model):
    """A student's request that a person look at one problem again."""

    variant = models.ForeignKey(Variant, PROTECT, related_name="regrade_requests")
    reason = models.TextField()
    asked_at = models.DateTimeField(default=timezone.now)
    reply = models.TextField(blank=True)
    answered_at = models.DateTimeField(null=True)


class Marking(models.Model):
    """What the marker gave a submission, before any late penalty. A regrade changes this."""

    submission = models.OneToOneField(Submission, PROTECT, primary_key=True)
    score = ExactField()
    unread = models.BooleanField()


class Change(AppendOnly):
    """A line of the log. One about a mark has the `variant`, and the marks `before` and `after`."""

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="changes")
    member = models.ForeignKey(Member, PROTECT, null=True)
    variant = models.ForeignKey(Variant, PROTECT, null=True)
    by = models.ForeignKey(Person, PROTECT)
    at = models.DateTimeField(default=timezone.now)
    what = models.TextField()
    before = ExactField(null=True)
    after = ExactField(null=True)
