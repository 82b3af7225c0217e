"""Working out from a first table which standard form the student meant.

The first table says which constraint each row is, by what it was multiplied, and what each added
column is for. The same choices, carried out without a slip, give the equations that their work is
checked against. So any equivalent standard form is right, under any names.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from grader.language import tr, tr_later
from grader.marking.steps.mistakes import Diagnosis, plain_mistake
from grader.marking.tableau.layout.conventions import Formulation, formulation
from grader.marking.tableau.layout.labelled_table import LabelledTable
from grader.marking.tableau.layout.matching import RowMatch, matchings
from grader.reading.answers.cues import looks_artificial
from grader.reading.syntax.names import name_key
from grader.simplex.bigm import BigM, Value, split
from grader.simplex.matrices import ONE, ZERO, Column, Rational, Row, unit
from grader.simplex.problem import NON_NEGATIVE, Constraint, Problem
from grader.simplex.standard_form import (
    PhaseOne,
    Substitution,
    fresh,
    substituted_rows,
    substitution_of,
)
from grader.simplex.tableau import Tableau

_EXTRA_ROW = plain_mistake(
    "extra-row", tr_later("Each constraint gives one row, and a sign restriction gives none.")
)
_NO_ROW = plain_mistake("constraint-missing", tr_later("Each constraint gives one row."))
_NO_SLACK = plain_mistake(
    "slack-missing",
    tr_later("An inequality needs a slack or surplus variable to become an equation."),
)
_SLACK_ON_EQUALITY = plain_mistake(
    "slack-on-equality",
    tr_later(
        "An equality has no slack. If it needs a basic variable, add an artificial one and drive "
        "it to 0."
    ),
)
_NOT_PENALIZED = plain_mistake(
    "artificial-not-penalized",
    tr_later("An artificial variable must be driven to 0, by phase one or by M."),
)


def equivalent_problems(problem: Problem, height: int) -> Iterator[Problem]:
    """The problem, and the same with its lower bounds kept as rows of a table of `height`."""
    yield problem
    size, lowers = len(problem.variables), [ends.lower or ZERO for ends in problem.bounds]
    if height > len(problem.constraints) + size:
        signed = (j for j, ends in enumerate(problem.bounds) if ends.lower == 0)
        rows = [Constraint(unit(size, j), ">=", ZERO) for j in signed]
        yield replace(problem, constraints=(*problem.constraints, *rows))
    if raised := [j for j, lower in enumerate(lowers) if lower > 0]:
        rows = [Constraint(unit(size, j), ">=", lowers[j]) for j in raised]
        bounds = tuple(
            NON_NEGATIVE._replace(upper=ends.upper) if j in raised else ends
            for j, ends in enumerate(problem.bounds)
        )
        yield replace(problem, constraints=(*problem.constraints, *rows), bounds=bounds)


def formulations(problem: Problem, table: LabelledTable) -> Iterator[Formulation]:
    """The forms that `table` may stand for: one for each way of starting."""
    substitution = substitution_of(problem)
    constraints = substituted_rows(problem, substitution)
    costs = [cell.value for row in table.objectives for cell in row.cells if cell]
    has_m = BigM in map(type, costs)
    methods: list[PhaseOne | None] = ["big-m"] if has_m else [None, "artificial", "big-m"]
    for matches in matchings(table.rows, constraints, len(substitution.pieces)):
        forms = []
        for method in methods:
            builder = partial(_Builder, problem, substitution, constraints, table, matches, method)
            forms = [builder().build(auxiliary) for auxiliary in builder().auxiliaries()]
            forms = [form for form in forms if method is None or form.artificials or has_m]
            yield from forms
        for form in () if has_m else forms:
            yield from _with_numbers_for_m(form, costs)


def _with_numbers_for_m(form: Formulation, written: Sequence[Value]) -> Iterator[Formulation]:
    """The round numbers that may have been put for M, going by the objective row's size."""
    digits = len(str(int(max((abs(split(cost)[1]) for cost in written), default=ZERO))))
    for power in range(max(2, digits - 3), digits):
        costs = tuple(multiple * 10**power + rest for multiple, rest in map(split, form.costs[2]))
        yield replace(form, costs={2: costs})


