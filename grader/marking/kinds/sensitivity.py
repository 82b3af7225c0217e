"""Read an optimal basis: shadow prices, and the ranges of right-hand sides and costs."""

from collections.abc import Iterator, Sequence
from functools import partial
from random import Random

from grader.language import tr, tr_later
from grader.marking.exercise import Exercise, Kind, KindData, Listing, Task
from grader.marking.fields.field import FieldAnswers, FieldPart, asking, task
from grader.marking.fields.numbers import (
    Key,
    Mistake,
    NumberQuestion,
    Others,
    Values,
    finite,
    keys_in,
)
from grader.marking.optimum import given_optimum, optimal_columns, optimum_at
from grader.marking.posing import (
    ask_option,
    asked,
    pick,
    plotted,
    several,
)
from grader.notation.blocks import Block, Display, Math, paragraph
from grader.notation.numbers import INFINITY
from grader.notation.phrases import listed, operand, said
from grader.notation.solution.wording import Writer, basis_of, maths, points, sentences
from grader.notation.tables import bracketed
from grader.reading.fields.vectors import Numbers
from grader.simplex.bigm import Value
from grader.simplex.duality import dual_of, optimal_face
from grader.simplex.matrices import ONE, ZERO, Column, Rational, Row, dot
from grader.simplex.problem import Bounds
from grader.simplex.sensitivity import Ranging, Sensitivity

_PARTS = ("shadow prices", "rhs ranges", "cost ranges", "new value")
_ENDS = (tr_later("Lower end"), tr_later("Upper end"))


def _prices_part(exercise: Exercise, basis: Sensitivity) -> FieldPart[Values]:
    problem, state, writer = exercise.problem, basis.step.state, Writer(exercise.style)
    optimum = state.point[: len(problem.variables)]

    def others(work: FieldAnswers, written: Numbers) -> Iterator[Key]:
        """A degenerate optimum has other dual solutions."""
        return keys_in(optimal_face(problem, optimum), written)

    def worked() -> list[Block]:
        system, numbers = basis.form.system, exercise.style.numbers
        costs = bracketed([[system.costs[column] for column in state.basis]], numbers)
        inverse = bracketed(basis.step.basis_inverse, numbers)
        y = bracketed([basis.step.multipliers], numbers)
        is_turned = any(origin.sign < 0 for origin in basis.form.origins)
        words = tr(
            "With the basis in the order {basis}, these are the multipliers:", basis=basis_of(state)
        )
        return [
            paragraph(words),
            Display((Math("c_B B^-1 ="), costs, inverse, Math("="), y)),
            *sentences(
                tr("A constraint that was negated in the standard form takes the opposite sign.")
                * is_turned,
                tr("So the shadow prices are {prices}.", prices=maths(writer.vector(basis.prices))),
                tr("A constraint with slack has the price 0: more of it would go unused.")
                * (not all(basis.prices)),
            ),
            *plotted(problem, optimum),
        ]

    prompt = tr(
        "For each constraint, the change in the optimal value per unit added to its right side."
    )
    names, labels = dual_of(problem).variables, ("shadow price", "prices", "dual prices", "y")
    entry = asking(tr_later("shadow prices"), prompt, "vector", *labels, columns=names)
    hint = tr("A price is positive if a larger right-hand side raises the optimal value.")
    key = Key(basis.prices, mistakes=[Mistake("price-sign", hint, [-y for y in basis.prices])])
    hint = tr(
        "The shadow prices are c_B B⁻¹. Apart from their signs, they are the slacks' reduced costs."
    )
    return NumberQuestion(exercise, entry, key, hint, others).vector().explained(worked, 3)


def _ends(bounds: Bounds) -> list[Value]:
    lower, upper = bounds
    return [-INFINITY if lower is None else lower, INFINITY if upper is None else upper]


def _range_key(ranging: Ranging) -> Key:
    low, high = _ends(ranging.changes)
    present = ranging.present
    workings = [f"{said(present)} + {operand(end)}" if finite([end]) else "" for end in (low, high)]
    turned = [end + present if finite([end]) else end for end in (-high, -low)]
    hint = tr("That is the change allowed. Add the present value.")
    mistakes = [
        Mistake("change-for-range", hint, [low, high]),
        Mistake("range-reversed", tr("The increase and the decrease have changed places."), turned),
    ]
    return Key(_ends(ranging.values), workings, mistakes)


