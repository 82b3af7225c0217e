"""Small random LPs of every shape, and HiGHS as a judge of them."""

from random import Random

import highspy

from grader.simplex.matrices import Rational, vector
from grader.simplex.problem import FREE, NON_NEGATIVE, NON_POSITIVE, Bounds, Constraint, Problem


def random_lps(seed, count):
    """Small entries and many zeros, so that ties, degeneracy and redundant rows are common."""
    random = Random(seed)
    return [_random_lp(random) for _ in range(count)]


def _random_lp(random):
    width = random.randint(1, 4)

    def entries():
        return vector(random.choice([-2, -1, 0, 0, 1, 1, 2, 3]) for _ in range(width))

    def bounds():
        low, high = sorted(vector(random.randint(-3, 4) for _ in range(2)))
        unusual = [FREE, NON_POSITIVE, Bounds(low, high), Bounds(low, None), Bounds(None, high)]
        return random.choice([NON_NEGATIVE] * 6 + unusual)

    rows = [
        Constraint(entries(), random.choice(["<=", "<=", ">=", "="]), Rational(rhs))
        for rhs in random.choices([-2, 0, 0, 1, 2, 4, 6], k=random.randint(0, 4))
    ]
    if rows and random.random() < 0.2:
        rows.append(random.choice(rows))
    return Problem(
        random.choice(["max", "min"]),
        tuple(f"x{number + 1}" for number in range(width)),
        entries(),
        tuple(rows),
        tuple(bounds() for _ in range(width)),
        Rational(random.choice([0, 0, 5, -1])),
    )


def quiet_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    return highs


def in_highs(problem):
    highs, infinity = quiet_highs(), highspy.kHighsInf
    for cost, (lower, upper) in zip(problem.costs, problem.bounds):
        ends = (-infinity if lower is None else lower, infinity if upper is None else upper)
        highs.addCol(float(cost), *map(float, ends), 0, [], [])
    for row in problem.constraints:
        lower = -infinity if row.relation == "<=" else float(row.rhs)
        upper = infinity if row.relation == ">=" else float(row.rhs)
        used = [j for j, entry in enumerate(row.coefficients) if entry]
        highs.addRow(lower, upper, len(used), used, [float(row.coefficients[j]) for j in used])
    highs.changeObjectiveOffset(float(problem.constant))
    if problem.sense == "max":
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


def judged_by_highs(problem):
    """The status, and the objective if there is one."""
    highs = in_highs(problem)
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    return status, highs.getObjectiveValue() if status == "optimal" else None
