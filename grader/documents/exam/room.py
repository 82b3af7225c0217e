"""How many ruled lines each part of a problem gets.

The number follows from the part's entries, which hold nothing of the key. Only a solve that is too
long for the usual room gets more, and then a whole multiple of it.
"""

from collections.abc import Iterator, Sequence
from math import ceil

from grader.documents.exam.key_paths import solve_in
from grader.documents.exam.printout import Room
from grader.marking.exercise import Entry, Exercise
from grader.marking.marker import entries, pose
from grader.notation.blocks import Block, Items, Strong, item_label
from grader.simplex.trace import Trace

_PROSE_LINES = 16
_SKETCH_LINES = 10
_CONCLUSION_LINES = 3


def rooms(exercise: Exercise) -> Iterator[Room]:
    task = pose(exercise)
    letters = _letters(task.statement())
    sketched = next((entry for entry in entries(task) if entry.sketch), None)
    for part in task.parts:
        if trace := solve_in(part):
            yield Room(
                part.entries[0].shown_label, _working_lines(exercise, part.entries[0], trace)
            )
            continue
        for entry in part.entries:
            label = f"{letters.get(entry.shown_label, '')} {entry.shown_label}".strip()
            yield Room(label, _lines(exercise, entry) + _SKETCH_LINES * (entry is sketched))


def _letters(statement: Sequence[Block]) -> dict[str, str]:
    """The letter under which the statement lists each label."""
    lists = (block for block in statement if isinstance(block, Items) and block.lettered)
    return {
        item[0].text.removesuffix(":"): item_label(index)
        for block in lists
        for index, item in enumerate(block.items)
        if item and isinstance(item[0], Strong)
    }


def _lines(exercise: Exercise, entry: Entry) -> int:
    """A short answer also needs room for the arithmetic that leads to it."""
    rows, variables = len(exercise.problem.constraints), len(exercise.problem.variables)
    match entry.shape:
        case "choice" | "number":
            return 2
        case "matrix":
            return len(entry.rows) + 1
        case "tableau":
            return 2 * _table_lines(len(entry.rows))
        case "lines":
            return _PROSE_LINES if entry.is_prose else rows + variables + 3
    return max(3, rows + 1)


def _table_lines(rows: int) -> int:
    """The header, the rows, the objective, and a line for the pivot."""
    return rows + 3


def _working_lines(exercise: Exercise, entry: Entry, trace: Trace) -> int:
    rows = len(exercise.problem.constraints)
    usual = max(rows, len(exercise.problem.variables)) + 3
    if trace.phase_one:  # The LP itself shows whether the origin is feasible.
        usual += rows
    if entry.shape == "iterations":
        step = sum(rows if field.shape == "matrix" else 1 for field in entry.fields)
        usual -= 1  # The last iteration is short.
    else:
        step = _table_lines(len(entry.rows))
    return step * usual * ceil(len(trace.steps) / usual) + _CONCLUSION_LINES
