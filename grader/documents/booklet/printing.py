"""A booklet as a PDF: its layout, and on each page the corners, the codes and whose it is."""

from collections.abc import Iterator
from itertools import groupby

import segno

from grader.documents.booklet.boxes import Page, PageCode, Rect
from grader.documents.booklet.drawing import QUIET, Drawn, Fill, Text, box_drawing
from grader.documents.booklet.model import Layout
from grader.documents.booklet.pages import Frame
from grader.documents.booklet.sources import Canvas, latex_source, typst_source
from grader.documents.model import Document, Engine
from grader.documents.papers import Cover
from grader.documents.pdf import run_pdflatex, run_typst
from grader.language import tr
from grader.notation.blocks import Strong


def booklet_pdf(layout: Layout, cover: Cover, code: PageCode, engine: Engine = "typst") -> bytes:
    """For a version, the cover's `student_id` is its letter. Each page's code gets its number."""
    owner = _owner(layout, cover, code)
    canvases = []
    for number, (page, drawn) in enumerate(zip(layout.pages, layout.drawings, strict=True), 1):
        fixed = (*(item for box in page.boxes for item in box_drawing(box)), *drawn)
        own = (*_header(page, cover, owner), *_marks(page, code._replace(page=number)))
        canvases.append(Canvas(page.width, page.height, (fixed, own)))
    document = Document(cover.title, tr("Answer booklet"), student=owner)
    if engine == "latex":
        return run_pdflatex(latex_source(document, canvases))
    return run_typst(typst_source(document, canvases))


def _owner(layout: Layout, cover: Cover, code: PageCode) -> str:
    name, id = cover.student_name, cover.student_id
    if not layout.is_for_version:
        return f"{name} ({id})" if name and name != id else id
    if code.copy:
        return tr("Version {letter}, copy {number}", letter=id, number=code.copy)
    return tr("Version {letter}", letter=id)


def _header(page: Page, cover: Cover, owner: str) -> Iterator[Drawn]:
    x, y, room, _ = Frame(page.width, page.height).header
    above = " · ".join(filter(None, [cover.course, tr("Answer booklet")]))
    yield Text(x, y + 3, (above,), 9, grey=QUIET, room=room)
    yield Text(x, y + 8.7, (Strong(cover.title),), 13, room=room)
    yield Text(x, y + 14.2, (owner,), 11, room=room)


def _marks(page: Page, code: PageCode) -> Iterator[Drawn]:
    yield from map(Fill, page.corners)
    modules = segno.make_qr(str(code), error="m").matrix
    for x, y, side, _ in page.codes:
        unit = side / len(modules)
        for row, line in enumerate(modules):
            column = 0
            for is_dark, run in groupby(line):
                length = len(list(run))
                if is_dark:
                    yield Fill(Rect(x + column * unit, y + row * unit, length * unit, unit))
                column += length
