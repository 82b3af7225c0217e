"""Following a student from table to table, and noting what each step earns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from grader.marking.conclusion import ROUNDING_NOTE
from grader.marking.phrases import counted, said
from grader.marking.pivoting.comparison import Comparison, Reading, compare
from grader.marking.pivoting.legality import Referee, phases_in_play
from grader.marking.pivoting.moves import next_step
from grader.marking.pivoting.opening import Opening
from grader.marking.pivoting.pages import Page, later_page
from grader.marking.pivoting.position import Position
from grader.marking.pivoting.wording import (
    cell_findings,
    label_finding,
    unreadable,
    unreadable_findings,
)
from grader.marking.progress import Tally, arithmetic_loss
from grader.marking.report import Finding
from grader.notation.names import find_name
from grader.notation.working import Working
from grader.simplex.matrices import ONE, ZERO, Column, Rational, Row
from grader.simplex.rules import RULES, Rule

_PARTIAL = {"row-not-updated", "objective-row-not-updated"}


@dataclass
class Visit:
    """A table that was marked, and the pivot that was made in it."""

    step: int
    result: Comparison
    pivot: tuple[Row, Column] | None = None


@dataclass
class Journey:
    """`adrift` work stems from an invented table, and earns nothing until it rejoins the truth."""

    working: Working
    opening: Opening
    rule: Rule
    visits: list[Visit] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    setup: Rational = ONE
    adrift: bool = False
    forfeited: int = 0
    doubts: list[str] = field(default_factory=list)
    is_dual: bool = False
    origin: Sequence[Column] = ()
    mislabelled: set[tuple[Column | None, Column]] = field(default_factory=set)

    @property
    def reading(self) -> Reading:
        return self.opening.reading

    @property
    def last(self) -> Comparison:
        return self.visits[-1].result

    @property
    def referee(self) -> Referee:
        dictionary = self.last.page.draft.dictionary
        return Referee(self.reading.form, self.rule, dictionary, self.is_dual, self.origin)

    def follow(self, start: int, is_concluded: bool) -> None:
        """Mark the drafts from number `start` on."""
        self.set_up(start)
        for step in range(start + 1, len(self.working.drafts)):
            self.advance(step)
        if self.last.unpriced and is_concluded:
            self.charge_unpriced()
        self.judge_announced(len(self.working.drafts), None)

    def set_up(self, step: int) -> None:
        first, form = self.opening.first, self.reading.form
        self.visits.append(Visit(step, first))
        self.origin = first.position.basis
        own = first.position.own[2]
        self.is_dual = form.method is None and not own.is_feasible() and not own.improving()
        if truth := first.position.truth.get(2):
            self.is_dual |= (
                form.method is None and not truth.is_feasible() and not truth.improving()
            )
        for cause in dict.fromkeys(defect.cause for defect in form.defects):
            alike = [defect for defect in form.defects if defect.cause == cause]
            message = " ".join([*(defect.message for defect in alike), alike[0].hint])
            self.findings.append(
                Finding("setup", message, alike[0].hint, cause, step, line=first.page.draft.line)
            )
        self.check_cells(first, step, is_setup=True)
        mistakes = (
            len({d.cause for d in form.defects}) + first.mistakes + self.check_labels(first, step)
        )
        data = (len(first.rows) + 1) * (len(form.substitution.pieces) + 1) - 1
        lost_rows = sum(
            defect.cause in ("extra-row", "constraint-missing") for defect in form.defects
        )
        foreign = first.unexplained + lost_rows * (len(form.substitution.pieces) + 1) * (
            lost_rows > 1
        )
        self.adrift = foreign >= 3 and 3 * foreign > data
        if self.adrift:
            self.doubts.append("the first table does not match the problem")
            self.note(
                "The first table is not this problem's, so the steps that rest on it earn nothing."
            )
        self.setup = max(ZERO, ONE - arithmetic_loss(mistakes) - first.page.unread_share)
        if not first.position.signs:
            self.lose_setup(Finding("missing", *["The table has no objective row."] * 2, step=step))

    def lose_setup(self, finding: Finding, loss: Rational = Rational(1, 2)) -> None:
        self.findings.append(finding)
        self.setup = max(ZERO, self.setup - loss)

    def page(self, step: int) -> Page | None:
        form = self.reading.form
        optional = [form.columns[column] for column in form.artificials]
        return later_page(self.working.drafts[step], self.last.page, form.columns, optional)

    def advance(self, step: int) -> None:
        draft, before = self.working.drafts[step], self.last.position
        page = self.page(step)
        if why := self.misfit(page):
            self.findings += unreadable_findings(draft, step) or [unreadable(draft.line, why, step)]
            self.tally.wrong_arithmetic += 1
            return
        assert page is not None
        result = next_step(self.reading, before, page, self.hints(step))
        if result.wrong and self.is_half_way(page, step):
            self.note(f"Step {step} was read as a pivot half done, which the next step completes.")
            return
        if result.position.basis != before.basis and self.last.unpriced:
            self.charge_unpriced()
        is_return = self.is_return(result)
        counts = 0 if is_return else self.judge_move(result, step)
        self.check_cells(result, step, is_setup=False)
        mistakes = (
            result.mistakes + self.check_labels(result, step) + self.check_phase(result, step)
        )
        self.credit(result, step, counts, mistakes)
        self.visits.append(Visit(step, result))

    def misfit(self, page: Page | None) -> str | None:
        """Why a table cannot be a step of this work, if it cannot."""
        if page is None:
            return "the table that starts here has not the same columns as the one before."
        basis, artificials = self.last.position.basis, self.reading.form.artificials
        droppable = sum(column in artificials for column in basis)
        if not len(basis) - droppable <= len(page.rows) <= len(basis) or not page.objectives:
            rows = counted(len(page.draft.rows), "row")
            return f"the table that starts here has {rows}, not {len(basis)} and the objective's."
        if 2 * page.unread_share > 1:
            return "most of the table that starts here is not numbers."
        return None

    def hints(self, step: int) -> list[tuple[Row, Column]]:
        """The pivots announced before `step`, or else the one marked in the table before."""
        own, last = self.last.position.own[2], self.last
        pivots = []
        for _, entering, leaving in self.working.announced(step):
            column = find_name(entering or "", own.columns)
            row = find_name(leaving or "", own.basic_names)
            if column and row and column not in own.basic_names:
                pivots.append((own.basic_names.index(row), own.columns.index(column)))
        marked = [
            (i, own.columns.index(key))
            for i, row in enumerate(last.rows)
            for key, cell in zip(last.page.keys, row.source.cells if row else ())
            if cell.marked and key in own.columns and key not in own.basic_names
        ]
        return pivots or (marked if len(marked) == 1 else [])

    def is_half_way(self, page: Page, step: int) -> bool:
        """Whether each row is either the old one or the one that the next table has."""
        following = self.page(step + 1) if step + 1 < len(self.working.drafts) else None
        if following is None or self.misfit(following):
            return False
        before = self.last.position
        basis = next_step(self.reading, before, following).position.basis
        after = before.after(self.reading.form, basis)
        if after is None or sum(a != b for a, b in zip(basis, before.basis)) != 1:
            return False
        wrong = compare(self.reading, before, after, page).wrong
        return all(cell.slip and cell.slip.cause in _PARTIAL for cell in wrong)

    def is_return(self, result: Comparison) -> bool:
        """Whether the student has gone back to an earlier table, to mend a step that went wrong."""
        basis = set(result.position.basis)
        earlier = [
            visit.step for visit in self.visits[:-1] if set(visit.result.position.basis) == basis
        ]
        if not earlier or basis == set(self.last.position.basis):
            return False
        return any((finding.step or 0) > earlier[-1] for finding in self.findings)

    def judge_move(self, result: Comparison, step: int) -> int:
        """Judge the choice that led to `result`, and return how many new pivots it shows."""
        before, basis = self.last.position, result.position.basis
        moved = [(i, new) for i, (old, new) in enumerate(zip(before.basis, basis)) if old != new]
        if not moved:
            if result.position == before:
                self.note(f"Step {step} repeats the step before, and adds nothing.")
            return 0
        findings, counts = [], 1
        if len(moved) == 1:
            self.visits[-1].pivot = moved[0]
            findings = self.referee.judge(before, *moved[0], step)
            findings = findings or self.judge_announced(step, result)
            self.remark_on_tie(*moved[0])
        elif self.referee.two_legal_pivots(before, basis):
            self.note(f"Step {step} makes two pivots at once.")
            counts = 2
        else:
            self.leap(step, len(moved))
        if not self.adrift:
            self.tally.wrong_choices += Rational(len(findings), 2)
        self.findings += [replace(f, line=result.page.draft.line) for f in findings]
        if any(set(visit.result.position.basis) == set(basis) for visit in self.visits):
            # After a cycle the set rule would go round for ever, so any legal pivot may follow.
            self.rule = self.rule if findings else RULES["any"]
            return 0
        return counts

    def leap(self, step: int, pivots: int) -> None:
        self.tally.owed += pivots - 1
        if self.visits[-1].step == step - 1 or not any(
            f.code == "unreadable" for f in self.findings
        ):
            message = f"Step {step} is several pivots on from the step before. Show each pivot."
            self.findings.append(Finding("missing", message, message, step=step))

    def judge_announced(self, step: int, result: Comparison | None) -> list[Finding]:
        """What is wrong with a pivot that was named in words, but is not the one carried out."""
        if not self.working.announced(step) or self.visits[-1].step != step - 1:
            return []
        position = self.last.position
        for row, column in self.hints(step)[:1]:
            if (row, column) == self.visits[-1].pivot:
                continue
            findings = self.referee.judge(position, row, column, step)
            if result is None:
                self.findings += findings
                self.tally.wrong_choices += Rational(len(findings), 2)
            elif column not in result.position.basis and not self.referee.judge(
                result.position, row, column, step
            ):
                return []  # It is the caption of the table below, and names the pivot made there.
            elif not findings:
                self.note(
                    f"The pivot named before step {step} is not the one made; the table was marked."
                )
            return findings
        return []

    def remark_on_tie(self, row: Row, column: Column) -> None:
        form, own = self.reading.form, self.last.position.own[2]
        if (
            form.method == "auxiliary"
            and own.is_feasible()
            and own.basis[row] not in form.artificials
        ):
            tied = [
                own.basic_names[i] for i in own.blocking(column) if own.basis[i] in form.artificials
            ]
            if tied and row in own.blocking(column):
                self.note(
                    f"When {tied[0]} ties in the ratio test, let it leave: that ends phase one."
                )

    def check_cells(self, result: Comparison, step: int, *, is_setup: bool) -> None:
        draft = result.page.draft
        self.findings += unreadable_findings(draft, step)
        self.findings += cell_findings(result.wrong, step, is_setup, draft.dictionary)
        if result.rounded:
            self.note(ROUNDING_NOTE)

    def check_labels(self, result: Comparison, step: int) -> int:
        """A wrong label is charged when it first appears, and may then be copied on."""
        fresh = [
            (row, j) for row, j in result.mislabelled if (row.basic, j) not in self.mislabelled
        ]
        is_carried = {row.basic for row, _ in fresh} <= {basic for basic, _ in self.mislabelled}
        self.mislabelled |= {(row.basic, j) for row, j in fresh}
        if not fresh or is_carried:
            return 0
        labels = [(row.source.label, result.page.columns[j], row.source.line) for row, j in fresh]
        stale = result is not self.last and all(
            row.basic in self.last.position.basis for row, _ in fresh
        )
        self.findings.append(label_finding(labels, step, stale))
        return 1

    def check_phase(self, result: Comparison, step: int) -> int:
        """Phase two may start only once the artificials are 0, and may drop only a row of zeros."""
        form, position, before = self.reading.form, result.position, self.last.position
        own = position.own[2]
        if (
            phases_in_play(form, position)[0] != phases_in_play(form, before)[0]
            or not before.own[2].is_feasible()
        ):
            self.origin = position.basis
        for i, column in enumerate(own.basis):
            name, was_written = own.columns[column], self.last.rows[i] is not None
            is_empty = not any(
                a for j, a in enumerate((*own.rows[i], own.rhs[i])) if j not in form.artificials
            )
            if result.rows[i] is None and was_written and not is_empty:
                hint = f"While {name} is basic its row is still a constraint: pivot it out first."
                message = f"The row of {name} was dropped. {hint}"
                self.findings.append(Finding("setup", message, hint, "artificial-left-basic", step))
                result.position = _without_row(position, i)
                return 1
            if (
                column in form.artificials
                and own.rhs[i] > 0
                and 1 in before.signs
                and 1 not in position.signs
            ):
                hint = "Phase two can start only when every artificial variable is 0."
                message = f"Phase two starts while {name} = {said(own.rhs[i])}. {hint}"
                self.findings.append(Finding("setup", message, hint, "phase-one-unfinished", step))
                return 1
        return 0

    def charge_unpriced(self) -> None:
        visit = self.visits[-1]
        is_setup = visit is self.visits[0]
        result = visit.result
        self.findings += cell_findings(
            result.unpriced, visit.step, is_setup, result.page.draft.dictionary
        )
        result.wrong += result.unpriced
        result.unpriced = []
        if is_setup:
            self.setup = max(ZERO, self.setup - arithmetic_loss(1))
        else:
            self.tally.wrong_arithmetic += arithmetic_loss(1)

    def credit(self, result: Comparison, step: int, counts: int, mistakes: int) -> None:
        position = result.position
        cells = (len(position.basis) + 1) * (len(position.own[2].nonbasic) + 1)
        if result.unexplained >= 4 and 2 * result.unexplained > cells:
            self.adrift = True
            self.doubts.append(f"step {step} does not follow from the step before")
            self.note(
                f"Most of step {step} does not follow from the step before, so it and the steps that rest on it earn nothing."
            )
        elif self.adrift and position.is_true and not self.reading.form.defects:
            self.adrift = False
            self.tally.owed += max(1, self.forfeited)
            self.forfeited = 0
        if self.adrift:
            self.forfeited += counts
        else:
            self.tally.pivots += counts
            is_void = (
                not position.truth
                and bool(counts)
                and bool(self.last.position.truth)
                and _pivots_on_zero(self.visits[-1])
            )
            self.tally.wrong_arithmetic += (
                ONE if is_void else arithmetic_loss(mistakes) + result.page.unread_share
            )

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def _pivots_on_zero(visit: Visit) -> bool:
    return (
        visit.pivot is None or not visit.result.position.own[2].rows[visit.pivot[0]][visit.pivot[1]]
    )


def _without_row(position: Position, row: Row) -> Position:
    own = {}
    for phase, tableau in position.own.items():
        empty = tuple(Rational(j == tableau.basis[row]) for j in range(len(tableau.columns)))
        rows = (*tableau.rows[:row], empty, *tableau.rows[row + 1 :])
        own[phase] = replace(
            tableau, rows=rows, rhs=(*tableau.rhs[:row], ZERO, *tableau.rhs[row + 1 :])
        )
    return replace(position, own=own)
