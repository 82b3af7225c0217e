"""The library as a lecturer uses it in Jupyter."""

import inspect
import re
from pathlib import Path

import nbformat
import pytest
import sympy
from nbclient import NotebookClient
from typer.testing import CliRunner

import grader
from grader import InputError, generate, parse_problem, solve, to_sympy
from grader.cli import application
from grader.cli.generate import generate as command

WORKSHOP = parse_problem("max 3 x1 + 2 x2\nsubject to\n 2 x1 + x2 <= 4\n x1 + 3 x2 <= 6")
FIRST = solve(WORKSHOP).steps[0].tableau


def test_the_example_notebook_runs_and_shows_each_result():
    notebook = nbformat.read(Path(__file__).parents[1] / "docs/notebook.ipynb", 4)
    NotebookClient(notebook, timeout=300, startup_timeout=300).execute()
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]
    problem, trace, right, wrong, matrix, report = shown
    assert all("<math>" in each["text/html"] for each in (problem, trace, right, wrong, report))
    assert re.search(r"x1 +\| +1 +1/2 +1/2 +0 +\| +2\n", right["text/plain"])
    assert re.search(r"x3 +\| +0 +-5 +1 +-2 +\| +-8\n", wrong["text/plain"])
    assert re.findall(r"\d/\d", matrix["text/plain"]) == ["6/5", "8/5"]
    assert "Score: " in report["text/html"] and 'class="wrong"' in report["text/html"]


def test_generate_takes_the_options_of_the_command():
    ours, theirs = (set(inspect.signature(each).parameters) for each in (generate, command))
    assert ours == theirs - {"count", "json"}


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"constraints": 3, "variables": 3, "pivots": 2, "seed": 1}, "--seed 1"),
        ({"feature": "tie", "cost_range": (1, 9)}, "--feature tie --cost-range 1..9"),
        ({"relations": ["<=", ">="], "variables": 2}, "--relations le,ge --variables 2"),
    ],
)
def test_generate_gives_the_problem_that_the_command_prints(options, flags):
    printed = CliRunner().invoke(application(), ["generate", *flags.split()]).stdout
    assert generate(**options) == parse_problem(printed)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"pivots": 2.5}, "pivots must be a whole number"),
        ({"rhs_range": 9}, "not a range"),
        ({"feature": "tye"}, "tye"),
        ({"outcome": "best"}, "best"),
    ],
)
def test_a_bad_option_is_named(options, words):
    with pytest.raises(InputError, match=words):
        generate(**options)


def test_two_pivots_by_name_reach_the_optimum():
    last = FIRST.pivot_on("x2").pivot_on(entering="x1", leaving="x3")
    assert to_sympy(last) * 5 == sympy.Matrix(
        [[5, 0, 3, -1, 6], [0, 5, -1, 2, 8], [0, 0, 7, 1, 34]]
    )


@pytest.mark.parametrize(
    ("rows", "names", "words"),
    [
        ("x1 + x2 <= 4", ["x3"], "x3 cannot enter the basis. Choose from x1, x2."),
        ("x1 + x2 <= 4", ["x1", "x2"], "x2 cannot leave the basis. Choose from x3."),
        ("x1 - x2 <= 4", ["x2"], "no row limits x2"),
        ("x1 + 0 x2 <= 4", ["x2", "x3"], "row x3, column x2 is 0"),
    ],
)
def test_an_impossible_pivot_says_why(rows, names, words):
    first = solve(parse_problem(f"max x1 + x2\n{rows}")).steps[0].tableau
    with pytest.raises(InputError, match=words):
        first.pivot_on(*names)


def test_big_m_becomes_a_symbol():
    first = solve(parse_problem("max x1\nx1 >= 2"), phase_one="big-m").steps[0].tableau
    assert to_sympy(first.objective) == -2 * sympy.Symbol("M", positive=True)


@pytest.mark.parametrize("value", ["__import__('os')", ["1 + 1"], 0.1, None])
def test_only_exact_values_go_to_sympy(value):
    with pytest.raises(InputError, match="not an exact number"):
        to_sympy(value)


@pytest.mark.parametrize("method", ["tableau", "dictionary", "revised", "eta", "lu"])
def test_a_trace_and_its_steps_are_shown_by_every_method(method):
    trace = solve(WORKSHOP, method=method)
    assert "objective = 34/5" in trace._repr_html_()
    assert ['class="pivot"' in step._repr_html_() for step in trace.steps] == [True, True, False]


def test_a_students_text_stays_text_in_a_report():
    html = grader.check(WORKSHOP, "objective: 3 <y & z> 4")._repr_html_()
    assert "3 &lt;y &amp; z&gt; 4" in html
