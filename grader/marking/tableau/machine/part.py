"""The part of an answer that is a list of pivots and a conclusion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from grader.errors import InputError
from grader.language import tr
from grader.marking.exercise import Entry, Shares, Start
from grader.marking.report import Blocks, Credit, Finding, Report, Shown
from grader.marking.steps.conclusion import model_conclusion
from grader.marking.steps.score import credits_for, is_final
from grader.marking.tableau.findings import unreadable_line
from grader.marking.tableau.machine.mark import ChoiceMarker
from grader.marking.tableau.machine.replay import MachineStep, Replay, first_step, replay
from grader.marking.tableau.mark import path_plot, prose_of
from grader.marking.tableau.part import PivotSequence
from grader.marking.tableau.score import as_working, score_steps
from grader.notation.blocks import prose
from grader.reading.answers.cues import has_content
from grader.reading.answers.moves import Moves, read_moves
from grader.reading.answers.sheet import Answer
from grader.reading.answers.unplaced import Unplaced
from grader.reading.vocabulary import means
from grader.simplex.matrices import ONE, ZERO


@dataclass(frozen=True)
class ChosenPivots(PivotSequence):
    @cached_property
    def first(self) -> MachineStep:
        return first_step(self.key, self.exercise.style)

    @property
    def instruction(self) -> str:
        pivots = tr('On a sheet, write the line "enter …, leave …" for each pivot.')
        phase_two = tr('Write the line "phase 2" where phase two starts.')
        return f"{pivots} {phase_two}" if self.first.phase == 1 else pivots

    @property
    def entries(self) -> tuple[Entry, ...]:
        working, *conclusion = super().entries
        start = Start(phase_ones=tuple(filter(None, [self.key.phase_one])), is_by_machine=True)
        return replace(
            working, prompt=prose(self.instruction), example="", start=start
        ), *conclusion

    def model(self) -> str:
        lines = [
            f"enter {step.entering}, leave {step.leaving}" if step.pivot else "phase 2"
            for step in self.key.steps[:-1]
        ]
        return "\n".join([*lines, "", model_conclusion(self.key, self.exercise)])

    def replayed(self, answer: Answer) -> tuple[Moves, Replay]:
        try:
            read = read_moves(answer.lines, self.exercise.problem, self.exercise.style)
        except InputError as fault:
            return Moves([], [], []), Replay([self.first], fault)
        return read, replay(self.first, read.moves)

    def mark(self, answer: Answer, labels: Mapping[str, Sequence[str]]) -> Report:
        exercise, (read, (steps, fault)) = self.exercise, self.replayed(answer)
        made = _with_phase_two(steps)
        marker = ChoiceMarker(exercise, made, read.remarks)
        marker.follow()
        start = read.moves[0].line if read.moves else 0
        words = replace(prose_of(marker, exercise.problem), start=start)
        evenly = replace(exercise.rubric, shares=Shares(ONE, ONE, ONE))
        report = score_steps(marker, replace(exercise, rubric=evenly), self.key, words)
        findings = _with_doubts(report.findings, read)
        if fault:
            # What seems to be lacking may stand in the lines that could not be carried out.
            sure = (each for each in findings if each.code not in ("missing", "conclusion"))
            findings = [*sure, unreadable_line(fault.line, fault.message, None)]
        shown = [Shown(k, partial(_table, marker, made, k)) for k in range(len(made))]
        shown += report.shown
        if len(exercise.problem.variables) in (2, 3):
            shown.append(Shown(None, partial(path_plot, marker, exercise.problem)))
        used = report.used | {move.line for move in read.moves if _is_made(move.line, fault)}
        unread = (line for line in read.remarks if line.number not in used and has_content(line))
        unplaced = (
            *(each for each in report.unplaced if each.line.number not in used),
            *as_working(read.tables),
            *(Unplaced(n, ("working", "step")) for n in unread if _may_be_a_move(n.text)),
        )
        credits = _credits(exercise.rubric.shares, report, has_moved=bool(marker.pivots))
        return Report(credits, (*findings,), report.notes, (*shown,), used=used, unplaced=unplaced)


def _credits(shares: Shares, report: Report, *, has_moved: bool) -> tuple[Credit, ...]:
    """The machine did the set-up, so its share goes to the pivots. `report` has equal shares.

    If the first table is also the last, the only choice is to stop, which the conclusion shows.
    """
    _, pivots, conclusion = (credit.earned for credit in report.credits)
    own = Shares(ZERO, shares.setup + shares.pivots, shares.conclusion)
    return credits_for(own, ZERO, pivots if has_moved else pivots * conclusion, conclusion)[1:]


def _is_made(line: int, fault: InputError | None) -> bool:
    return fault is None or line < (fault.line or 0)


def _may_be_a_move(text: str) -> bool:
    """Any line may be, as "y replaces s" is, except a heading such as "phase 1"."""
    return not means(text, "another problem")


def _with_phase_two(steps: list[MachineStep]) -> list[MachineStep]:
    """Pivots that reach the end of phase two count, even if no line says where it began."""
    last = steps[-1]
    own = last.state.own[2]
    is_feasible = own.is_feasible() and not any(own.point[j] for j in last.form.artificials)
    if last.phase == 1 and is_feasible and is_final(last.form.real_part(own)):
        return [*steps, last.in_phase_two(last.line)]
    return steps


def _with_doubts(findings: Sequence[Finding], read: Moves) -> list[Finding]:
    """A loss is provisional if it follows a sentence whose pivot could not be made out for sure."""
    doubtful = [move.line for move in read.moves if move.pivot and not move.pivot.is_plain]
    if not doubtful:
        return [*findings]
    reason = tr("Line {line} may name a pivot, but it could not be made out.", line=doubtful[0])
    return [
        each if each.line and each.line < doubtful[0] else replace(each, review_reason=reason)
        for each in findings
    ]


def _table(marker: ChoiceMarker, made: Sequence[MachineStep], index: int) -> Blocks:
    step, pivot = made[index], marker.pivots.get(index)
    marked = [(pivot[0], step.tableau.columns.index(step.form.columns[pivot[1]]))] if pivot else []
    return (step.table(marked),)
