"""Marking one solve with no assignment: the method and the layout are inferred from the work."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from grader.errors import InputError
from grader.marking.exercise import Exercise, Rubric
from grader.marking.report import Report, combined
from grader.marking.review import marked_parts, reviewed, with_unconfirmed
from grader.marking.tableau.part import PivotSequence
from grader.notation.numbers import Decimals
from grader.notation.styles import DEFAULT_STYLE, Style, style_named
from grader.reading.answers.cues import has_costs_field, may_be_revised
from grader.reading.answers.sheet import Answer, read_answer
from grader.reading.lines import Line
from grader.simplex.matrices import Rational
from grader.simplex.problem import Problem
from grader.simplex.rules import rule_named

POINTS = Rational(100)


def check(
    problem: Problem,
    sheet: str | Sequence[Line],
    *,
    style: str | None = None,
    rule: str = "any",
    decimals: Decimals = "rounded",
    integer_rows: bool = False,
) -> Report:
    """Mark the text of an answer sheet out of 100, step by step."""
    if decimals not in ("rounded", "exact"):
        raise InputError(f'there is no decimals policy "{decimals}". Choose from rounded, exact.')
    named = style_named(style) if style else None
    rubric = Rubric(POINTS, decimals=decimals, integer_rows=integer_rows)
    answer = read_answer(sheet)
    exercise = Exercise(
        "1", "tableau", problem, named or DEFAULT_STYLE, rule_named(rule).name, rubric=rubric
    )
    return with_unconfirmed(_by_either_method(exercise, answer, named), answer.unconfirmed)


def _by_either_method(exercise: Exercise, answer: Answer, named: Style | None) -> Report:
    has_fields = has_costs_field(answer.lines)
    revised = _as_revised(exercise, answer) if has_fields else None
    if revised and not revised.findings:
        return revised
    report = marked_parts([(PivotSequence(exercise, named), POINTS)], answer, {})
    steps = sum(shown.step is not None for shown in report.shown)
    is_partial = any(finding.code in ("missing", "unreadable") for finding in report.findings)
    # A single table may be only the problem's data, from which the revised method starts.
    if steps >= 2 and not is_partial:
        return report
    if not has_fields:
        revised = _as_revised(exercise, answer)
    if not revised:
        return report
    is_worked = steps < 2 and len(revised.used) > len(report.used)
    return revised if not steps or is_worked or revised.score > report.score else report


def _as_revised(exercise: Exercise, answer: Answer) -> Report | None:
    """The marks for work by the revised method, if the answer holds any."""
    if not may_be_revised(answer.lines):
        return None
    from grader.marking.revised.part import Iterations
    from grader.marking.revised.setting import RevisedSetting

    part = Iterations(RevisedSetting(replace(exercise, kind="revised")))
    with suppress(InputError):
        if (work := part.read(answer)).is_revised:
            return reviewed(combined([(part.mark_work(work), POINTS)]), answer)
    return None
