"""The solve that docs/marking.md follows earns what the page says, however it is cut short."""

import re
from pathlib import Path

import pytest

from grader import check, parse_problem

PAGE = (Path(__file__).parents[2] / "docs" / "marking.md").read_text(encoding="utf-8")
LP = parse_problem("max 3 x1 + 2 x2; 2 x1 + x2 <= 4; x1 + 3 x2 <= 6")
FIRST, PIVOT, SECOND, LAST, END = re.search(r"(?s)```sheet\n(.*?)```", PAGE)[1].split("\n\n")


def marked(*pieces):
    return check(LP, "\n\n".join(pieces))


@pytest.mark.parametrize(
    ("row", "pieces"),
    [
        ("gives only the right conclusion", [END]),
        ("writes all three tableaux", [FIRST, PIVOT, SECOND, LAST]),
        ("stops after the second", [FIRST, PIVOT, SECOND]),
        (
            "writes 1/2 for −1/2",
            [FIRST, SECOND.replace("0 -1/2", "0 1/2"), "Optimal, with z = 6 at x1 = 2, x2 = 0."],
        ),
        ("goes from the first tableau straight", [FIRST, LAST, END]),
        ("writes the second tableau twice", [FIRST, PIVOT, SECOND, SECOND, LAST, END]),
    ],
)
def test_work_that_is_cut_short_earns_what_the_table_says(row, pieces):
    stated = re.search(rf"\| {row}[^|]*\| ([\d.]+) \|", PAGE)[1]
    assert float(marked(*pieces).score) == float(stated)


def test_the_slip_that_is_carried_on_costs_once():
    report = marked(
        FIRST,
        SECOND.replace("1 |   4", "1 |   9"),
        LAST.replace("6/5", "1/5").replace("8/5", "18/5").replace("34/5", "39/5"),
        "status: optimal\nobjective: 39/5\nsolution: x1 = 1/5, x2 = 18/5",
    )
    [finding] = report.findings
    assert finding.message in PAGE
    assert f"they earn {float(report.score)}," in " ".join(PAGE.split())
