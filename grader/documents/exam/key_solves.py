"""The key's cards for a whole solve: its marks, its conclusion, and its tableaux."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grader.documents.exam.cards import card, in_rows
from grader.documents.exam.key_answers import labelled_cards, marked
from grader.documents.exam.key_paths import Move, Paths, Reached, legal_paths
from grader.documents.exam.printout import Card, CardRow, Piece
from grader.documents.feedback import credit_totals, marks_text
from grader.language import tr, tr_plural
from grader.marking.exercise import Exercise, Part, Task, shown_label
from grader.marking.marker import translated
from grader.marking.steps.conclusion import model_conclusion
from grader.marking.steps.score import PivotTally, arithmetic_loss
from grader.notation.blocks import Math, Paragraph, Prose, Strong, prose
from grader.notation.styles import Style
from grader.notation.tables import Marks, state_table
from grader.simplex.matrices import Rational
from grader.simplex.rules import rule_named
from grader.simplex.trace import Trace

# So many steps of a worked solution are printed even if they need another page.
_LEAST_TABLEAUX = 6
_MOST_ITERATIONS = 12


@dataclass(slots=True)
class SolveKey:
    """Only the first `shown` of the tableaux are printed."""

    lead: Card
    iterations: tuple[Card, ...]
    paths: Paths
    style: Style
    shown: int

    @property
    def has_more(self) -> bool:
        # The iterations of the revised method already show a path that is the only one.
        is_told = self.iterations and all(each.is_model for each in self.paths.tableaux)
        return self.shown < len(self.paths.tableaux) and not is_told

    def pieces(self) -> Iterator[Piece]:
        yield CardRow((self.lead,), leads=True)
        yield from in_rows(self.iterations)
        yield from in_rows(map(self._card, range(self.shown)))
        if self.has_more:
            count = len(self.paths.tableaux) - self.shown
            words = tr_plural(
                "Left out for lack of room: {number} basis on the legal paths.",
                "Left out for lack of room: {number} bases on the legal paths.",
                count,
                number=count if self.paths.is_complete else f"≥ {count}",
            )
            yield Paragraph((words,))

    def _card(self, index: int) -> Card:
        here = self.paths.tableaux[index]
        step, pivot = here.step, here.step.pivot
        marks: Marks = {(pivot.row, pivot.column): "pivot"} if pivot else {}
        caption: Prose = (Strong(f"T{index + 1} "), Math(f"({', '.join(step.basis)})"))
        if step.phase == 1:
            caption += (" " + tr("phase {number}", number=1),)
        moves = [self._move(here, move) for move in here.moves]
        below = [_joined(moves[k : k + 2]) for k in range(0, len(moves), 2)]
        below += [(Strong(tr(here.ending)),)] if here.ending else []
        return card(
            [caption], [state_table(step.tableau, self.style, step.system.costs, marks)], below
        )

    def _move(self, here: Reached, move: Move) -> Prose:
        to = f": T{move.to + 1}" if move.to < self.shown else ": …"
        if not move.pivot:
            return (tr("phase {number}", number=2) + to,)
        state, (row, column) = here.step.state, move.pivot
        # Translators: a pivot, in a key for markers. Keep it very short.
        words = tr(
            "${entering}$ in, ${leaving}$ out",
            entering=state.columns[column],
            leaving=state.basic_names[row],
        )
        return (*prose(words), to)


def solve_key(
    exercise: Exercise, task: Task, part: Part, trace: Trace, points: Rational
) -> SolveKey:
    entry, paths = part.entries[0], legal_paths(trace, rule_named(exercise.rule))
    conclusion = model_conclusion(trace, exercise)
    [stated] = labelled_cards(translated(task, conclusion))
    lead = card([_joined(stated.above), _marks(task, part, trace, points)])
    if entry.shape == "iterations" and len(trace.steps) <= _MOST_ITERATIONS:
        iterations = labelled_cards(translated(task, part.model().removesuffix(conclusion)))
        return SolveKey(lead, tuple(iterations), paths, exercise.style, 0)
    style = exercise.style if entry.shape == "iterations" else entry.style
    shown = min(_LEAST_TABLEAUX, sum(each.is_model for each in paths.tableaux))
    return SolveKey(lead, (), paths, style, shown)


def _joined(lines: Iterable[Prose]) -> Prose:
    return tuple(piece for line in lines for piece in ("; ", *line))[1:]


def _marks(task: Task, part: Part, trace: Trace, points: Rational) -> Prose:
    report = marked(task, part)
    worth = {c.name: c.possible * points / report.max_score for c in credit_totals(report)}
    shares = "; ".join(f"{shown_label(name)} {marks_text(each)}" for name, each in worth.items())
    entry = part.entries[0]
    if entry.start.is_by_machine or not (trace.pivots and "pivots" in worth):
        return Strong(tr("Points:")), f" {shares}."

    def cost(wrong_choices: int, slips: int) -> str:
        tally = PivotTally()
        tally.count(trace.pivots, wrong_choices, arithmetic_loss(slips))
        return marks_text(worth["pivots"] * (1 - tally.share(trace.pivots)))

    costs = tr("A wrong entering or leaving variable costs {cost}.", cost=cost(1, 0))
    slips = tr(
        "One slip in a step costs {one}. Two or more cost {more} in all.",
        one=cost(0, 1),
        more=cost(0, 2),
    )
    if entry.shape == "iterations":
        slips = tr("One slip in a step costs at most {cost}.", cost=cost(0, 1))
    return Strong(tr("Points:")), f" {shares}. {costs} {slips}"
