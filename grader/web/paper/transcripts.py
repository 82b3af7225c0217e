"""From a booklet's scans and confirmed cells to its submissions, and to the cells still to ask."""

import logging

from django.db import transaction
from django.db.models import F, QuerySet
from pydantic import TypeAdapter

from grader.course.batches import Progress
from grader.errors import InputError
from grader.paper.confirming import Doubt
from grader.paper.doubts import transcribe
from grader.paper.readings import Reading
from grader.paper.scripts import merged
from grader.reading.answers.unconfirmed import unconfirmed_comment
from grader.web.coursework import scanned_work
from grader.web.models import Assignment, Booklet, Cell, Person, ScannedPage, Variant
from grader.web.paper.progress import pages_of
from grader.web.paper.shown_pages import pages_for

_DOUBT = TypeAdapter(Doubt)

logger = logging.getLogger(__name__)


def doubt_of(cell: Cell) -> Doubt:
    return _DOUBT.validate_json(cell.stored_doubt)


def note_change(booklets: QuerySet[Booklet]) -> None:
    """In a transaction, this also locks them."""
    booklets.update(revision=F("revision") + 1)


def changed(assignment: Assignment) -> QuerySet[Booklet]:
    """The booklets whose marks are out of date. A spare has none until it has a student."""
    return assignment.booklets.exclude(member=None).exclude(marked_revision=F("revision"))


def mark_changed(assignment: Assignment, by: Person, progress: Progress) -> None:
    """A booklet that changes meanwhile stays out of date, for the job that its change started."""
    ids = list(changed(assignment).order_by("pk").values_list("pk", flat=True))
    failed = []
    for done, pk in enumerate(ids, start=1):
        if booklet := changed(assignment).filter(pk=pk).first():
            try:
                _mark(booklet, by)
            except Exception:  # one booklet must not hold up the others
                logger.exception("Booklet %s could not be marked.", pk)
                failed.append(booklet.name)
        progress("Marking scanned work", done, len(ids))
    if failed:
        raise InputError(f"The service failed on these booklets: {', '.join(failed)}. See its log.")


def _mark(booklet: Booklet, by: Person) -> None:
    """The work is read beside the problems that were printed, and never beside their successors."""
    layout, variants = booklet.layout, list(booklet.variants())
    pages = pages_of(booklet, list(booklet.scans()))
    readings: dict[str, Reading] = {}
    for scans in pages.read.values():
        readings |= merged([each.readings for each in scans])
    transcript = transcribe(
        layout,
        [each.exercise for each in variants],
        readings,
        dict(booklet.cells.exclude(confirmed_by=None).values_list("box", "value")),
        missing_pages=sorted({*pages.missing, *pages.unread}),
        stray={number: [r for s in scans for r in s.stray] for number, scans in pages.read.items()},
    )
    for variant in variants:
        if variant.current:
            text = transcript.answers[variant.exercise.id]
            is_empty = variant.exercise.id in transcript.empty
            if pages_for(booklet, variant.exercise.id).filter(kind=ScannedPage.Kind.EXTRA).exists():
                text += unconfirmed_comment("there is more work outside the booklet") + "\n"
                is_empty = False
            scanned_work.store(booklet, variant, text, by, is_empty=is_empty)
    same = Booklet.objects.filter(pk=booklet.pk, revision=booklet.revision)
    with transaction.atomic():
        if same.update(marked_revision=booklet.revision):
            # Who wrote in a spare is settled on the booklet's own page.
            doubts = [each for each in transcript.doubts if each.box.kind != "student"]
            _ask(booklet, doubts, {each.exercise.id: each for each in variants})


def _ask(booklet: Booklet, doubts: list[Doubt], variants: dict[str, Variant]) -> None:
    known = dict(booklet.cells.values_list("box", "is_asked"))
    asked = {each.box.id for each in doubts}
    for is_asked in (True, False):
        boxes = [box for box, was in known.items() if was != (box in asked) == is_asked]
        booklet.cells.filter(box__in=boxes).update(is_asked=is_asked)
    Cell.objects.bulk_create(
        Cell(
            booklet=booklet,
            variant=variants.get(each.box.problem),
            box=each.box.id,
            page=each.page,
            stored_doubt=_DOUBT.dump_json(each).decode(),
        )
        for each in doubts
        if each.box.id not in known
    )
