"""LPs as text: reading what people and solvers write, and the form in which builds store them."""

import re

from grader.errors import InputError
from grader.language import tr
from grader.notation.numbers import write_linear
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import MAX_DIGITS, MAX_NAME, NAME
from grader.reading.syntax.names import in_order, is_odd_name, look_alike, without_underscore
from grader.simplex.matrices import ONE, ZERO, Rational, Vector, dense
from grader.simplex.problem import NON_NEGATIVE, Bounds, Constraint, Problem, Relation, Sense

MAX_PROBLEM_CHARACTERS = 1_000_000
MAX_ROWS = 500
MAX_VARIABLES = 1_000
MAX_STATEMENTS = 3_000

_SIZE = rf"[0-9]{{1,{MAX_DIGITS}}}+(?:/[1-9][0-9]{{0,{MAX_DIGITS - 1}}}+)?"
_TERM = regex(rf"(?:(?: (\+|-) |^(-)?))(?:({_SIZE})(?: ([^\s+-]++))?|([^\s+-]++))")
_ROW = regex(rf"  ([^<>=]+) (<=|>=|=) (-?{_SIZE})")
_BOUND = regex(
    rf"  (?:(\S++) (?:free|>= (-?{_SIZE}))|(?:-inf|(-?{_SIZE})) <= (\S++) <= (-?{_SIZE}))"
)
_RELATIONS: dict[str, Relation] = {"<=": "<=", ">=": ">=", "=": "="}
_SENSES: dict[str, Sense] = {"max ": "max", "min ": "min"}


def parse_problem(text: str) -> Problem:
    """Read an LP, typed or stored. An error names the line and the cause."""
    return _stored(text) or _parsed(text)


def parse_typed(text: str) -> Problem:
    """Read an LP that a person may have typed, even if it is laid out like a stored one.

    An earlier release stored a row `x >= -5` just as a person types that bound.
    """
    problem = _stored(text)
    return problem if problem and write_problem(problem) == text else _parsed(text)


def check_length(text: str) -> None:
    if len(text) > MAX_PROBLEM_CHARACTERS:
        message = tr("an LP may have at most {limit:,} characters.", limit=MAX_PROBLEM_CHARACTERS)
        raise InputError(message)


def _parsed(text: str) -> Problem:
    # Grading a build reads only stored text, and need not compile the parser's patterns.
    from grader.reading.lp.parser import Parser
    from grader.reading.lp.source import LPSource
    from grader.reading.lp.statements import read_statements, settle_bullets

    source = LPSource(text)
    settle_bullets(source)
    statements = read_statements(source, MAX_STATEMENTS)
    if not statements:
        raise InputError(tr('there is no LP here. Start with a line such as "max 3 x1 + 2 x2".'))
    if len(statements) > MAX_STATEMENTS:
        message = tr(
            "an LP may have at most {limit:,} rows and bounds, with its objective.",
            limit=MAX_STATEMENTS,
        )
        raise InputError(message, line=statements[MAX_STATEMENTS].line)
    parser = Parser(source, statements)
    for count, line in enumerate(parser.spellings.lines().values(), start=1):
        check_size(line, variables=count)
    if error := next(parser.errors(), None):
        raise error
    check_size(statements[-1].line, variables=len(parser.raw.spellings))
    for count, row in enumerate(parser.raw.rows, start=1):
        check_size(row.line, rows=count)
    return parser.problem()


def check_size(line: int, *, rows: int = 0, variables: int = 0) -> None:
    if variables > MAX_VARIABLES:
        message = tr("there are more than {limit:,} variables, the limit.", limit=MAX_VARIABLES)
        raise InputError(message, line=line)
    if rows > MAX_ROWS:
        message = tr("there are more than {limit} constraints, the limit.", limit=MAX_ROWS)
        raise InputError(message, line=line)