def _range_working(
    name: str, ranging: Ranging, columns: Sequence[str], effect: str, writer: Writer
) -> list[Block]:
    def within(subject: str, bounds: Bounds) -> str:
        lower, upper = (None if end is None else writer.number(end) for end in bounds)
        if lower and upper:
            return f"${lower} <= {subject} <= {upper}$"
        if lower or upper:
            return f"${subject} >= {lower}$" if lower else f"${subject} <= {upper}$"
        return f"$-inf < {subject} < inf$"

    lines = []
    for condition in (each for each in ranging.conditions if each.rate):
        changed = writer.affine(condition.value, [condition.rate], ["Δ"])
        limit = within("Δ", Ranging(ranging.present, (condition,), ranging.sign).changes)
        needed = maths(f"{changed} {'>=' if ranging.sign > 0 else '<='} 0")
        variable = maths(columns[condition.column])
        lines.append(tr("For {name}: {row}, so {limit}.", name=variable, row=needed, limit=limit))
    let = tr("Let {formula}.", formula=maths(f"{name} = {writer.number(ranging.present)} + Δ"))
    change, value = within("Δ", ranging.changes), within(name, ranging.values)
    result = tr("Hence {change}, and {value}.", change=change, value=value)
    return [*sentences(let, effect), *points(lines), paragraph(result)]


def _range_part(
    exercise: Exercise,
    basis: Sensitivity,
    name: str,
    ranging: Ranging,
    prompt: str,
    hint: str,
    effect: str,
    others: Others = lambda work, written: (),
) -> FieldPart[Values]:
    # Translators: the label of an answer field. {name} is a symbol such as b2.
    label = tr_later("range of {name}").format(name=name)
    labels = f"range {name}", f"{name} range", f"range for {name}"
    ends = tuple(map(tr, _ENDS))
    example = listed(["[2, 15/2]", "[2, inf)"], "or")
    entry = asking(
        label, prompt, "text", *labels, columns=ends, example=example, listing=Listing("range")
    )
    question = NumberQuestion(exercise, entry, _range_key(ranging), hint, others)
    columns, writer = basis.form.system.columns, Writer(exercise.style)
    worked = partial(_range_working, name, ranging, columns, effect, writer)
    return question.interval(ranging.present).explained(worked, 2)


def _rhs_part(exercise: Exercise, basis: Sensitivity, row: Row) -> FieldPart[Values]:
    name, step = f"b{row + 1}", "$Δ$" if basis.form.origins[row].sign > 0 else "$-Δ$"
    prompt = tr(
        "The values of {name}, the right side of constraint {number}, for which this basis stays "
        "optimal.",
        name=maths(name),
        number=row + 1,
    )
    hint = tr("The basic values B⁻¹b must all stay non-negative.")
    effect = tr(
        "The basic values move by {step} times column {number} of $B^-1$, and must stay "
        "non-negative.",
        step=step,
        number=row + 1,
    )
    return _range_part(exercise, basis, name, basis.of_rhs(row), prompt, hint, effect)


def _cost_part(
    exercise: Exercise, basis: Sensitivity, column: Column, prices: FieldPart[Values]
) -> FieldPart[Values]:
    name, ranging, problem = f"c{column + 1}", basis.of_cost(column), exercise.problem
    variable, is_basic = maths(problem.variables[column]), column in basis.step.state.basis

    def others(work: FieldAnswers, written: Numbers) -> Iterator[Key]:
        """A non-basic variable stays out until its cost beats the price of its column."""
        if not is_basic and (own := finite(work.carried(prices))) and own != basis.prices:
            price = dot(own, (row.coefficients[column] for row in problem.constraints))
            bounds = Bounds(None, price) if problem.sense == "max" else Bounds(price, None)
            yield Key(_ends(bounds), followed=True)

    prompt = tr(
        "The values of {name}, the objective coefficient of {variable}, for which this basis stays "
        "optimal.",
        name=maths(name),
        variable=variable,
    )
    hint = tr("No non-basic variable's reduced cost may change sign.")
    writer = Writer(exercise.style)
    # The working uses the numbers as the question's table prints them.
    sign, shown = writer.cost_sign, ranging.times(writer.cost_sign)
    if is_basic:
        effect = tr_later(
            "{name} is basic, so each reduced cost {cost} changes by {step} times that variable's "
            "entry in the row of {name}."
        )
        sign *= -exercise.style.layout.body_sign
    else:
        effect = tr_later(
            "{name} is not basic, so only its own reduced cost {cost} changes, by {step}."
        )
    limit = tr("None may become positive.") if shown.sign < 0 else tr("None may become negative.")
    effect = tr(effect, name=variable, cost=writer.reduced_cost, step="$Δ$" if sign > 0 else "$-Δ$")
    return _range_part(exercise, basis, name, shown, prompt, hint, f"{effect} {limit}", others)


