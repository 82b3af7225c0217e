"""Sharing out the marks for pivots, as shares of the work that the real problem needs."""

from dataclasses import dataclass

from grader.language import tr_later
from grader.marking.exercise import Shares
from grader.marking.report import Credit
from grader.simplex.matrices import ONE, ZERO, Rational
from grader.simplex.rules import Rule
from grader.simplex.tableau import State
from grader.simplex.trace import Trace

CHOICE_SHARE = Rational(2, 5)
ARITHMETIC_SHARE = ONE - CHOICE_SHARE

# The search for the shortest way to the end visits at most this many bases.
_SEARCH_BUDGET = 150


@dataclass
class PivotTally:
    """What one student's pivots came to.

    `pivots` counts those that led to a new basis and earn credit. `owed` counts those that the
    real problem needs and the work does not show. The two losses are in pivots: a wrong entering
    variable is 1/2, for half of one pivot's choice.
    """

    pivots: int = 0
    owed: int = 0
    wrong_choices: Rational = ZERO
    wrong_arithmetic: Rational = ZERO
    credit_suspended: bool = False
    _forfeited: int = 0

    def start_step(self, *, is_invented: bool, is_true: bool) -> None:
        """When most of a step does not follow from the one before, later steps earn nothing.

        Credit resumes at the next step that is correct for its basis.
        """
        if is_invented:
            self.credit_suspended = True
        elif self.credit_suspended and is_true:
            self.owed += max(1, self._forfeited)
            self.credit_suspended, self._forfeited = False, 0

    def count(self, pivots: int = 0, wrong_choices: int = 0, loss: Rational = ZERO) -> None:
        """`loss` is a share of one step's arithmetic."""
        if self.credit_suspended:
            self._forfeited += pivots
        else:
            self.pivots += pivots
            self.wrong_choices += Rational(wrong_choices, 2) if wrong_choices else ZERO
            self.wrong_arithmetic += loss

    def completion(self, needed: int) -> Rational:
        """How much of the job was done. Pivots beyond the `needed` number add nothing."""
        done = min(self.pivots, max(needed, 1))
        return Rational(done, done + self.owed) if self.owed else ONE

    def share(self, needed: int) -> Rational:
        """The part of the pivots' marks earned. A mistake costs the same on any path."""
        done, scale = self.completion(needed), max(needed, 1)
        choices = max(ZERO, done - self.wrong_choices / scale)
        arithmetic = max(ZERO, done - self.wrong_arithmetic / scale)
        return CHOICE_SHARE * choices + ARITHMETIC_SHARE * arithmetic


def credits_for(shares: Shares, *earned: Rational) -> tuple[Credit, ...]:
    """The marks for the set-up, the pivots and the conclusion, from the part of each `earned`."""
    names = tr_later("set-up"), tr_later("pivots"), tr_later("conclusion")
    return tuple(Credit(n, part * share, share) for n, part, share in zip(names, earned, shares))


def arithmetic_loss(mistakes: int) -> Rational:
    """One mistake costs half of a step's arithmetic, and two or more cost all of it."""
    return min(ONE, Rational(mistakes, 2))


def legal_pivots(state: State, rule: Rule) -> list[tuple[int, int]]:
    """Each (row, column) that `rule` allows: primal pivots if feasible, and otherwise dual ones."""
    if state.is_feasible():
        return [(i, j) for j in rule.entering(state) for i in rule.leaving(state, j)]
    return [(i, j) for i in rule.dual_leaving(state) for j in rule.dual_entering(state, i)]


def is_final(state: State) -> bool:
    """Whether the method may stop here: optimal, unbounded, or with a row that cannot be mended."""
    if state.is_feasible():
        return not state.improving() or bool(state.unblocked())
    return any(not state.dual_ratios(row) for row in state.infeasible_rows())


def pivots_to_finish(state: State, rule: Rule, at_most: int) -> int:
    """The fewest legal pivots from `state` to an end, or `at_most` if it takes no fewer."""
    level, seen = [state], {frozenset(state.basis)}
    for depth in range(at_most):
        if any(map(is_final, level)):
            return depth
        following = []
        for each in level:
            for row, column in legal_pivots(each, rule):
                basis = frozenset(each.basis) - {each.basis[row]} | {column}
                if basis not in seen and len(seen) < _SEARCH_BUDGET:
                    seen.add(basis)
                    following.append(each.pivot(row, column))
        level = following
    return at_most


def pivots_owed(
    tally: PivotTally, key: Trace, rule: Rule, left: int | None, *, is_over: bool
) -> int:
    """How many pivots the real problem needs that the work does not show.

    `left` is how many remain from the true state of its last basis, if that is known. Work that
    `is_over` has ended by its own numbers.
    """
    shortfall = max(0, key.pivots - tally.pivots)
    left = shortfall if left is None else left
    left = min(left, shortfall) if is_over else max(1, left)
    if shortfall and (tally.wrong_choices or tally.owed):
        # An illegal pivot may jump ahead, but not past the shortest legal path.
        first = key.steps[0].state
        shortest = key.pivots if key.phase_one else pivots_to_finish(first, rule, key.pivots)
        left = max(left, shortest - tally.pivots)
    return left
