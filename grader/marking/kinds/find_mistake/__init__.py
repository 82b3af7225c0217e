"""Find the one mistake in a worked solution, name it, and correct it."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import Any, TypeAlias

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.marking.exercise import Entry as Entry
from grader.marking.exercise import Exercise, Kind, KindData, Option, Task
from grader.marking.fields.field import FieldPart, asking, task, unless_copied
from grader.marking.fields.sets import choice
from grader.marking.kinds.find_mistake.planting import (
    OF_CAUSE,
    OPTION_CUES,
    Place,
    carried_on,
    plantings,
    true_of,
)
from grader.marking.posing import (
    equations_of,
    index_order,
    named_tableau,
    phase_two_of,
    pick,
    several,
    shuffled,
)
from grader.marking.steps.choices import ENTERING, LEAVING
from grader.marking.steps.mistakes import MISTAKES
from grader.marking.steps.score import legal_pivots
from grader.marking.tableau.mistakes import ROW
from grader.marking.tableau.one_table import table_part
from grader.notation.blocks import Block, Heading, paragraph
from grader.notation.blocks import prose as prose
from grader.notation.layouts import Layout
from grader.notation.solution.wording import sentences
from grader.notation.tables import state_table
from grader.reading.fields.choices import read_option, read_step
from grader.simplex.matrices import Column as Column
from grader.simplex.matrices import Row as Row
from grader.simplex.matrices import vector
from grader.simplex.rules import rule_named
from grader.simplex.tableau import Tableau

_HINTS = {d.cause: d.hint for subject in (ENTERING, LEAVING, ROW) for d in MISTAKES[subject]}

_TITLES = tr_later("Tableau {number}"), tr_later("Dictionary {number}")
_OTHERS_OFFERED = 3


# A table of the worked solution, and the pivot that is made in it.
_Shown: TypeAlias = tuple[Tableau, Place | None]


def _prepare(exercise: Exercise, options: KindData, random: Random) -> KindData:
    wanted = several(options, "mistakes", list(OF_CAUSE)) or list(OF_CAUSE)
    rule, (_, steps) = rule_named(exercise.rule), phase_two_of(exercise)
    path = [(step.tableau, step.pivot[:2]) for step in steps if step.pivot]
    found = [
        (index, planted)
        for index, (tableau, pivot) in enumerate(path)
        for planted in plantings(tableau, *pivot, rule, exercise.style.layout)
        if planted.cause in wanted
    ]
    if not found:
        raise InputError("none of the chosen mistakes can be made on this problem's path.")
    cause = pick(sorted({planted.cause for _, planted in found}), random)
    index, planted = pick([pair for pair in found if pair[1].cause == cause], random)
    shown: list[_Shown] = [*path[:index], (path[index][0], planted.pivot)]
    shown += carried_on(planted.tableau, rule, len(path) - index)
    fitting = {OF_CAUSE[each] for each in planted.fits if each in OF_CAUSE}
    others = shuffled(sorted(set(OF_CAUSE.values()) - fitting), random)[:_OTHERS_OFFERED]
    choices = sorted([OF_CAUSE[cause], *others])
    stored = [*map(_stored, shown)]
    return {"step": str(index + 1), "cause": cause, "choices": choices, "shown": stored}


def _is_guessable(exercise: Exercise) -> bool:
    """Whether the work comes back, further on, to the very table that is asked for."""
    form, _ = phase_two_of(exercise)
    shown, step = [*_restored(exercise, form.system.columns)], int(exercise.kind_data["step"])
    start = named_tableau(form, shown[step - 1][0].basic_names)
    right = [set(start.pivot(*p).basis) for p in legal_pivots(start, rule_named(exercise.rule))]
    return any(set(tableau.basis) in right for tableau, _ in shown[step + 1 :])


def _stored(shown: _Shown) -> dict[str, Any]:
    tableau, pivot = shown
    rows = [(*row, value) for row, value in zip(tableau.rows, tableau.rhs)]
    rows.append((*tableau.reduced_costs, tableau.objective))  # type: ignore[arg-type]
    return {
        "basis": [str(column) for column in tableau.basis],
        "rows": [" ".join(map(str, row)) for row in rows],
        "pivot": [str(place) for place in pivot or ()],
    }


def _restored(exercise: Exercise, columns: tuple[str, ...]) -> Iterator[_Shown]:
    for stored in exercise.kind_data["shown"]:
        *rows, costs = (vector(row.split()) for row in stored["rows"])
        body, rhs = tuple(row[:-1] for row in rows), tuple(row[-1] for row in rows)
        basis, pivot = tuple(map(int, stored["basis"])), [int(place) for place in stored["pivot"]]
        tableau = Tableau(exercise.problem.sense, columns, basis, body, rhs, costs[:-1], costs[-1])
        yield tableau, (pivot[0], pivot[1]) if pivot else None


def _pose(exercise: Exercise) -> Task:
    (form, _), data, style = phase_two_of(exercise), exercise.kind_data, exercise.style
    shown, step = list(_restored(exercise, form.system.columns)), int(data["step"])
    rule, words = rule_named(exercise.rule), style.layout.words
    before, made = shown[step - 1]
    start = named_tableau(form, before.basic_names)
    legal = legal_pivots(start, rule)
    pivot = made if made and made in legal else legal[0]
    corrected = start.pivot(*pivot)

    def table(tableau: Tableau, pivot: Place | None = None) -> Block:
        return state_table(tableau, style, form.system.costs, {pivot: "pivot"} if pivot else {})

    def introduction() -> Iterator[Block]:
        yield from equations_of(form, style)
        yield from sentences(
            tr("This solution has one mistake."),
            tr(rule.instruction),
            index_order(exercise, form.system.columns),
        )
        for number, each in enumerate(shown):
            title = words(*_TITLES, number=number)
            yield from (Heading(title, 3), table(*each))
        yield paragraph(tr("Give:"))

    true = true_of(before, made or pivot, shown[step][0])
    bases = [start.pivot(*each).basis for each in legal]
    prompt = words(
        tr_later("that tableau as it should be"), tr_later("that dictionary as it should be")
    )
    correction = table_part(exercise, form, prompt, start, corrected, lambda work: bases)
    correction = unless_copied(correction, *(tableau for tableau, _ in shown)).explained(
        lambda: [table(start, pivot), paragraph(tr("This pivot gives:")), table(corrected)], 2
    )
    where = _step_part(style.layout, step, len(shown))
    return task(introduction, [where, _mistake_part(data, true), correction])


def _step_part(layout: Layout, step: int, count: int) -> FieldPart[str]:
    numbers = tuple(map(str, range(count)))
    prompt = layout.words(
        tr_later("the number of the first wrong tableau; for a wrong pivot, the one it leads to"),
        tr_later(
            "the number of the first wrong dictionary; for a wrong pivot, the one it leads to"
        ),
    )
    solution = layout.words(
        tr_later("The mistake is in the pivot that leads to tableau {number}."),
        tr_later("The mistake is in the pivot that leads to dictionary {number}."),
        number=step,
    )
    return choice(
        asking(tr_later("step"), prompt, "choice", choices=numbers),
        [str(step)],
        tr("Check each pivot in turn: first the choice, and then every row."),
        tr("Everything before it is right, and everything after it follows from it."),
        lambda text: read_step(text, numbers),
    ).explained(lambda: [paragraph(solution)])


def _mistake_part(data: KindData, true: Iterable[str]) -> FieldPart[str]:
    """Any description that is `true` of the work is right, as well as the one that was planted."""
    offered = tuple(data["choices"])
    prompt = tr("what went wrong, from: {choices}", choices="; ".join(map(tr, offered)))
    return choice(
        asking(tr_later("mistake"), prompt, "choice", choices=offered),
        list(dict.fromkeys([OF_CAUSE[data["cause"]], *true])),
        tr("Work that step yourself, and compare."),
        tr(_HINTS[data["cause"]]),
        lambda text: read_option(text, offered, OPTION_CUES),
    )


KINDS = (
    Kind(
        "find-the-mistake",
        tr_later("Find the mistake"),
        _pose,
        _prepare,
        {
            "mistakes": Option(
                "The mistakes to draw from. All by default.", tuple(OF_CAUSE), several=True
            )
        },
        is_guessable=_is_guessable,
        summary="The student finds, names and corrects a mistake in a worked solve.",
    ),
)
