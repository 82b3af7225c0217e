"""The files that a class handed in, as a folder or a zip, and what an LMS's names for them say."""

import os
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

from grader.course.files import read_bytes, too_large, write_whole
from grader.course.roster import Lms
from grader.errors import InputError
from grader.language import tr
from grader.reading.files.office import ZIP_ERRORS, unpacked
from grader.reading.files.uploads import MAX_UPLOAD_BYTES, file_lines
from grader.reading.lines import Line

MAX_FILES = 100_000
MAX_ARCHIVE_BYTES = 4_000_000_000
MAX_FILES_IN_OWN_ZIP = 1_000
MAX_OWN_ZIP_BYTES = 50_000_000

_SYSTEM_FILES = {"__macosx", "thumbs.db", "desktop.ini", "icon\r"}


class Upload(NamedTuple):
    """One file. `name` is its place among the submissions, and never a path that we write to."""

    name: str
    path: Path | None
    refusal: str = ""

    def lines(self, part: Callable[[bytes], bytes] = bytes) -> list[Line]:
        """`part` picks the student's own work out of the file."""
        if self.path is None:
            raise InputError(self.refusal, self.name)
        try:
            return file_lines(part(read_bytes(self.path, MAX_UPLOAD_BYTES)), self.name)
        except InputError as error:
            raise InputError(error.message, self.name, error.line) from None


@contextmanager
def opened(source: Path, *, without: Path | None = None) -> Iterator[list[Upload]]:
    """Every file in `source`, by name, and in any zip inside it. `without` is a folder to skip."""
    if not source.exists():
        raise InputError("there is no such folder or zip file.", str(source))
    with TemporaryDirectory(prefix="simplex-grader-") as folder:
        unpacker = _Unpacker(Path(folder))
        if source.is_dir():
            uploads = list(in_folder(source.resolve(), without and without.resolve()))
        elif source.suffix.lower() == ".zip":
            uploads = unpacker.unpack(source, str(source), MAX_FILES, MAX_ARCHIVE_BYTES)
        else:
            uploads = [Upload(source.name, source)]
        found = (each for upload in uploads for each in unpacker.inside(upload))
        yield sorted(found, key=lambda upload: upload.name)


def is_system_file(name: str) -> bool:
    parts = (part for part in name.split("/") if part not in (".", ".."))
    return any(part.startswith((".", "~$")) or part.lower() in _SYSTEM_FILES for part in parts)


def in_folder(root: Path, without: Path | None) -> Iterator[Upload]:
    count = 0
    closed: list[OSError] = []
    for folder, folders, files in os.walk(root, onerror=closed.append):
        here = Path(folder)
        folders[:] = [f for f in folders if not is_system_file(f) and here / f != without]
        links = [name for name in folders if (here / name).is_symlink()]
        for path in (here / name for name in (*files, *links) if not is_system_file(name)):
            count += 1
            if count > MAX_FILES:
                raise InputError(f"it holds more than {MAX_FILES:,} files, the limit.", str(root))
            name = _printable(path.relative_to(root).as_posix())
            if path.is_file() and (not path.is_symlink() or path.resolve().is_relative_to(root)):
                yield Upload(name, path)
            else:
                reason = tr("this is a link or a device. Put the file itself here.")
                yield Upload(name, None, reason)
    for error in closed:
        raise InputError(f"cannot be opened: {error.strerror}.", error.filename)


def _printable(name: str) -> str:
    return "".join(character if character.isprintable() else " " for character in name)


