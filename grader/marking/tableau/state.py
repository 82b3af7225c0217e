"""Where a student stands: their own numbers, beside the true ones for the same basis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from grader.marking.tableau.layout.conventions import Formulation
from grader.simplex.bigm import Value
from grader.simplex.matrices import Column, Row
from grader.simplex.tableau import Tableau

# A row with its right-hand side. An objective's is (c̄, −z), so one row operation suits all rows.
Equation: TypeAlias = tuple[Value, ...]
# The numbers round a table, by their kind (such as "cB"), their phase, and their column or row.
Margins: TypeAlias = Mapping[tuple[str, int, int], Value]


def equation(tableau: Tableau, row: Row) -> Equation:
    return (*tableau.rows[row], tableau.rhs[row])


def exchanged(basis: Sequence[Column], row: Row, column: Column) -> tuple[Column, ...]:
    return (*basis[:row], column, *basis[row + 1 :])


def objective_equation(tableau: Tableau) -> Equation:
    return (*tableau.reduced_costs, -tableau.objective)


@dataclass(frozen=True, slots=True)
class TableauState:
    """`own` and `truth` hold a tableau for each phase's objective, written or not.

    `truth` is empty if the basis is singular. `signs` has the phases whose objective row is
    written, each with the multiple of the reduced costs that it holds. `margins` are the numbers
    round the table, such as c_B, which may be copied from one step to the next.
    """

    own: dict[int, Tableau]
    truth: dict[int, Tableau]
    signs: Mapping[int, int] = field(default_factory=dict)
    margins: Margins = field(default_factory=dict)

    @classmethod
    def at_start(cls, form: Formulation) -> "TableauState":
        start = form.start
        own = {phase: form.priced(start, phase) for phase in form.costs}
        if all(row[column] == 1 for row, column in zip(start.rows, start.basis)):
            return cls(own, own)
        return cls(own, _true_tableaux(form, start.basis))

    @property
    def basis(self) -> tuple[Column, ...]:
        return self.own[2].basis

    @property
    def is_true(self) -> bool:
        return all(self.own[phase] == self.truth.get(phase) for phase in self.signs)

    def pivots_to(self, basis: Sequence[Column]) -> list[tuple[Row, Column]]:
        return [(i, new) for i, (old, new) in enumerate(zip(self.basis, basis)) if old != new]

    def after(self, form: Formulation, basis: Sequence[Column]) -> "TableauState | None":
        """The state at `basis`, by faultless row operations; None if there are none."""
        own = _moved(self.own, basis)
        truth = (
            own if self.own is self.truth or self.own == self.truth else _moved(self.truth, basis)
        )
        truth = truth if truth or self.truth else _true_tableaux(form, basis)
        return TableauState(own or truth, truth, self.signs, self.margins) if own or truth else None


def _moved(tableaux: dict[int, Tableau], basis: Sequence[Column]) -> dict[int, Tableau]:
    moved = {phase: tableau.rebased(basis) for phase, tableau in tableaux.items()}
    return {phase: tableau for phase, tableau in moved.items() if tableau}


def _true_tableaux(form: Formulation, basis: Sequence[Column]) -> dict[int, Tableau]:
    raw = replace(form.start, basis=(-1,) * len(basis), reduced_costs=form.costs[2])
    tableau = raw.rebased(basis)
    return {phase: form.priced(tableau, phase) for phase in form.costs} if tableau else {}
