"""What each student costs to build for and to grade, in solves of a 3×3 LP by sympy's `linprog`.

    python -m benchmarks.students [SIZE]

The time is the processor time of a command and its workers, start-up included. The assignment has
a default tableau, dictionary and revised problem. One class hands in the model answers. In the
other, everyone mistypes a number in two problems, and every tenth student also stops halfway.
"""

import compileall
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.peers import best_times, sample_problems, sympy_solves
from benchmarks.scale import measured, write_roster

ASSIGNMENT = """\
title: Three methods
seed: students
problems:
  - {id: p1, kind: tableau}
  - {id: p2, kind: dictionary}
  - {id: p3, kind: revised}
"""
_LAST_NUMBER = re.compile(r"(?<![\w/])\d+(?=(/\d+)?\)?$)", re.MULTILINE)


def with_slips(sheet: str, rng: Random) -> str:
    header, *answers = re.split(r"(?m)^(?=problem )", sheet)
    for index in rng.sample(range(len(answers)), 2):
        text = answers[index]
        number = rng.choice(list(_LAST_NUMBER.finditer(text)))
        answers[index] = f"{text[: number.start()]}{int(number[0]) + 1}{text[number.end() :]}"
    if rng.random() < 0.1:
        steps = answers[0].split("\n\n")
        answers[0] = "\n\n".join(steps[: len(steps) // 2]) + "\n\n"
    return "".join([header, *answers])


def hand_in(build: Path, folder: Path, written: Callable[[str, Random], str]) -> Path:
    folder.mkdir()
    for model in (build / "solutions").glob("*.txt"):
        sheet = written(model.read_text(encoding="utf-8"), Random(model.name))
        (folder / model.name).write_text(sheet, encoding="utf-8")
    return folder


def main(size: int = 1_000) -> None:
    compileall.compile_dir("grader", quiet=1)  # as pip does when it installs
    problems = sample_problems()
    solves = {"sympy": sympy_solves(problems)}

    units: list[float] = []

    def one_solve() -> float:
        return best_times(solves, time.process_time, 3)["sympy"] / len(problems)

    def report(task: str, *arguments: object) -> float:
        before, seconds = one_solve(), measured(*arguments).cpu_seconds
        # A solve can take twice as long just after a command, which would flatter the command.
        units.extend([before, one_solve()])
        each = seconds / size / min(units)
        print(f"{task:44} {seconds:6.1f} s {each:6.1f} solves for each student", flush=True)
        return each

    def grade_twice(task: str, build: Path, handed: Path, *options: str) -> None:
        out = handed.with_name(task)
        first = report(task, "grade", build, handed, "--out", out, *options)
        (out / "overrides.csv").write_text("student,problem,score,reason\ns00001,p1,5,Seen\n")
        again = report("  after one override", "grade", build, handed, "--out", out, *options)
        print(f"  which is {again / first:.0%} of the first run")

    with TemporaryDirectory() as name:
        folder = Path(name)
        assignment, build = folder / "three.yaml", folder / "build"
        assignment.write_text(ASSIGNMENT, encoding="utf-8")
        roster = write_roster(folder, size)
        print(f"{size:,} students. One solve takes {one_solve() * 1e3:.2f} ms.")
        report(
            "build, no PDFs", "build", assignment, "--roster", roster, "--out", build, "--no-pdf"
        )
        right = hand_in(build, folder / "right", lambda sheet, _: sheet)
        slips = hand_in(build, folder / "slips", with_slips)
        grade_twice("grade right work, no PDFs", build, right, "--no-pdf")
        grade_twice("grade work with slips, no PDFs", build, slips, "--no-pdf")
        grade_twice("grade work with slips, with PDFs", build, slips)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
