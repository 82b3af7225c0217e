"""What is written in a booklet's boxes, as the values of the answer form.

The shapes of those values are the ones that `static/answer/entries.js` draws.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from grader.documents.booklet.answers import Field, Grid, Iteration, Piece, Pivot, boxes_of
from grader.documents.booklet.grid_lines import grid_lines
from grader.documents.booklet.layout import Layout
from grader.documents.booklet.sheet_lines import sheet_lines
from grader.documents.booklet.values import UNKNOWN, SheetLine, Values
from grader.marking.exercise import Entry
from grader.web.answer_form.grids import grid_json


class FormFiller:
    """`keys` gathers, for each box that has an input in the form, that input's `data-key`."""

    def __init__(self, layout: Layout, texts: Mapping[str, str], in_use: Collection[str]) -> None:
        self.layout, self.values, self.in_use = layout, Values(layout, texts), in_use
        self.keys: dict[str, str] = {}
        self._heads: dict[int, str] = {}
        lines = (line for own in sheet_lines(layout, texts).values() for line in own)
        self._lines = {line.boxes[0]: line.text for line in lines if line.boxes}

    def fill(self, problem: str, entries: Sequence[Entry]) -> dict[str, Any]:
        """An entry with nothing written for it is left out."""
        return self._entries(entries, self.layout.answers[problem], "")

    def _entries(
        self, entries: Sequence[Entry], pieces: Sequence[Piece], prefix: str
    ) -> dict[str, Any]:
        found = {entry.label: self._value(entry, pieces, prefix + entry.label) for entry in entries}
        return {label: value for label, value in found.items() if value}

    def _value(self, entry: Entry, pieces: Sequence[Piece], key: str) -> object:
        used = [each for each in pieces if any(box in self.in_use for box in boxes_of(each))]
        if entry.start.is_by_machine:
            return [move for each in used if isinstance(each, Pivot) for move in self._moves(each)]
        if entry.shape == "working":
            grids = (each for each in used if isinstance(each, Grid) and not each.label)
            return [self._step(grid, f"{key}:{k}") for k, grid in enumerate(grids)]
        if entry.shape == "iterations":
            rounds = enumerate(each for each in used if isinstance(each, Iteration))
            return [self._entries(entry.fields, each.fields, f"{key}:{k}:") for k, each in rounds]
        if entry.shape == "tableau":
            own = [each for each in used if isinstance(each, Grid) and each.label == entry.label]
            return own and self._cells(own[-1], key)
        fields = (each for each in pieces if isinstance(each, Field) and each.label == entry.label)
        return (field := next(fields, None)) and self._field(entry, field, key)

    def _note(self, boxes: Iterable[str], key: str) -> None:
        self.keys |= dict.fromkeys(filter(None, boxes), key)

    def _moves(self, pivot: Pivot) -> list[dict[str, str]]:
        enter, leave = self.values[pivot.enter], self.values[pivot.leave]
        move = {"enter": enter or UNKNOWN, "leave": leave or UNKNOWN}
        return [{}] * bool(self.values[pivot.phase_two]) + [move] * bool(enter or leave)

    def _field(self, entry: Entry, field: Field, key: str) -> object:
        layout = grid_json(entry)
        if layout is None:
            self._note(boxes := boxes_of(field), key)
            if entry.shape == "choice":
                return next((tick.text for tick in field.ticks if self.values[tick.box]), "")
            return self._lines.get(boxes[0], "").removeprefix(f"{field.label}: ")
        if field.shape != entry.shape:
            return None
        cells = layout["blank"]
        for i, row in enumerate(field.rows, layout["top"]):
            for j, box in enumerate(row, layout["left"]):
                cells[i][j] = self.values[box]
                self._note([box], f"{key}:{i}:{j}")
        return cells

    def _step(self, grid: Grid, key: str) -> dict[str, Any]:
        cells = self._cells(grid, key)
        names = [self._text(grid, grid.name_row, j) for j in grid.columns]
        labels = [self._text(grid, i, grid.name_column) for i in grid.rows]
        step = {"cells": cells, "phaseTwo": bool(self.values[grid.phase_two])}
        for word, ticks, ticked in (("enter", grid.enter, names), ("leave", grid.leave, labels)):
            step[word] = " ".join(name for name, tick in zip(ticked, ticks) if self.values[tick])
            self._note(ticks, f"{key}:{word}")
        return step

    def _text(self, grid: Grid, row: int, column: int) -> str:
        cell = grid.cells[row][column]
        if row == grid.name_row and column in grid.spare and grid.shape != "condensed":
            return self._heads[column]
        return self.values[cell.box] if cell.box else cell.text

    def _cells(self, grid: Grid, key: str) -> list[list[str]]:
        """The rows and columns that a sheet would have, and the others that the form must have."""
        lines = list(grid_lines(grid, self.values, self._heads))
        written = {cell.box for line in lines for cell in line.cells}
        table = [[cell.box in written for cell in row] for row in grid.cells]
        rows = _kept(len(table), grid.rows, [any(row) for row in table])
        if grid.shape == "dictionary":
            return [["", "", ""], *self._equations(grid, rows[1:], lines, key)]
        columns = _kept(len(table[0]), grid.columns, [any(column) for column in zip(*table)])
        for down, i in enumerate(rows):
            for across, j in enumerate(columns):
                self._note([grid.cells[i][j].box], f"{key}:{down}:{across}")
        return [[self._text(grid, i, j) for j in columns] for i in rows]

    def _equations(
        self, grid: Grid, rows: Sequence[int], lines: Sequence[SheetLine], key: str
    ) -> Iterable[list[str]]:
        """The form has one cell for the whole right-hand side of an equation."""
        texts = {cell.box: line.text for line in lines for cell in line.cells}
        for down, i in enumerate(rows, start=1):
            name, *rest = (cell.box for cell in grid.cells[i])
            self._note([name], f"{key}:{down}:0")
            self._note(rest, f"{key}:{down}:2")
            right = next((texts[box] for box in rest if box in texts), "").partition(" = ")[2]
            yield [self._text(grid, i, grid.name_column), "=", right]


def _kept(count: int, repeating: Sequence[int], is_written: Sequence[bool]) -> list[int]:
    """The indices of the rows, or of the columns. Some of the repeating ones are always kept."""
    dropped = {index for index in repeating if not is_written[index]}
    return [index for index in range(count) if index not in dropped or dropped == set(repeating)]
