"""Lines that could not be given a role, and what they might be."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from grader.reading.answers.tables.raw_table import RawTable, typed
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.simplex.bigm import Value, magnitude
from grader.simplex.matrices import Rational
from grader.simplex.problem import Problem

# Only a picture or a table could be a whole "step".
Piece: TypeAlias = Literal["working", "conclusion", "step"]
ANYTHING: tuple[Piece, ...] = ("working", "conclusion")

_NUMBER = regex(r"(?<![\w.])\d+(?:[./]\d+)?")
# A ratio test, or a row operation.
_ROUGH_WORK = regex(
    r"\b(?:min|max) ?[{(\[]|/ ?\(?-?[\d./]+\)? ?=|(?<![^\W\d])[RLFr]_?\d'? ?[-+=←→↦/]"
)
_FEW = 3


class Unplaced(NamedTuple):
    """A line from `elsewhere` on the sheet could belong at any point of the answer."""

    line: Line
    could_be: tuple[Piece, ...] = ANYTHING
    elsewhere: bool = False


def unplaced_remarks(remarks: Iterable[Line], problem: Problem) -> list[Unplaced]:
    """The remarks with enough numbers to be a step, except rough work and the data restated."""
    data = None
    unplaced = []
    for line in remarks:
        numbers = _NUMBER.findall(line.text)
        size = len(numbers) + line.text.count("=") + (line.kind == "row")
        if size > _FEW and not _ROUGH_WORK.search(line.text):
            data = data or {*_sizes(problem), *map(abs, (*problem.costs, problem.constant)), 0, 1}
            if not all((cell := typed(text).number) and cell.value in data for text in numbers):
                unplaced.append(Unplaced(line, ("working",)))
    return unplaced


def _sizes(problem: Problem) -> list[Rational]:
    return [abs(value) for row in problem.constraints for value in (*row.coefficients, row.rhs)]


def holds_data(written: str | RawTable, problem: Problem) -> bool:
    """Whether text or a table has the numbers of A and b, or all but one, as a first step does."""
    if isinstance(written, str):
        cells = [typed(text) for text in _NUMBER.findall(written)]
    else:
        cells = [cell for row in written.rows for cell in row.cells]
    sizes = Counter(magnitude(cell.number.value) for cell in cells if cell.number)
    data: Counter[Value] = Counter(size for size in _sizes(problem) if size not in (0, 1))
    return (data - sizes).total() < 1 + (data.total() > 3)


def has_cost_row(table: RawTable, problem: Problem) -> bool:
    """Whether a table's first or last row starts with the costs, in either sign."""
    signs = [list(problem.costs), [-cost for cost in problem.costs]]
    return any(
        [cell.number and cell.number.value for cell in row.cells[: len(problem.costs)]] in signs
        for row in (table.rows[0], table.rows[-1])
    )
