"""Solving, marking and starting up, beside sympy and SageMath, on the same LPs in one run.

SageMath is measured if it is installed in an environment of its own:

    python -m venv .venv-sage && .venv-sage/bin/pip install passagemath-polyhedra
"""

import compileall
import json
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from pathlib import Path

from sympy.solvers.simplex import linprog

from grader import Problem, Request, check, solve
from grader.course.build.families import generate
from grader.marking.exercise import Exercise
from grader.marking.marker import model_answer
from grader.reading.lp.text import write_problem

PROBLEMS = 100
ROUNDS = 15
SAGE = Path(".venv-sage/bin/python")

SAGE_SCRIPT = """
import json, sys, time
import sage.all__sagemath_polyhedra
from sage.numerical.interactive_simplex_method import InteractiveLPProblemStandardForm as LP
problems, rounds = json.load(sys.stdin)
def once():
    start = time.process_time()
    for c, a, b in problems:
        d = LP(a, b, c).initial_dictionary()
        while not d.is_optimal():
            costs = list(d.objective_coefficients())
            d.enter(d.nonbasic_variables()[costs.index(max(costs))])
            d.leave(min(d.possible_leaving()))
            d.update()
    return (time.process_time() - start) / len(problems)
print(min(once() for _ in range(rounds)))
"""


def integers(problem: Problem) -> tuple[list[int], list[list[int]], list[int]]:
    rows = problem.constraints
    matrix = [[int(entry) for entry in row.coefficients] for row in rows]
    return [int(cost) for cost in problem.costs], matrix, [int(row.rhs) for row in rows]


def sample_problems() -> list[Problem]:
    return [generate(Request(pivots=3), str(seed)) for seed in range(PROBLEMS)]


def sympy_solves(problems: list[Problem]) -> Callable[[], object]:
    data = [integers(problem) for problem in problems]
    return lambda: all(linprog([-cost for cost in c], a, b) for c, a, b in data)


def full_trace(problem: Problem) -> object:
    steps = solve(problem).steps
    return [
        (s.tableau, s.ratios, s.basis_inverse, s.multipliers, s.eta, s.eta_inverse) for s in steps
    ]


def best_times(
    works: dict[str, Callable[[], object]], clock: Callable[[], float], rounds: int
) -> dict[str, float]:
    """The least time of each, over rounds that take turns so that all meet the same machine."""
    times: dict[str, list[float]] = {name: [] for name in works}
    for _ in range(rounds):
        for name, work in works.items():
            start = clock()
            work()
            times[name].append(clock() - start)
    return {name: min(each) for name, each in times.items()}


def sage_seconds(problems: list[Problem]) -> float | None:
    if not SAGE.exists():
        return None
    given = json.dumps([[integers(problem) for problem in problems], ROUNDS])
    run = subprocess.run(
        [SAGE, "-c", SAGE_SCRIPT], input=given, capture_output=True, text=True, check=True
    )
    return float(run.stdout)


def in_process(problems: list[Problem], sheets: list[str]) -> None:
    assert all(check(problem, sheet).score == 100 for problem, sheet in zip(problems, sheets))
    works: dict[str, Callable[[], object]] = {
        "solve": lambda: all(full_trace(problem) for problem in problems),
        "mark": lambda: all(
            check(problem, sheet).score for problem, sheet in zip(problems, sheets)
        ),
        "sympy": sympy_solves(problems),
    }
    each = {
        name: t / len(problems) for name, t in best_times(works, time.process_time, ROUNDS).items()
    }
    solving, sympy, sage = each["solve"], each["sympy"], sage_seconds(problems)
    print(f"Solve with the full trace  {solving * 1e3:6.2f} ms")
    print(
        f"sympy's linprog            {sympy * 1e3:6.2f} ms  {sympy / solving:.1f}x ours (bar: 10)"
    )
    if sage is None:
        print(f"SageMath is not installed in {SAGE.parents[1]}")
    else:
        print(
            f"SageMath's pivot loop      {sage * 1e3:6.2f} ms  {sage / solving:.1f}x ours (bar: 5)"
        )
    marking = each["mark"]
    print(f"Read and mark the answer   {marking * 1e3:6.2f} ms  {marking / sympy:.2f}x sympy")


def start_up(problem: Problem, sheet: str) -> None:
    compileall.compile_dir("grader", quiet=1)  # as pip does when it installs
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "problem.lp"), Path(folder, "answer.txt")]
        for file, text in zip(files, (write_problem(problem), sheet)):
            file.write_text(text)
        # An editable install slows every start of its interpreter, and would flatter the ratios.
        venv.create(Path(folder, "bare"), symlinks=True)
        commands: dict[str, list[str | Path]] = {
            "python -c pass": [Path(folder, "bare", "bin", "python"), "-c", "pass"],
            "import typer, gmpy2": [sys.executable, "-c", "import typer, gmpy2"],
            "--help": [sys.executable, "-m", "grader", "--help"],
            "check": [sys.executable, "-m", "grader", "check", *files],
        }

        def run(command: list[str | Path]) -> Callable[[], object]:
            return lambda: subprocess.run(command, capture_output=True, check=True)

        times = best_times(
            {name: run(each) for name, each in commands.items()}, time.perf_counter, 20
        )
    for name, seconds in times.items():
        print(f"{name:26} {seconds * 1e3:6.0f} ms  {seconds / times['python -c pass']:.1f}x")


def main() -> None:
    problems = sample_problems()
    sheets = [model_answer(Exercise("1", "tableau", problem)) for problem in problems]
    in_process(problems, sheets)
    start_up(problems[0], sheets[0])


if __name__ == "__main__":
    main()
