"""A simulated class of 10,000 sheets, written by code that is independent of the marker."""

import argparse
from collections import Counter

from grader.course.batches import each
from tests.simulation import trial

BATCH = 100
TRIALS = ("legal paths", "single slips", "misconceptions", "farming")
SHARES = (0.3, 0.3, 0.3, 0.1)


def batch(job: tuple[str, str, int]) -> Counter[tuple[str, str, str]]:
    method, name, seed = job
    outcomes = trial.outcomes(method, name, BATCH, seed)
    return Counter((method, name, outcome) for outcome, _, _ in outcomes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sheets", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1_000)
    options = parser.parse_args()
    jobs = [
        ("revised" if number % 5 == 4 else "tables", name, options.seed + number)
        for name, share in zip(TRIALS, SHARES)
        for number in range(round(options.sheets * share / BATCH))
    ]
    totals = sum(each(batch, jobs, "Marking"), Counter())
    for (method, name, outcome), count in sorted(totals.items()):
        whole = sum(n for key, n in totals.items() if key[:2] == (method, name))
        print(f"{method:8} {name:15} {outcome:11} {count:5} of {whole:5}  {count / whole:7.2%}")


if __name__ == "__main__":
    main()
