"""What an exercise in the revised method fixes: its equations, its start and its fields."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.marking.exercise import NONE, Entry, Exercise, Listing, Start
from grader.marking.revised.placement import names_in
from grader.marking.revised.state import RevisedState
from grader.notation.blocks import Block, Heading, prose
from grader.notation.numbers import write_number, write_vector
from grader.notation.solution.setup import standard_form_blocks
from grader.notation.solution.wording import Writer
from grader.notation.styles import Style
from grader.notation.tables import problem_table
from grader.reading.answers.revised import labels
from grader.reading.answers.revised.iterations import ParsedIterations
from grader.reading.answers.revised.values import basis_in
from grader.simplex import matrices
from grader.simplex.matrices import Column, Matrix
from grader.simplex.methods import solve
from grader.simplex.rules import Rule, rule_named
from grader.simplex.standard_form import PhaseOne
from grader.simplex.trace import Method, Step, Trace

LEAVING_PROMPT = tr_later("The leaving variable")
ETA_PROMPTS = {
    "eta": tr_later("The eta matrix $E$, such that the new $B$ is $B E$"),
    "eta-inverse": tr_later("The eta matrix $E$, such that the new $B^-1$ is $E B^-1$"),
}
UNKNOWN_START = tr_later(
    "This problem needs phase one, and the work does not show how it starts. Use x0 or artificial "
    'variables a1, a2, …, or begin with a line such as "basis: x1, x4" that names a feasible basis.'
)


def feasible_start(exercise: Exercise) -> list[str]:
    """The slacks; or, for a problem that needs phase one, the basis at which that ends."""
    trace = solve(exercise.problem, rule=exercise.model_rule, naming=exercise.style.naming)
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


def equations(trace: Trace, style: Style) -> list[Block]:
    """The problem, and the standard form whose columns the method works with."""
    blocks = standard_form_blocks(trace.form, Writer(style))
    body = (block for block in blocks if not isinstance(block, Heading))
    return [*problem_table(trace.problem, style.numbers), *body]


@dataclass(frozen=True)
class RevisedSetting:
    """With no `kind_data`, as under `check`, no field is required and no convention is named."""

    exercise: Exercise
    # How a student with no assignment chose to start a problem that needs phase one.
    basis: tuple[str, ...] | None = None
    phase_one: PhaseOne | None = None

    @property
    def is_assigned(self) -> bool:
        return bool(self.exercise.kind_data)

    @property
    def ask(self) -> tuple[str, ...]:
        return tuple(self.exercise.kind_data.get("ask", ()))

    @property
    def fields(self) -> tuple[str, ...]:
        return self.ask or labels.USUAL

    @cached_property
    def key(self) -> Trace:
        return self.solved()

    @property
    def rule(self) -> Rule:
        return rule_named(self.exercise.rule)

    @cached_property
    def start(self) -> RevisedState:
        first = self.key.steps[0]
        start = RevisedState.true(first.system, first.state.basis)
        assert start is not None
        return start

    @property
    def names(self) -> dict[str, Column]:
        return names_in(self.key.form, self.start.system.columns)

    def solved(self, method: Method = "tableau") -> Trace:
        exercise = self.exercise
        return solve(
            exercise.problem,
            method=method,
            rule=exercise.model_rule,
            phase_one=self.phase_one,
            basis=exercise.kind_data.get("basis", self.basis),
            naming=exercise.style.naming,
        )


def as_started(setting: RevisedSetting, work: ParsedIterations) -> RevisedSetting | None:
    """The setting with the start that the student chose; None if the work does not show one."""
    if setting.key.phase_one is None or not work.iterations:
        return setting
    if work.names_x0:
        return replace(setting, phase_one="auxiliary")
    form = setting.key.form
    at_start, _ = next(work.iterations[0].splits())
    for statement in (each for each in at_start if each.is_real_basis):
        with suppress(InputError):
            columns = basis_in(statement.text, names_in(form, form.system.columns))
            started = replace(setting, basis=tuple(form.system.columns[j] for j in columns))
            return started if started.key else None
    by_artificials = replace(setting, phase_one="artificial")
    if work.names_artificials and not by_artificials.key.redundant:
        return by_artificials
    return None


def iterations_entry(setting: RevisedSetting) -> Entry:
    system = setting.key.form.system
    places = tuple(str(row + 1) for row in range(len(system.rhs)))
    variable = partial(Entry, shape="choice", choices=(*system.columns, NONE), names=system.columns)
    example = f"{system.columns[0]} = 3, {system.columns[-1]} = -1/2"
    costs = prose(tr("The reduced cost $c_j - y A_j$ of each non-basic variable"))
    eta = prose(tr(ETA_PROMPTS[setting.exercise.style.eta]))
    in_order = Listing("order", system.columns, len(places))
    fields = (
        Entry(labels.Y, prose(tr("The multipliers $y = c_B B^-1$")), "vector", columns=places),
        Entry(
            labels.COSTS, costs, "text", example=example, listing=Listing("values", system.columns)
        ),
        variable(labels.ENTER, prose(tr("The entering variable"))),
        Entry(labels.D, prose(tr("Its column $d = B^-1 A_j$")), "vector", columns=places),
        Entry(labels.RATIO, prose(tr("The minimum ratio")), "number"),
        variable(labels.LEAVE, prose(tr(LEAVING_PROMPT))),
        Entry(labels.BASIS, prose(tr("The new basis, in order")), "text", listing=in_order),
        Entry(labels.VALUES, prose(tr("The new basic solution $x_B$")), "vector", columns=places),
        Entry(labels.ETA, eta, "matrix", places, places),
        Entry(labels.INVERSE, prose(tr("The new $B^-1$")), "matrix", places, places),
    )
    prompt = tr(
        "Copy these fields for each iteration, and stop where the method stops. "
        "Write a vector like (1, -1/2), and a matrix one row a line."
    )
    asked = tuple(field for field in fields if field.label in setting.fields)
    named = dict(zip(matrices.transposed(system.matrix), system.columns))
    units = tuple(named.get(column, "") for column in matrices.identity(len(places)))
    start = Start(basis=tuple(setting.key.steps[0].basis), units=units)
    return Entry(tr_later("iterations"), prose(prompt), "iterations", fields=asked, start=start)


def model_iterations(setting: RevisedSetting) -> Iterator[str]:
    key = setting.key
    for number, step in enumerate(key.steps, start=1):
        entering = step.pivot.column if step.pivot else key.witness
        values = dict(_values(step, entering, setting.exercise.style))
        yield f"iteration {number}"
        yield from (f"{label}:{values[label]}" for label in setting.fields if label in values)
        yield ""


def _values(step: Step, entering: Column | None, style: Style) -> Iterator[tuple[str, str]]:
    state, numbers = step.state, style.numbers
    names, reduced = state.columns, state.reduced_costs
    costs = (f"{names[j]} = {write_number(reduced[j], numbers)}" for j in state.nonbasic)
    yield labels.Y, f" {write_vector(step.multipliers, numbers)}"
    yield labels.COSTS, f" {', '.join(costs)}"
    yield labels.ENTER, f" {'none' if entering is None else names[entering]}"
    if entering is None:
        return
    column = state.column(entering)
    yield labels.D, f" {write_vector(column, numbers)}"
    if step.pivot is None:
        yield labels.LEAVE, " none"
        return
    row = step.pivot.row
    after = state.pivot(row, entering)
    make_eta = matrices.eta if style.eta == "eta" else matrices.eta_inverse
    yield labels.RATIO, f" {write_number(after.rhs[row], numbers)}"
    yield labels.LEAVE, f" {step.leaving}"
    yield labels.BASIS, f" {', '.join(after.basic_names)}"
    yield labels.VALUES, f" {write_vector(after.rhs, numbers)}"
    yield labels.ETA, _lines(make_eta(column, row), style)
    yield labels.INVERSE, _lines(matrices.eliminate(step.basis_inverse, column, row), style)


def _lines(matrix: Matrix, style: Style) -> str:
    texts = [[write_number(entry, style.numbers) for entry in row] for row in matrix]
    width = max(len(text) for row in texts for text in row) + 2
    return "".join("\n" + "".join(text.rjust(width) for text in row) for row in texts)
