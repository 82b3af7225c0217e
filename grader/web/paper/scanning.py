"""The worker's reading of uploads. Each page is stored as it is read, so a rerun skips it."""

import json
import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from pathlib import Path

from django.db import transaction
from django.db.models import F

from grader.course.batches import Progress
from grader.documents.booklet.boxes import PageCode
from grader.documents.booklet.layout import Layout
from grader.errors import InputError
from grader.language import tr
from grader.paper import extra
from grader.paper.readings import ReadPage, RejectedPage
from grader.web.models import Assignment, Booklet, Member, ScannedPage, Upload
from grader.web.paper import settling, uploads

MAX_PAGES_IN_PHOTO_FILE = 30

# A page that ends the worker's process this often is given up, so that the rest can be read.
_TRIES_AT_A_PAGE = 3
_REFUSED_PHOTOS_KEPT = 10

logger = logging.getLogger(__name__)


def read_uploads(
    assignment: Assignment, progress: Progress, *, are_photos: bool
) -> Generator[None, None, None]:
    """It yields after each page, and may be left there."""
    extra.require()
    waiting = uploads.waiting(assignment).filter(photographer__isnull=not are_photos)
    for upload in list(waiting):
        try:
            yield from _read_upload(upload, progress)
        except InputError as error:
            uploads.finish(upload, error.message)
    if not are_photos:
        named = assignment.scanned_pages.filter(kind=ScannedPage.Kind.NAMED, is_set_aside=False)
        for pk in list(named.values_list("pk", flat=True)):
            _read_again(pk)
            yield


def _read_upload(upload: Upload, progress: Progress) -> Iterator[None]:
    from grader.paper.pages import read_page, source_name

    stored = Upload.objects.filter(pk=upload.pk, is_read=False)
    stored.update(tries=F("tries") + 1)
    gives_up = upload.tries >= _TRIES_AT_A_PAGE
    layout_for = partial(_layout_for, upload.assignment, upload.photographer)
    with uploads.as_file(upload) as path:
        if gives_up and not upload.pages:
            raise InputError(_fault())
        count = upload.pages or _count(path, upload)
        stored.update(pages=count)
        for index in range(upload.pages_read, count):
            source = source_name(upload.name, index, count)
            if gives_up and index == upload.pages_read:
                found: Sequence[ReadPage | RejectedPage] = [_failed(source)]
            else:
                found = _safely(partial(read_page, source, path, index, layout_for), source)
            with transaction.atomic():
                if not stored.filter(pages_read=index).update(pages_read=index + 1, tries=0):
                    return  # another worker is reading it
                for page in found:
                    (_store_photo if upload.photographer else _store_scan)(upload, page)
            progress(f"Reading {upload.name}", index + 1, count)
            yield
    uploads.finish(upload)


def _count(path: Path, upload: Upload) -> int:
    from grader.paper.images import count_pages

    count, limit = count_pages(path), MAX_PAGES_IN_PHOTO_FILE
    if upload.photographer and count > limit:
        raise InputError(tr("This file has more than {limit:,} pages, the limit.", limit=limit))
    return count


def _fault() -> str:
    return tr("This file is damaged. Scan or save it again.")


def _failed(source: str) -> RejectedPage:
    return RejectedPage(source, "unreadable", _fault())


def _safely(
    read: Callable[[], Sequence[ReadPage | RejectedPage]], source: str
) -> Sequence[ReadPage | RejectedPage]:
    try:
        return read()
    except Exception:  # one page must not hold up the others
        logger.exception("A scanned page could not be read.")
        return [_failed(source)]


def _booklet(assignment: Assignment, code: PageCode | None) -> Booklet | None:
    return code and assignment.booklets.filter(build=code.build, token=code.booklet).first()


def _layout_for(
    assignment: Assignment, photographer: Member | None, code: PageCode
) -> Layout | None:
    """A student's photos are read only if they show that student's own booklet."""
    booklet = _booklet(assignment, code)
    if booklet is None or (photographer and booklet.member_id != photographer.pk):
        return None
    if photographer and not booklet.variants().filter(current=True).exists():
        raise InputError(tr("This problem has been replaced by a new one."))
    return booklet.layout


def _fill(row: ScannedPage, page: ReadPage | RejectedPage) -> ScannedPage:
    """A page of ours that could not be aligned still belongs to its booklet."""
    row.image, row.has_image = page.image, bool(page.image)
    if isinstance(page, ReadPage):
        row.kind, row.reason = ScannedPage.Kind.READ, ""
        row.stored_readings, row.stored_stray = json.dumps(page.readings), json.dumps(page.stray)
    else:
        row.kind, row.reason = page.kind, page.reason
    if page.code and row.kind != ScannedPage.Kind.FOREIGN:
        row.booklet, row.number = _booklet(row.assignment, page.code), page.code.page
    return row


def _store_scan(upload: Upload, page: ReadPage | RejectedPage) -> None:
    row = _fill(ScannedPage(assignment=upload.assignment, source=page.source), page)
    same = {"booklet": row.booklet, "number": row.number, "kind": row.kind, "image": page.image}
    same |= {} if row.booklet else {"source": row.source}
    # A file that is uploaded twice must not double every page.
    earlier = upload.assignment.scanned_pages.filter(photographer=None, is_set_aside=False)
    if not earlier.filter(**same).exists():
        with settling.changing(row):
            row.save()


def _store_photo(upload: Upload, page: ReadPage | RejectedPage) -> None:
    """It replaces the last photo of that page. A refused one may be anyone's, and is not kept."""
    whose = {"assignment": upload.assignment, "photographer": upload.photographer}
    own, row = ScannedPage.objects.filter(**whose), ScannedPage(source=page.source, **whose)
    if isinstance(page, ReadPage):
        _fill(row, page)
        own.filter(booklet=row.booklet, number=row.number).delete()
    else:
        _fill(row, page._replace(image=b"", code=None))
        refused = own.filter(booklet=None).order_by("-pk").values_list("pk", flat=True)
        own.filter(pk__in=list(refused[_REFUSED_PHOTOS_KEPT - 1 :])).delete()
    row.save()


def _read_again(pk: int) -> None:
    """A page whose code could not be read may be aligned once it is known which page it is."""
    from grader.paper.pages import read_page

    named = ScannedPage.objects.filter(pk=pk, kind=ScannedPage.Kind.NAMED)
    if not ((row := named.first()) and (booklet := row.booklet)):
        return
    code, image = PageCode(booklet.build, booklet.token, 0, row.number), bytes(row.image)
    read = partial(read_page, row.source, image, 0, lambda _: booklet.layout, code)
    page = _safely(read, row.source)[0]
    if isinstance(page, RejectedPage):
        page = page._replace(image=image, kind="unreadable")
    with settling.changing(row):
        if named.filter(booklet=booklet, number=row.number, is_set_aside=False).exists():
            named.delete()
            row.pk = None  # browsers have cached the image that was not aligned
            _fill(row, page).save()
