"""A small worked example of each registered cause. Its numbers owe nothing to the solver.

An example stops soon after its mistake, so later findings say only that the work is unfinished.
"""

import re
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

import pytest

from grader import check, marking, parse_problem
from grader.marking.exercise import Exercise
from grader.marking.marker import mark
from grader.marking.revised.quantities import Quantity
from grader.marking.steps.mistakes import MISTAKES
from grader.reading.answers.sheet import read_answer
from tests.marking.revised import sheets, test_revised_kind
from tests.marking.revised.factors import test_bartels_golub_kind as updated
from tests.marking.revised.factors import test_factorized_kinds as factorized

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = (DOCS / "marking.md").read_text(encoding="utf-8")
CODES = {
    cause: code
    for code, rows in re.findall(r"(?m)^### .*: `(\w+)`\n\n((?:\|.*\n)+)", MANUAL)
    for cause in re.findall(r"(?m)^\| `([\w-]+)`", rows)
}


def table(*rows, columns="x1 x2 x3 x4"):
    return "\n".join([f"basis | {columns} | rhs", *rows])


def example(lp, *parts, **options):
    return lp, "\n\n".join(parts), options


PLAIN = "max 3x1 + 2x2\nst\n2x1 + x2 <= 4\nx1 + 3x2 <= 6"
X3, X4, Z = "x3 | 2 1 1 0 | 4", "x4 | 1 3 0 1 | 6", "z | -3 -2 0 0 | 0"
NEW_X1, NEW_X4, NEW_Z = "x1 | 1 1/2 1/2 0 | 2", "x4 | 0 5/2 -1/2 1 | 4", "z | 0 -1/2 3/2 0 | 6"
FIRST, SECOND = table(X3, X4, Z), table(NEW_X1, NEW_X4, NEW_Z)
LAST = table("x1 | 1 0 3/5 -1/5 | 6/5", "x2 | 0 1 -1/5 2/5 | 8/5", "z | 0 0 7/5 1/5 | 34/5")


def first_pivot(x1=NEW_X1, x4=NEW_X4, z=NEW_Z):
    return example(PLAIN, FIRST, table(x1, x4, z))


def condensed_pivot(*rows, columns="x3 x2"):
    first = table("x3 | 2 1 | 4", "x4 | 1 3 | 6", "z | -3 -2 | 0", columns="x1 x2")
    return example(PLAIN, first, table(*rows, columns=columns))


# x2 lowers the objective, and only the first row limits x1.
MIXED = "max 3x1 - 2x2\nst\nx1 + x2 <= 4\n-x1 + x2 <= 2"
MIXED_FIRST = table("x3 | 1 1 1 0 | 4", "x4 | -1 1 0 1 | 2", "z | -3 2 0 0 | 0")

# It needs phase one or M. Its optimum is x = (0, 4).
COVER = "max x1 + 2x2\nst\nx1 + x2 <= 4\nx1 + x2 >= 2"
WITH_A = "x1 x2 x3 x4 a1"
COVER_ROWS = "x3 | 1 1 1 0 0 | 4", "a1 | 1 1 0 -1 1 | 2"
PHASE_ONE = table(*COVER_ROWS, "w | -1 -1 0 1 0 | -2", columns=WITH_A)
FEASIBLE_ROWS = "x3 | 0 0 1 1 -1 | 2", "x1 | 1 1 0 -1 1 | 2"
PHASE_ONE_DONE = table(*FEASIBLE_ROWS, "w | 0 0 0 0 1 | 0", columns=WITH_A)

# The slack basis is dual feasible. With x3 leaving, the dual ratios are 2 for x1 and 3 for x2.
DUAL = "max -2x1 - 3x2\nst\n-x1 - x2 <= -2\nx1 + 2x2 <= 7"
DUAL_FIRST = table("x3 | -1 -1 1 0 | -2", "x4 | 1 2 0 1 | 7", "z | 2 3 0 0 | 0")

