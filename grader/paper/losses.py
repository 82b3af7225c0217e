"""Which boxes of a booklet a mark depends on, traced from the marker's report."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from grader.documents.booklet.answers import Field, Grid, Piece, Pivot, boxes_of
from grader.documents.booklet.model import Layout
from grader.documents.booklet.sheet_lines import SheetLine, box_of_cell
from grader.marking.report import Finding, Report

# A finding with more wrong cells than this may well come from one misread label or tick.
_FEW_CELLS = 3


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
        boxes = self._strikes()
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
        """A piece's boxes, without the spare columns that have nothing in them."""
        boxes = set(boxes_of(piece))
        if isinstance(piece, Grid):
            for column in piece.spare:
                cells = [row[column].box for row in piece.cells]
                boxes -= set() if self._is_written(cells) else set(cells)
        return boxes

    def _piece_at(self, number: int | None) -> Piece | None:
        """A line with no boxes, such as a heading, belongs to the piece that follows it."""
        following = self.lines[number - 1 :] if number else ()
        box = next((box for line in following for box in line.boxes), None)
        return next((piece for piece in self._counted if box in boxes_of(piece)), None)

    def _wrong_cells(self, finding: Finding) -> set[str]:
        """Where a cell cannot be traced to one box, this is every box of the finding's line."""
        if not (finding.line and finding.cells and finding.line <= len(self.lines)):
            return set()
        boxes = {box_of_cell(self.lines, finding.line - 1, cell) for cell in finding.cells}
        whole_line = self.lines[finding.line - 1].boxes if None in boxes else ()
        return {*filter(None, boxes), *whole_line}

    def _is_slip(self, finding: Finding) -> bool:
        return len(finding.cells) <= _FEW_CELLS and bool(self._wrong_cells(finding))

    def _likely_causes(self, finding: Finding) -> set[str]:
        """The few boxes whose misreading would best explain a finding that is no mere slip."""
        piece = self._piece_at(finding.line)
        if isinstance(piece, Field):
            return self._boxes(piece)
        near = self._with_step_before(piece) if piece else []
        boxes = (self.layout.boxes[box] for each in near for box in self._boxes(each))
        labels = {box.id for box in boxes if box.kind == "name" or box.kind == "tick"}
        ticked = {box for box in self._strikes() if self.values.get(box)}
        return {box for box in labels if self.values.get(box)} | ticked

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

    def _grounds(self, finding: Finding) -> set[str]:
        """A mistake is judged by the step before it, which the student may have slipped in too."""
        piece, lack = self._piece_at(finding.line), finding.lacks
        fields = [each for each in self._counted if isinstance(each, Field)]
        is_absence = finding.code == "missing"
        pieces: list[Piece | None]
        if isinstance(piece, Field):
            pieces = [
                *self._last_step(),
                *(fields if self._steps else fields[: fields.index(piece) + 1]),
            ]
        elif piece:
            pieces = [*self._with_step_before(piece)]
        elif not is_absence:
            pieces = [*self._counted]
        elif lack and lack.piece == "conclusion":
            pieces = [*fields]
        elif lack and lack.before:
            after = self._piece_at(lack.before)
            pieces = (
                [*self._with_step_before(after)]
                if after in self._steps and after
                else [*self._last_step()]
            )
        else:
            pieces = [*self._last_step(), *(fields if self._steps else ())]
        boxes = {box for each in pieces if each for box in self._boxes(each)}
        return boxes | (
            self._taken_as_empty() if is_absence or lack or not finding.cells else set()
        )

    def _last_step(self) -> list[Piece]:
        last = self._steps[-1:]
        return self._steps if last and isinstance(last[0], Pivot) else last

    def _taken_as_empty(self) -> set[str]:
        """In a problem that was begun: the empty fields, and a sample of each skipped or next step.

        If a person finds writing in the sample, that step is in use, and is then read in full.
        """
        if not self._counted:
            return set()
        boxes: set[str] = set()
        last = self._pieces.index(self._steps[-1]) if self._steps else -1
        for place, piece in enumerate(self._pieces):
            own = [box for box in boxes_of(piece) if self.layout.boxes[box].kind != "writing"]
            if self._is_written(own):
                continue
            if isinstance(piece, Field):
                boxes.update(own)
            elif place <= last + 1:
                cells = [box for box in own if self.layout.boxes[box].kind != "tick"]
                boxes.update(cells[:: max(len(cells) // 3, 1)], cells[-1:])
        return boxes
