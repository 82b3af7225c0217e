"""Finding the kindest consistent interpretation of a student's iterations.

A sheet seldom says how it orders the basis or which signs it uses, and it need not name its
pivots. Each way of filling these in is marked, and the one that assumes fewest faults is kept.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from grader.errors import InputError
from grader.marking.report import Finding
from grader.marking.revised import labels
from grader.marking.revised.account import Account
from grader.marking.revised.attempt import Attempt, Mark, Terms, unreadable
from grader.marking.revised.conventions import Alternative
from grader.marking.revised.iterations import Iteration, Statement
from grader.marking.revised.readings import basis_in, variable_in
from grader.marking.revised.verdicts import Accounts
from grader.simplex.matrices import Column, Row

# What it costs to assume a fault, and to assume something that is only unusual.
_FAULT, _ODDITY = 10, 1
_BEAM = 6
# With more possible pivots than this, only the legal ones are tried for one that is not named.
_MOST_GUESSES = 60


class Interpretation(NamedTuple):
    cost: int
    attempts: tuple[Attempt, ...]
    accounts: Accounts

    @property
    def is_over(self) -> bool:
        """Whether the method stops here, by the student's own numbers or by the true ones."""
        states = (account.tableau for account in self.accounts)
        return self.attempts[-1].is_stuck or any(not s.improving() or s.unblocked() for s in states)


def interpret(
    iterations: Sequence[Iteration],
    start: Account,
    terms: Terms,
    alternatives: Iterable[Alternative],
) -> Interpretation:
    best, conventions = _search(iterations, start, terms), terms.conventions
    for alternative in alternatives:
        if _has_faults_in(best, alternative.fields):
            changed = alternative.applied_to(conventions)
            other = _search(iterations, start, terms._replace(conventions=changed))
            if other.cost // _FAULT < best.cost // _FAULT:
                best, conventions = other, changed
    return best


def _has_faults_in(interpretation: Interpretation, fields: Sequence[str]) -> bool:
    verdicts = (verdict for attempt in interpretation.attempts for verdict in attempt.verdicts)
    return any(each.wrong and each.claim.quantity.field in fields for each in verdicts)


def _search(iterations: Sequence[Iteration], start: Account, terms: Terms) -> Interpretation:
    beam = [Interpretation(0, (), (start,))]
    for step, iteration in enumerate(iterations, start=1):
        is_last = step == len(iterations)
        is_copy = any(_texts(iteration) == _texts(each) for each in iterations[: step - 1])
        following = []
        for cost, attempts, accounts in beam:
            if attempts and attempts[-1].is_stuck:
                following.append(Interpretation(cost + _FAULT, attempts, accounts))
                continue
            blank = Attempt(terms, iteration, step, accounts, accounts[0])
            for oddities, done in _attempts(blank, is_last):
                more = oddities * _ODDITY + done.faults * _FAULT
                following.append(Interpretation(cost + more, (*attempts, done), done.accounts))
                if not more and (done.row < 0 or _names_its_pivot(iteration)):
                    break
            if is_copy:
                following.append(Interpretation(cost + _FAULT - _ODDITY, attempts, accounts))
        following.sort(key=lambda each: each.cost)
        beam = [each for each in following[:_BEAM] if each.cost <= following[0].cost + _FAULT]
    return beam[0]


def _texts(iteration: Iteration) -> list[tuple[str, str]]:
    return [(statement.label, statement.text) for statement in iteration.statements]


def _names_its_pivot(iteration: Iteration) -> bool:
    return bool(iteration.written(labels.ENTER) and iteration.written(labels.LEAVE))


def _attempts(blank: Attempt, is_last: bool) -> Iterator[tuple[int, Attempt]]:
    """Each way to mark an iteration, likeliest first, with the number of oddities it assumes."""
    for odd_split, (opening, closing) in enumerate(blank.iteration.splits()):
        for odd_start, started in _starts(blank, opening):
            started.mark_basis(opening)
            started.price()
            for odd_pivot, pivoted in _pivots(started, goes_on=bool(closing) or not is_last):
                oddities = odd_split + odd_start + odd_pivot
                if pivoted.is_stuck or pivoted.row < 0:
                    pivoted.mark_basis([] if pivoted.is_stuck else closing)
                    yield oddities, pivoted
                    continue
                for odd_order, ended in _orders(pivoted, closing):
                    ended.mark_basis(closing)
                    yield oddities + odd_order, ended


