"""Follow one basic direction: d, its reduced cost, the step θ* and the new point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal

from grader.errors import InputError
from grader.marking.exercise import Entry, Exercise, Given, Kind, Task
from grader.marking.parts.field import FieldPart, Work, task
from grader.marking.parts.numbers import Asking, Key, Mistake, Others, Values, finite
from grader.marking.parts.options import asked, one, pick, require_size, several
from grader.notation.blocks import Block, Display, Math, Plot, paragraph, prose
from grader.notation.intervals import INFINITY
from grader.notation.layout import bracketed, problem_table
from grader.notation.narration_voice import Voice, basics, basis_of, maths, sentences
from grader.notation.numbers import Written
from grader.notation.phrases import divided, operand, said
from grader.notation.values import Numbers, read_point
from grader.simplex.bigm import split
from grader.simplex.matrices import ZERO, Column, Rational, Vector, dot, unit
from grader.simplex.methods import solve, tableau_of
from grader.simplex.problem import NON_NEGATIVE, Constraint, Problem
from grader.simplex.standard import StandardForm, standard_form
from grader.simplex.tableau import Tableau

_PARTS = ("direction", "reduced cost", "step", "new point")
_HINTS = {
    "direction": "Solve B u = A_j. The basic variables change by −u, and the entering one by 1.",
    "reduced cost": "The reduced cost is c·d, the change in the objective for a step of 1.",
    "step": "Only a variable with a negative entry in d limits the step, and the first to reach "
    "zero decides it.",
    "new point": "The new point is x + θ* d, in every variable.",
}


@dataclass(frozen=True, slots=True)
class _Move:
    """From the basic solution of `tableau`, as `entering` grows. Each key takes any d."""

    form: StandardForm
    tableau: Tableau
    entering: Column

    @property
    def direction(self) -> Vector:
        return self.tableau.direction(self.entering)

    @property
    def costs(self) -> Vector:
        return tuple(split(cost)[1] for cost in self.form.system.costs)

    def spread(self, basic: Sequence[Rational], own: int = 1) -> Vector:
        changes = dict(zip(self.tableau.basis, basic)) | {self.entering: Rational(own)}
        return tuple(changes.get(j, ZERO) for j in range(len(self.costs)))

    def direction_key(self) -> Key:
        column, raw = self.tableau.column(self.entering), self.form.system.column(self.entering)
        negated = [-entry for entry in column]
        mistakes = [
            Mistake("direction-sign", "The basic part of d is minus B⁻¹A_j.", self.spread(column)),
            Mistake(
                "entering-left-out", "d is 1 at the entering variable.", self.spread(negated, 0)
            ),
            Mistake(
                "column-not-updated",
                "The column A_j must be multiplied by B⁻¹.",
                self.spread([-entry for entry in raw]),
            ),
        ]
        return Key(self.direction, mistakes=mistakes)

    def cost_key(self, d: Vector) -> Key:
        value = dot(self.costs, d)
        terms = [f"{operand(c)}·{operand(change)}" for c, change in zip(self.costs, d) if c]
        mistakes = [
            Mistake("reduced-cost-sign", "Here it is c_j − z_j, not z_j − c_j.", [-value]),
            Mistake(
                "not-priced-out", "The basic variables change too.", [self.costs[self.entering]]
            ),
        ]
        return Key([value], [" + ".join(terms)], mistakes, d != self.direction)

    def step_key(self, d: Vector) -> Key:
        pairs = [(x, -change) for x, change in zip(self.tableau.point, d) if change < 0]
        ratios = [x / fall for x, fall in pairs]
        rising = [x / change for x, change in zip(self.tableau.point, d) if x and change > 0]
        replays = [
            (
                "not-minimum-ratio",
                "The smallest ratio decides the step.",
                [r for r in ratios if all(ratios)],
            ),
            ("zero-ratio-skipped", "A ratio of 0 counts, and nothing is smaller.", ratios),
            ("wrong-sign-ratio", "A variable that grows along d never stops the move.", rising),
            ("ratio-inverted", "Divide the value by its rate.", [1 / r for r in ratios if r]),
        ]
        mistakes = [
            Mistake(cause, hint, [value]) for cause, hint, all_ in replays for value in all_
        ]
        working = f"min({', '.join(divided(x, fall) for x, fall in pairs)})" if pairs else ""
        return Key([min(ratios) if ratios else INFINITY], [working], mistakes, d != self.direction)

    def point_key(self, d: Vector, step: Rational) -> Key:
        pairs = list(zip(self.tableau.point, d))
        values = [x + step * change for x, change in pairs]
        workings = [f"{said(x)} + {operand(step)}·{operand(change)}" for x, change in pairs]
        mistakes = [
            Mistake(
                "step-subtracted", "Add θ* d to x.", [x - step * change for x, change in pairs]
            ),
            Mistake("step-left-out", "Multiply d by θ*.", [x + change for x, change in pairs]),
        ]
        return Key(values, workings, mistakes, (d, step) != (self.direction, self.step))

    def picture(self, end: Values) -> list[Block]:
        problem, point = self.form.problem, finite(end)
        if point is None or len(problem.variables) not in (2, 3):
            return []
        return [
            Plot(problem, tuple(map(self.form.substitution.point, (self.tableau.point, point))))
        ]

    @property
    def step(self) -> Rational:
        return min(self.tableau.ratios(self.entering).values())


def _form(exercise: Exercise) -> StandardForm:
    return standard_form(exercise.problem, exercise.style.naming, artificials=True)


def _parts(exercise: Exercise, move: _Move) -> dict[str, FieldPart[Values]]:
    names, d = move.tableau.columns, move.direction
    entering, order = maths(names[move.entering]), maths(f"({', '.join(names)})")

    def read_direction(text: str, work: Work) -> Numbers:
        """The basic entries alone will do."""
        numbers = read_point(text, names, len(move.tableau.basis))
        if len(numbers) == len(names):
            return numbers
        basic, rest = dict(zip(move.tableau.basis, numbers)), unit(len(names), move.entering)
        return tuple(basic.get(j, Written(value)) for j, value in enumerate(rest))

    def own_direction(work: Work) -> list[Vector]:
        return [own] if (own := finite(work.carried(direction))) else []

    def own_points(work: Work, written: Numbers) -> Iterator[Key]:
        [own] = own_direction(work) or [d]
        step = finite(work.carried(length)) or finite(move.step_key(own).values)
        # A step of zero would make the new point a copy of the question.
        if step and (step[0] or not move.step):
            yield from (move.point_key(each, step[0]) for each in (d, own))

    def asking(label: str, prompt: str, key: Key, others: Others, *labels: str) -> Asking:
        columns = names if len(key.values) == len(names) else ()
        shape: Literal["vector", "number"] = "vector" if columns else "number"
        entry = Entry(label, prose(prompt), shape, columns=columns, other_labels=labels)
        return Asking(exercise, entry, key, _HINTS[label], others)

    direction = asking(
        "direction",
        f"The basic direction $d$ in which {entering} grows by 1, in the order {order}.",
        move.direction_key(),
        lambda work, written: (),
        "d",
    ).vector(read_direction)
    cost = asking(
        "reduced cost",
        f"The reduced cost of {entering}: the change in the objective for each unit along $d$.",
        move.cost_key(d),
        lambda work, written: map(move.cost_key, own_direction(work)),
        *("cost", "cbar", "c bar"),
    ).number()
    length = asking(
        "step",
        "The largest $θ^*$ for which $x + θ^* d$ is feasible.",
        move.step_key(d),
        lambda work, written: map(move.step_key, own_direction(work)),
        *("theta", "θ", "step length", "step size"),
    ).number()
    point = asking(
        "new point",
        f"The point $x + θ^* d$, in the order {order}.",
        move.point_key(d, move.step),
        own_points,
        *("point", "new x", "new solution"),
    ).vector()
    voice = Voice(exercise.style)
    return {
        "direction": direction.explained(lambda: _direction_working(move, voice), 3),
        "reduced cost": cost.explained(lambda: _cost_working(move, voice), 2),
        "step": length.explained(lambda: _step_working(move, voice), 2),
        "new point": point.pictured(move.picture).explained(lambda: _point_working(move, voice), 2),
    }


def _direction_working(move: _Move, voice: Voice) -> list[Block]:
    system, tableau, numbers = move.form.system, move.tableau, voice.style.numbers
    name = maths(tableau.columns[move.entering])
    matrix = bracketed(system.basis_matrix(tableau.basis), numbers)
    column, solved = (
        bracketed(zip(each.column(move.entering)), numbers) for each in (system, tableau)
    )
    return [
        *sentences(
            f"Along $d$, {name} grows by 1 and the other non-basic variables stay at zero.",
            f"To keep $A d = 0$, the basic variables {basis_of(tableau)} change by $-u$, where",
            f"$B u$ is the column of {name}:",
        ),
        Display((matrix, Math("u ="), column, Math(",  so u ="), solved)),
        paragraph(f"Hence $d = {voice.vector(move.direction)}$."),
    ]


def _cost_working(move: _Move, voice: Voice) -> list[Block]:
    pairs = [(c, change) for c, change in zip(move.costs, move.direction) if c]
    terms = " + ".join(f"{voice.operand(c)} * {voice.operand(change)}" for c, change in pairs)
    value = dot(move.costs, move.direction)
    effect = "improves" if move.entering in move.tableau.improving() else "does not improve"
    return sentences(
        f"$c * d = {terms or 0} = {voice.number(value)}$,",
        f"so a move along $d$ {effect} the objective.",
    )


def _step_working(move: _Move, voice: Voice) -> list[Block]:
    tableau, column = move.tableau, move.tableau.column(move.entering)
    ratios = tableau.ratios(move.entering)
    quotients = ", ".join(voice.quotient(tableau.rhs[row], column[row]) for row in ratios)
    return sentences(
        f"Only a variable that falls along $d$ can stop the move: here {basics(tableau, ratios)}.",
        f"Dividing each value by its rate, $θ^* = min({quotients}) = {voice.number(move.step)}$.",
    )


def _point_working(move: _Move, voice: Voice) -> list[Block]:
    tableau = move.tableau
    rows = tableau.blocking(move.entering)
    after = tableau.pivot(rows[0], move.entering)
    start, direction = voice.vector(tableau.point), voice.vector(move.direction)
    sum_ = f"{start} + {voice.number(move.step)} * {direction}"
    return [
        Display((Math(f"{sum_} = {voice.vector(after.point)}"),)),
        *sentences(
            f"This is the next basic feasible solution: {basics(tableau, rows, 'or')} leaves the",
            f"basis, and the objective goes from {voice.value(tableau.objective)}",
            f"to {voice.value(after.objective)}.",
        ),
        *move.picture(after.point),
    ]


def _pose(exercise: Exercise) -> Task:
    form, given, voice = _form(exercise), exercise.given, Voice(exercise.style)
    system = form.system
    tableau = system.tableau([int(column) for column in given["basis"]])
    assert tableau is not None
    move = _Move(form, tableau, int(given["entering"]))

    def opening() -> list[Block]:
        rows = tuple(Constraint(row, "=", rhs) for row, rhs in zip(system.matrix, system.rhs))
        signs = (NON_NEGATIVE,) * len(system.columns)
        problem = Problem(system.sense, system.columns, move.costs, rows, signs, system.constant)
        return [
            paragraph("This problem is in standard form."),
            *problem_table(problem, exercise.style.numbers),
            *sentences(
                f"The basis {basis_of(tableau)} gives the basic feasible solution",
                f"$x = {voice.vector(tableau.point)}$. Move from $x$ along the basic direction",
                f"$d$ of {maths(system.columns[move.entering])}.",
            ),
        ]

    parts = _parts(exercise, move)
    return task(opening, [parts[label] for label in given["ask"]])


def _prepare(exercise: Exercise, options: Given, random: Random) -> Given:
    require_size(exercise.problem)
    form = _form(exercise)
    names = form.system.columns
    entering = one(options, "entering", names)
    moves = [
        (tableau, column)
        for tableau in _starts(exercise, form, several(options, "basis", names))
        for column in tableau.nonbasic
        if tableau.ratios(column) and entering in (None, names[column])
    ]
    if not moves:
        raise InputError(
            "no basic direction here ends at a new point. Choose a feasible basis, and a "
            'non-basic variable that cannot grow for ever, with the options "basis" and "entering".'
        )

    def merit(tableau: Tableau, column: Column) -> tuple[bool, bool]:
        """With an identity for B, the direction could just be copied."""
        return set(tableau.basis) != set(form.units), column in tableau.improving()

    best = max(merit(*move) for move in moves)
    tableau, column = pick([move for move in moves if merit(*move) == best], random)
    return {
        "ask": asked(options, _PARTS),
        "basis": [*map(str, tableau.basis)],
        "entering": str(column),
    }


def _starts(exercise: Exercise, form: StandardForm, basis: Sequence[str]) -> list[Tableau]:
    """The basis named, or else those that the simplex method passes through."""
    if basis:
        tableaux = [tableau_of(form, basis)]
    else:
        trace = solve(exercise.problem, phase_one="artificial", naming=exercise.style.naming)
        tableaux = [step.tableau for step in trace.steps if step.phase == 2]
    if any(len(tableau.basis) < len(form.system.rhs) for tableau in tableaux):
        raise InputError("one of the equations follows from the others. Leave it out.")
    return [tableau for tableau in tableaux if tableau.is_feasible()]


KINDS = (
    Kind(
        "basic-directions",
        "Basic directions",
        _pose,
        _prepare,
        {
            "ask": f"Which parts to ask: any of {', '.join(_PARTS)}. All by default.",
            "basis": "The feasible basis to start from. By default, one on the simplex path.",
            "entering": "The non-basic variable that grows. By default, one that improves.",
        },
        lambda options: {"constraints": 3, "variables": 2},
    ),
)
