"""Whatever file a student hands in, as the text of an answer sheet."""

import re

from grader.errors import InputError
from grader.notation.text import decode

MAX_UPLOAD_BYTES = 10_000_000

_TYPE_IT = "Type the working into the answer sheet, and hand that in."
_SAVE_IT = "Save it as plain text, xlsx or docx."
_UNREADABLE = (
    (rb"\s*%PDF-", f"this is a PDF, which only a person can mark. {_TYPE_IT}"),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|....ftyp|BM....\0\0\0\0",
        f"this is a photo or a scan, which only a person can mark. {_TYPE_IT}",
    ),
    (rb"\xd0\xcf\x11\xe0", f"this is an old Office file, or it has a password. {_SAVE_IT}"),
    (rb"\{\\rtf", f"this is rich text (RTF), which cannot be read. {_SAVE_IT}"),
)
_PAGE = re.compile(r"\s*<(?:!doctype html|html|head|body|p|div|pre|table)[\s>]", re.IGNORECASE)


def upload_text(data: bytes, name: str) -> str:
    """The file's content decides how it is read. A spreadsheet's rows become tabbed lines."""
    try:
        return _text(data, name.lower())
    except InputError as error:
        raise error.at(name) from None


def _text(data: bytes, name: str) -> str:
    for signature, reason in _UNREADABLE:
        if re.match(signature, data, re.DOTALL):
            raise InputError(reason)
    if len(data) > MAX_UPLOAD_BYTES:
        raise InputError(f"it is larger than {MAX_UPLOAD_BYTES // 1_000_000} MB, the limit.")
    if data.startswith(b"PK\x03\x04"):
        return _document_text(data)
    text = decode(data)
    if _PAGE.match(text) or (name.endswith((".html", ".htm")) and re.search("</|<br", text)):
        from grader.notation.richtext import page_text

        return page_text(text)
    return text


def _document_text(data: bytes) -> str:
    from grader.notation import office, richtext, spreadsheets

    parts = office.xml_parts(data)
    if spreadsheets.is_workbook(parts):
        return "\n".join(_tabbed(rows) for rows in spreadsheets.worksheets(parts))
    if part := parts.get("word/document.xml") or parts.get("content.xml"):
        return richtext.word_text(part)
    raise InputError(f"this is an archive, or a document of an unknown kind. {_SAVE_IT}")


def _tabbed(rows: list[list[str]]) -> str:
    margin = min((next(k for k, c in enumerate(row) if c) for row in rows if any(row)), default=0)
    lines = ([" ".join(cell.split()) for cell in row[margin:]] for row in rows)
    return "".join("\t".join(cells if any(cells) else ()) + "\n" for cells in lines)
