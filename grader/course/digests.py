"""Short names for what a file was made from, by which a later run can tell that nothing changed."""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import grader
from grader.documents.render.templates import BUILT_IN

_DIGITS = 24
_PRODUCT = (Path(grader.__file__).parent, BUILT_IN)


def digest(*parts: object) -> str:
    """Each part must show all of its value in its `repr`, and in the same way in every run."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:_DIGITS]


def file_digest(path: Path | None) -> str:
    """The digest of a file's bytes, which is empty if there is no file that can be read."""
    with suppress(OSError):
        if path:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:_DIGITS]
    return ""


def product_digest() -> str:
    """Covers Python, the version of every installed package, and each of our own files.

    Our version number is not enough, since it stays the same between the commits of a clone.
    """
    packages = sorted(path.name for place in sys.path for path in Path(place).glob("*.dist-info"))
    return digest(sys.version, packages, *map(folder_digest, _PRODUCT))


def folder_digest(folder: Path, without: Path | None = None) -> str:
    """Changes when a file at any depth is added, removed or written to. `without` is left out."""
    return digest(*sorted(_files(folder.resolve(), {without.resolve()} if without else set())))


def _files(root: Path, seen: set[Path]) -> Iterator[tuple[str, int, int, int]]:
    for name, folders, files in os.walk(root, followlinks=True):
        folder = Path(name).resolve()
        if folder in seen or folder.name == "__pycache__":
            folders.clear()
            continue
        seen.add(folder)
        folders.sort()
        for path in (Path(name, file) for file in files):
            with suppress(OSError):  # a link may lead nowhere
                status = path.stat()
                yield str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns
