"""The frame of a page, and the flow of panels from one page to the next."""

from collections.abc import Sequence
from typing import NamedTuple

from grader.documents.booklet.boxes import Page, Rect
from grader.documents.booklet.drawing import QUIET, Drawn
from grader.documents.booklet.panel import SMALL, Panel, in_a_line
from grader.documents.model import Paper
from grader.language import tr

GAP = 3.0

_SIZES = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
_EDGE, _CORNER, _CODE, _MARGIN, _BAND = 9.0, 5.0, 16.0, 11.0, 28.0
# The white that a QR code needs around it.
_CLEAR = 3.0
_LEAST_SCRATCH = 18.0


class Frame(NamedTuple):
    """A page's size. A staple at the top left covers neither code, and a thumb only one."""

    width: float
    height: float

    @property
    def turned(self) -> "Frame":
        return Frame(self.height, self.width)

    @property
    def body(self) -> Rect:
        return Rect(_MARGIN, _BAND, self.width - 2 * _MARGIN, self.height - 2 * _BAND)

    @property
    def corners(self) -> tuple[Rect, ...]:
        """Clockwise, from the top left."""
        right, bottom = (round(side - _EDGE - _CORNER, 2) for side in self)
        places = (_EDGE, _EDGE), (right, _EDGE), (right, bottom), (_EDGE, bottom)
        return tuple(Rect(x, y, _CORNER, _CORNER) for x, y in places)

    @property
    def codes(self) -> tuple[Rect, ...]:
        inset = _EDGE + _CORNER + _CLEAR
        top = Rect(round(self.width - inset - _CODE, 2), _EDGE, _CODE, _CODE)
        return top, Rect(inset, round(self.height - _EDGE - _CODE, 2), _CODE, _CODE)

    @property
    def header(self) -> Rect:
        left = _EDGE + _CORNER + _CLEAR
        return Rect(left, _EDGE, self.codes[0].x - _CLEAR - left, _CODE)

    @property
    def footer(self) -> Rect:
        code = self.codes[1]
        return Rect(code.x + _CODE + _CLEAR, code.y, self.header.width, _CODE)


def upright(paper: Paper) -> Frame:
    return Frame(*_SIZES[paper])


def paginated(
    panels: Sequence[Panel], frame: Frame, *, is_for_version: bool
) -> list[tuple[Page, tuple[Drawn, ...]]]:
    """A panel that is too wide for an upright page gets a page that lies on its side."""
    sheets: list[tuple[Frame, Panel]] = []
    for block in _blocks(in_a_line(panels, frame.body.width)):
        needed = frame.turned if block.width > frame.body.width + 0.01 else frame
        own, sheet = sheets[-1] if sheets else (needed, Panel())
        top = sheet.height + GAP
        fits = block.width <= own.body.width + 0.01 and top + block.height <= _bottom(own) + 0.01
        if not (sheets and fits):
            sheets.append((needed, sheet := Panel()))
            top = needed.body.y
        sheet.add(block, _MARGIN, top)
    return [
        _finished(own, sheet, number, len(sheets), has_student=is_for_version and number > 1)
        for number, (own, sheet) in enumerate(sheets, start=1)
    ]


def _bottom(frame: Frame) -> float:
    return frame.body.y + frame.body.height


def _blocks(lines: Sequence[Panel]) -> list[Panel]:
    """The lines, with each one that leads joined to the next."""
    blocks: list[Panel] = []
    for line in lines:
        if blocks and blocks[-1].leads:
            blocks[-1].add(line, 0, blocks[-1].height + 1.5)
            blocks[-1].leads = line.leads
        else:
            blocks.append(line)
    return blocks


def _finished(
    frame: Frame, sheet: Panel, number: int, count: int, *, has_student: bool
) -> tuple[Page, tuple[Drawn, ...]]:
    rest, footer = Panel(group=f"page {number}"), frame.footer
    top = sheet.height + GAP
    if _bottom(frame) - top >= _LEAST_SCRATCH:
        rest.scratch(Rect(_MARGIN, top, frame.body.width, _bottom(frame) - top))
        words = tr("Rough work, which is not marked")
        rest.text(_MARGIN + 1.5, top + 4, (words,), SMALL, grey=QUIET)
    right, level = footer.x + footer.width, footer.y + footer.height - 1.3
    page = tr("Page {number} of {count}", number=number, count=count)
    rest.text(right, level, (page,), 9, "right", room=34)
    if has_student:
        words = tr("Student id")
        rest.text(footer.x + 24, level - 4.5, (words,), 9, "right", room=23)
        rest.box("student", "student", Rect(footer.x + 26, footer.y + 4, 70, 12), words)
    sheet.add(rest, 0, 0)
    printed = (frame.header, *sheet.printed)
    whole = Page(*frame, frame.corners, frame.codes, tuple(sheet.boxes), printed)
    return whole, tuple(sheet.drawn)
