"""Tables in files: reading an instructor's CSV, TSV, xlsx or ods, and writing CSV and xlsx."""

import csv
import datetime
import io
import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from grader.errors import InputError
from grader.language import cached_by_language, tr
from grader.notation.numbers import shortened
from grader.reading.files import office, spreadsheets
from grader.reading.files.encoding import decode

MAX_ROWS = 100_000
MAX_COLUMNS = 2_000

_ROOM_FOR_WORKING = 45
_ROOM_FOR_A_FIELD = 10
_LAST_COLUMN = 103  # CZ; XlsxWriter spends time on each column that it formats
_TEXT_FORMAT = 49
# A line that a workbook stores just as it is, with nothing escaped, and one to stand in for it.
_PLAIN_HEADING = re.compile(r"[^\W_]+: (?!.*_x)[-.@\w]+")
_ANY_HEADING = "student: anyone.at.all"

_ROWS_SEARCHED = 50
_LONGEST_HEADER = 200
_LONGEST_CELL = 2**31 - 1  # the most that the csv module accepts on every system
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\u2060]")
_GUARDED = re.compile(r"""^="(.*)"$|^'(?=[\d=+@-])""")


class NumberedRow(NamedTuple):
    number: int
    cells: tuple[str, ...]


class HeadedTable(NamedTuple):
    """The rows under a header, each as long as it. Empty rows are left out."""

    header: NumberedRow
    rows: list[NumberedRow]


def header_key(header: str) -> str:
    """What the spellings of a header share: `E-Mail Address` and `email_address`."""
    letters = unicodedata.normalize("NFKD", header[:_LONGEST_HEADER]).casefold()
    return "".join(filter(str.isalnum, letters))


def header_meanings(spellings: Mapping[str, str]) -> dict[str, str]:
    """Turn `{"score": "mark points"}` into `{"mark": "score", "points": "score"}`."""
    return {key: meaning for meaning, keys in spellings.items() for key in keys.split()}


def read_table(
    data: bytes,
    meaning: Callable[[str], str | None],
    is_verbatim: Callable[[str], bool] = lambda header: False,
) -> HeadedTable | None:
    """The table whose header has the most cells with a `meaning`; None if none has one.

    Cells are tidied, except under a header that `is_verbatim`.
    """
    best, most = None, 0
    for reading in _readings(data):
        try:
            for _, (row, _) in zip(range(_ROWS_SEARCHED), _tidied(reading())):
                starts = (cell[:_LONGEST_HEADER] for cell in row.cells[:MAX_COLUMNS])
                known = len(set(map(meaning, starts)) - {None})
                if known > most:
                    best, most = (reading, row), known
        except InputError:
            continue  # under the wrong separator, quotation marks need not come in pairs
    if best is None:
        return None
    reading, header = best
    width = len(header.cells)
    if width > MAX_COLUMNS:
        raise InputError(f"a table may have at most {MAX_COLUMNS:,} columns.", line=header.number)
    rows: list[NumberedRow] = []
    verbatim = {k for k, cell in enumerate(header.cells) if is_verbatim(cell)}
    for (number, cells), written in _tidied(row for row in reading() if row.number > header.number):
        if any(cells[width:]):
            raise InputError(
                f"this row has more cells than the header's {width}. "
                'Put quotation marks round a value with a separator in it: "One, Student".',
                line=number,
            )
        if cells != header.cells:
            if verbatim:
                cells = tuple(written[k] if k in verbatim else c for k, c in enumerate(cells))
            rows.append(NumberedRow(number, (cells + ("",) * width)[:width]))
        if len(rows) > MAX_ROWS:
            raise InputError(f"a table may have at most {MAX_ROWS:,} rows.", line=number)
    return HeadedTable(header, rows)


def encoding_notes(data: bytes, source: str) -> list[str]:
    """A note if the file is in a code page, since such a file does not say which one."""
    is_text = b"\0" not in data  # a workbook has nulls, and so has UTF-16
    if not is_text or data.decode(errors="ignore").encode() == data:
        return []
    word = next((word for word in re.split(r'[\s,;|"]', decode(data)) if not word.isascii()), "")
    example = f', and one word was read as "{shortened(word)}"' if word else ""
    return [
        f"{source} is not UTF-8, so its encoding was guessed{example}. If any letters are wrong, "
        'save it as "CSV UTF-8" or as xlsx, and give it again.'
    ]


def _readings(data: bytes) -> list[Callable[[], Iterator[NumberedRow]]]:
    """Each way to take the file as rows: one for each worksheet, or for each separator."""
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF-")):
        raise InputError("this kind of file cannot be read. Save it as CSV, xlsx or ods.")
    if not data.startswith(b"PK\x03\x04"):
        lines = io.StringIO(decode(data)).readlines()
        return [partial(_separated, lines, separator) for separator in ",;\t|"]
    parts = office.xml_parts(data)
    if not spreadsheets.is_workbook(parts):
        raise InputError("this is not a spreadsheet. Save the table as CSV, xlsx or ods.")
    return [partial(_cells, rows) for rows in spreadsheets.worksheets(parts)]


