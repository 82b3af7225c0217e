"""Storing a page that the worker has read, or has failed to read."""

import json

from grader.documents.booklet.boxes import PageCode
from grader.paper.readings import ReadPage, RejectedPage
from grader.web.models import Assignment, Booklet, PageJpeg, ScannedPage, Upload
from grader.web.paper import settling


def booklet_with(assignment: Assignment, code: PageCode) -> Booklet | None:
    return assignment.booklets.filter(build=code.build, token=code.booklet).first()


def _row(assignment: Assignment, page: ReadPage | RejectedPage) -> ScannedPage:
    """A page of ours that could not be aligned still belongs to its booklet."""
    row = ScannedPage(assignment=assignment, source=page.source, has_image=bool(page.image))
    if isinstance(page, ReadPage):
        row.kind = ScannedPage.Kind.READ
        row.stored_readings, row.stored_stray = json.dumps(page.readings), json.dumps(page.stray)
    else:
        row.kind, row.reason = page.kind, page.reason
    if page.code and row.kind != ScannedPage.Kind.FOREIGN:
        row.booklet, row.number = booklet_with(assignment, page.code), page.code.page
    return row


def _save(row: ScannedPage, image: bytes) -> None:
    row.save()
    if image:
        PageJpeg.objects.create(page=row, content=image)


def store_scan(upload: Upload, page: ReadPage | RejectedPage) -> None:
    """A file that is uploaded twice does not double its pages."""
    row = _row(upload.assignment, page)
    same = upload.assignment.scanned_pages.filter(
        photographer=None, is_set_aside=False, booklet=row.booklet, number=row.number, kind=row.kind
    )
    same = same if row.booklet else same.filter(source=row.source)
    if not any(old.image == page.image for old in same):
        with settling.changing(row):
            _save(row, page.image)


def store_photo(upload: Upload, page: ReadPage | RejectedPage) -> None:
    """It replaces the last photo of that page. A refused one may be anyone's, so has no image."""
    if isinstance(page, RejectedPage):
        page = page._replace(image=b"", code=None)
    row = _row(upload.assignment, page)
    row.photographer = upload.photographer
    if row.booklet:
        row.booklet.pages.filter(photographer=upload.photographer, number=row.number).delete()
    _save(row, page.image)


def replace_named(named: ScannedPage, page: ReadPage | RejectedPage) -> None:
    """The page gets a new id, since browsers have cached its image as it was before alignment."""
    place = {"booklet": named.booklet, "number": named.number, "kind": named.kind}
    with settling.changing(named):
        if ScannedPage.objects.filter(pk=named.pk, is_set_aside=False, **place).delete()[0]:
            _save(_row(named.assignment, page), page.image)
