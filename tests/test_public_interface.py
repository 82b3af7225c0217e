"""What programs may rely on. A release may add to these lists, and may never take from them."""

import inspect
import subprocess
import sys

import pytest
import typer

import grader
from grader.cli import application
from tests.cases import FIXTURES

COMMANDS = {
    "demo": "--out",
    "init": "FOLDER --from --list",
    "build": "ASSIGNMENT --roster --out --no-pdf --engine --redraw",
    "grade": "BUILD SUBMISSIONS --out --no-pdf --gradebook --column --roster --overrides",
    "solve": "FILE --method --style --rule --phase-one --pivots --basis --seed "
    "--refactor-every --steps --no-steps --json --latex --pdf --engine --plot",
    "generate": "--constraints --variables --pivots --max-denominator --max-entry --outcome "
    "--feature --forbid --rule --sense --relations --phase-one --phase-one-pivots "
    "--terminating --coefficient-range --cost-range --rhs-range --effort --budget "
    "--family --count --seed --json",
    "check": "PROBLEM ANSWER --style --rule --decimals --integer-rows --level --echo "
    "--validate --json",
    "verify": "BUILD --json",
    "export gradescope": "BUILD --out --feedback",
    "serve": "--data --port --host --url --demo",
    "worker": "--data --url",
    "link": "EMAIL --data --url",
    "lti": "--data --url",
    "backup": "FILE --data",
    "restore": "FILE --data --replace",
}
PARAMETERS = {
    "parse_problem": "text",
    "solve": "problem method rule phase_one pivots basis seed refactor_every",
    "generate": "constraints variables pivots seed feature outcome family",
    "to_sympy": "value",
    "check": "problem sheet style rule decimals integer_rows",
}


def test_the_python_names_are_these():
    assert set(grader.__all__) == {"InputError", "Problem", "Request", *PARAMETERS}
    assert all(callable(getattr(grader, name)) for name in grader.__all__)


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_function_keeps_its_parameters(name):
    assert set(PARAMETERS[name].split()) <= set(inspect.signature(getattr(grader, name)).parameters)


def test_results_keep_their_attributes():
    problem = grader.Problem.of("max", [1], [([2], "<=", 4)])
    trace, report = grader.solve(problem), grader.check(problem, "")
    step = "phase basis entering leaving ratios basis_inverse multipliers eta eta_inverse"
    for result, names in [
        (problem, "sense variables costs constant bounds constraints"),
        (problem.constraints[0], "coefficients relation rhs"),
        (trace, "status objective solution ray steps"),
        (trace.steps[0], step),
        (trace.steps[0].tableau, "columns rows rhs reduced_costs objective"),
        (report, "score max_score findings notes needs_review"),
        (report.findings[0], "code cause step line message hint cells follows"),
        (grader.Request(), "constraints variables pivots sense relations outcome rule features"),
        (grader.InputError(""), "message source line"),
    ]:
        assert [name for name in names.split() if not hasattr(result, name)] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_arguments_and_flags(name):
    command = typer.main.get_command(application())
    for word in name.split():
        command = command.commands[word]
    spellings = [each for p in command.params for each in (*p.opts, *p.secondary_opts)]
    assert set(COMMANDS[name].lower().split()) <= set(spellings)


def test_the_version_is_shown(cli):
    assert cli("--version").out.startswith("simplex-grader 1.")


@pytest.mark.parametrize("command", ["--help", "check problem.lp answer.txt"])
def test_quick_commands_load_no_heavy_library(command):
    arguments = [sys.executable, "-X", "importtime", "-m", "grader", *command.split()]
    folder = FIXTURES / "learners/no-ratio-test"
    run = subprocess.run(arguments, cwd=folder, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"sympy", "numpy", "django", "pydantic", "jinja2", "typst"}
