"""Checking one quantity: it is right if it follows from any state that the student may be in."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from grader.marking.revised.mistakes import mistakes_in
from grader.marking.revised.placement import Placement, QuantityClaim
from grader.marking.revised.quantities import INVERSE, RATIOS, Cells, Quantity
from grader.marking.revised.state import RevisedState
from grader.marking.steps.mistakes import Diagnosis
from grader.notation.numbers import Decimals, Written
from grader.simplex.bigm import split
from grader.simplex.matrices import ZERO, Rational

# The first state carries every slip forward. The true one, if the basis has one, is last.
States: TypeAlias = tuple[RevisedState, ...]

_MOST_STATES = 6


class CheckedQuantity(NamedTuple):
    """`expected` is what `state` gives, which of all states comes nearest to `written`."""

    claim: QuantityClaim
    state: RevisedState
    written: Placement
    expected: Cells
    wrong: tuple[int, ...]
    diagnosis: Diagnosis | None
    is_true: bool
    is_rounded: bool

    @property
    def cause(self) -> str | None:
        return self.diagnosis and self.diagnosis.cause

    @property
    def is_mostly_wrong(self) -> bool:
        return 2 * len(self.wrong) > len(self.written)

    @property
    def faults(self) -> int:
        """The number of mistakes. A known cause is one, however many cells it spoils."""
        return 1 if self.cause else len(self.wrong)


def derived(states: States, quantity: Quantity) -> States:
    """The states after a quantity that was not written down."""
    following = []
    for state in states:
        ways = list(quantity.ways(state))[: 1 if state.is_true else None]
        following += [quantity.adopted(state, cells) for cells in ways]
        if not ways and quantity is not INVERSE:
            following.append(state)
    return _distinct(following)


def check_claim(
    states: States, claim: QuantityClaim, decimals: Decimals
) -> tuple[States, CheckedQuantity | None]:
    """The states after a claim, and its check. A pivot on 0 leaves nothing to check."""
    quantity = claim.quantity
    ways = [(state, cells) for state in states for cells in quantity.ways(state)]
    if not ways:
        return derived(states, quantity), None
    placements = [_without_idle_ratios(each, states, quantity) for each in claim.placements]
    misfits, state, expected, written = min(
        (
            (_misfits(each, cells, decimals), state, cells, each)
            for each in placements
            for state, cells in ways
        ),
        key=lambda fit: len(fit[0]),
    )
    own, wrong = list(expected), []
    for index in misfits:
        cell = written[index]
        right = [at(cells, index) for _, cells in ways if _fits(cell, at(cells, index), decimals)]
        wrong += [] if right else [index]
        if index < len(own):
            own[index] = right[0] if right else cell and split(cell.value)[1]
    is_true = (state.is_true and not misfits) or any(
        each.is_true and not _misfits(written, cells, decimals) for each, cells in ways
    )
    is_rounded = any(
        cell and i < len(own) and not cell.is_exactly(own[i] or ZERO) for i, cell in written.items()
    )
    known = _diagnosis(states, quantity, placements, decimals) if wrong else None
    checked = CheckedQuantity(
        claim, state, written, expected, (*wrong,), known, is_true, is_rounded
    )
    if is_true and len(states) == 1:
        return derived(states, quantity), checked
    carried = (quantity.adopted(each, (*own,))._replace(is_true=False) for each in states)
    # The student may correct a slip without saying so, so the states without it are kept.
    unmoved = states if wrong else tuple(each for each in states if each.is_true)
    return _distinct([*carried, *derived(unmoved, quantity)]), checked


def _distinct(states: Iterable[RevisedState]) -> States:
    kept: list[RevisedState] = []
    for state in states:
        if state.is_true or (len(kept) < _MOST_STATES and state not in kept):
            kept.append(state)
    return tuple(kept)


def at(cells: Cells, index: int) -> Rational | None:
    """Past the end lie the non-basic variables, which a student may list among the values."""
    return cells[index] if index < len(cells) else ZERO


def _fits(written: Written | None, value: Rational | None, decimals: Decimals) -> bool:
    if written is None or value is None:
        return written is None and value is None
    return written.stands_for(value, decimals)


def _misfits(written: Placement, cells: Cells, decimals: Decimals) -> list[int]:
    return [i for i, cell in written.items() if not _fits(cell, at(cells, i), decimals)]


def _without_idle_ratios(written: Placement, states: States, quantity: Quantity) -> Placement:
    """Working out a ratio for a negative entry does no harm, so long as it is not chosen."""
    if quantity is not RATIOS:
        return written
    idle = {
        row: None
        for each in states
        for row, (value, entry) in enumerate(zip(each.values, each.column))
        if entry < 0 and _fits(written.get(row), value / entry, "rounded")
    }
    return {**written, **idle}


def _diagnosis(
    states: States, quantity: Quantity, placements: Sequence[Placement], decimals: Decimals
) -> Diagnosis | None:
    """The mistake that gives what was written, from the student's own values or the true ones."""
    sources = (states[0], *states[1:][-1:])
    for known in mistakes_in(quantity):
        for cells in (cells for state in sources for cells in known.replay(state)):
            if any(not _misfits(written, cells, decimals) for written in placements):
                return known
    return None
