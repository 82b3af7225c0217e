"""Sharing out the cells that are in doubt among the markers, and storing what they confirm.

The first answer for a cell stands. Another marker can agree with it, but cannot replace it from
the confirmation view, and each can undo only their own.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.text import capfirst

from grader.errors import InputError
from grader.paper.confirming import typed_value
from grader.web.models import Assignment, Booklet, Cell, Person
from grader.web.paper import transcripts

CELLS_HELD = 240
HELD_FOR = timedelta(minutes=10)

_GONE = "The scans of this page have changed. Reload to see them."


def still_open(assignment: Assignment) -> QuerySet[Cell]:
    """No cell matters in a problem that has been replaced, or whose mark a person has set."""
    matters = Q(variant=None) | Q(variant__current=True, variant__override__isnull=True)
    own = {"booklet__assignment": assignment, "booklet__member__active": True}
    return Cell.objects.filter(matters, is_asked=True, confirmed_by=None, **own)


def free_for(cells: QuerySet[Cell], marker: Person) -> QuerySet[Cell]:
    is_lapsed = Q(shown_at__lt=timezone.now() - HELD_FOR)
    return cells.filter(Q(shown_to=None) | Q(shown_to=marker) | is_lapsed)


@transaction.atomic
def hold(cells: QuerySet[Cell], marker: Person) -> list[Cell]:
    """The next cells for a marker. They come booklet by booklet, so few pages have to be loaded."""
    ordered = cells.select_related("booklet__member__person").order_by("booklet", "page", "pk")
    chosen = list(ordered[:CELLS_HELD])
    held = Cell.objects.filter(pk__in=[each.pk for each in chosen])
    held.update(shown_to=marker, shown_at=timezone.now())
    return chosen


def _locked(assignment: Assignment, ids: Iterable[int]) -> QuerySet[Cell]:
    """Whatever changes a cell holds its booklet's lock."""
    cells = Cell.objects.filter(booklet__assignment=assignment, pk__in=list(ids))
    booklets = Booklet.objects.filter(pk__in=cells.values("booklet")).order_by("pk")
    locked = list(booklets.select_for_update().values_list("pk", flat=True))
    transcripts.note_change(Booklet.objects.filter(pk__in=locked))
    return cells.select_related("booklet", "confirmed_by")


@transaction.atomic
def confirm(assignment: Assignment, typed: Mapping[int, str], by: Person) -> dict[int, str]:
    """Returns a sentence for each cell whose value was not taken."""
    errors, taken = dict.fromkeys(typed, _GONE), []
    for cell in _locked(assignment, typed):
        try:
            value = _checked(cell, typed[cell.pk], by)
        except InputError as error:
            errors[cell.pk] = capfirst(error.message)
            continue
        del errors[cell.pk]
        if cell.confirmed_by is None or cell.value != value:
            cell.value, cell.confirmed_by, cell.confirmed_at = value, by, timezone.now()
            taken.append(cell)
    Cell.objects.bulk_update(taken, ["value", "confirmed_by", "confirmed_at"])
    for own in _by_booklet(taken):
        _log(own, by, f"Cells confirmed: {len(own)}" + "".join(map(_correction, own)))
    return errors


def _checked(cell: Cell, typed: str, by: Person) -> str:
    value = typed_value(transcripts.doubt_of(cell).box, typed)
    if cell.confirmed_by and cell.confirmed_by != by and cell.value != value:
        raise InputError(
            f"{cell.confirmed_by.name} has already confirmed this as {_quoted(cell.value)}. Give "
            "the same to go on. To dispute it, use “Ask again” on the booklet’s page."
        )
    return value


@transaction.atomic
def withdraw(
    assignment: Assignment, ids: Iterable[int], by: Person, *, anyones: bool = False
) -> None:
    confirmed = _locked(assignment, ids).exclude(confirmed_by=None)
    cells = list(confirmed if anyones else confirmed.filter(confirmed_by=by))
    same = Cell.objects.filter(pk__in=[each.pk for each in cells])
    same.update(value="", confirmed_by=None, confirmed_at=None, is_asked=True, shown_to=by)
    for own in _by_booklet(cells):
        _log(own, by, f"Confirmations withdrawn: {len(own)}")


def _by_booklet(cells: Iterable[Cell]) -> Iterable[list[Cell]]:
    found = defaultdict(list)
    for cell in cells:
        found[cell.booklet_id].append(cell)
    return found.values()


def _log(cells: Sequence[Cell], by: Person, what: str) -> None:
    booklet = cells[0].booklet
    booklet.assignment.changes.create(by=by, member_id=booklet.member_id, what=what)


def _quoted(value: str) -> str:
    return f"“{value[:40]}”" if value else "empty"


def _correction(cell: Cell) -> str:
    doubt = transcripts.doubt_of(cell)
    if doubt.reading.text == cell.value:
        return ""
    return f"; page {cell.page}, {doubt.box.place} is {_quoted(cell.value)}"
