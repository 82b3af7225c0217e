"""Made-up answer sheets for the demonstration, worked from each student's real problems."""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from grader.course.instances import Build
from grader.marking.conclusion import model_conclusion
from grader.marking.exercise import Exercise
from grader.marking.marker import model_answer, sheet_text
from grader.marking.pivoting.planting import carried_on, plantings
from grader.notation.layout import state_table, table_text
from grader.simplex.methods import solve
from grader.simplex.rules import RULES
from grader.simplex.trace import Pivot, Step, Trace

_TRIES = 50


class Sample(NamedTuple):
    """`sheet` is None for a student who hands nothing in."""

    student_id: str
    story: str
    sheet: str | None


def sample_sheets(build: Build) -> Iterator[Sample]:
    """One for each of the sample class, on a tableau, a dictionary and a revised problem."""
    ratio = partial(_slipping, {"not-minimum-ratio", "negative-entry-used", "tableau-sign-rule"})
    sign = partial(_slipping, {"sign-of-multiplier", "old-pivot-row-used"})
    row = partial(_slipping, {"rhs-not-updated", "objective-row-not-updated"})
    right = model_answer
    stories: dict[str, list[Callable[[Exercise], str]]] = {
        "all right": [right, right, right],
        "all right, by other legal pivots": [_another_path, _another_path, right],
        "a slip of arithmetic, carried through": [sign, right, right],
        "the wrong row leaves": [ratio, right, right],
        "slips in two problems": [row, sign, right],
        "the eta matrix mistaken for its inverse": [right, right, _other_eta],
        "a line that cannot be read": [_smudged, right, right],
        "nothing handed in": [],
    }
    for student, (story, writers) in zip(build.students, stories.items()):
        pairs = zip(writers, build.exercises(student.id))
        answers = [(exercise.id, write(exercise)) for write, exercise in pairs]
        yield Sample(student.id, story, sheet_text(student.id, answers) if answers else None)


def _solved(exercise: Exercise, rule: str = "dantzig", seed: int = 0) -> Trace:
    return solve(exercise.problem, rule=rule, seed=seed, naming=exercise.style.naming)


def _written(exercise: Exercise, trace: Trace, conclusion: str) -> str:
    pages = (
        table_text(state_table(step.tableau, exercise.style))
        + (f"\n\nenter {step.entering}, leave {step.leaving}" if step.pivot else "")
        for step in trace.steps
    )
    return "\n\n".join([*pages, conclusion]) + "\n"


def _another_path(exercise: Exercise) -> str:
    usual = _solved(exercise)
    others = (_solved(exercise, "random", seed) for seed in range(_TRIES))
    trace = next((other for other in others if other.steps != usual.steps), usual)
    return _written(exercise, trace, model_conclusion(trace, exercise))


def _slipping(causes: Container[str], exercise: Exercise) -> str:
    """One of these mistakes at the first chance, and faultless work from there on."""
    trace, rule, is_dictionary = _solved(exercise), RULES["dantzig"], exercise.kind == "dictionary"
    chances = [
        (index, planted)
        for index, step in enumerate(trace.steps)
        if step.pivot
        for planted in plantings(step.tableau, *step.pivot[:2], RULES["any"], is_dictionary)
    ]
    index, planted = min(chances, key=lambda chance: chance[1].cause not in causes)
    steps = list(trace.steps[: index + 1])
    moves = [(planted.pivot, planted.tableau), *carried_on(planted.tableau, rule, len(trace.steps))]
    for pivot, tableau in moves:
        steps[-1:] = [replace(steps[-1], pivot=Pivot(*pivot)), Step(2, steps[0].system, tableau)]
    last = steps[-1].tableau
    values = ", ".join(f"{name} = {x}" for name, x in zip(exercise.problem.variables, last.point))
    optimum = f"status: optimal\nobjective: {last.objective}\nsolution: {values}"
    conclusion = "status: unbounded" if last.unblocked() else optimum
    return _written(exercise, replace(trace, steps=tuple(steps)), conclusion)


def _other_eta(exercise: Exercise) -> str:
    return model_answer(replace(exercise, style=replace(exercise.style, eta="eta-inverse")))


def _smudged(exercise: Exercise) -> str:
    """A slip of the finger ends the first row of the second tableau."""
    return re.sub(r"(?<=leave )(.*\n\n.*\n.*)", r"\1/?", model_answer(exercise), count=1)
