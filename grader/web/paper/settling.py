"""What staff decide about a scanned page, or about one that is missing. Each step is logged."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from grader.errors import InputError
from grader.paper.scripts import merged
from grader.web.models import Booklet, Person, ScannedPage
from grader.web.paper import transcripts

Kind = ScannedPage.Kind


@contextmanager
def changing(page: ScannedPage) -> Iterator[None]:
    """Around a change to a page, so that its booklet is marked again.

    A confirmation holds only for as long as the page reads as it did in that box.
    """
    booklet, number = page.booklet, page.number
    with transaction.atomic():
        if booklet is None:
            yield
            return
        transcripts.note_change(Booklet.objects.filter(pk=booklet.pk))
        before = _texts(booklet, number)
        yield
        after = _texts(booklet, number)
        kept = [box for box in before if before[box] == after.get(box)]
        if before != after:
            booklet.cells.filter(page=number).exclude(box__in=kept).delete()


def _texts(booklet: Booklet, number: int) -> dict[str, tuple[str, bool]]:
    """Each box's reading, and whether the page's scans agree on one."""
    scans = [each.readings for each in booklet.scans().filter(number=number, kind=Kind.READ)]
    readings = merged(scans) if scans else {}
    return {box: (each.text, bool(each.confidence)) for box, each in readings.items()}


def _log(page: ScannedPage, by: Person, what: str) -> None:
    member = page.booklet.member if page.booklet else None
    page.assignment.changes.create(by=by, member=member, what=what)


def set_aside(page: ScannedPage, by: Person, *, is_set_aside: bool) -> None:
    """The page is kept, and can be brought back."""
    with changing(page):
        same = ScannedPage.objects.filter(pk=page.pk)
        if page.kind == Kind.ABSENT:
            same.delete()
            _log(page, by, f"Page {page.number} of the booklet is expected again")
        else:
            same.update(is_set_aside=is_set_aside)
            _log(page, by, f"Scan {'set aside' if is_set_aside else 'brought back'}: {page.source}")


def take_out(page: ScannedPage, by: Person) -> None:
    """A page that was put in the wrong booklet goes back among those that are in none."""
    if page.kind not in (Kind.UNREADABLE, Kind.EXTRA):
        raise InputError("This page has been read as part of its booklet. Set it aside instead.")
    with changing(page):
        loose = {"booklet": None, "number": 0, "kind": Kind.UNREADABLE, "is_set_aside": False}
        ScannedPage.objects.filter(pk=page.pk).update(**loose)
        _log(page, by, f"Scan taken out of the booklet: {page.source}")


def _check_number(booklet: Booklet, number: int) -> None:
    if not 1 <= number <= booklet.length:
        raise InputError(f"This booklet has pages 1 to {booklet.length}.")


@transaction.atomic
def name_page(
    page: ScannedPage, booklet: Booklet, number: int, by: Person, *, is_extra: bool = False
) -> None:
    """Say which page an unread scan is, for the worker to try again, or whose extra work it is."""
    if number or not is_extra:
        _check_number(booklet, number)
    if page.kind in (Kind.READ, Kind.ABSENT) or not page.has_image:
        raise InputError(
            "Only a page that has an image, and was not read, can be put in a booklet."
        )
    transcripts.note_change(Booklet.objects.filter(pk__in=[booklet.pk, page.booklet_id or 0]))
    kind = Kind.EXTRA if is_extra else Kind.NAMED
    page.booklet, page.number, page.kind, page.is_set_aside = booklet, number, kind, False
    page.save(update_fields=["booklet", "number", "kind", "is_set_aside"])
    what = "extra work" if is_extra else f"page {number} of the booklet"
    _log(page, by, f"Scan taken as {what}: {page.source}")


def declare_absent(booklet: Booklet, number: int, by: Person) -> None:
    """A page that was not handed in counts as empty, unless a scan of it arrives after all."""
    _check_number(booklet, number)
    place = {"assignment": booklet.assignment, "booklet": booklet, "number": number}
    with changing(page := ScannedPage(kind=Kind.ABSENT, **place)):
        if booklet.scans().filter(number=number).exclude(kind=Kind.EXTRA).exists():
            raise InputError(f"Page {number} is no longer missing.")
        page.save()
        _log(page, by, f"Page {number} of the booklet was not handed in, and counts as empty")
