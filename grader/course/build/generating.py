"""The options of `generate`, as they are typed on the command line or in Python."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from grader.course.build.families import distinct_problems
from grader.errors import InputError
from grader.simplex.problem import Problem
from grader.simplex.requirements.request import Request, request_for

_RELATIONS = {"le": "<=", "≤": "<=", "ge": ">=", "≥": ">=", "eq": "=", "==": "="}
_WORDS = ("outcome", "rule", "sense", "phase_one")
_RANGES = ("coefficient_range", "cost_range", "rhs_range")
_COUNTS = (
    "constraints",
    "variables",
    "pivots",
    "phase_one_pivots",
    "max_denominator",
    "max_entry",
    "effort",
    "budget",
)


def generate(
    *,
    constraints: int | None = None,
    variables: int | None = None,
    pivots: int | None = None,
    max_denominator: int | None = None,
    max_entry: int | None = None,
    outcome: str = "optimal",
    feature: str | Sequence[str] = (),
    forbid: str | Sequence[str] = (),
    rule: str = "dantzig",
    sense: str = "max",
    relations: str | Sequence[str] = (),
    phase_one: str | None = None,
    phase_one_pivots: int | None = None,
    terminating: bool = False,
    coefficient_range: str | Sequence[int] | None = None,
    cost_range: str | Sequence[int] | None = None,
    rhs_range: str | Sequence[int] | None = None,
    effort: int | None = None,
    budget: int | None = None,
    family: str = "random",
    seed: int | str = 0,
) -> Problem:
    """The problem that the command `generate` prints for the same options and seed."""
    return distinct_problems(read_request(locals()), str(seed), 1, family)[0]


def read_request(options: Mapping[str, Any]) -> Request:
    """`options` holds at least the arguments of `generate`, by name."""
    needed = ["phase-one"] if options["phase_one"] else []
    return request_for(
        {name: _count(name, options[name]) for name in _COUNTS}
        | {name: options[name] and str(options[name]).lower() for name in _WORDS}
        | {name: _range(name, options[name]) for name in _RANGES}
        | {
            "features": (*_words(options["feature"]), *needed),
            "forbid": _words(options["forbid"]),
            "relations": tuple(_RELATIONS.get(word, word) for word in _words(options["relations"])),
            "terminating": bool(options["terminating"]),
        }
    )


def _count(name: str, value: object) -> int | None:
    if value is None or re.fullmatch(r"-?[0-9]+", str(value)):
        return None if value is None else int(str(value))
    raise InputError(f"{name} must be a whole number, not {value!r:.40}.")


def _listed(value: object) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(str, value))
    return str(value)


def _words(value: object) -> tuple[str, ...]:
    return tuple(_listed(value or "").lower().replace("_", "-").replace(",", " ").split())


def _range(name: str, value: object) -> tuple[int, int] | None:
    if value is None:
        return None
    number, text = r"\s*([-+]?\d{1,12})\s*", _listed(value)
    if match := re.fullmatch(rf"{number}(?:\.\.|[,:]|to){number}", text.replace("−", "-")):
        return int(match[1]), int(match[2])
    flag = "--" + name.replace("_", "-")
    raise InputError(f'"{text[:40]}" is not a range. Give two whole numbers, as in 1..9.', flag)
