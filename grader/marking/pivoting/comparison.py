"""Comparing one written table with what should stand there, cell by cell.

A cell is right if it follows from the student's own previous table, or from the rows that they
have just written, or if it is the true value for the basis.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from grader.marking.exercise import Rubric
from grader.marking.pivoting.formulation import Formulation
from grader.marking.pivoting.margins import Margin, common_factor, priced_from_margins, z_entry
from grader.marking.pivoting.pages import Page, PageRow
from grader.marking.pivoting.position import Equation, Position, equation, objective_equation
from grader.marking.pivoting.slips import SLIPS, Attempt, Operation, Slip, diagnose
from grader.notation.drafts import RHS_COLUMN, Z_COLUMN, DraftRow, difference_sign
from grader.notation.numbers import Written
from grader.notation.styles import Style
from grader.simplex.bigm import Value, split
from grader.simplex.matrices import ONE, ZERO, Column, Row
from grader.simplex.tableau import Tableau

_COPYING = next(slip for slip in SLIPS if slip.cause == "copying")


@dataclass(frozen=True, slots=True)
class Reading:
    """How to read the work. What a table does not show is tried each way, and the best one kept.

    `flipped_corner`: the corner has the sign that row operations would not give it.
    `reversed_phase`: that phase's objective row was meant with the other sign.
    """

    form: Formulation
    rubric: Rubric
    style: Style | None
    flipped_corner: bool = False
    reversed_phase: int | None = None

    def usual_sign(self, page: Page, row: PageRow) -> int:
        """The multiple of the reduced costs that an objective row in this layout usually holds."""
        if page.draft.dictionary:
            return 1
        if sign := difference_sign(row.source.label):
            return sign
        style = self.style
        if style and style.layout == "tableau" and (style.rhs == "left") == page.rhs_on_left:
            return style.entry_sign
        return 1 if page.rhs_on_left or row.source.label.startswith("-") else -1

    def corner_factor(self, page: Page, row: PageRow, sign: int) -> int:
        """The multiple of −z that the corner holds."""
        usual = -1 if page.draft.dictionary else -(difference_sign(row.source.label) or -1)
        return sign * usual * (-1 if self.flipped_corner else 1)


class Wrong(NamedTuple):
    """A wrong cell, in the student's own signs. `working` is the sum that gives the right value."""

    source: DraftRow
    row: str
    key: str
    written: Value
    expected: Value
    slip: Slip | None = None
    working: tuple[Value, str, Value, Value] | None = None
    is_new_objective: bool = False


@dataclass
class Comparison:
    """`rows` has the written row for each place in the basis. `unpriced` phases await pricing."""

    page: Page
    position: Position
    rows: list[PageRow | None]
    wrong: list[Wrong] = field(default_factory=list)
    unpriced: list[Wrong] = field(default_factory=list)
    rounded: bool = False

    @property
    def mislabelled(self) -> list[tuple[PageRow, Column]]:
        pairs = zip(self.rows, self.position.basis)
        return [(row, j) for row, j in pairs if row and row.basic is not None and row.basic != j]

    @property
    def unexplained(self) -> int:
        return sum(cell.slip is None for cell in self.wrong)

    @property
    def mistakes(self) -> int:
        return self.unexplained + len({cell.slip.cause for cell in self.wrong if cell.slip})


def compare(reading: Reading, before: Position, after: Position, page: Page) -> Comparison:
    """`after` is where faultless row operations lead from `before`."""
    comparer = _Comparer(reading, before, after, Comparison(page, after, _aligned(page, after)))
    return comparer.run()


def _aligned(page: Page, after: Position) -> list[PageRow | None]:
    """Match rows by their labels, or failing that by their contents, in any order."""
    basis, own = after.basis, after.own[2]
    by_label = {row.basic: row for row in page.rows}
    guess = [by_label.get(column) for column in basis] if None not in by_label else list(page.rows)
    if len(guess) == len(basis) == len(page.rows) and all(
        row is not None and not _misses(row.cells, [equation(own, i)])
        for i, row in enumerate(guess)
    ):
        return list(guess)
    scored = []
    for i, column in enumerate(basis):
        candidates = [equation(tableau, i) for tableau in (own, after.truth.get(2)) if tableau]
        for k, row in enumerate(page.rows):
            unit = row.cells[column]
            evidence = 3 * (row.basic == column) + (unit is not None and unit.value == 1) + (i == k)
            scored.append((_misses(row.cells, candidates) - evidence, not row.source.cells, i, k))
    rows: list[PageRow | None] = [None] * len(basis)
    taken: set[int] = set()
    for *_, i, k in sorted(scored, key=lambda entry: (entry[1], entry[0])):
        if rows[i] is None and k not in taken:
            rows[i] = page.rows[k]
            taken.add(k)
    return rows


