"""Which boxes of a booklet a mark depends on, traced from the marker's report."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from grader.documents.booklet.answers import Field, Grid, Iteration, Piece, Pivot, boxes_of
from grader.documents.booklet.model import Layout
from grader.documents.booklet.sheet_lines import SheetLine, box_of_cell
from grader.marking.report import Finding, Report

# A finding with more wrong cells than this may well come from one misread label or tick.
_FEW_CELLS = 3
# About this many boxes of a step that seems empty are looked at, to see whether it is.
_SAMPLE = 4
_BASIC_COSTS = "c_B"


@dataclass(frozen=True)
class MarkedBoxes:
    """One problem's `lines`, made from the boxes' `values`, and the `report` on those lines.

    A step is a tableau, a dictionary, an iteration or a pivot.
    """

    layout: Layout
    problem: str
    values: Mapping[str, str]
    lines: Sequence[SheetLine]
    report: Report

    @property
    def has_loss(self) -> bool:
        return self.report.score < self.report.max_score

    @property
    def is_followed(self) -> bool:
        """Whether the marker followed the work to its end, with no more than a few slips."""
        return all(self._is_slip(finding) for finding in self._findings)

    def in_use(self) -> set[str]:
        return {box for piece in self._counted for box in self._boxes(piece)}

    def struck_out(self) -> set[str]:
        struck = (p for p in self._pieces if not isinstance(p, Field) and self.values.get(p.strike))
        return {box for piece in struck for box in boxes_of(piece)}

    def overlooked(self, read: Container[str]) -> set[str]:
        """The pieces in which a person found writing, though none of their boxes was `read`."""
        pieces = (piece for piece in self._counted if not any(b in read for b in boxes_of(piece)))
        return {box for piece in pieces for box in self._boxes(piece)}

    def found_right(self) -> set[str]:
        """The boxes that the marker compared with what they should hold, and did not object to."""
        used = (line for k, line in enumerate(self.lines, start=1) if k in self.report.used)
        boxes = {box for line in used for box in line.boxes}
        for finding in self._findings:
            piece = self._piece_at(finding.line)
            boxes -= self._wrong_cells(finding) or set(boxes_of(piece) if piece else ())
        return boxes

    def pointed_at(self) -> set[str]:
        """The boxes that the findings name, as far as the first finding that is no mere slip.

        The findings after that one may all come from a single misreading, so they wait.
        """
        boxes: set[str] = set()
        for finding in self._findings:
            if not self._is_slip(finding):
                return boxes | self._likely_causes(finding)
            boxes |= self._wrong_cells(finding)
        return boxes

    def rested_on(self) -> Iterator[set[str]]:
        """Ever larger sets of boxes. If all of the last are read rightly, the loss is real."""
        boxes = self._strikes() | self._nearly_empty() | self._sample(self._empty_steps[0], _SAMPLE)
        for finding in self._findings:
            boxes |= self._grounds(finding)
            if not self._is_slip(finding):
                yield set(boxes)
        used = {
            b for k, line in enumerate(self.lines, 1) if k in self.report.used for b in line.boxes
        }
        yield boxes | {box for line in self.lines for box in line.boxes if box not in used}
        if self.report.needs_review:
            yield self.in_use() | self._taken_as_empty()

    @cached_property
    def _findings(self) -> list[Finding]:
        """In the order of the sheet. What is missing has no line, and comes last."""
        return sorted(self.report.findings, key=lambda each: each.line or len(self.lines) + 1)

    @property
    def _pieces(self) -> Sequence[Piece]:
        return self.layout.answers[self.problem]

    @cached_property
    def _counted(self) -> list[Piece]:
        """The pieces that gave lines."""
        on_lines = {box for line in self.lines for box in line.boxes}
        return [piece for piece in self._pieces if not on_lines.isdisjoint(boxes_of(piece))]

    @cached_property
    def _steps(self) -> list[Piece]:
        return [piece for piece in self._counted if not isinstance(piece, Field)]

    def _is_written(self, boxes: Iterable[str]) -> bool:
        return any(map(self.values.get, boxes))

    def _boxes(self, piece: Piece) -> set[str]:
        """A piece's boxes, without the cells of unused spare columns or the ticks not chosen."""
        boxes = set(boxes_of(piece))
        if isinstance(piece, Grid):
            for column in piece.spare:
                grids = (each for each in self._pieces if isinstance(each, Grid))
                if not self._is_written(row[column].box for grid in grids for row in grid.cells):
                    boxes -= {row[column].box for row in piece.cells[piece.name_row + 1 :]}
            for ticks in filter(self._is_written, (piece.enter, piece.leave)):
                boxes -= {tick for tick in ticks if not self.values.get(tick)}
        return boxes

    def _piece_at(self, number: int | None) -> Piece | None:
        """A line with no boxes, such as a heading, belongs to the piece that follows it."""
        following = self.lines[number - 1 :] if number else ()
        box = next((box for line in following for box in line.boxes), None)
        return next((piece for piece in self._counted if box in boxes_of(piece)), None)

    def _wrong_cells(self, finding: Finding) -> set[str]:
        """A cell that cannot be traced by its place is sought by its value."""
        if not (finding.line and finding.line <= len(self.lines)):
            return set()
        own, *later = self.lines[finding.line - 1 :]
        # The rows of a matrix follow its label.
        rows = takewhile(lambda line: line.boxes and ":" not in line.text, later)
        near = own.boxes or [box for line in rows for box in line.boxes]
        boxes: set[str] = set()
        for cell in finding.cells:
            box = box_of_cell(self.lines, finding.line - 1, cell)
            alike = [each for each in near if (self.values.get(each) or "0") == cell.written]
            boxes.update([box] if box else alike or near)
        return boxes

    def _is_slip(self, finding: Finding) -> bool:
        """Whether it is about a few cells, or about cells that a known mistake explains."""
        is_clear = len(finding.cells) <= _FEW_CELLS or finding.cause
        return bool(is_clear and self._wrong_cells(finding))

    def _likely_causes(self, finding: Finding) -> set[str]:
        """The few boxes whose misreading would best explain a finding that is no mere slip."""
        piece = self._piece_at(finding.line)
        if isinstance(piece, Field):
            return self._boxes(piece)
        near = (
            self._with_step_before(piece) if piece and finding.code != "unreadable" else self._steps
        )
        boxes = (box for each in near for box in self._boxes(each))
        return self._written_labels([*boxes, *self._strikes()])

    def _written_labels(self, boxes: Iterable[str]) -> set[str]:
        written = filter(self.values.get, boxes)
        return {box for box in written if self.layout.boxes[box].kind in ("name", "tick")}

    def _with_step_before(self, piece: Piece) -> list[Piece]:
        """Where the machine does the arithmetic, a pivot depends on all the earlier ones."""
        place = self._steps.index(piece)
        return self._steps[0 if isinstance(piece, Pivot) else max(place - 1, 0) : place + 1]

    def _strikes(self) -> set[str]:
        """The ticks that decide whether written steps count, and the names of spare columns."""
        written = [piece for piece in self._pieces if self._is_written(boxes_of(piece))]
        grids = (piece for piece in self._steps if isinstance(piece, Grid))
        heads = (grid.cells[grid.name_row][j].box for grid in grids for j in grid.spare)
        strikes = {piece.strike for piece in written if not isinstance(piece, Field)}
        return strikes | {box for box in heads if self.values.get(box)}

    def _nearly_empty(self) -> set[str]:
        """Steps with only a few boxes read, which may be dirt or all that shows of faint work."""
        steps = (self._boxes(step) for step in self._steps)
        sparse = (own for own in steps if sum(map(bool, map(self.values.get, own))) <= _SAMPLE)
        return {box for own in sparse for box in own}

    def _grounds(self, finding: Finding) -> set[str]:
        """A mistake is judged by the work before it, where a slip may have been read as right."""
        piece = self._piece_at(finding.line)
        if isinstance(piece, Grid) and (own := self._inputs(finding, piece)):
            return own
        pieces = self._pieces_judged(piece) if piece else self._pieces_around(finding)
        boxes = {box for each in pieces for box in self._boxes(each)}
        return boxes | (self._taken_as_empty() if finding.lacks or not finding.cells else set())

    def _inputs(self, finding: Finding, grid: Grid) -> set[str]:
        """What a table's wrong cells were worked out from, if it follows by one clear pivot.

        That is their rows and columns, the pivot's column and the labels, in both tables. A
        choice of pivot is judged by the whole of the table before.
        """
        grids = [each for each in self._with_step_before(grid) if isinstance(each, Grid)]
        before, after = (self._labels(each) for each in (grids[0], grid))
        entering, leaving = after - before, before - after
        if len(grids) > 1 and not len(entering) == len(leaving) == 1:
            return set()
        boxes = {box for each in grids for box in self._boxes(each)}
        if finding.code in ("entering", "leaving") and len(grids) > 1:
            return self._boxes(grids[0]) | self._written_labels(boxes)
        placed = [cell for line in self.lines for cell in line.cells if cell.box in boxes]
        wrong = [cell for cell in placed if cell.box in self._wrong_cells(finding)]
        rows = {cell.row for cell in wrong}
        rows |= leaving if rows & entering else set()
        columns = {*(cell.column for cell in wrong), *entering, _BASIC_COSTS}
        cells = {cell.box for cell in placed if cell.row in rows or cell.column in columns}
        return cells | self._written_labels(boxes) if wrong and self._is_slip(finding) else set()

    def _labels(self, grid: Grid) -> set[str]:
        return {self.values.get(grid.cells[i][grid.name_column].box, "") for i in grid.rows}

    def _pieces_judged(self, piece: Piece) -> list[Piece]:
        if not isinstance(piece, Field):
            return self._with_step_before(piece)
        return self._ending() if self._steps else self._counted[: self._counted.index(piece) + 1]

    def _pieces_around(self, finding: Finding) -> list[Piece]:
        """For a finding that has no line, which is usually about something that is missing."""
        if finding.code != "missing":
            return self._counted
        if not self._steps:
            return []
        if finding.lacks and finding.lacks.piece == "conclusion":
            return [piece for piece in self._counted if isinstance(piece, Field)]
        if finding.step is None or isinstance(self._steps[0], Pivot):
            return self._ending() if isinstance(self._steps[0], Pivot) else self._counted
        # Tables count from 0, and iterations from 1.
        place = finding.step - isinstance(self._steps[0], Iteration)
        near = self._steps[max(place - 1, 0) : place + 1]
        return near if place < len(self._steps) - 1 else [*near, *self._ending()]

    def _ending(self) -> list[Piece]:
        """The conclusion, and what it is read from."""
        last = self._steps if isinstance(self._steps[-1], Pivot) else self._steps[-1:]
        return [*last, *(piece for piece in self._counted if isinstance(piece, Field))]

    @cached_property
    def _empty_steps(self) -> tuple[list[Piece], list[Piece]]:
        """Those before the last step that was written in, and those after it."""
        steps: list[Piece] = [piece for piece in self._pieces if not isinstance(piece, Field)]
        is_written = [self._is_written(boxes_of(step)) for step in steps]
        end = max((k + 1 for k in range(len(steps)) if is_written[k]), default=0)
        return [steps[k] for k in range(end) if not is_written[k]], steps[end:]

    def _sample(self, steps: Iterable[Piece], size: int) -> set[str]:
        """A few numbers and labels of each step. Writing in any of them brings in the rest."""
        sample: set[str] = set()
        for step in steps:
            cells = sorted(b for b in self._boxes(step) if self.layout.boxes[b].kind != "tick")
            sample.update(cells[:: max(len(cells) // size, 1)])
        return sample

    def _taken_as_empty(self) -> set[str]:
        """If a problem was begun: its empty fields, and a sample of the next step.

        If work is missing, the later steps are sampled too, since a student may leave a gap.
        """
        if not self._counted:
            return set()
        fields = [boxes_of(piece) for piece in self._pieces if isinstance(piece, Field)]
        empty = {box for boxes in fields if not self._is_written(boxes) for box in boxes}
        unused = self._empty_steps[1]
        later = unused[1:] if any(each.code == "missing" for each in self._findings) else []
        boxes = empty | self._sample(unused[:1], _SAMPLE) | self._sample(later, _SAMPLE // 2)
        return {box for box in boxes if self.layout.boxes[box].kind != "writing"}
