"""`corrections.csv`, in which a person says where an image belongs, or sets it aside."""

from collections.abc import Container
from pathlib import Path
from typing import NamedTuple

from grader.course.files import errors_in, read_bytes, write_whole
from grader.course.tables import csv_bytes, header_key, read_table
from grader.errors import InputError
from grader.notation.numbers import shortened

CORRECTIONS_FILE = "corrections.csv"

_COLUMNS = ("image", "booklet", "page", "ignore")


class Correction(NamedTuple):
    """An image to ignore has no `booklet`. `page` is 0 if none was given."""

    booklet: str
    page: int
    line: int


def read_corrections(folder: Path, images: Container[str]) -> dict[str, Correction]:
    """By the id of the image. A folder that has no such file is given one to fill in."""
    path = folder / CORRECTIONS_FILE
    if not path.exists():
        write_whole(path, csv_bytes([_COLUMNS], bom=True))
    corrections: dict[str, Correction] = {}
    with errors_in(str(path)):
        table = read_table(read_bytes(path), _meaning)
        header = [_meaning(cell) for cell in table.header.cells] if table else []
        if table is None or "image" not in header:
            raise InputError(f"the first row must name the columns {', '.join(_COLUMNS)}.")
        for line, cells in table.rows:
            row = dict(zip(header, cells))
            image = row["image"].replace("\\", "/").rpartition("/")[2].removesuffix(".jpg")
            with errors_in(line=line):
                if image not in images:
                    named = shortened(row["image"])
                    raise InputError(f'there is no image "{named}". Copy its name from pages.csv.')
                if image in corrections:
                    raise InputError(f"line {corrections[image].line} has this image too.")
                booklet, page, ignore = (row.get(key, "") for key in _COLUMNS[1:])
                corrections[image] = _correction(booklet, page, ignore, line)
    return corrections


def _meaning(header: str) -> str | None:
    return key if (key := header_key(header)) in _COLUMNS else None


def _correction(booklet: str, page: str, ignore: str, line: int) -> Correction:
    if ignore.casefold() not in ("", "no", "yes"):
        raise InputError(f'under "ignore", write yes or nothing, not "{shortened(ignore)}".')
    if (ignore.casefold() == "yes") == bool(booklet):
        raise InputError('either name a booklet, or write yes under "ignore".')
    if page and not (page.isdecimal() and len(page) < 5 and int(page)):
        raise InputError(f'"{shortened(page)}" is not the number of a page.')
    return Correction(booklet, int(page or 0), line)
