"""A quick run of the simulated class; `benchmarks.marking` runs 10,000 sheets."""

from collections import Counter

from tests.simulation import trial


def texts(failures):
    return [f"{sheet.lp.text}\n{sheet.text}\n{report.findings}" for sheet, report in failures]


def test_every_legal_path_gets_full_marks():
    assert texts(trial.legal_paths_marked_down(120)) == []


def test_every_single_slip_is_found_in_its_place_and_charged_once():
    assert texts(trial.slips_misplaced(120)) == []


def test_misconceptions_are_named_and_seldom_misnamed():
    outcomes = Counter(outcome for outcome, _, _ in trial.misconceptions(150))
    assert outcomes["named"] >= 143
    assert outcomes["misnamed"] <= 1


def test_no_trick_outscores_honest_work_with_one_slip():
    assert [trick for trick, pays, _, _ in trial.farming(50) if pays] == []
