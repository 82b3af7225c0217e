"""What an exercise in the revised method fixes: its equations, its start and its fields."""

from dataclasses import dataclass
from functools import cached_property

from grader.errors import InputError
from grader.marking.exercise import Exercise
from grader.marking.revised.account import Account
from grader.simplex.methods import solve, starting_form
from grader.simplex.standard import StandardForm
from grader.simplex.trace import Method, Trace


def feasible_start(exercise: Exercise) -> list[str]:
    """The slacks; or, for a problem that needs phase one, the basis at which that ends."""
    trace = solve(exercise.problem, rule=exercise.rule, naming=exercise.style.naming)
    if trace.status == "infeasible":
        raise InputError(
            f'"{exercise.kind}" starts from a feasible basis, but this problem is infeasible. '
            'Use the kind "two-phase" for it.'
        )
    if trace.redundant:
        raise InputError(
            f'"{exercise.kind}" needs a square basis matrix, but one equation of this problem '
            "follows from the others. Leave it out."
        )
    return list(next(step for step in trace.steps if step.phase == 2).basis)


def form_of(exercise: Exercise) -> StandardForm:
    return starting_form(exercise.problem, None, exercise.style.naming)[0]


def solved(exercise: Exercise, basis: list[str] | None, method: Method = "tableau") -> Trace:
    naming = exercise.style.naming
    return solve(exercise.problem, method=method, rule=exercise.rule, basis=basis, naming=naming)


@dataclass(frozen=True)
class Setting:
    """With nothing `given`, as under `check`, no field is required and no convention is named."""

    exercise: Exercise

    @property
    def is_assigned(self) -> bool:
        return bool(self.exercise.given)

    @property
    def ask(self) -> tuple[str, ...]:
        return tuple(self.exercise.given.get("ask", ()))

    @cached_property
    def key(self) -> Trace:
        return solved(self.exercise, self.exercise.given.get("basis"))

    @cached_property
    def start(self) -> Account:
        first = self.key.steps[0]
        start = Account.true(first.system, first.state.basis)
        assert start is not None
        return start