@dataclass
class _Builder:
    problem: Problem
    substitution: Substitution
    constraints: Sequence[Constraint]
    table: LabelledTable
    matches: list[RowMatch | None]
    method: PhaseOne | None
    artificials: list[Column] = field(default_factory=list)
    defects: dict[Diagnosis, list[str]] = field(default_factory=dict)

    def build(self, auxiliary: Column | None) -> Formulation:
        width, total = len(self.substitution.pieces), len(self.table.columns)
        homes = self.homes([j for j in range(width, total) if j != auxiliary])
        rows = [self.row(index, homes[index]) for index in range(len(self.table.rows))]
        self.check_coverage(rows, homes)
        if auxiliary is not None:
            self.add_auxiliary(rows, auxiliary, homes)
        basis = [self.basic(rows, index, homes[index]) for index in range(len(rows))]
        bare = [index for index, column in enumerate(basis) if column is None]
        unwritten = tuple(range(total, total + len(bare)))
        names = (*self.table.columns, *(fresh(f"a{i + 1}", self.table.columns) for i in bare))
        start = Tableau(
            self.problem.sense,
            names,
            tuple(total + bare.index(i) if j is None else j for i, j in enumerate(basis)),
            tuple((*row[:-1], *(Rational(i == k) for k in bare)) for i, row in enumerate(rows)),
            tuple(row[-1] for row in rows),
            (),
            ZERO,
        )
        has_x0 = auxiliary is not None and self.method == "artificial"
        artificials = (*sorted(self.artificials), *unwritten)
        form = formulation(self.problem, start, "auxiliary" if has_x0 else self.method, artificials)
        is_sound = not (unwritten or self.defects)
        return form if is_sound else replace(form, unwritten=unwritten, defects=self.defects)

    def written(self, row: Row, column: Column) -> Rational:
        cell = self.table.rows[row].cells[column]
        return split(cell.value)[1] if cell else ZERO

    def support(self, column: Column) -> list[Row]:
        cells = enumerate([row.cells[column] for row in self.table.rows])
        return [row for row, cell in cells if cell and cell.value and split(cell.value)[1]]

    def auxiliaries(self) -> list[Column | None]:
        """What x0 may be: the column of that name, or one that mends a negative right side.

        A surplus beside a right side that slipped below 0 looks the same, so there may be none.
        """
        table, rows = self.table, range(len(self.table.rows))
        extras = range(len(self.substitution.pieces), len(table.columns) if self.method else 0)
        free = [j for j in reversed(extras) if all(row.basic != j for row in table.rows)]
        for column in free:
            if name_key(table.columns[column]) == "x0":
                return [column]
        negative = [i for i in rows if self.written(i, -1) < 0] if len(extras) > len(rows) else []
        mending = [j for j in free if any(self.written(i, j) < 0 for i in negative)]
        mending.sort(key=lambda j: sum(self.written(i, j) > 0 for i in rows))
        return [*mending[:1], None]

    def homes(self, extras: Sequence[Column]) -> list[list[Column]]:
        """The added columns of each row."""
        homes: list[list[Column]] = [[] for _ in self.table.rows]

        def rank(column: Column, row: Row) -> tuple[int, bool]:
            wanted = 2 if self.method and self.slack_sign(row) < 0 else 1
            return len(homes[row]) - wanted, abs(self.written(row, column)) != 1

        labelled = {row.basic: index for index, row in enumerate(self.table.rows)}
        supports = {column: self.support(column) for column in extras}
        for column in sorted(extras, key=lambda j: (j not in labelled, len(supports[j]) != 1)):
            rows = supports[column]
            if column in labelled and (labelled[column] in rows or not rows):
                homes[labelled[column]].append(column)
            elif homes:
                homes[min(rows or range(len(homes)), key=partial(rank, column))].append(column)
        return [sorted(columns) for columns in homes]

    def slack_sign(self, row: Row) -> int:
        """The coefficient that the row's slack must have; 0 in an equality."""
        match = self.matches[row]
        if match is None:
            return 1
        relation = self.constraints[match.number].relation
        if relation == "=":
            return int(sum(bool(m and m.number == match.number) for m in self.matches) > 1)
        return 1 if (relation == "<=") == (match.factor > 0) else -1

    def row(self, index: Row, home: list[Column]) -> list[Rational]:
        match, sign, total = self.matches[index], self.slack_sign(index), len(self.table.columns)
        if match is None:
            words = tr_later("Row {number} is none of the problem's constraints.")
            self.defect(_EXTRA_ROW, words, index)
            return [self.written(index, column) for column in (*range(total), -1)]
        constraint = self.constraints[match.number]
        row = [match.factor * a for a in constraint.coefficients]
        row += [ZERO] * (total - len(row)) + [match.factor * constraint.rhs]
        if constraint.relation == "=" and sign and home:
            sign = -1 if any(self.written(index, j) < 0 for j in home) else 1
        slack = self.slack(index, home, sign)
        if sign and slack is None and self.table.rows[index].source.cells:
            words = tr_later("Constraint {number} has no slack or surplus.")
            self.defect(_NO_SLACK, words, match.number)
        for column in home:
            row[column] = Rational(sign if column == slack else -1 if row[-1] < 0 else 1)
            if column != slack and self.method:
                self.artificials.append(column)
            elif column != slack:
                row[column] = self.written(index, column) or ONE
                self.free_column(match.number, column, bool(sign))
        return row

    def slack(self, row: Row, home: list[Column], sign: int) -> Column | None:
        names = self.table.columns
        if not sign or not home:
            return None
        if len(home) == 1:
            is_suspect = self.method and sign < 0 < self.written(row, home[0])
            is_artificial = looks_artificial(names[home[0]]) or not self.table.raw.columns
            return None if is_suspect and is_artificial else home[0]
        basic = self.table.rows[row].basic
        return min(
            home,
            key=lambda j: (j == basic, self.written(row, j) != sign, looks_artificial(names[j])),
        )

    def free_column(self, number: int, column: Column, is_inequality: bool) -> None:
        name = self.table.columns[column]
        if is_inequality or looks_artificial(name):
            words = tr_later("{name} is artificial, but nothing in the objective drives it to 0.")
            self.defect(_NOT_PENALIZED, words, number, name)
        else:
            words = tr_later(
                "Constraint {number} is an equality, but it was given the slack {name}."
            )
            self.defect(_SLACK_ON_EQUALITY, words, number, name)

    def check_coverage(self, rows: list[list[Rational]], homes: list[list[Column]]) -> None:
        for number, constraint in enumerate(self.constraints):
            uses = [(i, m) for i, m in enumerate(self.matches) if m and m.number == number]
            is_vacuous = not any(zeros := constraint.coefficients) and constraint.holds(zeros)
            if not uses and not is_vacuous:
                self.defect(_NO_ROW, tr_later("Constraint {number} has no row."), number)
            slacks = [
                (rows[i][j] > 0) == (match.factor > 0)
                for i, match in uses
                for j in homes[i]
                if j not in self.artificials
            ]
            if constraint.relation == "=" and len(uses) > 1 and len(set(slacks)) == 1:
                words = tr_later("The two rows for equality {number} limit it from the same side.")
                self.defect(_SLACK_ON_EQUALITY, words, number)

    def add_auxiliary(
        self, rows: list[list[Rational]], column: Column, homes: list[list[Column]]
    ) -> None:
        """x0 must loosen every violated row, and may be left out of the others."""
        self.artificials.append(column)
        for index, row in enumerate(rows):
            sign = next((row[j] for j in homes[index] if row[j]), ONE)
            needed = row[-1] * sign < 0 or self.table.rows[index].cells[column] is None
            row[column] = -sign if needed or self.written(index, column) else ZERO

    def basic(self, rows: list[list[Rational]], index: Row, home: list[Column]) -> Column | None:
        def is_unit(column: Column) -> bool:
            return tuple([row[column] for row in rows]) == unit(len(rows), index)

        label = self.table.rows[index].basic
        added = sorted(home, key=lambda j: j not in self.artificials)
        pieces = reversed(range(len(self.substitution.pieces)))
        has_own = rows[index][-1] >= 0 and any(map(is_unit, home))
        for column in (*([] if label is None or has_own else [label]), *added):
            if is_unit(column):
                return column
        if home and not self.method:
            return home[0]
        fallback = added[0] if self.artificials and added else None
        return next(filter(is_unit, pieces), fallback)

    def defect(self, diagnosis: Diagnosis, message: str, index: int, name: str = "") -> None:
        """`index` is that of the row or constraint that the message speaks of."""
        self.defects.setdefault(diagnosis, []).append(tr(message, number=index + 1, name=name))
