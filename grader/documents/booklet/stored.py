"""A layout as plain data. A printed booklet must scan after any upgrade, so this has a version."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Discriminator, TypeAdapter

from grader.documents.booklet.answers import Piece, boxes_of
from grader.documents.booklet.boxes import Page
from grader.documents.booklet.model import Layout
from grader.errors import InputError

VERSION = 1

_PAGE = TypeAdapter(Page)
_PIECES: TypeAdapter[tuple[Piece, ...]] = TypeAdapter(
    tuple[Annotated[Piece, Discriminator("shape")], ...]
)


def layout_to_json(layout: Layout) -> dict[str, Any]:
    pages = [_PAGE.dump_python(page, mode="json", exclude_defaults=True) for page in layout.pages]
    # A list keeps the order of the problems, which a database's JSON objects may not.
    answers = [
        [problem, _PIECES.dump_python(pieces, mode="json", exclude_defaults=True)]
        for problem, pieces in layout.answers.items()
    ]
    return {"version": VERSION, "pages": pages, "answers": answers}


def layout_from_json(stored: Mapping[str, Any]) -> Layout:
    try:
        if stored["version"] > VERSION:
            raise InputError("a newer simplex-grader made this booklet. Upgrade to read it.")
        answers = {problem: _PIECES.validate_python(each) for problem, each in stored["answers"]}
        layout = Layout(tuple(map(_PAGE.validate_python, stored["pages"])), answers)
        for piece in (piece for pieces in answers.values() for piece in pieces):
            if not layout.boxes.keys() >= set(boxes_of(piece)):
                raise ValueError("an answer names a box that is on no page")
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError("a booklet's layout is damaged. Restore it from a copy.") from None
    return layout
