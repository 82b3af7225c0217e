"""The boxes for a tableau or a dictionary in any style, and for a pivot alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from grader.documents.booklet.answers import Cell, Grid, Pivot
from grader.documents.booklet.boxes import Rect
from grader.documents.booklet.drawing import QUIET
from grader.documents.booklet.pages import GAP, Frame
from grader.documents.booklet.panel import (
    CELL_HEIGHT,
    CELL_WIDTH,
    NAME_WIDTH,
    SMALL,
    TICK,
    Panel,
    common_stem,
)
from grader.language import tr
from grader.marking.exercise import Entry
from grader.notation.blocks import Math, Strong
from grader.notation.layouts import Layout
from grader.notation.styles import Style
from grader.notation.table_template import NUMBER, Slot, Template, repeated, tableau_template
from grader.simplex.standard_form import fresh

_NARROWEST, _NARROWEST_WITH_RATIOS, _WIDE_ENOUGH_FOR_M = 12.5, 16.0, 15.5
_HEIGHTS = (CELL_HEIGHT, 13.5, 13.0, 12.5, 12.0)
_TITLE, _HEADS, _NAMED_HEADS, _TICKS = 6.0, 5.0, 10.0, 6.0
_PRINTED_COLUMN, _LEAVE_COLUMN, _RATIO_COLUMN = 7.0, 9.0, 15.0
# The room that a problem's heading and a line of advice take above its first table.
_HEADING = 16.0


def added_names(entry: Entry) -> tuple[str, ...]:
    """The variables that phase one may bring in."""
    methods, letter = set(entry.start.phase_ones), entry.style.artificials
    names = ["x0"] if "auxiliary" in methods else []
    if methods - {"auxiliary"}:
        names += [f"{letter}{row + 1}" for row in range(len(entry.rows))]
    return tuple(fresh(name, entry.columns) for name in names)


def _pivot_words() -> tuple[str, str]:
    # Translators: beside the ticks for the entering column. There is room for about 9 letters.
    enters = tr("enters")
    # Translators: over the ticks for the leaving row. There is room for about 6 letters.
    return enters, tr("leaves")


def _has_phases(entry: Entry) -> bool:
    return any(method != "big-m" for method in entry.start.phase_ones)


@dataclass(frozen=True)
class EmptyTable:
    """The measurements that all the tables of one entry share. It has `spare` unnamed columns."""

    entry: Entry
    spare: int
    frame: Frame

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*self.entry.columns, *(added_names(self.entry) if self.spare else ()))

    @cached_property
    def template(self) -> Template:
        style = self.entry.style
        return _dictionary(style) if style.layout.is_equations else tableau_template(style)

    @cached_property
    def rows(self) -> range:
        return range(self.template.top, self.template.top + len(self.entry.rows))

    @cached_property
    def heads(self) -> tuple[str, ...]:
        """The printed name of each variable's column, which is empty if the student writes it."""
        entry = self.entry
        if entry.style.layout is Layout.CONDENSED:
            return ("",) * (len(entry.columns) - len(entry.rows) + self.spare)
        return (*entry.columns, *[""] * self.spare)

    @cached_property
    def columns(self) -> range:
        return range(self.template.left, self.template.left + len(self.heads))

    @cached_property
    def slots(self) -> list[list[Slot]]:
        """A slot that starts with a text is printed, except a z that integer rows may scale."""
        template = self.template
        lines = repeated(template.slots, template.top, len(self.rows))
        slots = [repeated(line, template.left, len(self.columns)) for line in lines]
        for column, name in zip(self.columns, self.heads):
            slots[template.name_row][column] = Slot("name", name, "?")

        def on_paper(slot: Slot) -> Slot:
            is_scaled = self.entry.start.integer_rows and slot.kind == "number" and slot.text != "0"
            return slot._replace(kind="fixed") if slot.text and not is_scaled else slot

        return [[*map(on_paper, line)] for line in slots]

    @property
    def is_solve(self) -> bool:
        return self.entry.shape == "working"

    @cached_property
    def size(self) -> tuple[list[float], float, bool] | None:
        """The columns' widths, the cells' height, and whether the ratios have room.

        Cells get narrower before the page is turned on its side. None if that is not enough.
        """
        has_m = bool(self.spare) and "big-m" in self.entry.start.phase_ones
        kinds = [{slot.kind for slot in column} for column in zip(*self.slots)]
        named = NAME_WIDTH if common_stem(self.names) or max(map(len, self.names)) < 4 else 22.0
        named = max(named, 15.0 * self.entry.style.cost_rows)
        widths = [0 if "number" in k else named if "name" in k else _PRINTED_COLUMN for k in kinds]
        for frame in (self.frame, self.frame.turned):
            free = frame.body.width - sum(widths) - _LEAVE_COLUMN * self.is_solve
            count, widest = widths.count(0), CELL_WIDTH + 6 * has_m
            roomy = widest if has_m else _NARROWEST_WITH_RATIOS
            has_ratios = self.is_solve and (free - _RATIO_COLUMN) / count >= roomy
            across = min(widest, (free - _RATIO_COLUMN * has_ratios) / count)
            is_upright = frame == self.frame
            least = _WIDE_ENOUGH_FOR_M if has_m and is_upright else _NARROWEST
            if across >= least and (down := self._cell_height(frame.body.height)):
                return [width or int(across * 10) / 10 for width in widths], down, has_ratios
        return None

    def _heights(self, down: float) -> list[float]:
        heights = [down] * len(self.slots)
        heights[self.template.name_row] = _NAMED_HEADS if "" in self.heads else _HEADS
        return heights

    def _cell_height(self, room: float) -> float | None:
        """The tallest cells that still give the most tables to a page."""

        def to_a_page(down: float) -> int:
            whole = _TITLE + sum(self._heights(down)) + _TICKS * self.is_solve
            return int((room + GAP) // (whole + GAP)) if whole + _HEADING <= room else 0

        best = max(_HEIGHTS, key=to_a_page)
        return best if to_a_page(best) else None

    def panel(self, problem: str, group: str, number: int) -> tuple[Panel, Grid]:
        assert self.size
        (widths, down, has_ratios), style, template = self.size, self.entry.style, self.template
        if style.layout.is_equations:
            title = tr("dictionary {number}", number=number)
        else:
            title = tr("tableau {number}", number=number)
        panel = Panel(problem, group, title)
        xs, ys = [0, *accumulate(widths)], [*accumulate(self._heights(down), initial=_TITLE)]
        cells = tuple(
            tuple(
                self._cell(panel, i, j, Rect(xs[j], ys[i], widths[j], ys[i + 1] - ys[i]))
                for j in range(len(widths))
            )
            for i in range(len(self.slots))
        )
        for i, line in enumerate(self.slots):
            if "above" in line[0].rules and i not in self.rows[1:]:
                panel.rule(Rect(0, ys[i], xs[-1], 0))
        for j, slot in enumerate(self.slots[template.top]):
            if "before" in slot.rules and j not in self.columns[1:]:
                panel.rule(Rect(xs[j], ys[0], 0, ys[-1] - ys[0]))
        enter, leave = self._pivot_ticks(panel, xs, ys) if self.is_solve else ((), ())
        if has_ratios:
            self._ratios(panel, xs[-1] + _LEAVE_COLUMN, ys)
        used = panel.text(0, 3.5, (Strong(title[:1].upper() + title[1:]),)) + 3
        phase_two = ""
        if number > 1 and self.spare and _has_phases(self.entry):
            phase_two = panel.tick_before("phase", used, 0, tr("Phase 2 starts here"))
            used = panel.printed[-1].x + panel.printed[-1].width
        return panel, Grid(
            shape=style.layout.value,
            cells=cells,
            name_row=template.name_row,
            name_column=template.name_column,
            rows=tuple(self.rows),
            columns=tuple(self.columns),
            strike=panel.strike(max(panel.width, used + 30)),
            label="" if self.is_solve else self.entry.label,
            spare=tuple(self.columns)[len(self.columns) - self.spare :],
            enter=enter,
            leave=leave,
            phase_two=phase_two,
        )

    def _cell(self, panel: Panel, row: int, column: int, rect: Rect) -> Cell:
        slot, key = self.slots[row][column], f"{row}.{column}"
        if slot.kind == "number":
            return Cell(panel.number(key, rect, self._place(row, column)), slot.blank)
        if slot.kind == "name":
            return Cell(panel.name(key, rect, self.names, self._place(row, column)), slot.blank)
        if text := slot.shown or slot.text:
            is_head = row == self.template.name_row
            level = rect.y + rect.height - 1.6 if is_head else rect.y + rect.height / 2 + 1.1
            content = (text if slot.role in ("basis", "rhs") else Math(text),)
            panel.text(rect.x + rect.width / 2, level, content, 10, "center", room=rect.width - 1)
        return Cell(text=slot.text)

    def _place(self, row: int, column: int) -> str:
        head = self.slots[self.template.name_row][column]
        name = head.shown or head.text or str(column - self.columns.start + 1)
        if row == self.template.name_row:
            return tr("heading of column {column}", column=name)
        label = self.slots[row][self.template.name_column].text or row - self.rows.start + 1
        return tr("row {row}, column {column}", row=label, column=name)

    def _pivot_ticks(
        self, panel: Panel, xs: Sequence[float], ys: Sequence[float]
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        enters, leaves = _pivot_words()
        start, middle = xs[self.columns.start], xs[-1] + _LEAVE_COLUMN / 2
        panel.text(start - 1, ys[-1] + 4.8, (enters,), SMALL, "right", QUIET, start - 1)
        level = ys[self.template.name_row + 1] - 1.6
        panel.text(middle, level, (leaves,), SMALL, "center", QUIET, _LEAVE_COLUMN - 1)
        enter, leave = [], []
        for number, (j, name) in enumerate(zip(self.columns, self.heads), start=1):
            x, place = (xs[j] + xs[j + 1] - TICK) / 2, f"{enters}: {name or number}"
            enter.append(panel.tick(f"enter.{number}", x, ys[-1] + _TICKS - TICK, place))
        for number, i in enumerate(self.rows, start=1):
            y, place = (ys[i] + ys[i + 1] - TICK) / 2, f"{leaves}: {number}"
            leave.append(panel.tick(f"leave.{number}", middle - TICK / 2, y, place))
        return tuple(enter), tuple(leave)

    def _ratios(self, panel: Panel, x: float, ys: Sequence[float]) -> None:
        middle, level = x + _RATIO_COLUMN / 2, ys[self.template.name_row + 1] - 1.6
        panel.text(middle, level, (tr("ratio"),), SMALL, "center", QUIET, _RATIO_COLUMN - 1)
        for i in self.rows:
            panel.scratch(Rect(x, ys[i], _RATIO_COLUMN, ys[i + 1] - ys[i]))


def _dictionary(style: Style) -> Template:
    """Every variable has a column, so that the student need not write its name again and again."""
    equals = Slot("fixed", "=")
    # Translators: the heading over the constant terms of a dictionary. Keep it short.
    constant = Slot("fixed", shown=tr("constant"), role="rhs")
    heads = [Slot("fixed", shown=tr("basis"), role="basis"), Slot("fixed"), constant, Slot("name")]
    rest = [equals, NUMBER, NUMBER._replace(rules=("before",))]
    row, objective = [Slot("name", "", "?"), *rest], [Slot("name", style.objective), *rest]
    is_on_top = style.objective_row == "top"
    first, second = (objective, row) if is_on_top else (row, objective)
    if not is_on_top:
        second[0] = second[0]._replace(rules=("above",))
    return Template("dictionary", [heads, first, second], 1 + is_on_top, 3, 0, 0)


def pivot_panel(entry: Entry, problem: str, group: str, number: int) -> tuple[Panel, Pivot]:
    title = tr("pivot {number}", number=number)
    panel, names = Panel(problem, group, title), (*entry.columns, *added_names(entry))
    panel.text(0, 3.5, (Strong(title[:1].upper() + title[1:]),), room=24)
    strike, top, phase_two = panel.strike(56), _TITLE, ""
    if _has_phases(entry):
        phase_two, top = panel.tick_before("phase", 0, top, tr("Phase 2 starts here")), 2 * top
    boxes = []
    for x, key, words in zip((0, 29), ("enter", "leave"), _pivot_words()):
        panel.text(x + 9, top + 7, (words,), SMALL, "right", QUIET, 9)
        boxes.append(panel.name(key, Rect(x + 10, top, 17, 12), names, words))
    enter, leave = boxes
    return panel, Pivot(shape="pivot", enter=enter, leave=leave, strike=strike, phase_two=phase_two)
