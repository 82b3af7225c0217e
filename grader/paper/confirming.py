"""What a person is asked about a scan, what they may answer, and the JSON of the view that asks.

The view is `web/templates/staff/parts/confirm_cells.html`, with `view.js`, `tiles.js`, `values.js`
and `confirm.css` from `web/static/confirm`. A page holds that fragment, the result of `view_json`
in `<script type="application/json" id="confirm-data">`, and the `SCRIPTS` in order, deferred.

Given a `post` address, the view sends it `{"confirmed": {id: value}, "withdrawn": [id]}` for each
screen that is confirmed or undone. The reply is a JSON object, and all its keys are optional:
`errors` has a sentence for each id that was refused, `items` and `pages` are more to show, and
`waiting` counts the items that have not been sent yet. With no address, it saves a CSV file.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from grader.documents.booklet.boxes import TICKED, Box
from grader.errors import InputError
from grader.notation.numbers import shortened
from grader.paper.readings import Reading

SCRIPTS = ("values.js", "tiles.js", "view.js")
MAX_TYPED = 4_000

# The answer of a person who leaves a box to be marked from the image, with an override.
FROM_IMAGE = "?"

Why: TypeAlias = Literal["unsure", "unread", "loss", "writing", "stray", "student"]

_SIZE = r"(?:[0-9]{1,12}(?:\.[0-9]{1,12}|/[1-9][0-9]{0,11})?|\.[0-9]{1,12})"
_TERM = rf"(?:{_SIZE}?M(?:/[1-9][0-9]{{0,11}})?|{_SIZE})"
# The script checks what is typed against the same pattern. A dictionary may have a sign alone.
_NUMBER = rf"[-+]?{_TERM}(?:[-+]{_TERM})?|[-+]"
# A reading with less confidence than this is likelier wrong than right.
_LIKELY = 0.5
_ORDER = ("number", "name", "tick", "writing", "student")


class Doubt(NamedTuple):
    """A box that a person has to look at, on a `page` that counts from 1.

    Ink outside the boxes is given a `writing` box of its own, which is not in the layout.
    """

    box: Box
    reading: Reading
    why: Why
    page: int = 0


class Item(NamedTuple):
    """A doubt in the view. Its `id` comes back with the answer.

    `page` and `other_pages` are keys of the view's pages; the others are shown with the whole page.
    `crop` may be the address of a picture of `crop_rect(box)`, so that the page need not be loaded.
    """

    id: str
    doubt: Doubt
    page: str
    note: str = ""
    other_pages: tuple[str, ...] = ()
    crop: str = ""


class PageImage(NamedTuple):
    """`image` is an address, `title` is such as "s001, page 2", and lengths are millimetres."""

    image: str
    title: str
    width: float
    height: float


def typed_value(box: Box, typed: str) -> str:
    """What a person typed for a box, as its value. Raises InputError if it cannot be one."""
    if len(typed) > MAX_TYPED:
        raise InputError(f"what is typed for one box may have at most {MAX_TYPED:,} characters.")
    text = typed.strip().replace("\r\n", "\n")
    if text in ("", FROM_IMAGE) or box.kind in ("writing", "student"):
        return text
    quoted = f'"{shortened(text)}"'
    if box.kind == "tick":
        if text.casefold() != TICKED:
            raise InputError(f'{quoted} is no tick. Give "{TICKED}", or nothing.')
        return TICKED
    if box.kind == "name":
        spellings = text.casefold(), (box.stem + text).casefold()
        names = sorted(box.names, key=lambda name: name != text)
        if name := next((name for name in names if name.casefold() in spellings), ""):
            return name
        raise InputError(f"{quoted} is not one of {', '.join(box.names)}.")
    text = re.sub(r" ?([-+/M]) ?", r"\1", text.upper().replace("−", "-").replace(",", "."))
    if not re.fullmatch(_NUMBER, text):
        raise InputError(f"{quoted} is not a number such as -3, 5/4, 0.25 or 2M-1.")
    return text


def crop_rect(box: Box) -> tuple[float, float, float, float]:
    """The box with a margin, since a sign or a correction often stands just outside it."""
    x, y, width, height = box.rect
    return round(x - 2.5, 2), round(y - 2, 2), round(width + 5, 2), round(height + 4, 2)


def items_json(items: Iterable[Item], pages: Mapping[str, PageImage]) -> dict[str, Any]:
    """The likely readings come first, and equal ones stand together, so that an odd crop shows.

    Nothing says why a box is shown, since a person who knew what it should hold might see that.
    """
    ordered = sorted(items, key=_place_in_view)
    used = {page for item in ordered for page in (item.page, *item.other_pages)}
    return {
        "items": [_item_json(item) for item in ordered],
        "pages": {key: page._asdict() for key, page in pages.items() if key in used},
    }


def view_json(
    items: Iterable[Item],
    pages: Mapping[str, PageImage],
    *,
    key: str,
    post: str = "",
    csrf: str = "",
    waiting: int = 0,
    students: Sequence[tuple[str, str]] = (),
    taken: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """`key` names the place where the browser keeps what is typed, such as one for each assignment.

    `students` are the roster's ids and names; with none, any id may be typed. `taken` names the
    booklet of each student who has one already.
    """
    return {
        **items_json(items, pages),
        **{"key": key, "post": post, "csrf": csrf, "waiting": waiting},
        **{"students": list(students), "taken": list((taken or {}).items())},
        **{"number": _NUMBER, "longest": MAX_TYPED},
    }


def _is_unread(doubt: Doubt) -> bool:
    """Whether there is no reading to agree with, so that a person has to give the value."""
    has_reading = doubt.reading.text or doubt.reading.confidence
    is_typed_out = doubt.box.kind == "student" or (
        doubt.box.kind == "writing" and doubt.why != "loss"
    )
    return is_typed_out or not has_reading


def _place_in_view(item: Item) -> tuple[object, ...]:
    box, text = item.doubt.box, item.doubt.reading.text
    is_wide = box.kind in ("writing", "student")
    effort = _is_unread(item.doubt), item.doubt.reading.confidence < _LIKELY
    return is_wide, effort, _ORDER.index(box.kind), len(text), text, item.page


def _item_json(item: Item) -> dict[str, Any]:
    box = item.doubt.box
    place = ", ".join(filter(None, [box.problem and f"problem {box.problem}", box.place]))
    return {
        **{"id": item.id, "kind": box.kind, "place": place, "note": item.note},
        **{"reading": item.doubt.reading.text, "unread": _is_unread(item.doubt)},
        **{"page": item.page, "otherPages": item.other_pages, "crop": item.crop},
        **{"rect": crop_rect(box), "names": box.names, "stem": box.stem},
    }