def _declared(attempt: Attempt, statements: Sequence[Statement]) -> list[Column]:
    for statement in reversed(statements):
        if statement.label == labels.BASIS:
            with suppress(InputError):
                return basis_in(statement, attempt.terms.conventions)
    return []


def _starts(blank: Attempt, opening: Sequence[Statement]) -> Iterator[tuple[int, Attempt]]:
    """The basis that the work has reached, in each order; or another that the student names."""
    yield from ((2 * odd, each) for odd, each in _orders(blank, opening))
    now, declared = blank.accounts[0], _declared(blank, opening)
    if set(declared) != set(now.basis) and (other := Account.true(now.system, declared)):
        message = f"The pivots that lead to the basis {', '.join(other.basic_names)} are not shown."
        leap = Mark("", False, Finding("missing", message, message, step=blank.step))
        yield 1, replace(blank, accounts=(other,), marks=[leap])


def _orders(attempt: Attempt, statements: Sequence[Statement]) -> Iterator[tuple[int, Attempt]]:
    """The basis as it stands, as declared, sorted, and with the entering variable last."""
    basis, declared = list(attempt.accounts[0].basis), _declared(attempt, statements)
    before = attempt.accounts[0].before
    newest = before.entering if before else -1
    orders = [declared] if sorted(declared) == sorted(basis) else []
    usual = orders[0] if orders else basis
    orders += [basis, sorted(basis), sorted(basis, key=lambda column: column == newest)]
    for order in dict.fromkeys(map(tuple, orders)):
        ordered = attempt.copy()
        ordered.reorder(order)
        yield int(list(order) != usual), ordered


def _pivots(priced: Attempt, goes_on: bool) -> Iterator[tuple[int, Attempt]]:
    """The pivot that is named, with each way to fill in what is not."""
    now, written = priced.accounts[0], priced.iteration.written
    entering, leaving = _named(priced, labels.ENTER), _named(priced, labels.LEAVE)
    has_pivot = goes_on or leaving is not None or written(labels.ETA, labels.ETA_INVERSE)
    has_column = has_pivot or written(labels.D, labels.RATIO)
    columns = [entering] if entering is not None else sorted(now.nonbasic) if has_column else []
    rows = [now.basis.index(leaving)] if leaving is not None else range(len(now.basis))
    choices = [(column, row) for column in columns for row in rows if has_pivot]
    if len(choices) > 1:
        choices = _likeliest_first(priced, choices)
    options = [(0, *choice) for choice in choices]
    if leaving is None:
        stop = int(bool(has_pivot)) * (_FAULT // 2)
        options += [(stop, column, -1) for column in columns[:_MOST_GUESSES]]
        if entering is None and not written(labels.D, labels.RATIO, labels.ETA):
            options.append((stop, -1, -1))
    for oddities, column, row in options or [(0, -1, -1)]:
        attempt = priced.copy()
        attempt.pivot(column, row)
        yield oddities, attempt


def _likeliest_first(priced: Attempt, pivots: list[tuple[Column, Row]]) -> list[tuple[Column, Row]]:
    state = priced.accounts[0].tableau
    improving = state.improving()
    legal = [(j, i) for j, i in pivots if j in improving and i in state.blocking(j)]
    others = [(j, i) for j, i in pivots if (j, i) not in legal and state.rows[i][j]]
    return [*legal, *others][: max(_MOST_GUESSES, len(legal))]


def _named(attempt: Attempt, label: str) -> Column | None:
    """The variable said to enter or to leave. One that cannot do so is marked wrong."""
    statements, now = attempt.iteration.written(label), attempt.accounts[0]
    if not statements:
        return None
    try:
        column = variable_in(statements[-1], attempt.terms.conventions)
    except InputError as error:
        attempt.marks.append(Mark(label, True, unreadable(statements[-1], error, attempt.step)))
        return None
    if column is None or (column in now.basis) == (label == labels.LEAVE):
        return column
    name, basis = now.system.columns[column], ", ".join(now.basic_names)
    enters = label == labels.ENTER
    finding = Finding(
        "entering" if enters else "leaving",
        f"{name} cannot {label}: it is {'already' if enters else 'not'} in the basis ({basis}).",
        "A non-basic variable enters, and a basic one leaves. Keep track of the basis.",
        step=attempt.step,
        line=statements[-1].line,
    )
    attempt.marks.append(Mark(label, True, finding))
    return None
