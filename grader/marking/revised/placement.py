"""What each number in a field stands for, under conventions that differ from course to course."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, islice
from typing import Any, NamedTuple, TypeAlias

from grader.errors import InputError
from grader.language import tr
from grader.marking.revised import quantities
from grader.marking.revised.quantities import Quantity
from grader.marking.revised.state import RevisedState, least, ratios_of
from grader.notation.numbers import Written
from grader.reading.answers.revised import labels
from grader.reading.answers.revised.statements import FieldStatement
from grader.reading.answers.revised.values import (
    RatioList,
    by_label,
    column_of,
    entry_number,
    is_entry_label,
    ratios_in,
    vector_in,
)
from grader.reading.fields.values import read_matrix, read_vector
from grader.reading.syntax.names import name_key
from grader.simplex.bigm import BigM
from grader.simplex.matrices import Column
from grader.simplex.standard_form import StandardForm

# What is written in each cell of a quantity, in our signs. None says that a row has no ratio.
Placement: TypeAlias = Mapping[int, Written | None]

_MOST_PLACEMENTS = 20
_SLACK_LETTERS = "sweuty"


class RevisedConventions(NamedTuple):
    """Each sign is what the student writes, as a multiple of what we compute.

    `rows` are the equations that the student multiplies by −1, which shows in y and in B⁻¹.
    """

    names: Mapping[str, Column]
    eta: str
    cost: int = 1
    multiplier: int = 1
    column: int = 1
    rows: frozenset[int] = frozenset()

    def notes(self) -> Iterator[str]:
        if self.multiplier < 0:
            yield tr("Your multipliers were read as those of the objective multiplied by −1.")
        if self.cost < 0:
            yield tr("Your reduced costs were read as z_j − c_j.")
        if self.column < 0:
            yield tr("Your d was read as the direction −B⁻¹ A_j.")


class Alternative(NamedTuple):
    """A convention that a student is free to change, and the fields that would show the change.

    `evidence` is how many faults the change must explain, so that one slip is not taken for it.
    """

    change: Mapping[str, Any]
    fields: tuple[str, ...]
    evidence: int = 1


def alternatives(form: StandardForm, eta: str, is_assigned: bool) -> Iterator[Alternative]:
    """An assignment defines d and the eta matrix. Any equivalent standard form is always right."""
    yield Alternative({"cost": -1}, (labels.COSTS,))
    yield Alternative({"multiplier": -1}, (labels.Y,), 1 + is_assigned)
    slacks = [row[len(form.substitution.pieces) :] for row in form.system.matrix]
    negated = frozenset(row for row, origin in enumerate(form.origins) if origin.sign < 0)
    surpluses = frozenset(row for row, entries in enumerate(slacks) if -1 in entries)
    for rows in dict.fromkeys(rows for rows in (negated, surpluses) if rows):
        yield Alternative({"rows": rows}, (labels.Y, labels.INVERSE), 1 + is_assigned)
    if not is_assigned:
        yield Alternative({"column": -1}, (labels.D,))
        yield Alternative({"eta": "eta-inverse" if eta == "eta" else "eta"}, (labels.ETA,))


def names_in(form: StandardForm, columns: Sequence[str]) -> dict[str, Column]:
    """Each variable by its name, and each slack also by the names that other courses give it."""
    system, pieces = form.system, len(form.substitution.pieces)
    names: dict[str, Column] = {}
    for column in range(pieces, len(system.columns)):
        row = next(row for row, entry in enumerate(system.column(column)) if entry)
        names |= {f"{letter}{row + 1}": column for letter in _SLACK_LETTERS}
    names |= {f"x{column + 1}": column for column in range(len(system.columns))}
    names |= {name_key(name): column for column, name in enumerate(columns)}
    return names | {name: column for column, name in enumerate(columns)}


class QuantityClaim(NamedTuple):
    """What a statement says of one quantity. `needed` are the cells of a whole answer."""

    quantity: Quantity
    statement: FieldStatement
    placements: Sequence[Placement]
    needed: Collection[int] = ()
    signs: Sequence[int] = (1,)

    def sign(self, index: int) -> int:
        return self.signs[index % len(self.signs)]


@dataclass(frozen=True, slots=True)
class ClaimReader:
    """Reads one statement, for a student who may be in any of `states`."""

    statement: FieldStatement
    states: Sequence[RevisedState]
    conventions: RevisedConventions

    @property
    def now(self) -> RevisedState:
        return self.states[0]

    def claims(self) -> list[QuantityClaim]:
        readers = {
            labels.Y: self._multipliers,
            labels.COSTS: self._reduced_costs,
            labels.D: self._entering_column,
            labels.RATIO: self._ratios,
            labels.VALUES: self._values,
        }
        claims = list(readers.get(self.statement.label, self._matrix)())
        return [c._replace(placements=[_signed(c, p) for p in c.placements]) for c in claims]

    def _multipliers(self) -> Iterator[QuantityClaim]:
        size = len(self.now.basis)
        named = by_label(self.statement.text, ())
        written = {entry_number(label, size): value for label, value in named.items()}
        written = written or dict(enumerate(vector_in(self.statement.text, size)))
        signs = self._row_signs(self.conventions.multiplier)
        yield QuantityClaim(quantities.MULTIPLIERS, self.statement, [written], range(size), signs)

    def _reduced_costs(self) -> Iterator[QuantityClaim]:
        text, names, nonbasic = self.statement.text, self.conventions.names, self.now.nonbasic
        everything = range(len(self.now.system.columns))
        if named := by_label(text, list(names)):
            placements = [{column_of(label, names): value for label, value in named.items()}]
        else:
            values = read_vector(text, len(nonbasic), len(everything))
            orders = dict.fromkeys([tuple(sorted(nonbasic)), nonbasic, tuple(everything)])
            placements = [dict(zip(order, values)) for order in orders if len(order) == len(values)]
        signs = [self.conventions.cost]
        yield QuantityClaim(quantities.REDUCED_COSTS, self.statement, placements, nonbasic, signs)

    def _entering_column(self) -> Iterator[QuantityClaim]:
        written, size, sign = self._by_position(), len(self.now.basis), self.conventions.column
        # A direction may be given for all variables: 1 for the one that enters, and 0 for the rest.
        outside = [cell and cell.value for index, cell in written.items() if index >= size]
        if sorted(outside, key=bool) == [0] * (len(self.now.nonbasic) - 1) + [1]:
            written, sign = {index: cell for index, cell in written.items() if index < size}, -1
        elif outside:
            names = ", ".join(self.now.basic_names)
            raise InputError(tr("its entries are those of {names}.", names=names))
        yield QuantityClaim(quantities.COLUMN, self.statement, [written], range(size), [sign])

    def _values(self) -> Iterator[QuantityClaim]:
        rows = range(len(self.now.basis))
        yield QuantityClaim(quantities.VALUES, self.statement, [self._by_position()], rows)

    def _matrix(self) -> Iterator[QuantityClaim]:
        statement, size = self.statement, len(self.now.basis)
        written = dict(enumerate(chain(*read_matrix(statement.text, size, size))))
        if statement.label == labels.INVERSE:
            yield QuantityClaim(quantities.INVERSE, statement, [written], (), self._row_signs(1))
        elif statement.label == labels.ETA and self.conventions.eta == "eta":
            yield QuantityClaim(quantities.ETA, statement, [written])
        else:
            yield QuantityClaim(quantities.ETA_INVERSE, statement, [written])

    def _ratios(self) -> Iterator[QuantityClaim]:
        limiting = [name for name, entry in zip(self.now.basic_names, self.now.column) if entry > 0]
        minima = (least(ratios_of(each.values, each.column)) for each in self.states)
        for found in ratios_in(self.statement.text, limiting, minima):
            if isinstance(found, RatioList):
                yield QuantityClaim(quantities.RATIOS, self.statement, self._placed(*found))
            else:
                yield QuantityClaim(quantities.STEP, self.statement, [{0: found}])

    def _placed(self, values: Sequence[Written | None], named: Sequence[str]) -> list[Placement]:
        """A list may leave out the rows that have no ratio, or that its writer thinks have none."""
        every_row = range(len(self.now.basis))
        choices: list[Sequence[int]] = [list(map(self._position, named))]
        if len(named) < len(values):
            choices = [[row for row in every_row if each.column[row] > 0] for each in self.states]
            choices += islice(combinations(every_row, len(values)), _MOST_PLACEMENTS)
        fitting = [rows for rows in choices if len(rows) == len(values) and max(rows) in every_row]
        if not fitting:
            names = ", ".join(self.now.basic_names)
            raise InputError(tr("give one ratio at most for each of {names}.", names=names))
        return [dict.fromkeys(every_row) | dict(zip(rows, values)) for rows in fitting]

    def _by_position(self) -> Placement:
        size, columns = len(self.now.basis), self.now.system.columns
        if named := by_label(self.statement.text, list(self.conventions.names)):
            return {self._position(label): value for label, value in named.items()}
        values = vector_in(self.statement.text, size, len(columns))
        return dict(
            zip(range(size) if len(values) == size else map(self._position, columns), values)
        )

    def _position(self, label: str) -> int:
        """A basic variable's position, by its name or as in `d2`. The others come after them."""
        basis = self.now.basis
        if is_entry_label(label) and label not in self.now.system.columns:
            return entry_number(label, len(basis))
        column = column_of(label, self.conventions.names)
        return basis.index(column) if column in basis else len(basis) + column

    def _row_signs(self, sign: int) -> list[int]:
        rows = range(len(self.now.basis))
        return [-sign if row in self.conventions.rows else sign for row in rows] or [sign]


def _signed(claim: QuantityClaim, placement: Placement) -> Placement:
    if BigM in [cell and type(cell.value) for cell in placement.values()]:
        raise InputError(tr("it holds M, and the revised method is not marked with big-M."))
    if -1 not in claim.signs:
        return placement
    return {index: cell and cell.times(claim.sign(index)) for index, cell in placement.items()}