EXAMPLES = {
    "slack-on-equality": example(PLAIN.replace("<= 4", "= 4"), FIRST),
    "slack-missing": example(
        PLAIN, table("x3 | 2 1 1 | 4", "1 3 0 | 6", "z | -3 -2 0 | 0", columns="x1 x2 x3")
    ),
    "slack-sign": example(PLAIN, table(X3, "x4 | 1 3 0 -1 | 6", Z)),
    "constraint-missing": example(PLAIN + "\nx1 + x2 <= 9", FIRST),
    "extra-row": example("max 3x1 + 2x2\nst\n2x1 + x2 <= 4", FIRST),
    "artificial-not-penalized": example(
        COVER, table(*COVER_ROWS, "z | -1 -2 0 0 0 | 0", columns=WITH_A)
    ),
    "objective-sign": example(PLAIN, table(X3, X4, "z | 3 2 0 0 | 0"), "optimal\nobjective: 0"),
    "not-priced-out": example(
        COVER,
        PHASE_ONE,
        PHASE_ONE_DONE,
        table("x3 | 0 0 1 1 | 2", "x1 | 1 1 0 -1 | 2", "z | -1 -2 0 0 | 0"),
        table("x3 | 0 0 1 1 | 2", "x2 | 1 1 0 -1 | 2", "z | 1 0 0 -2 | 4"),
    ),
    "penalty-sign": example(COVER, table(*COVER_ROWS, "z | -1 -2 0 0 -M | 0", columns=WITH_A)),
    "infeasible-start": example(
        COVER,
        table("x3 | 1 1 1 0 | 4", "x4 | -1 -1 0 1 | -2", "z | -1 -2 0 0 | 0"),
        table("x2 | 1 1 1 0 | 4", "x4 | 0 0 1 1 | 2", "z | 1 0 2 0 | 8"),
    ),
    "not-dual-feasible": example(
        COVER,
        table("x3 | 1 1 1 0 | 4", "x4 | -1 -1 0 1 | -2", "z | -1 -2 0 0 | 0"),
        table("x3 | 0 0 1 1 | 2", "x1 | 1 1 0 -1 | 2", "z | 0 -1 0 -1 | 2"),
    ),
    "artificial-left-basic": example(
        "max x1 + 2x2\nst\nx1 + x2 <= 2\nx1 + x2 >= 2",
        table("x3 | 1 1 1 0 0 | 2", "a1 | 1 1 0 -1 1 | 2", "w | -1 -1 0 1 0 | -2", columns=WITH_A),
        table("x1 | 1 1 1 0 0 | 2", "a1 | 0 0 -1 -1 1 | 0", "w | 0 0 1 1 0 | 0", columns=WITH_A),
        table("x1 | 1 1 1 0 | 2", "z | 0 -1 1 0 | 2"),
    ),
    "phase-one-unfinished": example(
        COVER, PHASE_ONE, table(*COVER_ROWS, "z | -1 -2 0 0 0 | 0", columns=WITH_A)
    ),
    "entering-wrong-sign": example(
        MIXED,
        MIXED_FIRST,
        table("x3 | 2 0 1 -1 | 2", "x2 | -1 1 0 1 | 2", "z | -1 0 0 -2 | -4"),
        table("x1 | 1 0 1/2 -1/2 | 1", "x2 | 0 1 1/2 1/2 | 3", "z | 0 0 1/2 -5/2 | -3"),
    ),
    "entering-zero-cost": example(
        PLAIN.replace("3x1 + 2x2", "3x1 + 0x2"),
        table(X3, X4, "z | -3 0 0 0 | 0"),
        table("x3 | 5/3 0 1 -1/3 | 2", "x2 | 1/3 1 0 1/3 | 2", "z | -3 0 0 0 | 0"),
    ),
    "rule-not-followed": example(
        PLAIN,
        FIRST,
        table("x3 | 5/3 0 1 -1/3 | 2", "x2 | 1/3 1 0 1/3 | 2", "z | -7/3 0 0 2/3 | 4"),
        rule="dantzig",
    ),
    "special-pivot": example(
        "max x1 + x2\nst\n-x1 - x2 <= -3\n-x1 + x2 <= -1",
        "x3 = -3 + x1 + x2 + x0\nx4 = -1 + x1 - x2 + x0\nw = -x0",
        "x1 = 3 - x2 - x0 + x3\nx4 = 2 - 2x2 + x3\nw = -x0",
    ),
    "artificial-re-enters": example(
        "max -x1 - 2x2\nst\nx1 + x2 <= 4\nx1 + x2 >= 2",
        PHASE_ONE,
        PHASE_ONE_DONE,
        table(*FEASIBLE_ROWS, "z | 0 1 0 1 -1 | -2", columns=WITH_A),
        table(*COVER_ROWS, "z | 1 2 0 0 0 | 0", columns=WITH_A),
    ),
    "dual-entry-sign": example(
        "max -2x1 - 3x2\nst\n-x1 + x2 <= -2\nx1 + 2x2 <= 7",
        table("x3 | -1 1 1 0 | -2", "x4 | 1 2 0 1 | 7", "z | 2 3 0 0 | 0"),
        table("x2 | -1 1 1 0 | -2", "x4 | 3 0 -2 1 | 11", "z | 5 0 -3 0 | 6"),
    ),
    "not-minimum-dual-ratio": example(
        DUAL, DUAL_FIRST, table("x2 | 1 1 -1 0 | 2", "x4 | -1 0 2 1 | 3", "z | -1 0 3 0 | -6")
    ),
    "not-minimum-ratio": example(
        PLAIN, FIRST, table("x3 | 0 -5 1 -2 | -8", "x1 | 1 3 0 1 | 6", "z | 0 7 0 3 | 18")
    ),
    "ratio-inverted": example(
        PLAIN + "\nx1 + x2 <= 9",
        table(
            "x3 | 2 1 1 0 0 | 4",
            "x4 | 1 3 0 1 0 | 6",
            "x5 | 1 1 0 0 1 | 9",
            "z | -3 -2 0 0 0 | 0",
            columns="x1 x2 x3 x4 x5",
        ),
        table(
            "x3 | 0 -1 1 0 -2 | -14",
            "x4 | 0 2 0 1 -1 | -3",
            "x1 | 1 1 0 0 1 | 9",
            "z | 0 1 0 0 3 | 27",
            columns="x1 x2 x3 x4 x5",
        ),
    ),
    "zero-ratio-skipped": example(
        PLAIN.replace("<= 4", "<= 0"),
        table("x3 | 2 1 1 0 | 0", X4, Z),
        table("x3 | 0 -5 1 -2 | -12", "x1 | 1 3 0 1 | 6", "z | 0 7 0 3 | 18"),
    ),
    "negative-entry-used": example(
        MIXED, MIXED_FIRST, table("x3 | 0 2 1 1 | 6", "x1 | 1 -1 0 -1 | -2", "z | 0 -1 0 -3 | -6")
    ),
    "zero-entry-used": example(
        PLAIN.replace("x1 + 3x2", "3x2"),
        table(X3, "x4 | 0 3 0 1 | 6", Z),
        "enter x1, leave x4",
        table("x1 | 1 1/2 1/2 0 | 2", "x4 | 0 3 0 1 | 6", "z | 0 -1/2 3/2 0 | 6"),
    ),
    "tableau-sign-rule": example(
        MIXED,
        "x3 = 4 - x1 - x2\nx4 = 2 + x1 - x2\nz = 3x1 - 2x2",
        "x3 = 6 - 2x2 - x4\nx1 = -2 + x2 + x4\nz = -6 + x2 + 3x4",
    ),
    "tie-broken-wrongly": example(
        PLAIN.replace("<= 6", "<= 2"),
        table(X3, "x4 | 1 3 0 1 | 2", Z),
        table("x3 | 0 -5 1 -2 | 0", "x1 | 1 3 0 1 | 2", "z | 0 7 0 3 | 6"),
        rule="bland",
    ),
    "dual-leaving-not-negative": example(
        DUAL, DUAL_FIRST, table("x3 | 0 1 1 1 | 5", "x1 | 1 2 0 1 | 7", "z | 0 -1 0 -2 | -14")
    ),
    "pivot-row-not-divided": first_pivot(x1="x1 | 2 1 1 0 | 4"),
    "pivot-not-inverted": condensed_pivot(
        "x1 | 2 1/2 | 2", "x4 | -1/2 5/2 | 4", "z | 3/2 -1/2 | 6"
    ),
    "pivot-column-sign": condensed_pivot(
        "x1 | 1/2 1/2 | 2", "x4 | 1/2 5/2 | 4", "z | -3/2 -1/2 | 6"
    ),
    "pivot-column-not-divided": condensed_pivot(
        "x1 | 1/2 1/2 | 2", "x4 | -1 5/2 | 4", "z | 3 -1/2 | 6"
    ),
    "labels-not-swapped": condensed_pivot(
        "x3 | 1/2 1/2 | 2", "x4 | -1/2 5/2 | 4", "z | 3/2 -1/2 | 6", columns="x1 x2"
    ),
    "pivot-row-multiplied": first_pivot(x1="x1 | 4 2 2 0 | 8"),
    "sign-of-multiplier": first_pivot(x4="x4 | 2 7/2 1/2 1 | 8"),
    "wrong-multiplier": first_pivot(x4="x4 | -2 3/2 -3/2 1 | 0"),
    "old-pivot-row-used": first_pivot(x4="x4 | -1 2 -1 1 | 2"),
    "row-not-updated": first_pivot(x4=X4),
    "objective-row-not-updated": first_pivot(z=Z),
    "rhs-not-updated": first_pivot(x4="x4 | 0 5/2 -1/2 1 | 6"),
    "row-scaled": first_pivot(x4="x4 | 0 5 -1 2 | 8"),
    "corner-sign": example(
        PLAIN, FIRST, SECOND, LAST.replace("34/5", "-34/5"), "objective: 34/5\nsolution: 6/5, 8/5"
    ),
    "sign-slip": first_pivot(x1="x1 | 1 -1/2 1/2 0 | 2"),
    "copying": first_pivot(x4="x4 | 0 -1/2 5/2 1 | 4"),
    "label-not-changed": first_pivot(x1="x3 | 1 1/2 1/2 0 | 2"),
    "rounding": example(
        PLAIN, FIRST, table("x3 | 1.7 0 1 -1/3 | 2", "x2 | 1/3 1 0 1/3 | 2", "z | -7/3 0 0 2/3 | 4")
    ),
    "stopped-early": example(PLAIN, FIRST, SECOND, "optimal\nobjective: 6\nsolution: 2, 0"),
    "stopped-after-phase-one": example(
        COVER, PHASE_ONE, PHASE_ONE_DONE, "optimal\nobjective: 2\nsolution: 2, 0"
    ),
    "infeasible-taken-as-optimal": example(
        DUAL, DUAL_FIRST, "optimal\nobjective: 0\nsolution: 0, 0"
    ),
    "infeasibility-misread": example(PLAIN, FIRST, SECOND, LAST, "infeasible"),
    "unboundedness-missed": example(
        "max x1 + x2\nst\nx1 - x2 <= 1\nx1 - 2x2 <= 4",
        table("x3 | 1 -1 1 0 | 1", "x4 | 1 -2 0 1 | 4", "z | -1 -1 0 0 | 0"),
        table("x1 | 1 -1 1 0 | 1", "x4 | 0 -1 -1 1 | 3", "z | 0 -2 1 0 | 1"),
        "optimal\nobjective: 1\nsolution: 1, 0",
    ),
    "unboundedness-misread": example(PLAIN, FIRST, SECOND, "unbounded"),
    "unbounded-column-not-improving": example(
        "max x1 - 3x2\nst\nx1 - x2 <= 1\nx1 - 2x2 <= 4",
        table("x3 | 1 -1 1 0 | 1", "x4 | 1 -2 0 1 | 4", "z | -1 3 0 0 | 0"),
        table("x1 | 1 -1 1 0 | 1", "x4 | 0 -1 -1 1 | 3", "z | 0 2 1 0 | 1"),
        "unbounded",
    ),
    "values-from-wrong-rows": example(
        MIXED,
        MIXED_FIRST,
        table("x1 | 1 1 1 0 | 4", "x4 | 0 2 1 1 | 6", "z | 0 5 3 0 | 12"),
        "objective: 12\nsolution: x1 = 4, x2 = 6",
    ),
}


