"""Which pages are shown beside a problem."""

from django.db.models import Q, QuerySet

from grader.documents.booklet.layout import Layout
from grader.web.models import Booklet, ScannedPage, Submission


def numbers_for(layout: Layout, problem: str) -> list[int]:
    """The pages that have a box for it."""
    return sorted({layout.page_of(b.id) for b in layout.boxes.values() if b.problem == problem})


def pages_for(booklet: Booklet, problem: str) -> QuerySet[ScannedPage]:
    """The scans that may have work on it. Extra work on a page with no problem may be for any."""
    layout = booklet.layout
    taken = {layout.page_of(box.id) for box in layout.boxes.values() if box.problem}
    is_loose = Q(kind=ScannedPage.Kind.EXTRA) & ~Q(number__in=taken)
    return booklet.scans().filter(Q(number__in=numbers_for(layout, problem)) | is_loose)


def of_submission(submission: Submission) -> list[ScannedPage]:
    """None unless it was handed in on paper. Pages that were written on come first."""
    if not (booklet := submission.booklet):
        return []
    layout, problem = booklet.layout, submission.variant.exercise.id

    def is_empty(page: ScannedPage) -> bool:
        own = (r for box, r in page.readings.items() if layout.boxes[box].problem == problem)
        has_ink = page.stray or any(each.has_ink for each in own)
        return page.kind == ScannedPage.Kind.READ and not has_ink

    return sorted(pages_for(booklet, problem).filter(has_image=True), key=is_empty)
