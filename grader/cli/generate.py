"""`generate`: problems that teach what is asked for."""

from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.console import Json, note, print_json, progress_bars

if TYPE_CHECKING:
    from grader.simplex.problem import Problem


_FEATURES = (
    "tie, entering-tie, degenerate, zero-pivot, zero-over-negative, re-entry, multiple-optima, "
    "redundant-row, phase-one, artificial-at-zero, dual-feasible, rules-differ, cycling, "
    "klee-minty, unbounded-region, parallel-rows or common-factor"
)


def _option(text: str, metavar: str = "N") -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(help=text, metavar=metavar, show_default=False)
    return option


def generate(
    constraints: Annotated[int | None, _option("The number of constraints (3).")] = None,
    variables: Annotated[int | None, _option("The number of variables (3).")] = None,
    pivots: Annotated[
        int | None, _option("The pivots of phase two; of phase one, if infeasible (2).")
    ] = None,
    max_denominator: Annotated[
        int | None, _option("The largest denominator in the working; 1 for integers (6).")
    ] = None,
    max_entry: Annotated[int | None, _option("The largest numerator in the working (99).")] = None,
    outcome: Annotated[
        str, _option("optimal (the default), unbounded or infeasible.", "WORD")
    ] = "optimal",
    feature: Annotated[
        list[str] | None, _option(f"What must happen (may be repeated): {_FEATURES}.", "WORD")
    ] = None,
    forbid: Annotated[list[str] | None, _option("A feature that must not appear.", "WORD")] = None,
    rule: Annotated[
        str,
        _option(
            "dantzig (the default), bland, greatest-improvement, lexicographic or any.", "WORD"
        ),
    ] = "dantzig",
    sense: Annotated[str, _option("max (the default) or min.", "WORD")] = "max",
    relations: Annotated[
        str | None, _option("le, ge or eq for each constraint, or one for all: le,ge,eq.", "LIST")
    ] = None,
    phase_one: Annotated[
        str | None, _option("Need this phase one: auxiliary, artificial or big-m.", "WORD")
    ] = None,
    phase_one_pivots: Annotated[int | None, _option("The pivots of phase one.")] = None,
    terminating: Annotated[
        bool, typer.Option("--terminating", help="Only fractions whose decimals end.")
    ] = False,
    coefficient_range: Annotated[
        str | None, _option("The constraints' coefficients: -3..6.", "LOW..HIGH")
    ] = None,
    cost_range: Annotated[str | None, _option("The objective's coefficients.", "LOW..HIGH")] = None,
    rhs_range: Annotated[str | None, _option("The right-hand sides.", "LOW..HIGH")] = None,
    effort: Annotated[int | None, _option("The digits of arithmetic to aim at.")] = None,
    budget: Annotated[
        int | None, _option("The search's limit, in millions of cells (200).")
    ] = None,
    family: Annotated[str, _option("An installed family of problems (random).", "NAME")] = "random",
    count: Annotated[int, _option("How many different problems (1).")] = 1,
    seed: Annotated[str, _option("The same seed gives the same problems (0).", "TEXT")] = "0",
    json: Json = False,
) -> None:
    """Generate problems with a chosen size, outcome and number of pivots, and nice numbers."""
    options = dict(locals())
    from grader.course.build.families import distinct_problems
    from grader.course.build.generating import read_request
    from grader.reading.lp.text import write_problem

    with progress_bars() as progress:
        problems = distinct_problems(read_request(options), seed, count, family, progress)
    if len(problems) < count:
        note(
            f"only {len(problems)} of the {count} problems were found: the rest were the same as "
            "these, up to reordering and scaling. Allow a larger size or wider ranges for more."
        )
    if json:
        print_json({"problems": [{"lp": write_problem(p), **_data(p)} for p in problems]})
    else:
        print("\n\n".join(write_problem(problem).rstrip() for problem in problems))


def _data(problem: "Problem") -> dict[str, object]:
    rows = [
        {"a": list(map(str, row.coefficients)), "rel": row.relation, "b": str(row.rhs)}
        for row in problem.constraints
    ]
    return {"sense": problem.sense, "c": list(map(str, problem.costs)), "rows": rows}
