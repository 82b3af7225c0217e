"""A student's photos of one problem, as the answer form shows them.

It is made from the layout and from what the pen wrote. Neither the key nor the marker has any part
in it, so which cells are outlined says nothing about which are right.
"""

from typing import Any, NamedTuple

from grader.documents.booklet.answers import boxes_of
from grader.documents.booklet.sheet_lines import boxes_in_use, conflicting_boxes
from grader.marking.marker import entries, pose
from grader.paper.doubts import UNCHECKED
from grader.web.answer_form.from_booklet import FormFiller
from grader.web.models import ScannedPage, Variant
from grader.web.paper.shown_pages import numbers_for


class PhotoReading(NamedTuple):
    """`form` is for `static/answer/photo.js`. `elsewhere` names unsure places that have no cell."""

    pages: list[ScannedPage]
    missing: list[int]
    elsewhere: str
    has_stray_ink: bool
    form: dict[str, Any]


def photo_reading(variant: Variant) -> PhotoReading | None:
    """From the booklet that the student last photographed, of those printed for this problem."""
    photos = variant.assignment.scanned_pages.filter(photographer=variant.member_id)
    photos = photos.exclude(booklet=None).select_related("booklet")
    problem = variant.exercise.id
    for photo in photos.order_by("-pk"):
        if (booklet := photo.booklet) and variant.pk in booklet.variant_ids:
            numbers = numbers_for(booklet.layout, problem)
            if photo.number in numbers:
                pages = photos.filter(booklet=booklet, number__in=numbers).order_by("number")
                return _reading(variant, list(pages), numbers)
    return None


def _reading(variant: Variant, pages: list[ScannedPage], numbers: list[int]) -> PhotoReading:
    assert pages[0].booklet
    layout, problem = pages[0].booklet.layout, variant.exercise.id
    readings = {
        box: reading
        for page in pages
        for box, reading in page.readings.items()
        if layout.boxes[box].problem == problem
    }
    # Ink that gave no value becomes a cell that the form will not take until it is typed in.
    values = {
        box: each.text
        or "?" * (layout.boxes[box].kind in ("number", "name") and not each.confidence)
        for box, each in readings.items()
    }
    struck = {
        box
        for piece in layout.answers[problem]
        if values.get(getattr(piece, "strike", ""))
        for box in boxes_of(piece)
    }
    unsure = {box for box, each in readings.items() if each.confidence < UNCHECKED} - struck
    unsure |= conflicting_boxes(layout, values)
    filler = FormFiller(layout, values, boxes_in_use(layout, values))
    form = filler.fill(problem, entries(pose(variant.exercise)))
    keys = {filler.keys[box] for box in unsure if box in filler.keys}
    places = (
        each.place for box, each in layout.boxes.items() if box in unsure - filler.keys.keys()
    )
    return PhotoReading(
        pages,
        sorted(set(numbers) - {page.number for page in pages}),
        "; ".join(dict.fromkeys(places)),
        any(page.stray for page in pages),
        {"values": form, "unsure": sorted(keys)},
    )
