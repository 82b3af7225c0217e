"""Read a given tableau: is it optimal, unbounded, degenerate? Then pivot once, if you can."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import Any

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.marking.exercise import NONE, UNBOUNDED, Entry, Exercise, Kind, KindData, Option, Task
from grader.marking.fields.field import (
    FieldAnswers,
    FieldPart,
    Verdict,
    asking,
    shown_value,
    task,
    unless_copied,
)
from grader.marking.fields.sets import choice, yes_or_no
from grader.marking.posing import (
    chosen_tableau,
    index_order,
    named_tableau,
    one,
    phase_two_of,
    pick,
)
from grader.marking.report import Credit, Finding, Report
from grader.marking.steps.choices import Choice, judge_primal
from grader.marking.steps.score import is_final, legal_pivots
from grader.marking.tableau.one_table import table_part
from grader.marking.tableau.state import exchanged
from grader.notation.blocks import Block, Math, paragraph
from grader.notation.solution.wording import maths, sentences
from grader.notation.tables import state_table
from grader.reading.answers.sheet import Answer
from grader.reading.fields.choices import read_state
from grader.reading.fields.values import read_pivot_name
from grader.simplex.matrices import ONE, ZERO, Column, Rational
from grader.simplex.rules import rule_named
from grader.simplex.standard_form import StandardForm
from grader.simplex.tableau import Tableau

_STATES = (tr_later("optimal"), UNBOUNDED, tr_later("neither"))

# The status and the degeneracy are often the same for a whole class, so half of their marks go
# to the table. The weight is stored, because in a build that lacks it they are worth 1.
_WEIGHT = {"reading weight": "1/2"}

_REACHED = {
    "max": (
        tr_later("This tableau was reached while maximizing {name}."),
        tr_later("This dictionary was reached while maximizing {name}."),
    ),
    "min": (
        tr_later("This tableau was reached while minimizing {name}."),
        tr_later("This dictionary was reached while minimizing {name}."),
    ),
}


def _state(tableau: Tableau) -> str:
    return "unbounded" if tableau.unblocked() else "neither" if tableau.improving() else "optimal"


def _prepare(exercise: Exercise, options: KindData, random: Random) -> KindData:
    form, steps = phase_two_of(exercise)
    if tableau := chosen_tableau(form, options):
        if not tableau.is_feasible():
            raise InputError('the "basis" of this kind must be feasible.')
        return {"basis": list(tableau.basic_names)} | _WEIGHT
    state = one(options, "state", _STATES) or "neither"
    fitting = [step for step in steps if _state(step.tableau) == state]
    if not fitting:
        raise InputError(f'no tableau on this problem\'s path has the state "{state}".')
    telling = [step for step in fitting if step.state.is_degenerate()] or fitting[1:] or fitting
    return {"basis": list(pick(telling, random).basis)} | _WEIGHT


def _pose(exercise: Exercise) -> Task:
    form, _ = phase_two_of(exercise)
    tableau, style = named_tableau(form, exercise.kind_data["basis"]), exercise.style
    prompt = style.layout.words(
        tr_later("whether the tableau is optimal, shows the problem to be unbounded, or neither"),
        tr_later(
            "whether the dictionary is optimal, shows the problem to be unbounded, or neither"
        ),
    )
    tests = tr(
        "It is optimal if no variable improves the objective, and unbounded if one does that no "
        "row limits."
    )
    entry = asking(tr_later("status"), prompt, "choice", choices=_STATES)
    status = choice(entry, [_state(tableau)], tests, tests, read_state)
    degenerate = yes_or_no(
        tr_later("degenerate"),
        tr("whether it is degenerate"),
        tableau.is_degenerate(),
        tr("A basis is degenerate if a basic variable is 0."),
    )
    pivot_parts = _pivot_parts(exercise, form, tableau)

    def introduction() -> list[Block]:
        return [
            paragraph(style.layout.words(*_REACHED[tableau.sense], name=maths(style.objective))),
            state_table(tableau, style, form.system.costs),
            *sentences(
                tr(rule_named(exercise.rule).instruction),
                index_order(exercise, tableau.columns),
                tr("Give:"),
            ),
        ]

    weight = Rational(exercise.kind_data.get("reading weight", 1))
    reading = [replace(part, weight=weight) for part in (status, degenerate)]
    *choices, table = pivot_parts
    listing = task(introduction, [*reading, *choices, replace(table, weight=6 - 2 * weight)])
    note = tr("If the method stops here, (a), (b) and stopping each earn a third of the points.")
    posed = replace(listing, statement=lambda: [*listing.statement(), paragraph(note)])
    if not is_final(tableau):
        return posed
    unused = ("enter", "leave") if _state(tableau) == "optimal" else ("leave",)
    stop = _NoPivot(tuple(part.entry for part in pivot_parts), status, unused, tableau.columns)
    return replace(posed, parts=(*posed.parts[:2], replace(stop, weight=weight)))


def _pivot_parts(exercise: Exercise, form: StandardForm, tableau: Tableau) -> list[FieldPart[Any]]:
    rule, style, costs = rule_named(exercise.rule), exercise.style, form.system.costs
    origin = phase_two_of(exercise)[1][0].state.basis
    legal = [(i, j) for j in rule.entering(tableau) for i in rule.leaving(tableau, j, origin)]
    row, column = (legal or legal_pivots(tableau, rule) or [(0, tableau.basis[0])])[0]
    sign = 1 if style.layout == "dictionary" else style.entry_sign
    base = Choice(tableau, rule, None, column, 0, sign, style.layout, (), origin)

    def entering(text: str, work: FieldAnswers) -> Verdict[Column]:
        chosen = _variable(text, tableau.columns, "enters")
        findings = [] if chosen is None else judge_primal(base._replace(column=chosen))
        return _judged(tableau, chosen, findings)

    def leaving(text: str, work: FieldAnswers) -> Verdict[Column]:
        chosen, own = _variable(text, tableau.columns, "leaves"), work.carried(enter)
        if chosen is None:
            return _judged(tableau, None, [])
        if chosen not in tableau.basis:
            hint = tr("Only a basic variable can leave.")
            return replace(_judged(tableau, chosen, [Finding("leaving", hint, hint)]), carried=None)
        move = base._replace(row=tableau.basis.index(chosen), column=column if own is None else own)
        return _judged(tableau, chosen, [f for f in judge_primal(move) if f.code == "leaving"])

    def bases(work: FieldAnswers) -> list[Sequence[Column]]:
        own, out = work.carried(enter), work.carried(leave)
        pivots = legal
        if own is not None and out is not None and tableau.rows[tableau.basis.index(out)][own]:
            pivots = [(tableau.basis.index(out), own), *legal]
        return [exchanged(tableau.basis, *pivot) for pivot in pivots]

    def entry(label: str, prompt: str, names: tuple[str, ...], *others: str) -> Entry:
        return asking(label, prompt, "choice", *others, choices=(*names, NONE), names=names)

    nonbasic = tuple(tableau.columns[j] for j in tableau.nonbasic)
    prompt = tr("the entering variable, if the method goes on")
    asked = entry(tr_later("enter"), prompt, nonbasic, "entering", "entering variable", "in")
    enter = FieldPart(asked, tableau.columns[column], entering)
    prompt = tr("the leaving variable, if the method goes on")
    asked = entry(
        tr_later("leave"), prompt, tableau.basic_names, "leaving", "leaving variable", "out"
    )
    leave = FieldPart(asked, tableau.basic_names[row], leaving)
    after = tableau.pivot(row, column)
    prompt = style.layout.words(
        tr_later("the next tableau, if there is one"),
        tr_later("the next dictionary, if there is one"),
    )
    table = unless_copied(table_part(exercise, form, prompt, tableau, after, bases), tableau)
    if is_final(tableau):
        none = [paragraph(tr("None: the method stops here."))]
        # The statement shows these weights, which must not tell that the method stops.
        stopped = [part.explained(lambda: none) for part in (enter, leave)]
        return [*stopped, table.explained(lambda: none, 4)]
    ratios = {tr("ratio"): {i: str(ratio) for i, ratio in tableau.ratios(column).items()}}
    marked = state_table(tableau, style, costs, {(row, column): "pivot"}, ratios)
    enters = tr("{name} enters.", name=maths(enter.key))
    leaves = tr("{name} has the smallest ratio, and leaves.", name=maths(leave.key))
    return [
        enter.explained(lambda: sentences(tr(rule.instruction), enters)),
        leave.explained(lambda: [paragraph(leaves), marked]),
        table.explained(lambda: [state_table(after, style, costs)], 4),
    ]


def _variable(text: str, columns: Sequence[str], move: str) -> Column | None:
    name = read_pivot_name(text, columns, move)
    return None if name is None else columns.index(name)


def _judged(tableau: Tableau, chosen: Column | None, findings: list[Finding]) -> Verdict[Column]:
    if chosen is None:
        hint = tr("The method goes on here: a non-basic variable enters, and a basic one leaves.")
        findings = [Finding("conclusion", hint, hint, "stopped-early")]
    value = tr(NONE) if chosen is None else Math(tableau.columns[chosen])
    shown = shown_value(value, bool(findings))
    return Verdict(ZERO if findings else ONE, chosen, tuple(findings), shown=shown)


@dataclass(frozen=True, slots=True)
class _NoPivot:
    """The pivot's fields, for a table at which the method stops.

    They earn what the status earns, so long as the `unused` ones name no variable.
    """

    entries: tuple[Entry, ...]
    status: FieldPart[str]
    unused: Sequence[str]
    columns: Sequence[str]
    weight: Rational = ONE

    def model(self) -> str:
        return ""

    def mark(self, answer: Answer, labels: Mapping[str, Sequence[str]]) -> Report:
        work = FieldAnswers.of(answer, labels)
        parts = (FieldPart(e, "none", partial(self._judge, e.label)) for e in self.entries)
        given = (p for p in parts if p.entry.label in self.unused and p.entry.label in work.fields)
        findings = [f for part in given for f in work.verdict(part).findings if f.code != "missing"]
        share = ZERO if findings else work.verdict(self.status).share
        report = Report((Credit(tr_later("stopping"), share, ONE),), tuple(findings[:1]))
        return work.with_lines_used(report, self.entries)

    def _judge(self, label: str, text: str, work: FieldAnswers) -> Verdict[None]:
        if read_pivot_name(text, self.columns, f"{label}s") is None:
            return Verdict(ONE)
        if label == "enter":
            hint = tr("The method stops here, so no variable enters.")
        else:
            hint = tr("The method stops here, so no variable leaves.")
        return Verdict(ZERO, None, (Finding("conclusion", hint, hint),))


KINDS = (
    Kind(
        "one-step",
        tr_later("One step of the simplex method"),
        _pose,
        _prepare,
        {
            "state": Option("What the given tableau is. By default, neither.", _STATES),
            "basis": "The given tableau's basic variables. By default, a basis is drawn.",
        },
        lambda options: (
            {"outcome": "unbounded"} if one(options, "state", _STATES) == "unbounded" else {}
        ),
        summary="The student reads a given tableau, and pivots once.",
    ),
)
