"""Sheets written by independent code, marked as an assignment and as `check` would."""

from itertools import islice
from random import Random

from grader.marking.checking import check
from grader.notation.lp import parse_problem
from tests.marking.revised.sheets import marked
from tests.simulation import revised as simulation


def sheets(generator, count):
    return list(islice(generator(Random(2026)), count))


def report_on(sheet, text=None):
    return marked(sheet.lp, text or sheet.text, ask=sheet.ask, eta=sheet.eta, rule=sheet.rule)


def mistakes(report):
    return [f for f in report.findings if f.follows is None]


def test_every_legal_path_gets_full_marks():
    for sheet in sheets(simulation.legal_paths, 80):
        report = report_on(sheet)
        assert (report.score, report.findings) == (100, ()), sheet.lp + sheet.text


def test_every_legal_path_gets_full_marks_with_no_assignment():
    for sheet in sheets(simulation.legal_paths, 40):
        if {"y", "d"} <= set(sheet.ask):
            report = check(parse_problem(sheet.lp), sheet.text)
            assert (report.score, report.findings) == (100, ()), sheet.lp + sheet.text


def test_every_single_slip_is_found_in_its_cell_and_charged_once():
    for sheet in sheets(simulation.single_slips, 100):
        report = report_on(sheet)
        found = [(f.code, f.step, f.cells) for f in mistakes(report)]
        assert found == [("arithmetic", sheet.step, (sheet.cell,))], sheet.lp + sheet.text
        assert 0 < report.score < 100


def test_misconceptions_are_named_and_seldom_misnamed():
    trials = sheets(simulation.misconceptions, 120)
    named = [(sheet, report_on(sheet).findings[0]) for sheet in trials]
    right = sum((f.cause, f.step) == (sheet.cause, sheet.step) for sheet, f in named)
    wrong = sum(f.cause not in (None, sheet.cause) for sheet, f in named)
    assert right >= 0.95 * len(trials)
    assert wrong < 0.01 * len(trials)


def test_no_shortcut_outscores_honest_work_with_one_slip():
    for sheet in sheets(simulation.farming_attempts, 48):
        honest = report_on(sheet, sheet.honest).score
        assert report_on(sheet).score < honest, sheet.cause + sheet.lp + sheet.text
