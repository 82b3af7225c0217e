"""The part of an answer that is a whole solve, written as one table after another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grader.language import cached_by_language, tr_later
from grader.marking.exercise import Entry, Start
from grader.marking.steps.conclusion import conclusion_entries, model_conclusion
from grader.marking.tableau.mark import SolveMarker
from grader.notation.blocks import prose
from grader.notation.styles import Style
from grader.notation.tables import state_table, table_text
from grader.simplex.matrices import ONE, Rational
from grader.simplex.methods import solve
from grader.simplex.problem import Problem
from grader.simplex.standard_form import PhaseOne
from grader.simplex.trace import Trace

# Shows the layout on a blank sheet.
_SAMPLE = Problem.of("max", [3, 2], [([2, 1], "<=", 4), ([1, 3], "<=", 6)])


@dataclass(frozen=True)
class PivotSequence(SolveMarker):
    weight: Rational = ONE

    @property
    def entries(self) -> tuple[Entry, ...]:
        style, columns = self.exercise.style, self.key.form.system.columns
        slacks = columns[len(self.key.form.substitution.pieces) :]
        rows = self._first_labels(slacks)
        words = style.layout.words(
            tr_later("Each tableau in turn, with a blank line between them"),
            tr_later("Each dictionary in turn, with a blank line between them"),
        )
        working = Entry(
            tr_later("working"),
            prose(words),
            "working",
            rows,
            columns,
            example=_example(style),
            style=style,
            start=Start(slacks, self._phase_ones(rows), self.exercise.rubric.integer_rows),
        )
        return (working, *conclusion_entries(self.exercise.problem.variables))

    def _first_labels(self, slacks: Sequence[str]) -> tuple[str, ...]:
        """A row that needs an artificial has no label, if the exercise says that some row does.

        Otherwise the gap would tell that phase one is needed, so the row has its slack's name.
        """
        system = self.key.form.system

        def slack(row: Sequence[Rational]) -> str:
            return next((n for n, a in zip(system.columns, row) if a and n in slacks), "")

        return tuple(
            name if name in system.columns else "" if self.required else slack(row)
            for name, row in zip(self.key.steps[0].basis, system.matrix)
        )

    def _phase_ones(self, labels: Sequence[str]) -> tuple[PhaseOne, ...]:
        if self.required == "dual":
            return ()
        if self.exercise.phase_one:
            return (self.exercise.phase_one,)
        return ("artificial",) if "" in labels else ("auxiliary", "artificial")

    def model(self) -> str:
        conclusion = model_conclusion(self.key, self.exercise)
        return "\n\n".join([*_paragraphs(self.key, self.exercise.style), conclusion])


@cached_by_language
def _example(style: Style) -> str:
    table, pivot, *_ = _paragraphs(solve(style.named(_SAMPLE), naming=style.naming), style)
    return f"{table}\n{pivot}"


def _paragraphs(trace: Trace, style: Style) -> Iterator[str]:
    """A trace as it is written on an answer sheet."""
    for index, step in enumerate(trace.steps):
        if trace.steps[0].phase == 1 and (not index or trace.steps[index - 1].phase != step.phase):
            yield f"phase {step.phase}"
        yield table_text(state_table(step.tableau, style, step.system.costs))
        if step.pivot:
            yield f"enter {step.entering}, leave {step.leaving}"
