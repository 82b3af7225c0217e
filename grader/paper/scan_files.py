"""The files that `scan` was given, whether named one by one, in folders or in zips."""

import re
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from grader.course.grade.submissions import Upload, entry_name, in_folder, is_system_file
from grader.errors import InputError
from grader.reading.files.office import ZIP_ERRORS

MAX_SCAN_FILES = 20_000
MAX_UNZIPPED_BYTES = 8_000_000_000


@contextmanager
def scan_files(sources: Sequence[Path], without: Sequence[Path] = ()) -> Iterator[list[Upload]]:
    """In the order of their numbers, so that scan10 follows scan9.

    The folders `without` are skipped where they lie inside a source.
    """
    with TemporaryDirectory(prefix="simplex-grader-") as temporary:
        files: list[Upload] = []
        unzipped = 0
        for source in sources:
            for file in _listed(source, without):
                inside = [file]
                if file.path and file.name.lower().endswith(".zip"):
                    inside = _unzipped(file.name, file.path, Path(temporary), unzipped)
                    unzipped += sum(each.path.stat().st_size for each in inside if each.path)
                files += inside
                if len(files) > MAX_SCAN_FILES:
                    raise _too_many_files(str(source))
        yield files


def _listed(source: Path, without: Sequence[Path]) -> list[Upload]:
    if source.is_file():
        return [Upload("".join(c if c.isprintable() else " " for c in source.name), source)]
    if not source.is_dir():
        raise InputError("there is no such file or folder.", str(source))
    root = source.resolve()
    inner = [each for each in map(Path.resolve, without) if root in each.parents]
    files = (
        file
        for file in in_folder(root, next(iter(inner), None))
        if not (file.path and any(map(file.path.is_relative_to, inner)))
    )
    if not (found := sorted(files, key=_by_numbers)):
        raise InputError("this folder has no scans in it.", str(source))
    return found


def _by_numbers(file: Upload) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.name.casefold())


def _unzipped(name: str, path: Path, temporary: Path, bytes_so_far: int) -> list[Upload]:
    """Entries are unpacked under numbers, so that no entry's name can lead out of the folder."""
    try:
        archive = zipfile.ZipFile(path)
    except ZIP_ERRORS:
        return [Upload(name, None, "This zip file is damaged. Download it again.")]
    with archive:
        named = [(entry_name(entry), entry) for entry in archive.infolist()]
        named = [(n, entry) for n, entry in named if n[-1:] not in "/" and not is_system_file(n)]
        if len(named) > MAX_SCAN_FILES:
            raise _too_many_files(name)
        if bytes_so_far + sum(entry.file_size for _, entry in named) > MAX_UNZIPPED_BYTES:
            raise InputError(
                f"the zip files unpack to more than {MAX_UNZIPPED_BYTES // 10**6:,} MB, the limit. "
                "Unpack them yourself, and give the folder.",
                name,
            )
        folder = Path(mkdtemp(dir=temporary))
        files = [
            _saved(archive, entry, f"{name}/{inner}", folder / str(number))
            for number, (inner, entry) in enumerate(named)
        ]
    return sorted(files, key=_by_numbers) or [Upload(name, None, "This zip file is empty.")]


def _saved(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str, path: Path) -> Upload:
    refusal = "It cannot be unpacked: it is damaged, oddly compressed, or has a password."
    # Only these methods can be unpacked a bounded piece at a time.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return Upload(name, None, refusal)
    try:
        with archive.open(entry) as packed, path.open("wb") as file:
            shutil.copyfileobj(packed, file)
    except ZIP_ERRORS:
        return Upload(name, None, refusal)
    return Upload(name, path)


def _too_many_files(source: str) -> InputError:
    return InputError(
        f"there are more than {MAX_SCAN_FILES:,} files, the limit. Scan them in several runs.",
        source,
    )
