"""From files to pages: each is identified, aligned and read, or rejected with a reason."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from grader.documents.booklet.boxes import Page, PageCode
from grader.documents.booklet.model import Layout
from grader.errors import InputError
from grader.language import tr
from grader.paper.alignment import Aligned, align, boxes_seen
from grader.paper.handwriting.page import read_boxes, stray_ink
from grader.paper.images import Grey, as_jpeg, count_pages, page_image
from grader.paper.landmarks import (
    Code,
    Square,
    find_codes,
    find_squares,
    suggest_a_page,
    views_from_code,
    views_from_corners,
)
from grader.paper.lighting import is_blank
from grader.paper.readings import Reading, ReadPage, RejectedPage, Rejection

# None means that the code is not one of ours. An InputError says why its booklet cannot be marked.
LayoutFor: TypeAlias = Callable[[PageCode], Layout | None]

_VIEWS_TRIED = 3


class FoundPage(NamedTuple):
    code: PageCode
    page: Page
    aligned: Aligned


class Refusal(NamedTuple):
    kind: Rejection
    reason: str
    code: PageCode | None = None


def read_pages(
    files: Iterable[tuple[str, Path | bytes]], layout_for: LayoutFor
) -> Iterator[ReadPage | RejectedPage]:
    """At least one result for every page of every file, and for every file that will not open."""
    for name, content in files:
        try:
            count = count_pages(content)
        except InputError as error:
            yield RejectedPage(name, "unreadable", error.message)
            continue
        for index in range(count):
            yield from read_page(source_name(name, index, count), content, index, layout_for)


def source_name(name: str, index: int, count: int) -> str:
    return name if count == 1 else tr("{file}, page {number}", file=name, number=index + 1)


def read_page(
    source: str,
    content: Path | bytes,
    index: int,
    layout_for: LayoutFor,
    code: PageCode | None = None,
) -> list[ReadPage | RejectedPage]:
    """What one page of a file shows, which may be two pages of a booklet.

    `code` is given when a person has said which page this is.
    """
    try:
        image = page_image(content, index)
    except InputError as error:
        return [RejectedPage(source, "unreadable", error.message)]
    found = [_named_page(image, code, layout_for)] if code else find_pages(image, layout_for)
    return [
        _read(source, each)
        if isinstance(each, FoundPage)
        else RejectedPage(source, each.kind, each.reason, as_jpeg(image), each.code)
        for each in found
    ]


def find_pages(image: Grey, layout_for: LayoutFor) -> list[FoundPage | Refusal]:
    """Each page in a picture, aligned but not yet read. The list is never empty."""
    squares = find_squares(image)
    if not suggest_a_page(squares) and is_blank(image):
        return [Refusal("blank", tr("This page is blank."))]
    pages: list[FoundPage] = []
    refusals: dict[PageCode, Refusal] = {}
    for codes in find_codes(image):
        for seen in codes:
            if any(_covers(page, seen) for page in pages):
                continue
            outcome = _coded_page(image, seen, codes, squares, layout_for)
            if isinstance(outcome, FoundPage):
                pages.append(outcome)
                refusals.pop(seen.code, None)
            else:
                refusals[seen.code] = outcome
        squares = [
            s for s in squares if not any(p.aligned.view.shows(p.page, s.centre) for p in pages)
        ]
        is_foreign = any(refusal.kind == "foreign" for refusal in refusals.values())
        if is_foreign or (pages and not suggest_a_page(squares)):
            return [*pages, *refusals.values()]
    if refusals:
        return [*pages, *refusals.values()]
    if suggest_a_page(squares):
        reason = tr("The QR code of a page in this picture cannot be read. Scan that page again.")
        return [*pages, Refusal("unreadable", reason)]
    return [Refusal("foreign", tr("No page of an answer booklet was found in this picture."))]


def _covers(found: FoundPage, seen: Code) -> bool:
    return found.code == seen.code and found.aligned.view.shows(found.page, seen.outline.mean(0))


def _coded_page(
    image: Grey, seen: Code, codes: Sequence[Code], squares: Sequence[Square], layout_for: LayoutFor
) -> FoundPage | Refusal:
    if isinstance(page := _page_for(seen.code, layout_for), Refusal):
        return page
    aligned = align(image, page, views_from_code(page, seen, codes, squares)[:_VIEWS_TRIED])
    return FoundPage(seen.code, page, aligned) if aligned else _not_aligned(seen.code)


def _named_page(image: Grey, code: PageCode, layout_for: LayoutFor) -> FoundPage | Refusal:
    if isinstance(page := _page_for(code, layout_for), Refusal):
        return page
    views = views_from_corners(page, find_squares(image))
    views.sort(key=lambda view: -boxes_seen(image, page, view))
    aligned = align(image, page, views[:1])
    return FoundPage(code, page, aligned) if aligned else _not_aligned(code)


def _page_for(code: PageCode, layout_for: LayoutFor) -> Page | Refusal:
    try:
        layout = layout_for(code)
    except InputError as error:
        return Refusal("foreign", error.message, code)
    if layout is None or not 1 <= code.page <= len(layout.pages):
        return Refusal("foreign", tr("This page is from another booklet or assignment."), code)
    return layout.pages[code.page - 1]


def _not_aligned(code: PageCode) -> Refusal:
    reason = tr(
        "The boxes on this page cannot be found. Scan it again, flat and with all four corners."
    )
    return Refusal("unreadable", reason, code)


def _read(source: str, found: FoundPage) -> ReadPage:
    image = found.aligned.image
    readings = read_boxes(image, found.page)
    for box in found.aligned.unseen:
        readings[box] = Reading(readings[box].text, 0)
    return ReadPage(source, found.code, as_jpeg(image), readings, stray_ink(image, found.page))
