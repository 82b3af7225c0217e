"""Spreadsheets and archives for tests, written without the code under test."""

import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

ODS = "application/vnd.oasis.opendocument.spreadsheet"
_OASIS = "urn:oasis:names:tc:opendocument:xmlns"


def zip_of(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(*sheets):
    """A cell is a value, or a value and its number format. A sheet may be a dict of cells."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            if not isinstance(rows, dict):
                rows = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
            for place, cell in rows.items():
                value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(*place, value, book.add_format({"num_format": shown}))
    return buffer.getvalue()


def ods(rows):
    """A cell is text, or its own XML."""

    def cell(text):
        plain = f'<table:table-cell office:value-type="string"><text:p>{escape(text)}</text:p>'
        return text if text.startswith("<") else f"{plain}</table:table-cell>"

    lines = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{name}="{_OASIS}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet1">{"".join(lines)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    manifest = (
        f'<manifest:manifest xmlns:manifest="{_OASIS}:manifest:1.0"><manifest:file-entry '
        f'manifest:full-path="/" manifest:media-type="{ODS}"/></manifest:manifest>'
    )
    return zip_of({"mimetype": ODS, "content.xml": content, "META-INF/manifest.xml": manifest})
