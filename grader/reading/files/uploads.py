"""Whatever file a student hands in, as lines. The content chooses the reader."""

import re
from itertools import groupby

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.files import plain
from grader.reading.files.encoding import decode
from grader.reading.lines import Line, picture
from grader.reading.patterns import regex

MAX_UPLOAD_BYTES = 20_000_000

_PHOTO = rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|....ftyp|BM....\0\0\0\0"
_UNREADABLE = {
    _PHOTO: plain.ONLY_PICTURES,
    rb"\xd0\xcf\x11\xe0": tr_later(
        "this is an old Office file, or it has a password. Save it as plain text, xlsx or docx."
    ),
    rb"\{\\rtf": tr_later(
        "this is rich text (RTF), which cannot be read. Save it as plain text, xlsx or docx."
    ),
}
_PAGE = regex(r"\s*<(?:!doctype html|html|head|body|p|div|pre|table)[\s>]", re.IGNORECASE)
_TEX = regex(r"(?:\s*+%.*+)*+\s*+\\(?:documentclass|begin\{document\})")
_NUMBER = regex(r"\d+")
_FEW_NUMBERS = 30
_STUDENT = regex(r"(?im)^[ \t*_>]*+student[ \w*]{0,9}:")
# Too ordinary to make Markdown of a plain sheet, but enough in one that has formulas.
_TABLE_OR_LIST = regex(r"(?m)^ *+(?:[-*] |\|? *+:?-++:? *+\|)")


def file_lines(data: bytes, name: str) -> list[Line]:
    try:
        return _lines(data, name.lower())
    except InputError as error:
        raise error.at(name) from None


def text_lines(text: str) -> list[Line]:
    """Text that has no file name, such as an answer typed into the service."""
    return _text_lines(text.lstrip("\ufeff"), "")


def is_photo(data: bytes) -> bool:
    return bool(re.match(_PHOTO, data, re.DOTALL))


def _lines(data: bytes, name: str) -> list[Line]:
    for signature, reason in _UNREADABLE.items():
        if re.match(signature, data, re.DOTALL):
            raise InputError(tr(reason))
    if len(data) > MAX_UPLOAD_BYTES:
        limit = MAX_UPLOAD_BYTES // 1_000_000
        raise InputError(tr("it is larger than {limit} MB, the limit.", limit=limit))
    if re.match(rb"\s*%PDF-", data):
        from grader.reading.files.pdf import pdf_lines

        return pdf_lines(data)
    if data.startswith(b"PK\x03\x04"):
        return _document_lines(data)
    return _text_lines(decode(data), name)


def _text_lines(text: str, name: str) -> list[Line]:
    is_markdown = name.endswith((".md", ".markdown", ".rmd", ".qmd"))
    is_named_page = name.endswith((".html", ".htm")) and re.search("</|<br", text)
    if is_named_page or (not is_markdown and _PAGE.match(text)):
        from grader.reading.files.web_pages import page_lines

        return page_lines(text)
    plain.check_length(len(text))
    work = plain.without_comments(text)
    has_latex = plain.has_latex(work)
    if has_latex and (name.endswith(".tex") or _TEX.match(text)):
        from grader.reading.files.line_builder import latex_lines

        return _with_gaps_marked(latex_lines(text), text)
    has_markdown = is_markdown or plain.has_markdown(work)
    if not (has_markdown or has_latex):
        return plain.plain_lines(text)
    text = re.sub("\r\n?", "\n", text)
    if has_markdown or _TABLE_OR_LIST.search(work):
        from grader.reading.files.markdown import markdown_lines

        has_titles = is_markdown and not _STUDENT.search(text)
        return _with_gaps_marked(markdown_lines(text, has_titles=has_titles), text)
    from grader.reading.files.line_builder import typed_lines, typed_pieces

    return typed_lines(typed_pieces(text.removesuffix("\n")))


def _with_gaps_marked(lines: list[Line], text: str) -> list[Line]:
    """Broken markup can hide a passage. Put a picture in its place, so that a person reviews it."""
    written = [len(_NUMBER.findall(line)) for line in plain.without_comments(text).split("\n")]
    runs = [list(run) for _, run in groupby(lines, lambda line: line.number)]
    marked: list[Line] = []
    for run, end in zip(runs, [*(run[0].number for run in runs[1:]), len(written) + 1]):
        start, is_drawn = run[0].number, any(line.kind == "picture" for line in run)
        kept = sum(len(_NUMBER.findall(line.text)) for line in run)
        is_lost = sum(written[start : end - 1]) > _FEW_NUMBERS + 4 * kept
        marked += [*run, picture(start + 1)] if is_lost and not is_drawn else run
    return marked


def _document_lines(data: bytes) -> list[Line]:
    from grader.reading.files import office, spreadsheets, word

    parts = office.xml_parts(data)
    if spreadsheets.is_workbook(parts):
        return spreadsheets.workbook_lines(spreadsheets.worksheets(parts))
    if "word/document.xml" in parts or "content.xml" in parts:
        return word.word_lines(parts)
    message = tr(
        "this is an archive, or a document of an unknown kind. Save it as plain text, xlsx or docx."
    )
    raise InputError(message)
