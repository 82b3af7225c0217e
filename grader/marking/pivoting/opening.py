"""The first table: what it is an attempt at, and how well it succeeds."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from grader.marking.exercise import Rubric
from grader.marking.pivoting.comparison import Comparison, Reading, compare
from grader.marking.pivoting.formulation import (
    Formulation,
    equivalent_problems,
    formulation,
    formulations,
)
from grader.marking.pivoting.moves import next_step
from grader.marking.pivoting.pages import Page, first_pages, widened
from grader.marking.pivoting.position import Position
from grader.notation.drafts import Draft
from grader.notation.names import find_name
from grader.notation.styles import Style
from grader.simplex.methods import starting_form
from grader.simplex.problem import Problem
from grader.simplex.standard import PhaseOne, phase_one_system, standard_form, substitution_of


class Opening(NamedTuple):
    """`skipped` counts the pivots between the usual first basis and this table's."""

    reading: Reading
    first: Comparison
    skipped: int = 0

    @property
    def doubt(self) -> float:
        """How unlikely it is that the table was meant this way."""
        first, defects = self.first, self.reading.form.defects
        cells = first.mistakes + len(first.wrong) / 10 + len(first.mislabelled) / 10
        rows = sum(defect.cause in ("extra-row", "constraint-missing") for defect in defects)
        lost = len(first.page.objectives) - len(first.position.signs) + (not first.position.signs)
        structure = (
            len({defect.cause for defect in defects}) + (rows + lost) * len(first.page.columns) / 2
        )
        form, position = self.reading.form, first.position
        if (
            1 in form.costs
            and 1 not in position.signs
            and set(position.basis) & set(form.artificials)
        ):
            structure += len(first.page.columns)
        return cells + structure + bool(self.skipped) / 2 + bool(first.unpriced) / 20

    def reread(self, reading: Reading) -> "Opening":
        start = Position.at_start(reading.form)
        if self.skipped:
            return Opening(reading, next_step(reading, start, self.first.page), self.skipped)
        return Opening(reading, compare(reading, start, start, self.first.page))


def read_opening(problem: Problem, draft: Draft, rubric: Rubric, style: Style | None) -> Opening:
    """The likeliest reading of `draft` as the first table of `problem`."""
    best: Opening | None = None
    for opening in _openings(problem, draft, rubric, style):
        if opening.doubt < 0.1:
            return opening
        if best is None or opening.doubt < best.doubt:
            best = opening
    assert best is not None
    return best


def _openings(
    problem: Problem, draft: Draft, rubric: Rubric, style: Style | None
) -> Iterator[Opening]:
    pages: list[tuple[Problem, Page]] = []
    for variant in equivalent_problems(problem):
        for page in first_pages(draft, problem.variables, substitution_of(variant)):
            pages.append((variant, page))
            for form in formulations(variant, page):
                reading, start = Reading(form, rubric, style), Position.at_start(form)
                whole = widened(page, form.columns[len(page.columns) :])
                yield Opening(reading, compare(reading, start, start, whole))
    for variant, page in pages:
        for form in _usual_forms(variant, page):
            reading, start = Reading(form, rubric, style), Position.at_start(form)
            first = next_step(reading, start, widened(page, form.columns[len(page.columns) :]))
            skipped = len(set(first.position.basis) - set(start.basis))
            if skipped and first.position.truth:
                yield Opening(reading, first, skipped)


def _usual_forms(problem: Problem, page: Page) -> Iterator[Formulation]:
    """Our own standard forms under the student's names, for work that starts at a later basis."""
    methods: tuple[PhaseOne, ...] = ("artificial", "auxiliary", "big-m")
    plain = standard_form(problem)
    if not starting_form(problem)[1]:
        methods = ()
    starts = [(None, plain.system, tuple(j for j in plain.units if j is not None))]
    for method in methods:
        form = standard_form(problem, artificials=method != "auxiliary")
        system, basis = phase_one_system(form, method)
        starts.append((method, system, basis))  # type: ignore[arg-type]
    for chosen, system, basis in starts:
        real, shown = len(system.columns) - len(system.artificials), len(page.columns)
        if len(system.rhs) == len(page.rows) and shown in (real, len(system.columns)):
            hidden = [name for name in system.columns[shown:] if not find_name(name, page.columns)]
            if shown + len(hidden) == len(system.columns):
                start = replace(system.first_tableau(basis), columns=(*page.columns, *hidden))
                yield formulation(problem, start, chosen, system.artificials)