# PLAIN, by the revised method. An example changes one of its lines.
ITERATIONS = test_revised_kind.SHEET
FIRST_ETA, FIRST_INVERSE, LAST_INVERSE = "[2 0; 1 1]", "[1/2 0; -1/2 1]", "[3/5 -1/5; -1/5 2/5]"


def revised(right, wrong):
    assert ITERATIONS.count(right) == 1
    return partial(sheets.marked, PLAIN, ITERATIONS.replace(right, wrong))


def ratio_test(lp, column, ratio):
    sheet = f"enter: x1\nd: {column}\nratio: {ratio}\nleave: x3"
    return partial(sheets.marked, lp, sheet, ask="d, ratio")


def factored(kind, sheet, right, wrong):
    return partial(factorized.marked, kind, sheet.replace(right, wrong))


REVISED_EXAMPLES = {
    "basic-costs-for-multipliers": revised("(3/2, 0)", "(3, 0)"),
    "inverse-transposed": revised("(3/2, 0)", "(3/2, -3/2)"),
    "basic-costs-out-of-order": revised("(3/2, 0)", "(-3/2, 3)"),
    "basis-for-inverse": revised("(3/2, 0)", "(6, 0)"),
    "basic-costs-not-updated": revised("(7/5, 1/5)", "(9/5, -3/5)"),
    "inverse-not-updated": revised("(7/5, 1/5)", "(1/2, 2)"),
    "product-added": revised("x2 = 1/2, x3 = -3/2", "x2 = 7/2, x3 = 3/2"),
    "cost-left-out": revised("x2 = 1/2, x3 = -3/2", "x2 = 3/2, x3 = 3/2"),
    "multipliers-not-updated": revised("x3 = -7/5, x4 = -1/5", "x3 = -3/2, x4 = 0"),
    "reduced-cost-signs-changed": revised("x2 = 1/2, x3 = -3/2", "x2 = -1/2, x3 = 3/2"),
    "original-column": revised("(1/2, 5/2)", "(1, 3)"),
    "direction-for-column": revised("(1/2, 5/2)", "(-1/2, -5/2)"),
    "wrong-column": revised("(1/2, 5/2)", "(1/2, -1/2)"),
    "b-for-basic-values": revised("ratio: 8/5", "ratio: 12/5"),
    "ratio-inverted": revised("ratio: 2", "ratio: 1/6"),
    "negative-entry-used": ratio_test(MIXED, "(1, -1)", 2),
    "zero-ratio-skipped": ratio_test(PLAIN.replace("<= 4", "<= 0"), "(2, 1)", 6),
    "step-added": revised("(2, 4)", "(2, 8)"),
    "entering-value-missing": revised("(2, 4)", "(0, 4)"),
    "values-not-updated": revised("(2, 4)", "(2, 6)"),
    "basis-label-not-changed": revised("leave: x3", "leave: x3\nbasis: x3, x4"),
    "eta-for-inverse": revised(FIRST_ETA, FIRST_INVERSE),
    "eta-wrong-column": revised(FIRST_ETA, "[1 2; 0 1]"),
    "eta-as-row": revised(FIRST_ETA, "[2 1; 0 1]"),
    "eta-column-signs": revised(FIRST_INVERSE, "[1/2 0; 1/2 1]"),
    "eta-pivot-entry": revised(FIRST_INVERSE, "[1 0; -1/2 1]"),
    "eta-column-not-divided": revised(FIRST_INVERSE, "[1/2 0; -1 1]"),
    "eta-wrong-side": revised(LAST_INVERSE, "[1/2 -1/10; -1/2 1/2]"),
    "eta-alone": revised(LAST_INVERSE, "[1 -1/5; 0 2/5]"),
    "factors-out-of-order": factored(
        "eta-file", factorized.ETA_FILE, "(3/2, 1/2, 1)", "(2, -1, 4)"
    ),
    "factor-wrong-side": factored("eta-file", factorized.ETA_FILE, "(3/2, 1/2, 1)", "(2, -5/2, 2)"),
    "factor-multiplied": factored("lu", factorized.DOOLITTLE, "(2, -1, 5/2)", "(2, 3, 9/2)"),
    "multiplier-signs": factored("lu", factorized.DOOLITTLE, "1 1 0; 1/2 3/2", "-1 1 0; -1/2 -3/2"),
    "permutation-left-out": factored("lu", factorized.SWAPPED, "(1, 1, 5/2)", "(2, -1, 0)"),
    **{cause: partial(updated.marked, text) for cause, text in updated.CAUSES.items()},
    "wrong-row-order": factored("lu", factorized.SWAPPED, "[0 1 0; 1 0 0; 0 0 1]", "I"),
}


