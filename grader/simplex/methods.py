"""The simplex methods: where each starts, and how its phases join."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import get_args

from grader.errors import InputError
from grader.simplex.matrices import Column, Row
from grader.simplex.problem import Problem
from grader.simplex.rules import rule_named
from grader.simplex.standard import (
    CONTINUED,
    Naming,
    PhaseOne,
    StandardForm,
    phase_one_system,
    standard_form,
)
from grader.simplex.system import System
from grader.simplex.tableau import State, Tableau
from grader.simplex.trace import Method, Pivot, Trace
from grader.simplex.walk import End, Walk, special_rows

Start = Callable[[System, Sequence[Column]], State]


def solve(
    problem: Problem,
    *,
    method: Method = "tableau",
    rule: str = "dantzig",
    phase_one: PhaseOne | None = None,
    pivots: Iterable[tuple[str, str]] = (),
    basis: Sequence[str] | None = None,
    seed: int | str = 0,
    naming: Naming = CONTINUED,
    refactor_every: int = 5,
) -> Trace:
    """Solve `problem` exactly, recording every basis.

    The (entering, leaving) pairs in `pivots` are made first, from `basis` if one is given, and
    then `rule` goes on. Phase one defaults to x0, or to artificials if an equality needs one.
    """
    _require("method", method, get_args(Method))
    _require("phase one", phase_one or "auxiliary", get_args(PhaseOne))
    chosen = rule_named(rule)
    walk, start = Walk(chosen, pivots, seed), _starter(method, refactor_every)
    if method == "dual":
        form, phase_one = standard_form(problem, naming), None
    else:
        form, phase_one = starting_form(problem, phase_one, naming)
    redundant: tuple[Row, ...] = ()
    if basis is not None or phase_one is None:
        phase_one, units = None, [column for column in form.units if column is not None]
        first = start(form.system, units if basis is None else tableau_of(form, basis).basis)
        _require_startable(first, method)
        end = (
            walk.dual(form.system, first)
            if method == "dual"
            else walk.primal(2, form.system, first)
        )
    elif phase_one == "big-m":
        system, columns = phase_one_system(form, phase_one, naming)
        end = walk.primal(2, system, start(system, columns))
    else:
        end, redundant = _two_phases(walk, form, phase_one, naming, start)
    if walk.given:
        raise InputError(f"the method ends before the pivot {':'.join(walk.given[0])}.")
    return Trace(form, method, chosen, phase_one, tuple(walk.steps), *end, redundant)


def starting_form(
    problem: Problem, phase_one: PhaseOne | None = None, naming: Naming = CONTINUED
) -> tuple[StandardForm, PhaseOne | None]:
    """The standard form that suits `phase_one`, and the phase one that it needs, if any."""
    if phase_one is None and any(row.relation == "=" for row in problem.constraints):
        form = standard_form(problem, naming)
        was_split = len({origin.row for origin in form.origins}) < len(form.origins)
        phase_one = "artificial" if was_split else None
    form = standard_form(problem, naming, artificials=phase_one in ("artificial", "big-m"))
    return form, (phase_one or "auxiliary") if form.needs_phase_one else None


def tableau_of(form: StandardForm, names: Sequence[str]) -> Tableau:
    """The tableau of the named basis, feasible or not."""
    system, listed = form.system, ", ".join(names)
    for name in names:
        if name not in system.columns:
            raise InputError(f"{name} is not one of the variables {', '.join(system.columns)}.")
    if len(names) != len(system.rhs):
        raise InputError(
            f"a basis has one variable for each of the {len(system.rhs)} rows, "
            f"but {listed} has {len(names)}."
        )
    tableau = system.tableau([system.columns.index(name) for name in names])
    if tableau is None:
        raise InputError(
            f"the basis {listed} is singular: its columns are linearly dependent, "
            "so it has no tableau."
        )
    return tableau


def _two_phases(
    walk: Walk, form: StandardForm, method: PhaseOne, naming: Naming, start: Start
) -> tuple[End, tuple[Row, ...]]:
    system, basis = phase_one_system(form, method, naming)
    state = start(system, basis)
    if method == "auxiliary":
        [auxiliary] = system.artificials
        legal = [Pivot(row, auxiliary, "special") for row in special_rows(state, auxiliary)]
        state = walk.forced(system, state, legal)
    end = walk.primal(1, system, state)
    if end.status == "infeasible":
        return end, ()
    last = walk.steps.pop()
    state = last.state
    while legal := _drive_out_pivots(system, state):
        state = walk.forced(system, state, legal)
    walk.steps.append(replace(last, state=state))
    # An artificial that no pivot can remove stands in a row of zeros: its equation is redundant.
    redundant = tuple(sorted(basis.index(j) for j in state.basis if j in system.artificials))
    kept = [row for row in range(len(basis)) if row not in redundant]
    real = replace(
        form.system,
        matrix=tuple(form.system.matrix[row] for row in kept),
        rhs=tuple(form.system.rhs[row] for row in kept),
    )
    feasible = [column for column in state.basis if column not in system.artificials]
    return walk.primal(2, real, start(real, feasible)), redundant


def _drive_out_pivots(system: System, state: State) -> list[Pivot]:
    return [
        Pivot(row, column, "drive-out")
        for row, basic in enumerate(state.basis)
        if basic in system.artificials
        for column, entry in enumerate(state.row(row))
        if entry and column not in system.artificials
    ]


def _starter(method: Method, refactor_every: int) -> Start:
    return _tableau


def _tableau(system: System, basis: Sequence[Column]) -> Tableau:
    rows = enumerate(system.basis_matrix(basis))
    if all(entry == (i == j) for i, row in rows for j, entry in enumerate(row)):
        return system.first_tableau(basis)
    tableau = system.tableau(basis)
    assert tableau is not None
    return tableau


def _require_startable(state: State, method: Method) -> None:
    if method == "dual" and (columns := state.improving()):
        raise InputError(
            "the dual simplex method needs a start that is dual feasible, but "
            f"{state.columns[columns[0]]} improves the objective there. Use another method."
        )
    if method != "dual" and (rows := state.infeasible_rows()):
        raise InputError(
            f"the basis {', '.join(state.basic_names)} is infeasible "
            f"({state.basic_names[rows[0]]} = {state.rhs[rows[0]]}), so the primal simplex "
            "method cannot start from it."
        )


def _require(what: str, value: str, options: Sequence[str]) -> None:
    if value not in options:
        raise InputError(f'there is no {what} "{value}". Choose from {", ".join(options)}.')
