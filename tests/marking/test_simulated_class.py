"""A quick run of the simulated class; `benchmarks.marking` runs 10,000 sheets."""

from collections import Counter
from itertools import islice
from random import Random

import pytest

from grader import check, parse_problem
from tests.simulation import revised
from tests.simulation.trial import outcomes

METHODS = pytest.mark.parametrize("method", ["tables", "revised"])


@METHODS
@pytest.mark.parametrize(
    ("trial", "count"), [("legal paths", 80), ("single slips", 70), ("farming", 35)]
)
def test_every_sheet_is_marked_fairly(method, trial, count):
    for outcome, sheet, report in outcomes(method, trial, count, seed=2026):
        assert outcome == "fair", f"{sheet.text}\n{report.findings}"


@METHODS
def test_misconceptions_are_named_and_seldom_misnamed(method):
    counts = Counter(
        outcome for outcome, _, _ in outcomes(method, "misconceptions", 101, seed=2026)
    )
    assert counts["named"] >= 96
    assert counts["misnamed"] <= 1


def test_revised_work_is_recognized_with_no_assignment():
    sheets = (sheet for sheet in revised.legal_paths(Random(2026)) if {"y", "d"} <= set(sheet.ask))
    for sheet in islice(sheets, 25):
        report = check(parse_problem(sheet.lp), sheet.text)
        assert (report.score, report.findings) == (100, ()), sheet.lp + sheet.text
