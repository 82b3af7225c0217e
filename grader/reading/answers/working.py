"""The working in an answer: its tableaux or dictionaries, its named pivots, and the other lines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from grader.errors import InputError
from grader.language import tr
from grader.notation.layouts import Layout
from grader.reading.answers.prose.pivots import Announced, read_pivots
from grader.reading.answers.prose.sentences import unwrapped, without_numbering
from grader.reading.answers.tables.grids import grids_in, without_matrices
from grader.reading.answers.tables.raw_table import RawTable
from grader.reading.answers.tables.reader import TableReader, fewest_nonbasic
from grader.reading.answers.tables.systems import systems_in
from grader.reading.answers.unplaced import has_cost_row
from grader.reading.lines import Line
from grader.simplex.problem import Problem
from grader.simplex.standard_form import rows_with_bounds

MAX_STEPS = 200


@dataclass(frozen=True, slots=True)
class Working:
    """`forms` has the tables of each way of writing a step that was used, the main one first.

    Beside tableaux, say, a dictionary only restates the problem or reads off the last table.
    `remarks` are the lines of no table, and `rough` the numbers of those that are rough work.
    """

    lines: Sequence[Line]
    forms: tuple[tuple[RawTable, ...], ...]
    pivots: tuple[Announced, ...]
    remarks: tuple[Line, ...]
    rough: frozenset[int]
    given_up: tuple[range, ...] = ()  # the lines of each try that the student did again

    @property
    def tables(self) -> tuple[RawTable, ...]:
        return self.forms[0] if self.forms else ()

    def remarks_between(self, before: RawTable, after: RawTable) -> list[Line]:
        return [line for line in self.remarks if before.last_line <= line.number <= after.line]

    def without(self, first: RawTable, following: RawTable) -> "Working":
        """The working without the pivots of a try that was given up for the `following` one."""
        span = range(first.top, following.top)
        kept = (each for each in self.pivots if each.line not in span)
        return replace(self, pivots=tuple(kept), given_up=(*self.given_up, span))

    def announced(self, before: RawTable, after: RawTable | None) -> list[Announced]:
        """The pivots named between two tables."""
        start, end = before.line, after.line if after else inf
        return [pivot for pivot in self.pivots if start <= pivot.line < end]


def read_working(
    lines: Sequence[Line], problem: Problem, height: int | None = None, slacks: Sequence[str] = ()
) -> Working:
    """`height` is the number of rows in a whole step, with its objective row.

    `slacks` are names that a sentence about a pivot may use, besides those of the usual forms.
    """
    height, variables = height or len(rows_with_bounds(problem)) + 1, problem.variables
    lines = without_numbering(lines)
    grids = grids_in(lines, variables, height, fewest_nonbasic(problem))
    reader, tables, used = TableReader(problem, grids, height), list[RawTable](), set[Line]()
    for grid in grids:
        least = min([height, *(len(each.rows) for each in tables[:1])])
        steps = [each for each in reader.tables(grid) if _may_be_a_step(each, problem, least)]
        tables += steps
        used.update(filter(None, (grid.header, grid.above, *grid.rows) if steps else ()))
        _count(tables)
    numbers = {line.number for line in used}
    others = [_left_of(line, used) if line.number in numbers else line for line in lines]
    systems, rough = systems_in(others, variables, height)
    _count(systems)
    in_systems = {row.line for table in systems for row in table.rows}
    remarks = unwrapped(
        [Line(n.number, "") if n.number in in_systems and "=" in n.text else n for n in others]
    )
    solved, unsolved = (
        [d for d in systems if d.layout.is_equations == kind] for kind in (True, False)
    )
    # Unsolved equations are more often the problem again, with its slacks, than steps.
    forms = sorted(
        filter(None, (tables, solved, unsolved)),
        key=lambda form: 2 * (form is unsolved) - len(form),
    )
    names = (*variables, *slacks)
    pivots = [pivot for n in remarks if n.text for pivot in read_pivots(n.number, n.text, names)]
    paired = _paired(pivots, tables + systems)
    return Working(lines, tuple(map(tuple, forms)), paired, tuple(remarks), frozenset(rough))


def _left_of(line: Line, used: set[Line]) -> Line:
    """What is left of a line that holds some of a table."""
    return Line(line.number, "") if line in used else without_matrices(line)


def _may_be_a_step(table: RawTable, problem: Problem, height: int) -> bool:
    """A matrix of the problem has no objective row, but a table may lack some other row."""
    is_wide = table.width > len(problem.variables) or not any(row.cells for row in table.rows)
    is_wide |= table.layout is Layout.CONDENSED
    if not is_wide or len(table.rows) != height - 1:
        return is_wide and len(table.rows) >= height
    has_equalities = any(row.relation == "=" for row in problem.constraints)
    is_labelled = bool(table.columns and all(row.label for row in table.rows))
    return has_equalities or is_labelled or has_cost_row(table, problem)


def _count(tables: Sequence[RawTable]) -> None:
    if len(tables) > MAX_STEPS:
        message = tr("there are more than {limit} steps, the limit.", limit=MAX_STEPS)
        raise InputError(message, line=tables[-1].line)


def _paired(pivots: Sequence[Announced], tables: Sequence[RawTable]) -> tuple[Announced, ...]:
    """Join "x1 enters" to a later "x4 leaves", if no table stands between them."""
    paired: list[Announced] = []
    for pivot in pivots:
        last = paired[-1] if paired else None
        if (
            last
            and not (last.is_whole or pivot.is_whole)
            and (last.entering is None) != (pivot.entering is None)
            and not any(last.line < table.line < pivot.line for table in tables)
        ):
            entering, leaving = last.entering or pivot.entering, last.leaving or pivot.leaving
            paired[-1] = Announced(last.line, entering, leaving, last.is_plain and pivot.is_plain)
        else:
            paired.append(pivot)
    return tuple(paired)
