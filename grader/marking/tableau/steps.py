"""Following a student from table to table, along the path that they took."""

from collections.abc import Sequence
from dataclasses import replace

from grader.language import tr, tr_later
from grader.marking.report import Finding, Lack
from grader.marking.review import missing
from grader.marking.steps.score import arithmetic_loss, is_final
from grader.marking.tableau.compare import Comparison
from grader.marking.tableau.findings import GATHERED, RunningScore, cell_findings, unplaced_findings
from grader.marking.tableau.first_table import FirstTableFit
from grader.marking.tableau.layout.labelled_table import later_labelling
from grader.marking.tableau.pivots.legality import PivotChecker, passage_faults, phases_in_play
from grader.marking.tableau.pivots.moves import named_pivots, next_step, role_of
from grader.marking.tableau.pivots.swaps import with_labels_swapped
from grader.reading.answers.cues import any_mentions
from grader.reading.answers.tables.raw_table import RawTable
from grader.reading.answers.working import Working
from grader.simplex.matrices import ONE, Column, Row
from grader.simplex.rules import RULES, Rule

# A pivot may be shown one row at a time, so this many later tables are looked at.
_LOOK_AHEAD = 6
_OTHER_PIVOT = tr_later("The pivot named before step {step} is not the one that was made.")


class StepMarker:
    """Marks the tables in `raw_tables` in order, each against the one before it.

    `pivots` has the pivot made in each step. `unplaced` tables are close to no step. If the student
    starts again, marking stops, and `abandoned` holds the positions of the tables given up.
    """

    def __init__(
        self, working: Working, raw_tables: Sequence[RawTable], fit: FirstTableFit, rule: Rule
    ) -> None:
        self.working, self.raw_tables, self.fit = working, raw_tables, fit
        self.conventions, self.form = fit.conventions, fit.conventions.form
        self.running = RunningScore()
        self.steps = [fit.first]
        self.pivots: dict[int, tuple[Row, Column]] = {}
        self.unplaced: list[RawTable] = []
        self.abandoned = range(0)
        state = fit.first.state
        starts = [] if self.form.method else filter(None, (state.own[2], state.truth.get(2)))
        is_dual = any(not t.is_feasible() and not t.improving() for t in starts)
        self.checker = PivotChecker(self.form, rule, raw_tables[0].layout, is_dual, state.basis)

    @property
    def last(self) -> Comparison:
        return self.steps[-1]

    @property
    def last_line(self) -> int:
        return self.last.table.raw.last_line

    @property
    def is_finished(self) -> bool:
        """Whether the method has ended, by the numbers of the last step."""
        state = self.last.state
        is_phase_two = phases_in_play(self.form, state)[0] == 2 and 2 in state.signs
        return is_phase_two and is_final(self.form.real_part(state.own[2]))

    @property
    def unplaced_since(self) -> list[RawTable]:
        """The unplaced tables that follow the last step."""
        return [each for each in self.unplaced if each.line >= self.last_line]

    def follow(self) -> None:
        for index in range(1, len(self.raw_tables)):
            if result := self._placed(index):
                known, after = len(self.running.findings), self.last_line
                self._advance(result)
                if len(self.running.findings) == known:
                    continue
                # These findings are void if a step just before or after this one was not read.
                before = self.raw_tables[min(index + 1, len(self.raw_tables) - 1)].line
                # A scaled row may be half of a step whose start was told in words.
                is_scaled = any(c.slip and c.slip.cause == "row-scaled" for c in result.wrong)
                self._rest_on(Lack("working" if is_scaled else "step", after, before - 1), known)
            if self.abandoned:
                return

    def close(self, *, is_concluded: bool) -> None:
        if is_concluded:
            self._charge_unpriced()
        # A lone table may only restate the problem, and a last pivot may lead to unread work.
        known = len(self.running.findings) if len(self.steps) > 1 else 0
        self.running.charge_choices(self._judge_named(len(self.steps), None))
        self._rest_on(Lack("working", self.last_line), known)

    def _rest_on(self, lack: Lack, start: int) -> None:
        """The findings from `start` on hold only if nothing was left unread where `lack` says."""
        findings = self.running.findings
        findings[start:] = [replace(f, lacks=f.lacks or lack) for f in findings[start:]]

    def _placed(self, index: int) -> Comparison | None:
        """The table at `index` as the next step; None if it is something else."""
        raw, last, step = self.raw_tables[index], self.last, len(self.steps)
        announced = self.working.announced(last.table.raw, raw)
        result = self._as_step(raw, named_pivots(last, announced))
        if result is None:
            self.unplaced.append(raw)
            return None
        if not result.wrong and result.state == last.state and not result.table.unread_share:
            self._note(tr_later("Step {step} is written twice, which adds nothing."), step - 1)
            return None
        if result.wrong and not self.conventions.search.is_spent:
            later = filter(None, map(self._as_step, self.raw_tables[index + 1 :][:_LOOK_AHEAD]))
            role = role_of(result, last, later)
            following = next(iter(self.raw_tables[index + 1 :]), None)
            # A table from which another pivot is named was meant as a whole step.
            before = {(p.entering, p.leaving) for p in announced}
            named_next = self.working.announced(raw, following)
            after = {(p.entering, p.leaving) for p in named_next if p.is_whole}
            if role == "half a step" and not (before and after - before):
                self._note(
                    tr_later("Step {step} was marked in the last table that shows it."), step
                )
                return None
            if role == "no step" or self._is_after_the_end(result):
                self.unplaced.append(raw)
                return None
        if (restarted := self._step_restarted(result)) is not None:
            first = self.steps[restarted].table.raw
            self.abandoned = range(self._index_of(first), index)
            return None
        return result

    def _index_of(self, table: RawTable) -> int:
        """Where a table stands among `raw_tables`, even if its labels have been put right."""
        numbers = [[(row.line, row.cells) for row in each.rows] for each in self.raw_tables]
        return numbers.index([(row.line, row.cells) for row in table.rows])

    def _note(self, message: str, step: int) -> None:
        self.running.notes.append(tr(message, step=step))

    def _as_step(
        self, raw: RawTable, named: Sequence[tuple[Row, Column]] = ()
    ) -> Comparison | None:
        """How a raw table compares with the last step, if it has the shape of the next."""
        last, columns, artificials = self.last, self.form.columns, self.form.artificials
        basis = last.state.basis
        table = later_labelling(raw, last.table, columns, [columns[j] for j in artificials])
        fewest = len([column for column in basis if column not in artificials])
        if table is None or not table.objectives or 2 * table.unread_share > 1:
            return None
        if not fewest <= len(table.rows) <= len(basis):
            return None
        result = next_step(self.conventions, last.state, table, named)
        return with_labels_swapped(self.conventions, last, raw, result, named)

    def _is_after_the_end(self, result: Comparison) -> bool:
        """A table that follows the conclusion, and makes no pivot, answers some other question."""
        if not self.is_finished:
            return False
        if result.is_hard_to_explain:
            return True
        between = self.working.remarks_between(self.last.table.raw, result.table.raw)
        return any_mentions(between, "optimal") and self.last.basis == result.basis

    def _step_restarted(self, result: Comparison) -> int | None:
        """The step that the student has gone back to, to do it and what follows again."""
        if not self.running.findings or result.wrong:
            return None
        state = result.state
        for step, each in enumerate(self.steps):
            if each.basis != result.basis or each.state.signs != state.signs:
                continue
            is_copy = (state.is_true or state.own == each.state.own) and each is not self.last
            if (state.is_true and each.wrong) or (is_copy and self._went_wrong_after(step)):
                return None if self._pivots_back(result) else step
        return None

    def _went_wrong_after(self, step: int) -> bool:
        return any((finding.step or 0) > step for finding in self.running.findings)

    def _pivots_back(self, result: Comparison) -> bool:
        """A legal pivot may lead back to an earlier basis, unless the student says otherwise."""
        last = self.last.state
        moved = last.pivots_to(result.state.basis)
        if len(moved) != 1 or self.checker.judge(last, *moved[0], 0):
            return False
        between = self.working.remarks_between(self.last.table.raw, result.table.raw)
        is_feasible = last.own[2].is_feasible() or not any(line.text for line in between)
        return is_feasible and not any_mentions(between, "again")

    def _advance(self, result: Comparison) -> None:
        before, running, step = self.last.state, self.running, len(self.steps)
        raw = result.table.raw
        if result.state.basis != before.basis:
            self._charge_unpriced()
        is_true = running.credit_suspended and result.state.is_true and not self.form.defects
        running.start_step(is_invented=result.is_invented, is_true=is_true)
        if result.is_invented:
            running.may_be_misread(step, raw.line)
        if raw.is_gathered and result.wrong:
            running.may_be_misread(step, raw.line, GATHERED)
        running.count(0 if self._is_return(result) else self._judge_move(result, step))
        faults = passage_faults(self.form, self.last, result, step)
        running.charge_table(result, step, self.last, faults)
        was_in, is_in = (phases_in_play(self.form, each)[0] for each in (before, result.state))
        if was_in != is_in or not before.own[2].is_feasible():
            self.checker = replace(self.checker, origin=result.state.basis)
        self.steps.append(result)

    def _charge_unpriced(self) -> None:
        if (last := self.last).unpriced:
            step = len(self.steps) - 1
            findings = cell_findings(last.unpriced, step, True, last.table.raw.layout)
            self.running.charge(findings, arithmetic_loss(1), is_setup=not step)
            last.wrong, last.unpriced = last.wrong + last.unpriced, []

    def _is_return(self, result: Comparison) -> bool:
        """Whether the student is back at the basis before a mistake, which is no new choice."""
        earlier = [step for step, each in enumerate(self.steps) if each.basis == result.basis]
        is_back = bool(earlier) and result.basis != self.last.basis
        return is_back and self._went_wrong_after(earlier[-1])

    def _judge_move(self, result: Comparison, step: int) -> int:
        """Judge the choice that led to `result`, and return how many new pivots it shows."""
        before, basis, running = self.last.state, result.state.basis, self.running
        if not (moved := before.pivots_to(basis)):
            return 0
        findings, pivots, unread = [], 1, self.unplaced_since
        if len(moved) == 1:
            findings = self._judge_pivot(*moved[0], result, step)
        elif self.checker.two_legal_pivots(before, basis):
            pivots = 2
            if unread:
                running.charge(unplaced_findings(unread[-1], step), ONE, is_setup=False)
            else:
                self._note(tr_later("Step {step} makes two pivots at once."), step)
        else:
            running.owed += len(moved) - 1
            words = tr_later(
                "Step {step} is several pivots on from the step before. Show each pivot."
            )
            gap = Lack("working", self.last_line, result.table.raw.line)
            running.findings.append(missing(tr(words, step=step), step, gap))
        running.charge_choices([replace(each, line=result.table.raw.line) for each in findings])
        if all(each.basis != result.basis for each in self.steps):
            return pivots
        if not findings:
            # After a cycle the set rule would go round for ever, so any legal pivot may follow.
            self.checker = replace(self.checker, rule=RULES["any"])
        return 0

    def _judge_pivot(
        self, row: Row, column: Column, result: Comparison, step: int
    ) -> list[Finding]:
        state, self.pivots[step - 1] = self.last.state, (row, column)
        if not any(each[2].rows[row][column] for each in (state.own, state.truth) if each):
            # A pivot on a zero has no arithmetic that could be right.
            self.running.count(loss=ONE)
        if remark := self.checker.remark(state, row, column):
            self.running.notes.append(remark)
        return self.checker.judge(state, row, column, step) or self._judge_named(step, result)

    def _judge_named(self, step: int, result: Comparison | None) -> list[Finding]:
        """What is wrong with a pivot that was named in words, but is not the one carried out."""
        raw = result.table.raw if result else None
        announced = self.working.announced(self.last.table.raw, raw)
        announced = [] if self.unplaced_since else announced[: None if result else 1]
        if not announced:
            return []
        named = named_pivots(self.last, announced)
        is_plain = all(each.is_plain for each in announced)
        if result and (not is_plain or self.pivots[step - 1] in named):
            return []  # The table shows which pivot was meant.
        is_whole = any(each.is_whole for each in announced)
        if raw and not named and is_whole and raw.columns:
            self._note(_OTHER_PIVOT, step)
        if not named:
            return []
        row, column = named[0]
        findings = self.checker.judge(self.last.state, row, column, step)
        if not is_plain:
            words = tr_later("Line {line} may name a pivot, but it could not be made out.")
            reason = tr(words, line=announced[0].line)
            findings = [replace(each, review_reason=reason) for each in findings]
        if result is None:
            return [] if self.is_finished else findings
        below = result.state
        if column not in below.basis and not self.checker.judge(below, row, column, step):
            return []  # It is the caption of the table below, and names the pivot made there.
        if not findings:
            self._note(_OTHER_PIVOT, step)
        return findings