def checked(lp, sheet, options):
    return check(parse_problem(lp), sheet, **options)


def phase_one_in_place_of_big_m():
    exercise = Exercise("1", "big-m", parse_problem(COVER))
    return mark(exercise, read_answer(f"{PHASE_ONE}\n\n{PHASE_ONE_DONE}"))


TABLE_EXAMPLES = {cause: partial(checked, *example) for cause, example in EXAMPLES.items()}
TABLE_EXAMPLES["other-method"] = phase_one_in_place_of_big_m


def registered(is_wanted=lambda subject: True):
    # A kind is imported only when it is used, and registers its causes then.
    for module in walk_packages(marking.__path__, "grader.marking."):
        import_module(module.name)
    return {each.cause for subject in MISTAKES if is_wanted(subject) for each in MISTAKES[subject]}


def test_each_registered_cause_has_an_example():
    assert registered() == {*TABLE_EXAMPLES, *REVISED_EXAMPLES}
    assert registered(lambda subject: isinstance(subject, Quantity)) <= set(REVISED_EXAMPLES)
    assert registered(lambda subject: isinstance(subject, str)) <= set(TABLE_EXAMPLES)


def test_each_documented_cause_is_registered():
    page = (DOCS / "revised.md").read_text(encoding="utf-8")
    tables = "".join(re.findall(r"(?m)^\| Cause \|.*\n((?:\|.*\n)+)", page))
    documented = {*CODES, *re.findall(r"`([a-z-]+)`", tables)}
    assert {"sign-slip", "eta-alone", "multiplier-signs"} <= documented <= registered()
    assert set(CODES.values()) == {"setup", "entering", "leaving", "arithmetic", "conclusion"}


@pytest.mark.parametrize("cause", TABLE_EXAMPLES)
def test_an_example_is_reported_as_its_cause(cause):
    first = TABLE_EXAMPLES[cause]().findings[0]
    assert (first.code, first.cause) == (CODES.get(cause, first.code), cause)


@pytest.mark.parametrize("cause", REVISED_EXAMPLES)
def test_a_revised_example_is_reported_as_its_cause(cause):
    assert REVISED_EXAMPLES[cause]().findings[0].cause == cause