def _cells(rows: spreadsheets.Rows) -> Iterator[NumberedRow]:
    return (NumberedRow(k, tuple(row)) for k, row in enumerate(rows, start=1))


def _tidied(rows: Iterable[NumberedRow]) -> Iterator[tuple[NumberedRow, tuple[str, ...]]]:
    """Each row that is not empty, with its cells as they were written."""
    for number, cells in rows:
        if any(cells) and any(cleaned := tuple(map(_clean, cells))):
            yield NumberedRow(number, cleaned), cells


def _separated(lines: list[str], separator: str) -> Iterator[NumberedRow]:
    # One cell of Moodle's worksheet can hold all that a student typed, pictures included.
    csv.field_size_limit(_LONGEST_CELL)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            if reader.line_num > start + 1:
                # An unclosed quotation mark would make the rows below it part of one cell.
                record = lines[start : reader.line_num]
                list(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            yield NumberedRow(start + 1, tuple(cells))
            start = reader.line_num
    except csv.Error:
        message = "a quotation mark in this row is never closed."
        raise InputError(message, line=start + 1) from None


def _clean(cell: str) -> str:
    """Without invisible characters, or the `="007"` and `'007` that keep zeros in a spreadsheet."""
    cell = (cell if cell.isprintable() else _INVISIBLE.sub("", cell)).strip()
    cell = _GUARDED.sub(r"\1", cell) if cell.startswith(("=", "'")) else cell
    return unicodedata.normalize("NFC", cell)


def csv_bytes(
    rows: Iterable[Sequence[str]],
    quote_all: bool = False,
    bom: bool = False,
    verbatim: Container[int] = (),
) -> bytes:
    """UTF-8, with a byte-order mark if `bom`.

    No cell can be taken for a formula, except in the `verbatim` columns, which count from 0.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    writer.writerows(
        [cell if k in verbatim else _not_a_formula(cell) for k, cell in enumerate(row)]
        for row in rows
    )
    return buffer.getvalue().encode("utf-8-sig" if bom else "utf-8", "replace")


def _not_a_formula(cell: str) -> str:
    # Where the list separator is a semicolon, a spreadsheet starts a cell after each one.
    if cell == "-":
        return cell
    return re.sub(r"(^|[;\t\r\n])(?=[ \"]*[=+@-])", r"\1'", cell)


def new_workbook(buffer: io.BytesIO) -> Any:
    """An XlsxWriter workbook in which text stays text, and equal content gives equal bytes."""
    import xlsxwriter  # type: ignore[import-untyped]

    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    book = xlsxwriter.Workbook(buffer, options)
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})
    return book


def fill_in_xlsx(sheet_text: str) -> bytes:
    """A blank sheet as a workbook. Every cell is text, so that 1/2 does not become a date.

    Classmates' sheets mostly differ only in their first line, so a plain one is put into a copy.
    """
    first, newline, rest = sheet_text.partition("\n")
    if not _PLAIN_HEADING.fullmatch(first):
        return _workbook(sheet_text)
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as book:
        for name, part in _parts(_ANY_HEADING + newline + rest):
            data = part.replace(_ANY_HEADING.encode(), first.encode(), 1)
            book.writestr(ZipInfo(name), data, ZIP_DEFLATED)
    return buffer.getvalue()


@cached_by_language
def _parts(sheet_text: str) -> tuple[tuple[str, bytes], ...]:
    with ZipFile(io.BytesIO(_workbook(sheet_text))) as book:
        return tuple((name, book.read(name)) for name in book.namelist())


def _workbook(sheet_text: str) -> bytes:
    buffer = io.BytesIO()
    with new_workbook(buffer) as book:
        as_text = {"num_format": _TEXT_FORMAT}
        text, heading = book.add_format(as_text), book.add_format({**as_text, "bold": True})
        prompt = book.add_format({**as_text, "italic": True, "font_color": "#595959"})
        # Translators: a worksheet's name, of at most 31 letters.
        sheet = book.add_worksheet(tr("Answers"))
        sheet.set_column(0, 0, 18, text)
        sheet.set_column(1, _LAST_COLUMN, 9, text)
        row, lines = 0, sheet_text.splitlines()
        for previous, line, following in zip(["", *lines], lines, [*lines[1:], ""]):
            if line:
                is_heading = line.endswith(":") or not (previous or following)
                style = prompt if line.startswith("#") else heading if is_heading else text
                sheet.write_string(row, 0, line, style)
            elif previous.startswith("#"):
                row += _ROOM_FOR_WORKING
            elif previous.endswith(":"):
                row += _ROOM_FOR_A_FIELD
            row += 1
    return buffer.getvalue()
