"""The images and readings that `scan` keeps, so that no page is read twice.

Each page of each file has one record, which is written after its images. A run that is interrupted
therefore loses only the page that it was reading.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import TypeAdapter

from grader.course.files import read_bytes, write_whole
from grader.course.records import DAMAGE
from grader.documents.booklet.boxes import PageCode, Rect, read_page_code
from grader.errors import InputError
from grader.paper.readings import Reading, ReadPage, RejectedPage, Rejection

IMAGES_FOLDER = "pages"
READINGS_FOLDER = "readings"
VERSION = 1


class Origin(NamedTuple):
    """A page of a file. `file` is the digest of the file's content, and `sheet` counts from 1.

    `order` is its place among all that was ever scanned into the folder. A kept image that was
    read again, as the page that a person said it is, has `sheet` 0.
    """

    file: str
    sheet: int
    source: str
    order: int

    @property
    def record(self) -> str:
        return f"{self.file}-{self.sheet}"


class Scan(NamedTuple):
    """One thing that a page of a file showed. A photo of two pages gives two, as `part` 0 and 1."""

    origin: Origin
    part: int
    kind: Literal["read"] | Rejection
    code: PageCode | None
    reason: str
    has_image: bool

    @property
    def id(self) -> str:
        return self.origin.record + (f"-{self.part + 1}" if self.part else "")

    @property
    def image(self) -> str:
        """Its place in the folder."""
        return f"{IMAGES_FOLDER}/{self.id}.jpg"


class Content(NamedTuple):
    readings: dict[str, Reading]
    stray: tuple[Rect, ...]


_ORIGIN = TypeAdapter(Origin)
_SCAN = TypeAdapter(Scan)
_CONTENT = TypeAdapter(Content)


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def store(folder: Path, origin: Origin, pages: Sequence[ReadPage | RejectedPage]) -> list[Scan]:
    scans, parts = [], []
    for part, page in enumerate(pages):
        stored: dict[str, Any] = {"code": str(page.code or ""), "image": bool(page.image)}
        if isinstance(page, ReadPage):
            readings = {box: (text, float(sure)) for box, (text, sure) in page.readings.items()}
            stray = [list(map(float, rect)) for rect in page.stray]
            stored |= {"kind": "read", "reason": "", "readings": readings, "stray": stray}
        else:
            stored |= {"kind": page.kind, "reason": page.reason}
        parts.append(stored)
        scans.append(_scan(origin, part, stored))
        if page.image:
            write_whole(folder / scans[-1].image, page.image)
    record = {"version": VERSION, "origin": origin._asdict(), "parts": parts}
    write_whole(_path(folder, origin), json.dumps(record))
    return scans


def stored_scans(folder: Path) -> list[Scan]:
    """In the order of scanning, and without their readings, which `content_of` gives."""
    scans = []
    for path in (folder / READINGS_FOLDER).glob("[0-9a-f]*.json"):
        with _record(path) as record:
            origin = _ORIGIN.validate_python(record["origin"])
            if _path(folder, origin) != path:
                raise ValueError("the record is another's")
            scans += [_scan(origin, *each) for each in enumerate(record["parts"])]
    return sorted(scans, key=lambda scan: (scan.origin.order, scan.part))


def content_of(folder: Path, scan: Scan) -> Content:
    with _record(_path(folder, scan.origin)) as record:
        part = record["parts"][scan.part]
        return _CONTENT.validate_python((part["readings"], part["stray"]))


def forget(folder: Path, origin: Origin) -> None:
    _path(folder, origin).unlink(missing_ok=True)


def _path(folder: Path, origin: Origin) -> Path:
    return folder / READINGS_FOLDER / f"{origin.record}.json"


def _scan(origin: Origin, part: int, stored: dict[str, Any]) -> Scan:
    code = read_page_code(stored["code"])
    values = origin, part, stored["kind"], code, stored["reason"], stored["image"]
    return _SCAN.validate_python(values)


@contextmanager
def _record(path: Path) -> Iterator[Any]:
    data = read_bytes(path)
    try:
        record = json.loads(data)
        if record["version"] > VERSION:
            raise InputError("a newer simplex-grader wrote this. Upgrade to open it.", str(path))
        yield record
    except InputError:
        raise
    except DAMAGE:
        message = "the file is damaged. Delete it, and give its scans again."
        raise InputError(message, str(path)) from None
