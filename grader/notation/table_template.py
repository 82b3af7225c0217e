"""An empty tableau to fill in, on a screen or on paper.

It is a template in which one row and one column repeat. It comes from the code that lays out every
other tableau, so it follows any style.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, TypeVar

from grader.language import Language, in_language
from grader.notation.blocks import Table
from grader.notation.layouts import Layout
from grader.notation.styles import Style
from grader.notation.tables import cell_text, headings, state_table
from grader.simplex.matrices import Rational
from grader.simplex.tableau import Tableau

Item = TypeVar("Item")

_NAME = "?"


class Slot(NamedTuple):
    """`text` is what a cell starts with, and `blank` what is written for it if it is empty.

    A heading is `shown` translated, but its `text` is English, so that a stored draft or submission
    does not depend on the course's language. Its `role` says what the row or column holds, in the
    marker's words.
    """

    kind: Literal["number", "expression", "name", "fixed", "label"]
    text: str = ""
    blank: str = ""
    rules: tuple[str, ...] = ()
    shown: str = ""
    role: str = ""


class Template(NamedTuple):
    """Row `top` and column `left` repeat. Names are in row `name_row` and column `name_column`."""

    look: str
    slots: Sequence[Sequence[Slot]]
    top: int
    left: int
    name_row: int
    name_column: int
    separator: str = " | "


NUMBER = Slot("number", blank="0")


def repeated(items: Sequence[Item], index: int, count: int) -> list[Item]:
    return [*items[:index], *[items[index]] * count, *items[index + 1 :]]


def tableau_template(style: Style) -> Template:
    """Lay out two tableaux of one row and one column: the cells that differ are the student's."""
    # The template needs one column, which a condensed tableau of one variable would lack.
    z_column = style.z_column and style.layout is not Layout.CONDENSED
    style = replace(style, layout=Layout.TABLEAU, z_column=z_column)

    def laid_out(value: Rational) -> Table:
        one = Tableau("max", (_NAME,), (0,), ((value,),), (value,), (value,), value)
        return state_table(one, style, [3 * value])

    translated = laid_out(Rational(7))
    with in_language(Language()):
        table, other = laid_out(Rational(7)), laid_out(Rational(8))
        roles = {style.objective: "z", **dict(zip(headings(style), ("basis", "rhs")))}
    roles |= {name: name for name in ("c_j", "c_B", "Z_j")}
    first, second = ([list(map(cell_text, row)) for row in each.rows] for each in (table, other))
    name_row, name_column = table.header_rows - 1, table.header_columns - 1

    def slot(row: int, column: int) -> Slot:
        text = first[row][column]
        rules = ("above",) * (row in table.row_rules) + ("before",) * (column in table.column_rules)
        if text != second[row][column]:
            return NUMBER._replace(rules=rules)
        if text == _NAME:
            return Slot("name", "", "?", rules)
        if row <= name_row or not text or (style.cost_rows and column == name_column):
            shown = cell_text(translated.rows[row][column])
            return Slot("fixed", text, "", rules, shown, roles.get(text, ""))
        return Slot("name" if column == name_column else "number", text, text, rules)

    slots = [[slot(row, column) for column in range(len(first[0]))] for row in range(len(first))]
    top = [line[name_column] for line in first].index(_NAME)
    return Template("tableau", slots, top, first[name_row].index(_NAME), name_row, name_column)