@dataclass(slots=True)
class _Unpacker:
    """Unpacks entries under numbers of its own, so that no entry's name can lead out of it."""

    folder: Path
    files: int = 0
    size: int = 0

    def inside(self, upload: Upload) -> list[Upload]:
        """The upload, or what it holds if it is a student's own zip."""
        if upload.path is None or not upload.name.lower().endswith(".zip"):
            return [upload]
        files = min(MAX_FILES_IN_OWN_ZIP, MAX_FILES - self.files)
        size = min(MAX_OWN_ZIP_BYTES, MAX_ARCHIVE_BYTES - self.size)
        try:
            found = self.unpack(upload.path, upload.name, files, size)
        except InputError as error:
            return [Upload(upload.name, None, error.message)]
        named = [each._replace(name=f"{upload.name}/{each.name}") for each in found]
        return named or [Upload(upload.name, None, tr("this zip file is empty."))]

    def unpack(self, path: Path, source: str, most_files: int, most_bytes: int) -> list[Upload]:
        try:
            archive = zipfile.ZipFile(path)
        except ZIP_ERRORS:
            raise InputError(tr("this zip file is damaged. Download it again."), source) from None
        with archive:
            named = [(entry_name(entry), entry) for entry in archive.infolist()]
            named = [(n, e) for n, e in named if n[-1:] not in "/" and not is_system_file(n)]
            size = sum(e.file_size for _, e in named if e.file_size <= MAX_UPLOAD_BYTES)
            if len(named) > most_files or size > most_bytes:
                message = tr(
                    "it unpacks to more than {files} files or {size} MB, the limit. Unpack the "
                    "answer sheets yourself, and grade that folder.",
                    files=f"{most_files:,}",
                    size=f"{most_bytes // 1_000_000:,}",
                )
                raise InputError(message, source)
            self.size += size
            return [self._saved(archive, entry, name) for name, entry in named]

    def _saved(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> Upload:
        if entry.file_size > MAX_UPLOAD_BYTES:
            return Upload(name, None, too_large(MAX_UPLOAD_BYTES))
        try:
            data = unpacked(archive, entry)
        except ZIP_ERRORS:
            reason = tr(
                "it cannot be unpacked: it is damaged, oddly compressed, or has a password."
            )
            return Upload(name, None, reason)
        self.files += 1
        write_whole(path := self.folder / str(self.files), data)
        return Upload(name, path)


def entry_name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # many writers use UTF-8 without setting its flag
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return _printable(name.replace("\\", "/").lstrip("/"))


class LmsFilename(NamedTuple):
    """`keys` are the LMS's own ids for the student, likeliest first. Times have no zone."""

    lms: Lms
    person: str = ""
    keys: tuple[str, ...] = ()
    time: datetime | None = None
    late: bool = False
    order: int = 0  # grows with each upload, where there is no time
    feedback: str = ""  # what to call a file for the LMS to hand it back; * is any extension
    kind: Literal["work", "receipt", "link", "text entry"] = "work"

    @property
    def account(self) -> tuple[str, str]:
        """What all the files from one person or group share."""
        return self.person, self.keys[0] if self.keys else ""


_MOODLE = re.compile(r"(.*?)_(\d{1,18})_assignsubmission_(?:file|onlinetext)(?:_.*)?")
_BLACKBOARD = re.compile(r"(.+?)_attempt_(\d{4}(?:-\d\d){5})(\.txt|_.*)")
_BRIGHTSPACE = re.compile(
    r"(\d+)-\d+ ?- ?(.+?) ?- "
    r"([^-]*\d{4}[^-]*|\d{4}-\d\d-\d\d[^-]*|\d\d?-\w+-\d{4}[^-]*)(?: - .*)?"
)
_CANVAS_ANONYMOUS = re.compile(r"(LATE_)?anon_([A-Za-z0-9]+)_(\d{1,18})_.+")
# A name may hold numbers of its own, so each pair of numbers may be the user's and the file's.
_CANVAS_FILE = re.compile(r"(?=_(\d{1,18})_(\d{1,18})_.)")
_CANVAS_TEXT = re.compile(r"(\w*?)(_LATE|_late)?_(\d{1,18})_(text|link)\.html")
_LONGEST_NAME = 500


def lms_filename(path: str) -> LmsFilename | None:
    parts = [part for part in path.split("/") if len(part) <= _LONGEST_NAME]
    readers = (_moodle, _blackboard, _brightspace, _canvas)
    return next((found for read in readers for part in parts if (found := read(part))), None)


def _moodle(part: str) -> LmsFilename | None:
    if not (match := _MOODLE.fullmatch(part)):
        return None
    folder = f"{match[1]}_{match[2]}_assignsubmission_file_"
    return LmsFilename("moodle", match[1], (match[2],), feedback=f"{folder}/feedback.*")


def _blackboard(part: str) -> LmsFilename | None:
    if not (match := _BLACKBOARD.fullmatch(part)):
        return None
    # Both the title and the username may hold underscores.
    words = match[1].split("_")
    keys = tuple("_".join(words[start:]) for start in range(1, len(words)))
    time = None
    with suppress(ValueError):
        time = datetime.strptime(match[2], "%Y-%m-%d-%H-%M-%S")
    work = LmsFilename("blackboard", keys=keys, time=time)
    return work._replace(kind="receipt") if match[3] == ".txt" else work


def _brightspace(part: str) -> LmsFilename | None:
    if not (match := _BRIGHTSPACE.fullmatch(part)):
        return None
    feedback = f"{part[: match.end(3)]} - feedback.*"
    return LmsFilename("brightspace", match[2], (match[1],), read_time(match[3]), feedback=feedback)


def _canvas(part: str) -> LmsFilename | None:
    if match := _CANVAS_ANONYMOUS.fullmatch(part):
        late, code, order = match.groups()
        return LmsFilename("canvas", "", (f"anon {code}",), None, bool(late), int(order), part)
    if match := _CANVAS_TEXT.fullmatch(part):
        typed = LmsFilename("canvas", match[1], (match[3],), late=bool(match[2]))
        return typed._replace(kind="link" if match[4] == "link" else "text entry")
    places = list(_CANVAS_FILE.finditer(part))
    if not places:
        return None
    name = part[: places[0].start()]
    is_late = re.search(r"_(LATE|late)_\d+_\d+_", part) is not None
    keys = tuple(place[1] for place in places)
    person = re.sub("_(LATE|late)$", "", name)
    return LmsFilename("canvas", person, keys, None, is_late, int(places[0][2]), part)


_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_CLOCK = r"(\d\d?)[:_.]?(\d\d)(?::\d\d)? ?([ap]m)?"


def read_time(text: str) -> datetime | None:
    """`Oct 5, 2026 915 PM`, `Monday, 5 October 2026, 9:15 PM` or `2026-10-05 2115`."""
    words = " ".join(text.lower().replace(",", " ").split())
    words = re.sub(r"([ap])\. ?m\.?$", r"\1m", words)
    named = r"(?:[a-z]+ )??(?:(\d\d?) ([a-z]{3})[a-z.]*|([a-z]{3})[a-z.]* (\d\d?)) (\d{4})"
    with suppress(ValueError):
        if match := re.fullmatch(f"{named} {_CLOCK}", words):
            month = _MONTHS.split().index(match[2] or match[3]) + 1
            date = int(match[5]), month, int(match[1] or match[4])
        elif match := re.fullmatch(rf"(\d{{4}})-(\d\d)-(\d\d) {_CLOCK}", words):
            date = int(match[1]), int(match[2]), int(match[3])
        else:
            return None
        hour, minute, half = match.groups()[-3:]
        hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
        return datetime(*date, hours, int(minute))
    return None
