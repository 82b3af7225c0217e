"""How far each booklet has got: which of its pages are there, and what is wrong with the rest."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Q, QuerySet

from grader.documents.booklet.boxes import PageCode
from grader.paper.scripts import group_pages
from grader.web.models import Assignment, Booklet, ScannedPage

Kind = ScannedPage.Kind


class BookletPages(NamedTuple):
    """`read` has the scans of each page that was read, oldest first.

    An `unread` page has an image that only a person can mark. A `missing` one has none.
    """

    booklet: Booklet
    read: dict[int, list[ScannedPage]]
    doubled: tuple[int, ...]
    unread: tuple[int, ...]
    missing: tuple[int, ...]


def pages_of(booklet: Booklet, scans: Sequence[ScannedPage]) -> BookletPages:
    length, scans = booklet.length, [s for s in scans if s.kind != Kind.EXTRA]
    read = (each for each in scans if each.kind == Kind.READ)
    coded = ((PageCode(booklet.build, booklet.token, 0, each.number), each) for each in read)
    script = next(iter(group_pages(coded, lambda _: length)), None)
    lacking = script.missing if script else range(1, length + 1)
    pictured = {each.number for each in scans if each.has_image}
    accounted_for = {each.number for each in scans}
    return BookletPages(
        booklet,
        script.scans if script else {},
        script.doubled if script else (),
        tuple(number for number in lacking if number in pictured),
        tuple(number for number in lacking if number not in accounted_for),
    )


def staff_scans(assignment: Assignment) -> QuerySet[ScannedPage]:
    scans = assignment.scanned_pages.filter(photographer=None)
    return scans.defer("stored_readings", "stored_stray").order_by("pk")


def loose_scans(assignment: Assignment, *, are_waiting: bool) -> QuerySet[ScannedPage]:
    """Scans that are in no booklet. They wait for a person, unless they are blank or set aside."""
    is_waiting = Q(is_set_aside=False) & ~Q(kind=Kind.BLANK)
    return staff_scans(assignment).filter(is_waiting if are_waiting else ~is_waiting, booklet=None)


def scanned_booklets(assignment: Assignment) -> list[BookletPages]:
    """Each booklet of which staff have ever scanned a page, in the roster's order."""
    scans = defaultdict(list)
    for scan in staff_scans(assignment).filter(is_set_aside=False):
        scans[scan.booklet_id].append(scan)
    booklets = assignment.booklets.filter(revision__gt=0).select_related("member__person")
    return [pages_of(each, scans[each.pk]) for each in booklets.order_by("member", "pk")]