def _value_part(
    exercise: Exercise, basis: Sensitivity, prices: FieldPart[Values]
) -> FieldPart[Values]:
    row, change = int(exercise.kind_data["changed"]), Rational(exercise.kind_data["change"])
    before, writer = basis.step.state.objective, Writer(exercise.style)
    rhs, shadow = exercise.problem.constraints[row].rhs, basis.prices[row]

    def key(price: Rational) -> Key:
        gain = price * change
        mistakes = [
            Mistake("change-for-value", tr("That is only the change in the value."), [gain]),
            Mistake("change-reversed", tr("Check the sign of the change."), [before - gain]),
        ]
        working = f"{said(before)} + {operand(price)}·{operand(change)}"
        return Key([before + gain], [working], mistakes, price != shadow)

    def others(work: FieldAnswers, written: Numbers) -> list[Key]:
        own = finite(work.carried(prices))
        return [key(own[row])] if own and own[row] else []

    def worked() -> list[Block]:
        sum_ = f"{writer.number(before)} + {writer.operand(shadow)} * {writer.operand(change)}"
        total = maths(f"{sum_} = {writer.number(before + shadow * change)}")
        words = tr("The new {name} is within its range, so the shadow price holds.", name=name)
        return sentences(words, tr("The optimal value is {value}.", value=total))

    name, old, new = f"$b{row + 1}$", writer.value(rhs), writer.value(rhs + change)
    prompt = tr(
        "The optimal value if {name} goes from {old} to {new}.", name=name, old=old, new=new
    )
    entry = asking(tr_later("new value"), prompt, "number", "new objective", "new optimum")
    hint = tr(
        "Within the range of the right-hand side, the value changes by its price for each unit."
    )
    question = NumberQuestion(exercise, entry, key(shadow), hint, others)
    return question.number().explained(worked)


def _pose(exercise: Exercise) -> Task:
    data = exercise.kind_data
    basis = optimum_at(exercise, data["basis"])
    prices = _prices_part(exercise, basis)
    parts = {
        "shadow prices": [prices],
        "rhs ranges": [_rhs_part(exercise, basis, int(row)) for row in data["rows"]],
        "cost ranges": [_cost_part(exercise, basis, int(j), prices) for j in data["columns"]],
        "new value": [_value_part(exercise, basis, prices)],
    }

    def introduction() -> list[Block]:
        advice = paragraph(tr("In each question, only the one number changes."))
        return [*given_optimum(exercise, basis), advice]

    return task(introduction, [part for label in data["ask"] for part in parts[label]])


def _prepare(exercise: Exercise, options: KindData, random: Random) -> KindData:
    problem, stored = exercise.problem, optimal_columns(exercise)
    basis, numbers = (
        optimum_at(exercise, stored),
        [str(i + 1) for i in range(len(problem.constraints))],
    )
    basic, places = [*map(int, stored)], range(len(problem.variables))
    priced = [row for row, price in enumerate(basis.prices) if price] or [0]
    rows = [numbers.index(n) for n in several(options, "constraints", numbers)]
    rows = rows or [pick(priced, random)]
    named = [problem.variables.index(n) for n in several(options, "variables", problem.variables)]
    groups = ([j for j in places if (j in basic) == is_basic] for is_basic in (True, False))
    columns = named or sorted(pick(group, random) for group in groups if group)
    changed = next((row for row in rows if row in priced), rows[0])
    return {
        "ask": asked(options, _PARTS),
        "basis": stored,
        "rows": [*map(str, rows)],
        "columns": [*map(str, columns)],
        "changed": str(changed),
        "change": str(_change(basis.of_rhs(changed).changes, random)),
    }


def _change(allowed: Bounds, random: Random) -> Rational:
    """A small whole change within the range, if there is one; otherwise half of what is allowed."""
    whole = [Rational(step) for step in (-3, -2, 2, 3, 4) if allowed.allow(Rational(step))]
    single = [step for step in (ONE, -ONE) if allowed.allow(step)]
    return pick(whole or single or [(allowed.upper or allowed.lower or ZERO) / 2], random)


def _is_guessable(exercise: Exercise) -> bool:
    """Whether a range that is asked for ends at 0."""
    data = exercise.kind_data
    basis = optimum_at(exercise, data["basis"])
    ranges = [basis.of_rhs(int(row)) for row in data["rows"] if "rhs ranges" in data["ask"]]
    ranges += [basis.of_cost(int(j)) for j in data["columns"] if "cost ranges" in data["ask"]]
    return any(ZERO in ranging.values for ranging in ranges)


KINDS = (
    Kind(
        "sensitivity",
        tr_later("Sensitivity analysis"),
        _pose,
        _prepare,
        {
            **ask_option(_PARTS),
            "constraints": "The numbers of the constraints to range. By default, a tight one.",
            "variables": "The variables whose costs to range. By default, a basic and a non-basic.",
        },
        is_guessable=_is_guessable,
        summary="The student finds shadow prices, and the ranges of costs and right-hand sides.",
    ),
)
