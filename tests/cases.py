"""Worked examples and awkward LPs whose answers come from outside this project."""

import json
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"
LECTURES = json.loads((FIXTURES / "lectures.json").read_text(encoding="utf-8"))
PUBLIC_LPS = json.loads((FIXTURES / "public-lps.json").read_text(encoding="utf-8"))


def case_name(case):
    return case["name"]


def pivots_of(lecture):
    return [tuple(pair.split(":")) for pair in lecture["pivots"].split(",")]
