"""An LP as a student writes it in an answer: among remarks, and perhaps with a bad line."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr
from grader.notation.numbers import Written
from grader.reading.fields.tokens import MAX_FIELD_CHARACTERS, check_length
from grader.reading.lp import keywords
from grader.reading.lp.cutting import INEQUALITY, RELATION
from grader.reading.lp.objectives import with_expression
from grader.reading.lp.parser import Parser
from grader.reading.lp.remarks import names_in
from grader.reading.lp.source import LPSource
from grader.reading.lp.statements import LPStatement, read_statements
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import decimal
from grader.simplex.bigm import split
from grader.simplex.matrices import Rational
from grader.simplex.problem import Problem

MAX_WRITTEN_ROWS = 60
MAX_WRITTEN_VARIABLES = 40
MAX_UNREADABLE_LINES = 5

_HALF = Rational(1, 2)
_SIGNED_PART = regex(r"(?<=\w)([-+])(?= *(?:[-+,<>=)≤≥]|$))", re.MULTILINE)
_THOUSANDS = regex(r"(?<![\w,.])([1-9]\d{0,2}),(\d{3})(?!\d|,\d)")
# After a whole row, these lead to its name or to the same row simplified.
_THEREFORE = regex(
    r"(?<=\d)[ \t,]*+(?:-{1,2}>|<?=>(?=.{0,200}[<>=≤≥])|[→←⟶⇒⇔⟹]|i\.e\.|\.{3,}+(?= ?\(\d))"
    rf"(?! ?{keywords.SENSE})(?: ?\(\d\d?\)$)?"
)
# A word with a letter that none of our languages has.
_UNKNOWN_LETTER = r"[^\W\d_a-zA-Zà-äç-ïñ-öù-üßœÀ-ÄÇ-ÏÑ-ÖÙ-ÜͰ-Ͽ\u4e00-\u9fff]"
_UNKNOWN_WORD = rf"[^\W\d_]{_UNKNOWN_LETTER}|{_UNKNOWN_LETTER}[^\W\d_]"
_OF_SIGNS = regex(rf"{keywords.OF_SIGNS}|{_UNKNOWN_WORD}|[<>≤≥⩽⩾≦≧∈]|(?<![\w.,])0(?![\w.,]\d)")
_OF_ROWS = regex(rf"{keywords.OF_LIMITS}|{_UNKNOWN_WORD}|[<>≤≥⩽⩾≦≧+]")
_SIGNS = regex(
    r"(?<![-+*/\w])((?:[^\W\d]\w*+'*+ ?, ?){0,40}[^\W\d]\w*+'*+) ?(?:>=|≥) ?0(?![\w.,/]\d|\d)"
)


class WrittenLP(NamedTuple):
    """An LP from an answer. `unsigned` variables had no lower limit, and are taken as ≥ 0.

    `faults` say which statements could not be read and were left out. The last four fields hold
    statements that may mean something other than what was read in them.
    """

    problem: Problem
    unsigned: frozenset[str]
    faults: Sequence[InputError]
    is_for_solver: bool  # to which < means ≤, and a variable needs no sign
    sign_lines: frozenset[int]  # those whose words, such as "non-negative", were understood
    strict: Sequence[LPStatement]
    integers: Sequence[LPStatement]
    may_state_signs: Sequence[LPStatement]
    may_state_rows: Sequence[LPStatement]
    may_be_remarks: Sequence[LPStatement]
    other_objectives: Sequence[LPStatement]


def read_lp(text: str, *, has_objective: bool = True) -> WrittenLP:
    """Without an objective, the text holds constraints alone."""
    check_length(text)
    source = LPSource(_with_primes(text), is_answer=True)
    source.lines = [(number, _as_statements(line)) for number, line in source.lines]
    statements = read_statements(source, MAX_FIELD_CHARACTERS, has_objective=has_objective)
    if not statements:
        raise InputError(tr("there is no LP here."))
    statements, others = _last_lp(statements) if has_objective else (statements, [])
    parser = Parser(source, statements)
    faults = list(islice(parser.errors(), MAX_UNREADABLE_LINES + 1))
    if len(faults) > MAX_UNREADABLE_LINES or parser.has_objective != has_objective:
        objectives = [each.line for each in statements if each.objective]
        raise next((fault for fault in faults if fault.line in objectives), faults[0])
    raw = parser.raw
    if len(raw.rows) > MAX_WRITTEN_ROWS or len(raw.spellings) > MAX_WRITTEN_VARIABLES:
        message = tr(
            "an answer may have at most {rows} constraints and {variables} variables.",
            rows=MAX_WRITTEN_ROWS,
            variables=MAX_WRITTEN_VARIABLES,
        )
        raise InputError(message)
    passed = parser.passed_over
    # "Let x1, x2 >= 0 be the amounts" gives their signs.
    for statement in passed:
        for name in names_in(" ".join(_SIGNS.findall(statement.text))):
            known = raw.spellings.get(raw.key(name))
            if known and statement.section == "before" and not raw.has_sign(known):
                raw.non_negative.add(known)
    unsigned = [name for name in raw.spellings.values() if not raw.has_sign(name)]
    of_signs = [each for each in passed if _may_state_signs(each, set(raw.spellings))]
    in_words = {each.line for each in statements if re.search(keywords.OF_SIGNS, each.text)}
    return WrittenLP(
        parser.problem(),
        frozenset(map(source.restored, unsigned)),
        faults,
        not source.is_typed,
        frozenset(in_words - {each.line for each in passed} - {fault.line for fault in faults}),
        parser.strict,
        parser.integers,
        [*of_signs, *filter(_is_range, statements)],
        [each for each in passed if _may_state_row(each)],
        parser.asides,
        others,
    )


def _is_range(statement: LPStatement) -> bool:
    """`x1-x4 >= 0` is read as a row, but may mean x1 to x4."""
    return bool(re.fullmatch(r"([^\W\d]+)1 ?- ?\1[3-9] ?(?:>=|≥) ?0", statement.text))


def _may_state_signs(statement: LPStatement, names: set[str]) -> bool:
    """Below the objective, any sentence about several variables at once may give their signs."""
    text = statement.text
    pairs = re.findall(r"(?<!\w)(\w++)(?: ?,| \w{1,3}) ?(?=(\w+))", text)
    is_of_several = re.search(r"(?i)vari[aá][bv]|变量", text) or any(map(names.issuperset, pairs))
    is_sentence = statement.section != "before" and not text.endswith(":")
    return bool(_OF_SIGNS.search(text) or (is_sentence and is_of_several))


def _may_state_row(statement: LPStatement) -> bool:
    has_number = re.search(r"(?<![\w.])\d+(?![\w:)])", statement.text)
    return bool(_OF_ROWS.search(statement.text) or (has_number and statement.section != "before"))


def _last_lp(statements: list[LPStatement]) -> tuple[list[LPStatement], list[LPStatement]]:
    """The statements of the last LP, and the objectives that are left out.

    The question may be copied above its answer, and the objective may follow the rows.
    """
    places = [place for place, each in enumerate(statements) if each.objective]
    last = places[-1]
    has_rows = any(
        each.section == "rows" and names_in(each.text) and RELATION.search(each.text)
        for each in statements[last + 1 :]
        if not _SIGNS.fullmatch(each.text)
    )
    objective, earlier, later = statements[last], statements[:last], statements[last + 1 :]
    others = [each for each in earlier if each.objective]
    if has_rows:
        # The signs of an earlier LP say nothing of this one.
        earlier = [each for each in earlier if each.section == "before"]
    else:
        earlier = [
            each._replace(section="rows") if re.search(r"[<>≤≥+]", each.text) else each
            for each in earlier
            if not each.objective
        ]
    return _with_objective_defined(objective, [*earlier, *later]), others


def _with_objective_defined(objective: LPStatement, rest: list[LPStatement]) -> list[LPStatement]:
    """Join `max z` to a `z = 3 x1 + 5 x2` that stands on another line."""
    assert objective.objective
    sense, expression, _ = objective.objective
    for statement in rest:
        defined = with_expression(sense, statement.text)
        is_sum = re.search(r"\d", defined.expression) and not INEQUALITY.search(statement.text)
        is_named = defined.name and expression.split()[-1:] == [defined.name]
        if is_sum and is_named and "+" not in expression:
            rest = [each for each in rest if each is not statement]
            return [statement._replace(section="objective", objective=defined), *rest]
    return [objective, *rest]


def unrounded(text: str) -> str:
    """`text` with each decimal of two or more places as the simplest fraction that rounds to it."""

    def simplest(match: re.Match[str]) -> str:
        written = Written(*decimal(match[0]))
        value = split(written.value)[1]
        near = (Rational(int(value * bottom + _HALF), bottom) for bottom in range(1, 100))
        return f"({next(filter(written.stands_for, near), value)})"

    return re.sub(r"(?<![\w.])\d{0,9}\.\d{2,9}(?![\d.])", simplest, text)


def _with_primes(text: str) -> str:
    """Spell the parts `x2+` and `x2-` of a free variable as `x2'` and `x2''`, and `x_1` as `x1`."""
    text = re.sub(r"(?<=[^\W\d_])_(?=\d)", "", re.sub(r'(?<=\w)"', "''", text))
    if set(_SIGNED_PART.findall(text)) != {"+", "-"}:
        return text
    return _SIGNED_PART.sub(lambda sign: "'" if sign[0] == "+" else "''", text)


def _as_statements(line: str) -> str:
    line = _THOUSANDS.sub(r"\1\2", line.removeprefix("* "))
    return _THEREFORE.sub(";", line) if RELATION.search(line) else line
