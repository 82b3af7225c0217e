"""Printed booklets, their scanned pages, and the cells that staff confirm."""

import json
from functools import lru_cache
from typing import ClassVar

from django.db import models
from django.db.models import CASCADE, PROTECT
from django.utils import timezone

from grader.course.build.instances import exercise_from_json
from grader.documents.booklet.boxes import Rect
from grader.documents.booklet.layout import Layout, layout_from_json
from grader.marking.exercise import Exercise
from grader.paper.readings import Reading
from grader.web.models.courses import Assignment, Member, Person, Variant


class BookletLayout(models.Model):
    """Where a booklet's boxes were printed. Scans are read by this, and never by a new layout."""

    digest = models.CharField(max_length=64, primary_key=True)
    stored = models.TextField()


@lru_cache(maxsize=16)
def _layout(digest: str) -> Layout:
    return layout_from_json(json.loads(BookletLayout.objects.get(pk=digest).stored))


class Booklet(models.Model):
    """One printed booklet. `build` and `token` are in the QR code of each of its pages.

    `stored_variants` lists the ids of the problems that it was printed for. A `spare` has a number
    and problems of its own, and has no `member` until staff say who wrote in it. Its problems then
    take the place of that student's own, which `stored_replaced` lists.

    `revision` grows with each change to its pages or cells. Its marks are up to date when
    `marked_revision` has caught up.
    """

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="booklets")
    member = models.ForeignKey(Member, PROTECT, null=True, related_name="booklets")
    build = models.CharField(max_length=8)
    token = models.CharField(max_length=12)
    stored_layout = models.ForeignKey(BookletLayout, PROTECT)
    length = models.PositiveSmallIntegerField()  # in pages
    stored_variants = models.TextField(default="[]")
    spare = models.PositiveSmallIntegerField(default=0)
    spare_exercises = models.TextField(default="[]")
    stored_replaced = models.TextField(default="[]")
    printed_at = models.DateTimeField(default=timezone.now)
    revision = models.PositiveIntegerField(default=0)
    marked_revision = models.PositiveIntegerField(default=0)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["assignment", "token"], name="one_booklet_to_a_code")
        ]

    @property
    def name(self) -> str:
        return self.member.name if self.member else f"Spare booklet S{self.spare}"

    @property
    def layout(self) -> Layout:
        return _layout(self.stored_layout_id)

    @property
    def variant_ids(self) -> list[int]:
        return list(json.loads(self.stored_variants))

    def variants(self) -> "models.QuerySet[Variant]":
        """Some of them may have been replaced since it was printed."""
        return self.assignment.variants.filter(pk__in=self.variant_ids).order_by("position")

    def own_exercises(self) -> list[Exercise]:
        """A spare's problems."""
        return [exercise_from_json(each) for each in json.loads(self.spare_exercises)]

    def scans(self) -> "models.QuerySet[ScannedPage]":
        """The pages that staff have put in it. Photos are not among them."""
        pages = self.pages.filter(photographer=None, is_set_aside=False)
        return pages.order_by("number", "pk")


class Upload(models.Model):
    """A file of scans from staff, or of photos from the student who is its `photographer`.

    It arrives in pieces, which are deleted once all its pages have been read.
    """

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="uploads")
    photographer = models.ForeignKey(Member, PROTECT, null=True)
    by = models.ForeignKey(Person, PROTECT)
    at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    received = models.PositiveBigIntegerField(default=0)
    pages = models.PositiveIntegerField(default=0)
    pages_read = models.PositiveIntegerField(default=0)
    is_read = models.BooleanField(default=False)
    tries = models.PositiveSmallIntegerField(default=0)  # since a page was last read
    error = models.TextField(blank=True)

    @property
    def is_whole(self) -> bool:
        return self.received == self.size


class UploadPiece(models.Model):
    upload = models.ForeignKey(Upload, CASCADE, related_name="pieces")
    offset = models.PositiveBigIntegerField()
    content = models.BinaryField()


class ScannedPage(models.Model):
    """One page of an upload. One that was `READ` has its `booklet`, `number` and readings.

    When staff say which page an unread one is, it is `NAMED` until the worker has tried it again.
    They may also declare a page `ABSENT`: it was not handed in, and counts as empty. An `EXTRA`
    page has more work: it is the back of page `number`, or a loose sheet if that is 0.
    """

    class Kind(models.TextChoices):
        READ = "read"
        FOREIGN = "foreign"
        UNREADABLE = "unreadable"
        BLANK = "blank"
        NAMED = "named"
        ABSENT = "absent"
        EXTRA = "extra"

    assignment = models.ForeignKey(Assignment, CASCADE, related_name="scanned_pages")
    photographer = models.ForeignKey(Member, PROTECT, null=True)
    booklet = models.ForeignKey(Booklet, CASCADE, null=True, related_name="pages")
    number = models.PositiveSmallIntegerField(default=0)
    kind = models.CharField(max_length=16, choices=Kind)
    source = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    has_image = models.BooleanField(default=False)
    stored_readings = models.TextField(default="{}")
    stored_stray = models.TextField(default="[]")
    is_set_aside = models.BooleanField(default=False)

    @property
    def image(self) -> bytes:
        return bytes(self.jpeg.content) if self.has_image else b""

    @property
    def readings(self) -> dict[str, Reading]:
        return {box: Reading(*each) for box, each in json.loads(self.stored_readings).items()}

    @property
    def stray(self) -> tuple[Rect, ...]:
        return tuple(Rect(*each) for each in json.loads(self.stored_stray))


class PageJpeg(models.Model):
    """A page's image is in a table of its own, so that listing pages does not read through it."""

    page = models.OneToOneField(ScannedPage, CASCADE, primary_key=True, related_name="jpeg")
    content = models.BinaryField()


class Cell(models.Model):
    """A place in a booklet that a person has to look at, or has confirmed as `value`.

    One that is no longer in doubt is kept, but not `is_asked`, since a marker may have it open.
    `shown_to` is the marker who has it on their page, so that a second marker is given others.
    """

    booklet = models.ForeignKey(Booklet, CASCADE, related_name="cells")
    variant = models.ForeignKey(Variant, CASCADE, null=True, related_name="+")
    box = models.TextField()
    page = models.PositiveSmallIntegerField()
    stored_doubt = models.TextField()
    is_asked = models.BooleanField(default=True)
    shown_to = models.ForeignKey(Person, PROTECT, null=True, related_name="+")
    shown_at = models.DateTimeField(null=True)
    value = models.TextField(blank=True)
    confirmed_by = models.ForeignKey(Person, PROTECT, null=True, related_name="+")
    confirmed_at = models.DateTimeField(null=True)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["booklet", "box"], name="one_cell_to_a_box")
        ]
