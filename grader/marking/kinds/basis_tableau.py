"""Write the tableau of a given basis, and say whether the basis is feasible and optimal."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.marking.exercise import Exercise, Kind, KindData, Task
from grader.marking.fields.field import FieldAnswers, FieldPart, Verdict, task
from grader.marking.fields.sets import yes_or_no
from grader.marking.posing import chosen_tableau, equations_of, named_tableau, phase_two_of, pick
from grader.marking.tableau.one_table import table_part
from grader.notation.blocks import Block, Display, Math, paragraph
from grader.notation.solution.wording import Writer, basis_of, maths
from grader.notation.tables import bracketed, state_table
from grader.simplex.matrices import ONE, inverse
from grader.simplex.standard_form import StandardForm
from grader.simplex.tableau import Tableau


def _prepare(exercise: Exercise, options: KindData, random: Random) -> KindData:
    form, steps = phase_two_of(exercise)
    if tableau := chosen_tableau(form, options):
        return {"basis": list(tableau.basic_names)}
    # The last two bases of a solve are equally far from the slacks, and only one is optimal.
    later = [step for step in steps[-2:] if step.basis != form.system.columns[-len(step.basis) :]]
    if not later:
        raise InputError('this problem needs no pivot. Name a basis with the option "basis".')
    return {"basis": list(pick(later, random).basis)}


def _pose(exercise: Exercise) -> Task:
    form, _ = phase_two_of(exercise)
    key = named_tableau(form, exercise.kind_data["basis"])
    prompt = exercise.style.layout.words(
        tr_later("the tableau of this basis"), tr_later("the dictionary of this basis")
    )
    table = table_part(exercise, form, prompt, key, key, lambda work: [key.basis])

    def question(
        label: str, prompt: str, holds: Callable[[Tableau], bool], reason: str
    ) -> FieldPart[str]:
        """Where the student's own table gives the other answer, that is right too."""
        part = yes_or_no(label, prompt, holds(key), reason)

        def judge(text: str, work: FieldAnswers) -> Verdict[str]:
            verdict, own = part.judge(text, work), work.carried(table)
            if verdict.findings and own and holds(own) != holds(key):
                other = yes_or_no(label, prompt, holds(own), reason)
                return other.judge(text, work).followed(label)
            return verdict

        return replace(part, judge=judge)

    def introduction() -> list[Block]:
        words = tr("Take the basis {basis}, and give:", basis=basis_of(key))
        return [*equations_of(form, exercise.style), paragraph(words)]

    feasible = question(
        tr_later("feasible"),
        tr("whether the basis is feasible"),
        Tableau.is_feasible,
        tr("A basis is feasible if no basic variable is negative."),
    )
    optimal = question(
        tr_later("optimal"),
        tr("whether the basis is optimal"),
        Tableau.is_optimal,
        tr("A basis is optimal if it is feasible and no variable improves the objective."),
    )
    worked = partial(_worked, exercise, form, key)
    return task(introduction, [table.explained(worked, 6), feasible, optimal])


def _worked(exercise: Exercise, form: StandardForm, key: Tableau) -> list[Block]:
    numbers, matrix = exercise.style.numbers, form.system.basis_matrix(key.basis)
    before, after = (bracketed(each, numbers) for each in (matrix, inverse(matrix) or ()))
    style, constant = exercise.style, form.system.constant
    costs, corner = style.objective_signs
    value = Writer(style).linear([ONE], ["c_B B^-1 b"], constant)
    formulas = {
        "costs": "$c - c_B B^-1 A$" if costs > 0 else "$c_B B^-1 A - c$",
        "value": maths(value if corner > 0 else f"-({value})"),
    }
    tableau = tr_later(
        "The rows hold $B^-1 A$ and $B^-1 b$. The objective row holds the reduced costs {costs}, "
        "and the value {value}:"
    )
    dictionary = tr_later(
        "Solve $B^-1 A x = B^-1 b$ for the basic variables. The objective has the constant "
        "{value}, and its coefficients are the reduced costs {costs}:"
    )
    return [
        paragraph(tr("The basic variables' columns form $B$. Invert it:")),
        Display((Math("B ="), before, Math(",  B^-1 ="), after)),
        paragraph(style.layout.words(tableau, dictionary, **formulas)),
        state_table(key, exercise.style, form.system.costs),
    ]


KINDS = (
    Kind(
        "basis-tableau",
        tr_later("The tableau of a basis"),
        _pose,
        _prepare,
        {"basis": "The basic variables, such as [x1, x4]. By default, a basis is drawn."},
        summary="The student writes the tableau of a given basis.",
    ),
)