def _misses(cells: Sequence[Written | None], candidates: Sequence[Equation]) -> int:
    first = candidates[0]
    return sum(
        1
        for j, cell in enumerate(cells)
        if cell is not None
        and cell.value != first[j]
        and not any(cell.stands_for(row[j]) for row in candidates)
    )


@dataclass
class _Comparer:
    reading: Reading
    before: Position
    after: Position
    result: Comparison
    margins: dict[tuple[str, int, int], Value] = field(default_factory=dict)

    @property
    def page(self) -> Page:
        return self.result.page

    def run(self) -> Comparison:
        changed = [i for i, (a, b) in enumerate(zip(self.before.basis, self.after.basis)) if a != b]
        self.lead: Row | None = changed[0] if len(changed) == 1 else None
        self.new_lead: Equation | None = None
        equations: dict[Row, Equation] = {}
        for i in sorted(range(len(self.after.basis)), key=lambda i: i != self.lead):
            equations[i] = self.constraint(i)
        plain = [[split(cell)[1] for cell in equations[i]] for i in sorted(equations)]
        body = replace(
            self.after.own[2],
            rows=tuple(tuple(row[:-1]) for row in plain),
            rhs=tuple(row[-1] for row in plain),
        )
        own, signs = {}, {}
        for row, phase, sign in self.objective_roles(body):
            cells = self.objective(row, phase, sign, body)
            own[phase] = replace(body, reduced_costs=cells[:-1], objective=-cells[-1])
            signs[phase] = sign
        form = self.reading.form
        own |= {phase: form.priced(body, phase) for phase in form.costs if phase not in own}
        self.result.position = Position(own, self.after.truth, signs, self.margins)
        return self.result

    def constraint(self, i: Row) -> Equation:
        row, own = self.result.rows[i], equation(self.after.own[2], i)
        if row is None:
            return own
        candidates, operations = [own], [self.operation(self.before.own[2], i)]
        # At the set-up a row's sign is the student's choice, so the true one is no second chance.
        truth = self.after.truth.get(2) if self.before.signs else None
        if truth and truth is not self.after.own[2]:
            candidates.append(equation(truth, i))
            operations.append(self.operation(self.before.truth.get(2), i))
        dictionary = self.page.draft.dictionary
        factors = [-1 if dictionary else 1] * (len(own) - 1) + [1]
        name = self.after.own[2].basic_names[i]
        cells = self.settle_row(row, row.cells, name, factors, candidates, operations, None)
        if i == self.lead:
            self.new_lead = cells
        if z := z_entry(self.page, row):
            self.settle(Margin(("", 0, i), row.source, Z_COLUMN), z, [ZERO])
        return cells

    def operation(self, tableau: Tableau | None, row: Row | None) -> Operation | None:
        """The pivot as it acts on a row of `tableau`; on its objective, if `row` is None."""
        if self.lead is None or tableau is None:
            return None
        column = self.after.basis[self.lead]
        if not tableau.rows[self.lead][column]:
            return None
        old = objective_equation(tableau) if row is None else equation(tableau, row)
        return Operation(old, equation(tableau, self.lead), column, row == self.lead)

    def objective_roles(self, body: Tableau) -> list[tuple[PageRow, int, int]]:
        """Which phase each written objective row belongs to, and its sign."""
        rows, signs = self.page.objectives, self.before.signs
        if len(rows) == len(signs) == len(self.reading.form.costs) == 1:
            return [(rows[0], 2, signs[2])]
        scored = []
        for index, row in enumerate(rows):
            usual = self.reading.usual_sign(self.page, row)
            for phase in self.reading.form.costs:
                if phase == 1 and signs and 1 not in signs:
                    continue
                for sign in [signs[phase]] if phase in signs else [usual, -usual]:
                    cells, candidates = self.oriented(row, sign), self.objectives(phase, body)
                    if phase not in signs:
                        candidates.append(self.unpriced(phase))
                    misses = min(_misses(cells, [candidate]) for candidate in candidates)
                    if misses and signs and phase not in signs and self.lead is not None:
                        # A new phase seldom starts in the same table as a pivot and a slip.
                        misses += len(cells) // 2
                    scored.append(
                        (misses, self.doubt(phase, body), sign != usual, phase, index, sign)
                    )
        roles: dict[int, tuple[PageRow, int, int]] = {}
        for *_, phase, index, sign in sorted(scored):
            if phase not in roles and all(rows[index] is not role[0] for role in roles.values()):
                is_reversed = phase == self.reading.reversed_phase and phase not in signs
                roles[phase] = rows[index], phase, -sign if is_reversed else sign
        return list(roles.values())

    def doubt(self, phase: int, body: Tableau) -> bool:
        """Whether a phase is the less likely one, where the numbers fit both equally."""
        form, signs = self.reading.form, self.before.signs
        if 1 not in form.costs or not signs:
            return phase == 2
        is_over = not any(body.point[j] for j in form.artificials) and self.lead is None
        return (phase == 1) == (is_over or 1 not in signs)

    def oriented(self, row: PageRow, sign: int) -> list[Written | None]:
        corner = row.cells[-1]
        if totals := self.page.draft.totals:
            corner = self.page.spread(totals)[-1] or corner
        factor = self.reading.corner_factor(self.page, row, sign)
        return [
            *(cell and cell.times(sign) for cell in row.cells[:-1]),
            corner and corner.times(factor),
        ]

    def objectives(self, phase: int, body: Tableau) -> list[Equation]:
        """The objective rows that are right: carried on, true, and priced from the written rows."""
        carried = [self.after.own[phase]] if phase in self.before.signs else []
        priced = [self.reading.form.priced(body, phase)]
        truth = [self.after.truth[phase]] if self.after.truth else []
        tableaux = carried + truth + priced if carried else priced + truth
        return [objective_equation(tableau) for tableau in tableaux]

    def unpriced(self, phase: int) -> Equation:
        form = self.reading.form
        return (*form.costs[phase], -form.constant if phase == 2 else ZERO)

    def objective(self, row: PageRow, phase: int, sign: int, body: Tableau) -> Equation:
        is_new, form = phase not in self.before.signs, self.reading.form
        candidates = self.objectives(phase, body)
        operations = [
            self.operation(t.get(phase), None) for t in (self.before.own, self.before.truth)
        ]
        draft = self.page.draft
        if len(self.page.objectives) == 1 and (draft.costs or draft.totals):
            flip = sign * (difference_sign(row.source.label) or -1)
            costs = [cost * flip for cost in form.costs[phase]]
            reduced = [tuple(cell * flip for cell in cells) for cells in candidates]
            priced = priced_from_margins(
                self.page, self.result.rows, body, phase, costs, reduced, self.settle
            )
            candidates.append(tuple(cell * flip for cell in priced))
            candidates.append((*candidates[-1][:-1], candidates[-1][-1] + self.unpriced(phase)[-1]))
        if form.constant and phase == 2 and is_new:
            candidates.append((*candidates[0][:-1], candidates[0][-1] + form.constant))
        if (z := z_entry(self.page, row)) and not self.reading.rubric.integer_rows:
            name = ("z", phase, 0)
            right = [self.before.margins[name]] if name in self.before.margins else [ONE, -ONE]
            self.settle(Margin(name, row.source, Z_COLUMN), z, [*right, -sign * ONE])
        factors = [sign] * len(body.columns) + [self.reading.corner_factor(self.page, row, sign)]
        name = row.source.label or "z"
        unpriced = self.unpriced(phase) if is_new else None
        cells = self.oriented(row, sign)
        return self.settle_row(
            row, cells, name, factors, candidates, [] if is_new else operations, unpriced
        )

    def settle_row(
        self,
        row: PageRow,
        cells: Sequence[Written | None],
        name: str,
        factors: Sequence[int],
        candidates: list[Equation],
        operations: Sequence[Operation | None],
        unpriced: Equation | None,
    ) -> Equation:
        """The row to go on with. `factors` turn its cells back into the student's own signs."""
        if self.reading.rubric.integer_rows:
            factor = common_factor(cells, candidates[0])
            cells = [cell and Written(cell.value / factor) for cell in cells]
        if not row.strays and all(c is None or c.value == v for c, v in zip(cells, candidates[0])):
            return candidates[0]
        nearest = min(range(len(candidates[:2])), key=lambda k: _misses(cells, [candidates[k]]))
        right, operation = candidates[nearest], next(iter(operations[nearest:]), None)
        if operation and not operation.is_lead and (lead := self.new_lead):
            # A slip in the new pivot row is carried into the other rows of the same step.
            carried = tuple(a - operation.factor * split(b)[1] for a, b in zip(operation.old, lead))
            candidates = [*candidates, carried]
        values, wrong = list(right), []
        for j, cell in enumerate(cells):
            if cell is not None:
                value = self.accepted(cell, [right[j], *(each[j] for each in candidates)])
                values[j] = cell.value if value is None else value
                wrong += [j] if value is None else []
        self.settle_strays(row, name, factors, values, right, wrong)
        if wrong:
            is_objective = row in self.page.objectives
            added = (
                ()
                if self.before.signs
                else range(len(self.reading.form.substitution.pieces), len(right) - 1)
            )
            mended = tuple(values[j] if j in wrong else right[j] for j in range(len(right)))
            attempt = Attempt(right, mended, is_objective, operation, unpriced, added)
            self.record(
                row,
                name,
                factors,
                attempt,
                [j for j, v in enumerate(values) if cells[j] is None or v != mended[j]],
            )
        return tuple(values)

    def settle_strays(
        self,
        row: PageRow,
        name: str,
        factors: Sequence[int],
        values: list[Value],
        right: Equation,
        wrong: list[Column],
    ) -> None:
        """A term under a subscript that does not exist usually belongs where one is missing."""
        for stray, number in row.strays:
            home = next(
                (j for j in wrong if not values[j] and number.stands_for(right[j] * factors[j])),
                None,
            )
            if home is not None:
                values[home] = right[home]
                wrong.remove(home)
            slip = None if home is None else _COPYING
            self.result.wrong.append(Wrong(row.source, name, stray, number.value, ZERO, slip))

    def record(
        self,
        row: PageRow,
        name: str,
        factors: Sequence[int],
        attempt: Attempt,
        ignored: list[Column],
    ) -> None:
        operation, draft = attempt.operation, self.page.draft
        slip = diagnose(
            attempt, [*ignored, *([operation.column] if operation else self.after.basis)]
        )
        keys = (*self.page.columns, RHS_COLUMN)
        is_unpriced = attempt.unpriced is not None and not _misses(
            [None if j in ignored else Written(v) for j, v in enumerate(attempt.written)],
            [attempt.unpriced],
        )
        for j in attempt.wrong:
            own_term = draft.dictionary and j == row.basic
            written, expected = (
                (cells[j] - own_term) * factors[j] for cells in (attempt.written, attempt.right)
            )
            source = (
                draft.totals
                if draft.totals and attempt.is_objective and keys[j] == RHS_COLUMN
                else row.source
            )
            working = operation and self.working(operation, j, factors)
            cell = Wrong(
                source,
                name,
                keys[j],
                written,
                expected,
                slip,
                working,
                attempt.unpriced is not None,
            )
            (self.result.unpriced if is_unpriced else self.result.wrong).append(cell)

    def working(
        self, operation: Operation, j: Column, factors: Sequence[int]
    ) -> tuple[Value, str, Value, Value]:
        old = operation.old[j] * factors[j]
        if operation.is_lead:
            return old, "÷", operation.pivot, ONE
        lead_factor = -1 if self.page.draft.dictionary and j < len(factors) - 1 else 1
        multiplier = factors[operation.column]
        sign = "−" if factors[j] == multiplier * lead_factor else "+"
        return (
            old,
            sign,
            operation.factor * multiplier,
            operation.lead[j] / operation.pivot * lead_factor,
        )

    def accepted(self, cell: Written, right: Sequence[Value]) -> Value | None:
        """The right value that a cell stands for, if there is one."""
        if cell.value in right:
            return cell.value
        value = next((v for v in right if cell.stands_for(v, self.reading.rubric.decimals)), None)
        self.result.rounded |= value is not None and not cell.is_exactly(value)
        return value

    def settle(self, margin: Margin, cell: Written | None, right: Sequence[Value]) -> Value:
        copied = [self.before.margins[margin.name]] if margin.name in self.before.margins else []
        value = right[0] if cell is None else self.accepted(cell, [*right, *copied])
        if value is None:
            assert cell is not None
            value = cell.value
            self.result.wrong.append(
                Wrong(margin.row, margin.row.label, margin.column, value, right[0])
            )
        if margin.name[0] or margin.column == Z_COLUMN:
            self.margins[margin.name] = value
        return value