def write_problem(problem: Problem) -> str:
    """Text that `parse_problem` reads back as the same problem."""
    names = problem.variables
    odd = [name for name in names if not re.fullmatch(NAME, name)]
    if unwritable := next((name for name in odd if not is_odd_name(name)), None):
        raise InputError(f'LP text cannot hold a variable named "{unwritable}". Rename it.')

    def side(values: Vector, constant: Rational = ZERO) -> str:
        text = write_linear(zip(values, names), constant)
        return f"0 {names[0]}" if text == "0" else text

    objective = side(problem.costs, problem.constant)
    rows = [problem.costs, *(row.coefficients for row in problem.constraints)]
    used = in_order(name for row in rows for name, value in zip(names, row) if value)
    # Names such as x and X are known to be two once they stand side by side.
    if tuple(used) != names or len(set(map(look_alike, names))) < len(names):
        zeros = " + ".join(f"{cost} {name}" for cost, name in zip(problem.costs, names))
        objective = f"{zeros} + {problem.constant}".removesuffix(" + 0").replace("+ -", "- ")
    lines = [f"{problem.sense} {objective}", "subject to"]
    for row in problem.constraints:
        left = side(row.coefficients)
        # A lone "x1 >= 0" or "x1 >= -5" would be read as a bound.
        is_like_bound = left in names and (not row.rhs or (row.rhs < 0 and row.relation == ">="))
        lines.append(f"  {'1 ' * is_like_bound}{left} {row.relation} {row.rhs}")
    bounds = [(name, ends) for name, ends in zip(names, problem.bounds) if ends != NON_NEGATIVE]
    lines += ["bounds"] if bounds else []
    for name, (lower, upper) in bounds:
        if upper is None:
            lines.append(f"  {name} free" if lower is None else f"  {name} >= {lower}")
        else:
            lines.append(f"  {'-inf' if lower is None else lower} <= {name} <= {upper}")
    return "\n".join([*lines, "end"] if odd else lines) + "\n"


def _stored(text: str) -> Problem | None:
    """Read text that is laid out as `write_problem` does it. None for other or too large text.

    None of the allowances for typed text applies here, so none can change what a stored build
    means.
    """
    check_length(text)
    lines = text.split("\n")
    if text[:4] not in _SENSES or lines[1:2] != ["subject to"] or lines.pop():
        return None
    has_end = lines[-1] == "end" and bool(lines.pop())
    split = lines.index("bounds") if "bounds" in lines else len(lines)
    if split - 2 > MAX_ROWS:
        return None
    rows = [row for row in map(_ROW.fullmatch, lines[2:split]) if row]
    sums = [terms for terms in map(_terms, [lines[0][4:], *(row[1] for row in rows)]) if terms]
    if len(sums) != split - 1 or any("" in terms for terms in sums[1:]):
        return None
    constant = sums[0].pop("", ZERO)
    bounds = {name: NON_NEGATIVE for terms in sums for name in terms}
    if not 0 < len(bounds) <= MAX_VARIABLES or any(r[1] in bounds and r[3] == "0" for r in rows):
        return None
    odd = [name for name in bounds if not re.fullmatch(NAME, name)]
    if has_end != bool(odd) or not all(map(is_odd_name, odd)) or max(map(len, bounds)) > MAX_NAME:
        return None
    for bound in map(_BOUND.fullmatch, lines[split + 1 :]):
        if not bound or bounds.get(name := bound[1] or bound[4]) is not NON_NEGATIVE:
            return None
        ends = (bound[2] or bound[3], bound[5])
        bounds[name] = Bounds(*(Rational(end) if end else None for end in ends))
    keys = {without_underscore(name): name for name in bounds}
    is_apart = has_end or len(keys) < len(bounds)
    names = tuple(in_order(bounds) if is_apart else [keys[key] for key in in_order(keys)])
    constraints = tuple(
        Constraint(dense(terms, names), _RELATIONS[row[2]], Rational(row[3]))
        for row, terms in zip(rows, sums[1:])
    )
    costs, ordered = dense(sums[0], names), tuple(bounds[name] for name in names)
    return Problem(_SENSES[text[:4]], names, costs, constraints, ordered, constant)


def _terms(text: str) -> dict[str, Rational] | None:
    """The constant has the name ""."""
    terms, place = dict[str, Rational](), 0
    while place < len(text):
        term = _TERM.match(text, place)
        if not term or (name := term[4] or term[5] or "") in terms:
            return None
        size = Rational(term[3]) if term[3] else ONE
        terms[name], place = -size if "-" in (term[1], term[2]) else size, term.end()
    return terms
