"""Spreadsheets as rows of text, and as the lines of an answer sheet."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from xml.etree.ElementTree import Element

from grader.errors import InputError
from grader.language import tr
from grader.reading.files import office
from grader.reading.files.line_builder import TextConverter
from grader.reading.files.markup import TypedText, flat
from grader.reading.files.plain import check_length, has_latex, plain_line
from grader.reading.lines import Line, row
from grader.reading.patterns import regex

MAX_CELLS = 1_000_000
MAX_TEXT = 100_000_000

Rows = list[list[str]]

_LARGEST_DENOMINATOR = 10_000
_ROUNDING_NOISE = 1e-12
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"
_NUMBER = regex(r"-?[\d./]+")


def is_workbook(parts: dict[str, bytes]) -> bool:
    return "xl/workbook.xml" in parts or _OPEN_DOCUMENT in parts.get("META-INF/manifest.xml", b"")


def worksheets(parts: dict[str, bytes]) -> list[Rows]:
    """Each visible worksheet of an xlsx or ods file, from its first row."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    trees = {name: office.parse(part) for name, part in parts.items() if _holds_cells(name, part)}
    try:
        _check_size(trees.values())
        _check_formulas(trees.values())
        padded = dict(_padded_numbers(trees))
        # Calamine is given only the parts that were measured. It would blank an error's #DIV/0!.
        shown = {name: part.replace(b' t="e"', b' t="str"') for name, part in parts.items()}
        checked = io.BytesIO(office.zipped({"mimetype": _OPEN_DOCUMENT, **shown}))
        book = CalamineWorkbook.from_filelike(checked)
        sheets = [
            book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine's Rust is not an Exception
        raise office.damaged() from None
    return [[[padded.get(text := _text(cell), text) for cell in row] for row in s] for s in sheets]


def _holds_cells(name: str, part: bytes) -> bool:
    return name in ("content.xml", "xl/styles.xml") or b"sheetData" in part or b"sst" in part


def _text(cell: object) -> str:
    if isinstance(cell, float) and math.isfinite(cell):
        return _number(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "seconds")
    return str(cell)


def _number(value: float) -> str:
    """A typed `=1/3` is stored as 0.3333333333333333, and `=0.1+0.2-0.3` as 5.6e-17."""
    if abs(value - round(value)) < _ROUNDING_NOISE:
        return str(round(value))
    decimal = format(Decimal(f"{value:.15g}"), "f")
    near = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    if len(decimal.partition(".")[2]) < 9 or abs(near - value) > _ROUNDING_NOISE * abs(value):
        return decimal
    return f"{float(near):.15g}" if 10**4 % near.denominator == 0 else str(near)


def _check_size(trees: Iterable[Element]) -> None:
    """Calamine fills the whole rectangle in use, and ends the process if memory runs out."""
    area = longest = filled = 0
    for tree in trees:
        for sheet in (*tree.iter("sheetData"), *tree.iter("table")):
            cells = list(_filled(sheet))
            height = max((row for row, _ in cells), default=0)
            size = height * max((column for _, column in cells), default=0)
            area += size
            filled += len(cells) if sheet.tag == "sheetData" else size
        longest = max([longest, *map(_length, (*tree.iter("si"), *tree.iter("table-cell")))])
        area = max(area, int(tree.get("uniqueCount", 0)))
    if area > MAX_CELLS or longest * filled > MAX_TEXT:
        message = tr(
            "the spreadsheet is too large: it may span {limit:,} cells, of ordinary length. Delete "
            "whatever lies far below or to the right of the rest.",
            limit=MAX_CELLS,
        )
        raise InputError(message)


def _check_formulas(trees: Iterable[Element]) -> None:
    """A formula that was saved without its value would read as a blank, and a blank as 0."""
    for cell in (cell for tree in trees for cell in tree.iterfind(".//c[f]")):
        if not cell.findtext("v") and cell.get("t") != "str":
            message = tr(
                "the formula in {cell} was saved without its value. Open the file in a spreadsheet "
                "program, and save it again.",
                cell=cell.get("r", "?"),
            )
            raise InputError(message)


def _length(text: Element) -> int:
    spaces = sum(abs(int(run.get("c", 1))) for run in text.iter("s"))
    return spaces + sum(map(len, text.itertext())) + len(text.get("string-value", ""))


def _filled(sheet: Element) -> Iterator[tuple[int, int]]:
    """The row and column of each cell in use. A repeated cell is at the last of its places."""
    row = 0
    for line in (*sheet.iter("row"), *sheet.iter("table-row")):
        row = int(line.get("r", 0)) or row + abs(int(line.get("number-rows-repeated", 1)))
        column = 0
        for cell in line:
            column += abs(int(cell.get("number-columns-repeated", 1)))
            if place := re.fullmatch(r"\$?([A-Z]{1,9})\$?(\d+)", cell.get("r", "").upper()):
                column = sum((ord(c) - 64) * 26**k for k, c in enumerate(reversed(place[1])))
            elif "r" in cell.attrib:
                raise office.damaged()
            if len(cell) or any("value" in name or name == "formula" for name in cell.attrib):
                yield int(place[2]) if place else row, column


def _padded_numbers(trees: dict[str, Element]) -> Iterator[tuple[str, str]]:
    """Whole numbers that a format such as 00000000 shows with zeros in front, as ids often are."""
    styles = trees.get("xl/styles.xml", Element("none"))
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iter("numFmt")}
    widths = {
        str(index): len(code)
        for index, style in enumerate(styles.iterfind("cellXfs/xf"))
        if re.fullmatch("0{2,30}", code := codes.get(style.get("numFmtId"), ""))
    }
    for tree in trees.values():
        for cell in tree.iter("c") if widths else ():
            if cell.get("s") in widths and cell.get("t", "n") == "n":
                value = cell.findtext("v", "")
                yield value, value.zfill(widths[cell.attrib["s"]]) if value.isdigit() else value
        for cell in tree.iter("table-cell"):
            value, shown = cell.get("value", ""), cell.findtext("p", "")
            if value.isdigit() and shown.lstrip("0") == value:
                yield value, shown


def workbook_lines(worksheets: list[Rows]) -> list[Line]:
    """Each row keeps its number, and worksheets follow each other."""
    check_length(sum(len(cell) for rows in worksheets for cells in rows for cell in cells))
    document, lines = TextConverter(), list[Line]()
    for rows in worksheets:
        if lines:
            lines.append(Line(lines[-1].number + 1, ""))
        starts = (next(k for k, cell in enumerate(cells) if cell) for cells in rows if any(cells))
        margin = min(starts, default=0)
        for number, cells in enumerate(rows, start=lines[-1].number + 1 if lines else 1):
            lines += _row_lines(number, cells[margin:], document)
    return lines


def _row_lines(number: int, cells: list[str], document: TextConverter) -> list[Line]:
    filled = [cell for cell in cells if cell.strip()]
    if not filled:
        return [Line(number, "")]
    if filled[0].startswith("# "):
        return [Line(number, "\t".join(filled), "comment")]
    if len(filled) > 1 or (not cells[0] and _NUMBER.fullmatch(filled[0])):
        return [row(number, (_converted(" ".join(cell.split()), document) for cell in cells))]
    lines = (plain_line(number, text) for text in filled[0].splitlines())
    return [
        line if line.kind == "comment" else line._replace(text=_converted(line.text, document))
        for line in lines
    ]


def _converted(text: str, document: TextConverter) -> str:
    return flat(document.converted([TypedText(text)]), marks=True) if has_latex(text) else text
