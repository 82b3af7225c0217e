"""An LP as a student writes it in an answer: among remarks, and perhaps with a bad line."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.errors import InputError
from grader.notation.layout import bound_statements
from grader.notation.lp import parse_problem
from grader.notation.lp_statements import RELATION, OddNames, read_statements
from grader.notation.numbers import NumberStyle, write_linear, write_number
from grader.notation.sheet import bare
from grader.notation.values import MAX_FIELD_CHARACTERS
from grader.simplex.matrices import ZERO, unit
from grader.simplex.problem import FREE, NON_NEGATIVE, NON_POSITIVE, Constraint, Problem

MAX_WRITTEN_ROWS = 60
MAX_WRITTEN_VARIABLES = 40
MAX_UNREADABLE_LINES = 5

_OBJECTIVE = re.compile(
    r"(?<![\w])(?:max|min)(?:imi[sz]e|imum)?(?![a-z])(?! (?:the|of|total)\b)", re.IGNORECASE
)
_LEAD_IN = re.compile(
    r"^(?:(?:[^:<>=]{1,30}:|[-*])\s*(?=(?:max|min)(?:imi[sz]e)? )|(?:let|put|set|substitute) )",
    re.IGNORECASE,
)
_NEGATED_NAME = re.compile(r"(?<=[a-z]) +- ?[^\W\d]\w?'? ?=(?=[^=])", re.IGNORECASE)
_KEYWORD = re.compile(r"subject|such|free|unrestricted|urs|negative|bounds|\\", re.IGNORECASE)
_WHOLE_NUMBERS = re.compile(r"(?:,|\band)? *\b(?:integers?|whole numbers)\b\.?", re.IGNORECASE)
_SIGNED_PART = re.compile(r"(?<=\w)([-+])(?= *(?:[-+,<>=)≤≥]|$))", re.MULTILINE)
_EVERY_VARIABLE = re.compile(r"\ball (?:the )?var", re.IGNORECASE)


class WrittenLP(NamedTuple):
    """`unsigned` variables were given no sign, and are non-negative in `problem`.

    `faults` are the lines that were left out because they could not be read.
    """

    problem: Problem
    unsigned: frozenset[str]
    faults: tuple[InputError, ...]


def read_lp(text: str, objective: str = "") -> WrittenLP:
    """With an `objective` of ours, the text holds constraints alone."""
    if len(text) > MAX_FIELD_CHARACTERS:
        raise InputError(f"a field is longer than {MAX_FIELD_CHARACTERS:,} characters, the limit.")
    lines = _statement_lines(f"{objective}; subject to; {text}" if objective else text)
    faults: list[InputError] = []
    while True:
        try:
            problem = parse_problem("\n".join(lines))
            break
        except InputError as error:
            line = lines[error.line - 1] if error.line else ""
            if not line or _OBJECTIVE.search(line) or len(faults) == MAX_UNREADABLE_LINES:
                raise
            lines[(error.line or 0) - 1] = ""
            is_remark = not RELATION.search(line) and re.search(r"[^\W\d_]{3}", line)
            faults += [] if is_remark else [error]
    if len(problem.constraints) > MAX_WRITTEN_ROWS or len(problem.costs) > MAX_WRITTEN_VARIABLES:
        raise InputError(
            f"an answer may have at most {MAX_WRITTEN_ROWS} constraints "
            f"and {MAX_WRITTEN_VARIABLES} variables."
        )
    problem, unsigned = _with_stated_signs(problem, "\n".join(lines))
    unsigned = [] if _EVERY_VARIABLE.search(text) else unsigned
    return WrittenLP(problem, frozenset(unsigned), tuple(faults))


def write_row(row: Constraint, names: Sequence[str], numbers: NumberStyle = "fractions") -> str:
    left = write_linear(zip(row.coefficients, names), style=numbers)
    return f"{left} {row.relation} {write_number(row.rhs, numbers)}"


def write_objective(problem: Problem, numbers: NumberStyle = "fractions") -> str:
    terms = zip(problem.costs, problem.variables)
    return f"{problem.sense} {write_linear(terms, problem.constant, numbers)}"


def write_lp(problem: Problem, numbers: NumberStyle = "fractions") -> str:
    """As a textbook has it, with the sign of every variable."""
    rows = [write_row(row, problem.variables, numbers) for row in problem.constraints]
    lines = [f"  {line}" for line in (*rows, *bound_statements(problem, numbers))]
    return "\n".join([write_objective(problem, numbers), "subject to", *lines])


def _statement_lines(text: str) -> list[str]:
    """Each line in its place, with remarks blanked and habits of handwriting put right."""
    if set(_SIGNED_PART.findall(text)) == {"+", "-"}:
        text = _SIGNED_PART.sub(lambda sign: "'" if sign[0] == "+" else "''", text)
    text = re.sub(r"(?<![\w,.])(\d+),(?!\d{3}\b)(\d+)(?![\d,])", r"\1.\2", text)
    text = re.sub(r"(?<![\w,.])([1-9]\d{0,2}),(\d{3})(?![\d,])", r"\1\2", text)
    lines = [_tidied(line) for line in text.split("\n")]
    starts = [i for i, line in enumerate(lines) if _OBJECTIVE.search(line)]
    start = next((i for i in starts if _OBJECTIVE.match(lines[i].lstrip("\\&$ "))), 0)
    return [""] * start + lines[start:]


def _tidied(line: str) -> str:
    line = line if "\\" in line else bare(line).replace("\t", " ").replace('"', "''")
    line = _LEAD_IN.sub("", _WHOLE_NUMBERS.sub("", line).strip("`"))
    if _OBJECTIVE.match(line):
        return _NEGATED_NAME.sub("", line, count=1)
    is_sentence = len(re.findall(r"[^\W\d_]{3,}", line)) > 1 and not re.search(r"[<>≤≥+]", line)
    return "" if is_sentence and not _KEYWORD.search(line) else line


def _with_stated_signs(problem: Problem, text: str) -> tuple[Problem, list[str]]:
    """Read again with every variable free to begin with, which shows what the text says of each.

    A lone `y <= 0` is a sign, too.
    """
    head, *rest = read_statements(text, OddNames(""))
    rows, limits = ([s.text for s in rest if s.section == name] for name in ("rows", "bounds"))
    freed = [f"{name} free" for name in problem.variables]
    lines = [
        f"{head.section} {head.text}",
        "bounds",
        *freed,
        "subject to",
        *rows,
        "bounds",
        *limits,
    ]
    stated = parse_problem("\n".join(lines))
    said = dict(zip(stated.variables, stated.bounds))
    bounds, constraints, unsigned = list(problem.bounds), list(problem.constraints), []
    for index, name in enumerate(problem.variables):
        sign = Constraint(unit(len(bounds), index), "<=", ZERO)
        if said.get(name) == NON_POSITIVE:
            bounds[index] = NON_POSITIVE
        elif said.get(name) == FREE and bounds[index] == NON_NEGATIVE:
            if sign in constraints:
                constraints.remove(sign)
                bounds[index] = NON_POSITIVE
            else:
                unsigned.append(name)
    return replace(problem, constraints=tuple(constraints), bounds=tuple(bounds)), unsigned


def symbolic(text: str) -> str:
    """A row or an objective as a sentence has it, with real signs."""
    return text.replace("<=", "≤").replace(">=", "≥").replace("-", "−")
