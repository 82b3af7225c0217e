"""Files of scans, which arrive and are stored in pieces, so that none has to fit in memory."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from grader.errors import InputError
from grader.language import tr
from grader.reading.files.uploads import MAX_UPLOAD_BYTES
from grader.web.models import Assignment, Member, Person, Upload

MAX_SCANS_BYTES = 1_000_000_000
MAX_PHOTOS_WAITING = 20
PIECE_BYTES = 4_000_000

_GIVEN_UP_AFTER = timedelta(minutes=10)


def begin(
    assignment: Assignment, by: Person, name: str, size: int, photographer: Member | None = None
) -> Upload:
    """An upload that has none of its `size` bytes yet. Raises InputError if it is not taken."""
    if not size:
        raise InputError(tr("This file is empty."))
    if size > (limit := MAX_UPLOAD_BYTES if photographer else MAX_SCANS_BYTES):
        raise InputError(tr("Send one file, of at most {size} MB.", size=limit // 10**6))
    own = assignment.uploads.filter(photographer=photographer, is_read=False)
    if photographer:  # staff see their unfinished uploads, and discard them
        own.filter(received__lt=F("size"), at__lt=timezone.now() - _GIVEN_UP_AFTER).delete()
    if photographer and own.count() >= MAX_PHOTOS_WAITING:
        raise InputError(tr("Wait until your other photos have been read."))
    shown = "".join(filter(str.isprintable, name))[:255] or "upload"
    return assignment.uploads.create(by=by, name=shown, size=size, photographer=photographer)


def forget_refusals(assignment: Assignment, photographer: Member) -> None:
    """A student is told only about the photos that they sent last."""
    assignment.uploads.filter(photographer=photographer, is_read=True).delete()
    assignment.scanned_pages.filter(photographer=photographer, booklet=None).delete()


@transaction.atomic
def add(upload_id: int, offset: int, pieces: Iterable[bytes]) -> Upload:
    """Store the bytes from `offset` on. Bytes that are sent again are acknowledged again."""
    upload = Upload.objects.select_for_update().get(pk=upload_id)
    if offset < upload.received:
        return upload
    for piece in pieces:
        if offset != upload.received or offset + len(piece) > upload.size:
            raise InputError(tr("That did not arrive properly"))
        upload.pieces.create(offset=offset, content=piece)
        offset = upload.received = offset + len(piece)
    upload.save(update_fields=["received"])
    return upload


def waiting(assignment: Assignment) -> QuerySet[Upload]:
    """Those that have arrived in full, and have pages still to be read. The oldest is first."""
    return assignment.uploads.filter(is_read=False, received=F("size")).order_by("pk")


@contextmanager
def as_file(upload: Upload) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        path, pieces = Path(folder, "upload"), upload.pieces.order_by("offset")
        with path.open("wb") as file:
            for pk in list(pieces.values_list("pk", flat=True)):
                file.writelines(pieces.filter(pk=pk).values_list("content", flat=True))
        yield path


@transaction.atomic
def finish(upload: Upload, error: str = "") -> None:
    """Its pages have their own images, so the file itself is no longer needed."""
    Upload.objects.filter(pk=upload.pk).update(is_read=True, error=error)
    upload.pieces.all().delete()
