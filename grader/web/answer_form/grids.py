"""The layouts of the answer form's grids, as `static/answer/grid.js` reads them."""

from collections.abc import Sequence
from typing import Any

from grader.language import tr
from grader.marking.exercise import Entry
from grader.notation.layouts import Layout
from grader.notation.styles import Style
from grader.notation.table_template import NUMBER, Slot, Template, repeated, tableau_template
from grader.simplex.standard_form import fresh

_LABEL = Slot("label")
_MATRIX = Template("matrix", [[_LABEL, _LABEL], [_LABEL, NUMBER]], 1, 1, 0, 0)
_VECTOR = Template("vector", [[_LABEL], [NUMBER]], 1, 0, 0, -1, "; ")


def grid_json(entry: Entry) -> dict[str, Any] | None:
    rows, columns = entry.rows, entry.columns
    swaps = entry.style.layout is Layout.CONDENSED
    if entry.shape == "iterations":
        variables = [name for field in entry.fields for name in field.names]
        return {"basis": entry.start.basis, "units": entry.start.units, "variables": variables}
    if entry.shape == "vector":
        template, rows = _VECTOR, ("",)
    elif entry.shape == "matrix":
        template = _MATRIX
    elif entry.shape not in ("tableau", "working"):
        return None
    elif entry.style.layout is Layout.DICTIONARY:
        template, columns = _dictionary(entry.style), ("",)
    else:
        template = tableau_template(entry.style)
        if swaps:
            # Which variables are non-basic is given only at the start of a whole solve.
            nonbasic = tuple(name for name in columns if name not in rows)
            columns = nonbasic if entry.shape == "working" else ("",) * (len(columns) - len(rows))
    return {
        "look": template.look,
        "template": [[slot._asdict() for slot in row] for row in template.slots],
        "top": template.top,
        "left": template.left,
        "nameRow": template.name_row,
        "nameColumn": template.name_column,
        "separator": template.separator,
        "swaps": swaps,
        "blank": _blank(template, rows or ("",), columns or ("",)),
        **_start_json(entry),
    }


def _start_json(entry: Entry) -> dict[str, Any]:
    """Every row is offered an artificial variable, so the names tell nothing of the problem."""
    letter, count = entry.style.artificials, len(entry.rows)
    return {
        "slacks": entry.start.slacks,
        "phaseOnes": entry.start.phase_ones,
        "integerRows": entry.start.integer_rows,
        "auxiliary": fresh("x0", entry.columns),
        "artificials": [fresh(f"{letter}{row + 1}", entry.columns) for row in range(count)],
    }


def _blank(template: Template, rows: Sequence[str], columns: Sequence[str]) -> list[list[str]]:
    cells = [
        [slot.text for slot in repeated(slots, template.left, len(columns))]
        for slots in repeated(template.slots, template.top, len(rows))
    ]
    cells[template.name_row][template.left : template.left + len(columns)] = columns
    if template.name_column >= 0:
        for line, name in zip(cells[template.top :], rows):
            line[template.name_column] = name
    return cells


def _dictionary(style: Style) -> Template:
    def equation(name: str, *rules: str) -> list[Slot]:
        slots = (Slot("name", name, "?"), Slot("fixed", "="), Slot("expression", blank="0"))
        return [slot._replace(rules=rules) for slot in slots]

    if style.objective_row == "top":
        lines, top = [equation(style.objective), equation("", "above")], 2
    else:
        lines, top = [equation(""), equation(style.objective, "above")], 1
    # Translators: the heading over the right-hand sides of a dictionary.
    heads = [_LABEL, _LABEL, Slot("label", shown=tr("expression"))]
    return Template("dictionary", [heads, *lines], top, 2, 0, 0, " ")
