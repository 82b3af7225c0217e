"""Problems on which the largest-coefficient rule cycles, built round Chvátal's example."""

from collections.abc import Iterator

from generators.dice import Dice
from generators.search import Attempt
from grader.simplex.plan import Plan
from grader.simplex.problem import Problem


def cycling_problems(plan: Plan, dice: Dice) -> Iterator[Attempt]:
    from grader.simplex.matrices import vector

    core = [vector(["1/2", "-11/2", "-5/2", 9]), vector(["1/2", "-3/2", "-1/2", 1])]
    while True:
        cap = [1, *(dice.choice(range(3)) for _ in range(3))]
        rows = [(a, "<=", 0) for a in core] + [(cap, "<=", dice.choice(range(1, 9)))]
        yield Attempt(Problem.of("max", [10, -57, -9, -24], rows), 0)
