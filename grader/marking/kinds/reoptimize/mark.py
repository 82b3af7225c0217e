"""Marking pivots that start from the old optimal basis, in the changed problem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.marking.report import Finding, Report
from grader.marking.steps.claims import Prose
from grader.marking.steps.mistakes import Diagnosis
from grader.marking.tableau.compare import Comparison, compare
from grader.marking.tableau.first_table import FirstTableFit, is_legible
from grader.marking.tableau.layout.conventions import TableConventions, flips_corner, formulation
from grader.marking.tableau.one_table import labellings
from grader.marking.tableau.part import PivotSequence
from grader.marking.tableau.pivots.moves import next_step
from grader.marking.tableau.score import score_unworked
from grader.marking.tableau.state import TableauState
from grader.reading.answers.own_names import read_in_style
from grader.reading.answers.prose.stated import Names
from grader.reading.answers.sheet import Answer
from grader.reading.answers.tables.raw_table import RHS_COLUMN, RawTable
from grader.reading.answers.working import Working
from grader.reading.lines import Line
from grader.simplex.changes import Change, reoptimized
from grader.simplex.sensitivity import Sensitivity
from grader.simplex.standard_form import StandardForm
from grader.simplex.tableau import Tableau
from grader.simplex.trace import Trace

# The updated table is looked for among this many, since it may be reached in stages.
_LOOKED_AT = 6
_FROM_SCRATCH = tr_later(
    "You solved the changed problem from the start. The exercise is to go on from the given "
    "optimal basis, so only your conclusion earns marks."
)
_RAW_RHS = Diagnosis(
    "rhs-not-transformed", tr_later("The basic values are B⁻¹ times the new right-hand side.")
)
_RAW_COLUMN = Diagnosis(
    "column-not-transformed", tr_later("The new column must first be multiplied by B⁻¹.")
)
_RAW_ROW = Diagnosis(
    "row-not-eliminated", tr_later("Eliminate the other basic variables from the new row first.")
)
_RAW_COST = Diagnosis(
    "cost-not-priced",
    tr_later("A reduced cost also counts what the basic variables lose or gain: c_j − c_B B⁻¹a_j."),
)


@dataclass(frozen=True, kw_only=True)
class Reoptimization(PivotSequence):
    """`exercise` holds the changed problem, and `old` the optimum before the change."""

    old: Sensitivity
    change: Change

    @cached_property
    def key(self) -> Trace:
        exercise = self.exercise
        return reoptimized(self.old, self.change, exercise.style.naming, exercise.model_rule)

    def mark(self, answer: Answer, labels: Mapping[str, Sequence[str]]) -> Report:
        """Tables before the updated one, such as a copy of the given one, are passed over."""
        try:
            working = read_in_style(answer.lines, self.exercise.problem, self.exercise.style)
        except InputError:
            return super().mark(answer, labels)
        tables = [raw for raw in working.tables if is_legible(raw, self.exercise.problem)]
        copies = [k for k, raw in enumerate(tables[:_LOOKED_AT]) if self._is_copy(raw)]
        start = copies[-1] + 1 if copies else 0
        fits = [self._fit(raw) for raw in tables[start : start + _LOOKED_AT]]
        at_old_basis = [bool(fit and not fit.skipped) for fit in fits]
        if fits and not any(at_old_basis[:2]) and self._starts_afresh(tables[start:]):
            return self._from_scratch(working)
        stages = _first_run(at_old_basis)
        if stages:
            costs = {k: fit.fit_cost for k in reversed(stages) if (fit := fits[k])}
            start += min(costs, key=costs.__getitem__)
        passed = {n for raw in tables[:start] for n in range(raw.top, raw.last_line + 1)}
        lines = tuple(
            Line(each.number, "") if each.number in passed else each for each in answer.lines
        )
        report = super().mark(replace(answer, lines=lines), labels)
        if tables and start == len(tables):
            note = tr("A copy of what the question shows earns nothing.")
            return replace(report, notes=(note, *report.notes))
        return report

    def first_fit(self, raw_tables: Sequence[RawTable]) -> tuple[int, FirstTableFit]:
        fit = self._fit(raw_tables[0]) if is_legible(raw_tables[0], self.exercise.problem) else None
        return (0, fit) if fit else super().first_fit(raw_tables)

    def _fits(
        self, raw: RawTable, form: StandardForm, start: Tableau, *, or_later: bool = True
    ) -> Iterator[FirstTableFit]:
        for table in labellings(raw, form):
            own = formulation(form.problem, replace(start, columns=table.columns), None, ())
            plain = TableConventions(own, self.exercise.rubric, self.style)
            flipped = [replace(plain, flipped_corner=True)] * flips_corner(self.exercise.style)
            for conventions in (*flipped, plain):
                state = TableauState.at_start(own)
                first = compare(conventions, state, state, table)
                if not first.mislabelled:
                    yield FirstTableFit(conventions, first)
                if or_later and (first.mislabelled or len(first.wrong) > 2):
                    later = next_step(conventions, state, table)
                    yield FirstTableFit(conventions, later, len(later.basis - first.basis))

    def _fit(self, raw: RawTable) -> FirstTableFit | None:
        form, start = self.key.form, self.key.steps[0].tableau
        fits = list(self._fits(raw, form, start))
        if self.change.subject == "constraint":
            # The new row may be written with −1 for its slack, as a ≥ row first is.
            rows = (*start.rows[:-1], tuple(-entry for entry in start.rows[-1]))
            fits += self._fits(
                raw, form, replace(start, rows=rows, rhs=(*start.rhs[:-1], -start.rhs[-1]))
            )
        if self.change.name and not raw.columns and raw.width == len(start.columns) + 1:
            # With no headings, the new column may as well be the last.
            names = (*self.old.form.system.columns, self.change.name)
            for columns in ((*names, RHS_COLUMN), (RHS_COLUMN, *names)):
                fits += self._fits(replace(raw, columns=columns), form, start)
        fit = min(fits, key=lambda each: each.fit_cost, default=None)
        if fit and fit.first.wrong and not fit.skipped:
            self._diagnose(fit.first)
        return fit

    def _is_copy(self, raw: RawTable) -> bool:
        given = self.old.step.tableau
        if given == self.key.steps[0].tableau:
            return False
        fits = self._fits(raw, self.old.form, given, or_later=False)
        return any(not fit.first.wrong for fit in fits)

    def _starts_afresh(self, tables: Sequence[RawTable]) -> bool:
        _, fit = super().first_fit(tables)
        return not fit.skipped and fit.fit_cost < 2.5

    def _from_scratch(self, working: Working) -> Report:
        tables, variables = working.tables, self.exercise.problem.variables
        names = Names.usual(variables, self.key.form.system.columns[len(variables) :])
        closing = [line for line in working.remarks if line.number >= tables[-1].last_line]
        prose = Prose(closing, (), names._replace(objective=self.exercise.style.objective))
        words = tr(_FROM_SCRATCH)
        finding = Finding("setup", words, words, "solved-from-scratch", line=tables[0].line)
        return score_unworked(self.exercise, self.key, prose, [finding])

    def _diagnose(self, first: Comparison) -> None:
        """Name the cause, if the new data were written into the table just as they were given."""
        own, change, system = first.state.own[2], self.change, self.key.form.system
        place = len(self.exercise.problem.variables) - 1 if change.name else change.place
        found: dict[str, Diagnosis] = {}  # by the column or the row that it spoils
        if change.subject == "rhs" and sorted(own.rhs) == sorted(system.rhs):
            found[RHS_COLUMN] = _RAW_RHS
        elif change.subject == "variable" and sorted(own.column(place)) == sorted(change.entries):
            found[own.columns[place]] = _RAW_COLUMN
        elif change.subject == "constraint" and abs(own.rhs[-1]) == abs(change.value):
            found[own.basic_names[-1]] = _RAW_ROW
        elif change.subject in ("variable", "cost"):
            stale = self.old.step.state.reduced_costs == own.reduced_costs
            if stale or own.reduced_costs[place] in (change.value, -change.value):
                found |= {c.row: _RAW_COST for c in first.wrong if c.row not in own.basic_names}
        first.wrong[:] = [
            cell._replace(slip=found.get(cell.key) or found.get(cell.row) or cell.slip)
            for cell in first.wrong
        ]


def _first_run(flags: Sequence[bool]) -> range:
    """The places of the first true flags that stand together, from the first or second place."""
    start = flags.index(True) if any(flags[:2]) else len(flags)
    return range(start, [*flags, False].index(False, start))
