"""One problem's booklet, for tests that fill it in and mark it."""

from grader.documents.booklet.layout import lay_out
from grader.documents.booklet.room import room_for
from grader.documents.booklet.sheet_lines import sheet_lines
from tests.marking.kinds.posing import marked
from tests.paper.written import model_values


class Filled:
    """It starts with the right answer in `values`."""

    def __init__(self, exercise):
        self.exercise = exercise
        self.layout = lay_out([exercise], room=room_for([[exercise]]))
        self.pieces = self.layout.answers["p"]
        self.values = model_values(self.layout, [exercise])

    def field(self, label):
        return next(piece for piece in self.pieces if getattr(piece, "label", "") == label)

    def write(self, cells, texts):
        """Fills the boxes among some cells, from a string of values in which `_` is none."""
        boxes = [cell.box for cell in cells if cell.box]
        for box, text in zip(boxes, texts.split(), strict=True):
            self.values[box] = text.strip("_")

    def erase(self, cells):
        self.values |= {cell.box: "" for cell in cells if cell.box}

    @property
    def lines(self):
        return sheet_lines(self.layout, self.values)["p"]

    @property
    def text(self):
        return "\n".join(line.text for line in self.lines)

    @property
    def said(self):
        """The lines that are not empty, without their padding."""
        return [" ".join(line.text.split()) for line in self.lines if line.text]

    @property
    def report(self):
        return marked(self.exercise, self.text)

    @property
    def is_right(self):
        report = self.report
        return report.score == report.max_score and not report.findings
