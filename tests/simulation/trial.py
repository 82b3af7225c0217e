"""Putting the simulated class before the marker. Each function yields the sheets it got wrong."""

from dataclasses import replace
from random import Random

from grader import check, parse_problem, solve
from grader.notation.numbers import read_written
from tests.simulation.handwriting import number
from tests.simulation.students import farmed, honest, misconceived, slipped, students


def marked(sheet):
    return check(parse_problem(sheet.lp.text), sheet.text)


def legal_paths_marked_down(count, seed=1):
    for sheet in students(None, count, seed):
        report = marked(sheet)
        if report.findings or report.score != report.max_score:
            yield sheet, report


def slips_misplaced(count, seed=2):
    """A slip must be the only finding, at its own step and cell, and must cost something."""
    for sheet in students(slipped, count, seed):
        report = marked(sheet)
        written, expected = (read_written(number(value)).value for value in sheet.cell)
        found = [
            (finding.step, read_written(cell.written).value - read_written(cell.expected).value)
            for finding in report.findings
            for cell in finding.cells
        ]
        # In the c_j − Z_j layout the slip shows first in the Z_j row, with the other sign.
        error = written - expected
        places = [[(sheet.step, error)], [(sheet.step, -error)] * (sheet.hand.style == "cj-zj")]
        is_alone = len(report.findings) == 1 and found and report.score < report.max_score
        if not is_alone or found not in places:
            yield sheet, report


def misconceptions(count, seed=3):
    """Each sheet, with whether its cause was "named", "misnamed" or "unnamed"."""
    for sheet in students(misconceived, count, seed):
        report = marked(sheet)
        first = report.findings[0] if report.findings else None
        outcome = "unnamed" if first is None or first.cause is None else "misnamed"
        if first and (first.step, first.cause) == (sheet.step, sheet.cause):
            outcome = "named"
        yield outcome, sheet, report


def farming(count, seed=4):
    """Each trick, with whether it outscored honest work whose last table has one slip."""
    random = Random(seed)
    while count > 0:
        sheet = honest(random, "primal")
        problem = parse_problem(sheet.lp.text)
        if len(sheet.pivots) < 3 or solve(problem).pivots < 3:
            continue
        last = sheet.tables[-1]
        slip = last.with_cell(-1, -1, last.rows[-1][-1] + 1)
        fair = marked(replace(sheet, tables=[*sheet.tables[:-1], slip]))
        for trick, attempt in farmed(sheet, random):
            if attempt:
                count -= 1
                report = marked(attempt)
                yield trick, report.score > fair.score, attempt, report
