"""The worker's reading of uploads. Each page is stored as it is read, so a rerun skips it."""

import logging
from collections import Counter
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
from grader.web.models import Assignment, ScannedPage, Upload
from grader.web.paper import storing, uploads
from grader.web.review import pictures

MAX_PAGES_IN_PHOTO_FILE = 30

# A page that ends the worker's process this often is given up, so that the rest can be read.
_TRIES_AT_A_PAGE = 3

logger = logging.getLogger(__name__)


def read_uploads(
    assignment: Assignment, progress: Progress, *, are_photos: bool
) -> Generator[None, None, None]:
    """It yields after each page, and may be left there. Whoever has sent fewest goes first."""
    extra.require()
    waiting, tried = uploads.waiting(assignment).filter(photographer__isnull=not are_photos), set()
    while left := [each for each in waiting.all() if each.pk not in tried]:
        sent = Counter(each.photographer_id for each in left)
        upload = min(left, key=lambda each: sent[each.photographer_id])
        tried.add(upload.pk)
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
    from grader.paper.pages import source_name

    stored = Upload.objects.filter(pk=upload.pk, is_read=False)
    stored.update(tries=F("tries") + 1)
    gives_up = upload.tries >= _TRIES_AT_A_PAGE
    store = storing.store_photo if upload.photographer else storing.store_scan
    with uploads.as_file(upload) as path:
        if gives_up and not upload.pages:
            raise InputError(_fault())
        count = upload.pages or _count(upload, path)
        stored.update(pages=count)
        for index in range(upload.pages_read, count):
            source = source_name(upload.name, index, count)
            if gives_up and index == upload.pages_read:
                found = _failed(source)
            else:
                found = _safely(partial(_read_page, upload, path, index, source), source)
            with transaction.atomic():
                if not stored.filter(pages_read=index).update(pages_read=index + 1, tries=0):
                    return  # another worker is reading it
                for page in found:
                    store(upload, page)
            progress(f"Reading {upload.name}", index + 1, count)
            yield
    uploads.finish(upload)


def _students_pdf(upload: Upload, path: Path) -> bytes:
    """Such a file is drawn as it is for review: in another process, which has a time limit."""
    content = path.read_bytes() if upload.photographer else b""
    return content[start:] if (start := content.find(b"%PDF-", 0, 1024)) >= 0 else b""


def _count(upload: Upload, path: Path) -> int:
    from grader.paper.images import count_pages

    pdf, limit = _students_pdf(upload, path), MAX_PAGES_IN_PHOTO_FILE
    if not (count := pictures.pictures_in(pdf).number if pdf else count_pages(path)):
        raise InputError(_fault())
    if upload.photographer and count > limit:
        raise InputError(tr("This file has more than {limit:,} pages, the limit.", limit=limit))
    return count


def _read_page(
    upload: Upload, path: Path, index: int, source: str
) -> Sequence[ReadPage | RejectedPage]:
    from grader.paper.pages import read_page

    if not (pdf := _students_pdf(upload, path)):
        return read_page(source, path, index, partial(_layout_for, upload))
    if not (drawn := pictures.picture(pdf, index + 1)):
        raise InputError(_fault())  # its other pages may each take as long to fail
    return read_page(source, drawn.content, 0, partial(_layout_for, upload))


def _fault() -> str:
    return tr("This file is damaged. Scan or save it again.")


def _failed(source: str) -> Sequence[ReadPage | RejectedPage]:
    return [RejectedPage(source, "unreadable", _fault())]


def _safely(
    read: Callable[[], Sequence[ReadPage | RejectedPage]], source: str
) -> Sequence[ReadPage | RejectedPage]:
    try:
        return read()
    except InputError:
        raise
    except Exception:  # one page must not hold up the others
        logger.exception("A scanned page could not be read.")
        return _failed(source)


def _layout_for(upload: Upload, code: PageCode) -> Layout | None:
    """A student's photos are read only if they show that student's own booklet."""
    booklet, student = storing.booklet_with(upload.assignment, code), upload.photographer_id
    if booklet is None or (student and booklet.member_id != student):
        return None
    if student and not booklet.variants().filter(current=True).exists():
        raise InputError(tr("This problem has been replaced by a new one."))
    return booklet.layout


def _read_again(pk: int) -> None:
    """A page whose code could not be read may be aligned once it is known which page it is."""
    from grader.paper.pages import read_page

    row = ScannedPage.objects.filter(pk=pk, kind=ScannedPage.Kind.NAMED).first()
    if not (row and (booklet := row.booklet)):
        return
    code = PageCode(booklet.build, booklet.token, 0, row.number)
    read = partial(read_page, row.source, row.image, 0, lambda _: booklet.layout, code)
    page = _safely(read, row.source)[0]
    if isinstance(page, RejectedPage):
        page = page._replace(image=row.image, kind="unreadable", code=code)
    storing.replace_named(row, page)
