"""The confirmation view as a page that needs no server, and the CSV file that it saves."""

import base64
import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files

from grader.course.tables import csv_bytes, header_key, read_table
from grader.documents.booklet.boxes import Box
from grader.errors import InputError
from grader.notation.numbers import shortened
from grader.paper.confirming import SCRIPTS, Item, PageImage, typed_value, view_json

CSV_NAME = "confirmed.csv"

_COLUMNS = ("script", "box", "value")
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<main class="offline">
<h1>{title}</h1>
{fragment}
</main>
<script type="application/json" id="confirm-data">{data}</script>
<script>{script}</script>
</body>
</html>
"""


def item_id(script: str, box: str) -> str:
    """The `Item.id` of a box on the offline page, from which the page makes its row of the CSV."""
    return json.dumps([script, box], ensure_ascii=False)


def confirm_page(
    title: str,
    items: Iterable[Item],
    pages: Mapping[str, PageImage],
    *,
    key: str,
    confirmed: Mapping[str, Mapping[str, str]] | None = None,
    students: Sequence[tuple[str, str]] = (),
    taken: Mapping[str, str] | None = None,
) -> str:
    """The pages' images are files, at addresses relative to this page.

    What is `confirmed` already, by script and box, is saved again with the new answers. So the
    newest CSV file always holds everything. The other arguments are those of `view_json`.
    """
    data = view_json(items, pages, key=key, students=students, taken=taken)
    data |= {"file": CSV_NAME, "earlier": _rows(confirmed or {})}
    style = _asset("static/site.css") + _asset("static/confirm/confirm.css")
    script = "\n".join(_asset(f"static/confirm/{name}") for name in SCRIPTS)
    policy = f"default-src 'none'; img-src 'self' file:; style-src {_hash(style)}; "
    return _PAGE.format(
        policy=policy + f"script-src {_hash(script)}",
        title=escape(title),
        style=style,
        fragment=_asset("templates/staff/parts/confirm_cells.html"),
        data=json.dumps(data).replace("<", "\\u003c"),
        script=script,
    )


def _asset(path: str) -> str:
    return files("grader").joinpath(f"web/{path}").read_text(encoding="utf-8")


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _rows(confirmed: Mapping[str, Mapping[str, str]]) -> list[tuple[str, str, str]]:
    return [(script, *pair) for script, values in confirmed.items() for pair in values.items()]


def confirmed_csv(confirmed: Mapping[str, Mapping[str, str]]) -> bytes:
    """The file as the page saves it.

    Each cell is in square brackets, so that no spreadsheet makes a date of 3/4 or 7 of 007.
    """
    rows = ([f"[{cell}]" for cell in row] for row in _rows(confirmed))
    return csv_bytes([_COLUMNS, *rows], quote_all=True, bom=True, verbatim=range(len(_COLUMNS)))


def read_confirmed(
    data: bytes, box_of: Callable[[str, str], Box | None] = lambda script, box: None
) -> dict[str, dict[str, str]]:
    """The values in such a file, by script and box. Raises InputError, with the row's number.

    A value is checked if `box_of` finds its box, given the script's name and the box's id.
    """
    table = read_table(data, lambda cell: key if (key := header_key(cell)) in _COLUMNS else None)
    header = [header_key(cell) for cell in table.header.cells] if table else []
    if table is None or not set(_COLUMNS) <= set(header):
        raise InputError(f"the first row must name the columns {', '.join(_COLUMNS)}.")
    confirmed: dict[str, dict[str, str]] = {}
    for number, cells in table.rows:
        try:
            script, id, value = (_unbracketed(cells[header.index(name)]) for name in _COLUMNS)
            value = typed_value(box, value) if (box := box_of(script, id)) else value
        except InputError as error:
            raise InputError(str(error), line=number) from None
        if confirmed.setdefault(script, {}).setdefault(id, value) != value:
            message = f'an earlier row has another value for "{id}" of "{script}". Delete one.'
            raise InputError(message, line=number)
    return confirmed


def _unbracketed(cell: str) -> str:
    if not (cell.startswith("[") and cell.endswith("]")):
        raise InputError(
            f'"{shortened(cell)}" is not in square brackets, so a spreadsheet may have changed it. '
            "Write 3/4 as [3/4], and an empty box as []."
        )
    return cell[1:-1]
