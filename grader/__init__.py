"""Simplex exercises: generated, solved exactly, and marked step by step.

These names are the whole public Python interface. They load on first use, so that the command
line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from grader.errors import InputError

if TYPE_CHECKING:
    from grader.course.build.generating import generate
    from grader.marking.checking import check
    from grader.reading.lp.text import parse_problem
    from grader.simplex.methods import solve
    from grader.simplex.problem import Problem
    from grader.simplex.requirements.request import Request
    from grader.simplex.sympy_values import to_sympy

__all__ = [
    "InputError",
    "Problem",
    "Request",
    "check",
    "generate",
    "parse_problem",
    "solve",
    "to_sympy",
]

_HOMES = {
    "Problem": "simplex.problem",
    "Request": "simplex.requirements.request",
    "check": "marking.checking",
    "generate": "course.build.generating",
    "parse_problem": "reading.lp.text",
    "solve": "simplex.methods",
    "to_sympy": "simplex.sympy_values",
}


def __dir__() -> list[str]:
    """So that a notebook can complete the names before they are loaded."""
    return sorted({*globals(), *__all__})


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'grader' has no attribute {name!r}")
    return getattr(import_module(f"grader.{_HOMES[name]}"), name)
