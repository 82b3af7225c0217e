"""A small class, built with the real command, for the tests of grading."""

import csv
import io
from pathlib import Path

from tests.cases import FIXTURES
from tests.workbooks import zip_of

SAMPLES = FIXTURES / "lms"
ASSIGNMENT = """\
title: Simplex HW 1
seed: grading
due: 2026-10-05 23:00
timezone: America/Los_Angeles
late: {per-day: 10%, max-days: 3}
problems:
  - {id: p1, kind: tableau, points: 6, generate: {constraints: 2, variables: 2, pivots: 2}}
  - {id: p2, kind: dictionary, points: 4, generate: {constraints: 2, variables: 2, pivots: 2}}
"""
ROSTER = "id,name,email\n" + "".join(
    f"s00{k},Student {name},s00{k}@example.edu\n"
    for k, name in enumerate(["One", "Two", "Three", "Four"], start=1)
)


def table(data):
    data = data.read_bytes() if isinstance(data, Path) else data
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


class Course:
    def __init__(self, cli, folder, roster=ROSTER, assignment=ASSIGNMENT):
        self.cli, self.folder = cli, folder
        self.build, self.out = folder / "build", folder / "results"
        if not isinstance(roster, Path):
            (folder / "roster.csv").write_text(roster, encoding="utf-8")
            roster = folder / "roster.csv"
        (folder / "hw.yaml").write_text(assignment, encoding="utf-8")
        built = cli(
            "build", folder / "hw.yaml", "--roster", roster, "--out", self.build, "--no-pdf"
        )
        assert built.status == 0, built.err

    def right(self, id):
        return (self.build / "solutions" / f"{id}.txt").read_text(encoding="utf-8")

    def blank(self, id):
        return (self.build / "sheets" / f"{id}.txt").read_text(encoding="utf-8")

    def first_only(self, id):
        """Worth 6 of the 10 points."""
        return self.right(id).partition("problem p2")[0]

    def second_only(self, id):
        return f"student: {id}\nproblem p2" + self.right(id).partition("problem p2")[2]

    def unsigned(self, id):
        return self.right(id).partition("\n")[2]

    def run(self, files, *options, pdf=False):
        (archive := self.folder / "download.zip").write_bytes(zip_of(files))
        options += () if pdf else ("--no-pdf",)
        return self.cli("grade", self.build, archive, "--out", self.out, *options)

    def grade(self, files, *options, pdf=False):
        """Each student's score and status. `said` keeps what was printed."""
        self.said = self.run(files, *options, pdf=pdf)
        assert self.said.status == 0, self.said.err
        return {id: (row["score"], row["status"]) for id, row in self.rows.items()}

    @property
    def rows(self):
        return {row["student"]: row for row in table(self.out / "grades.csv")}

    def text(self, name):
        """An output, with its lines unwrapped."""
        return " ".join((self.out / name).read_text(encoding="utf-8").split())

    def override(self, text):
        self.out.mkdir(exist_ok=True)
        (self.out / "overrides.csv").write_text(text, encoding="utf-8")
