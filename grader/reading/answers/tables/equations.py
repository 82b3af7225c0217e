"""Dictionaries, and tableaux that are written out as equations."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr
from grader.notation.layouts import Layout
from grader.notation.numbers import Written, write_number
from grader.reading.answers.prose.sentences import formulas_in
from grader.reading.answers.tables.raw_table import (
    BLANK,
    MAX_TABLE_COLUMNS,
    MAX_TABLE_ROWS,
    RHS_COLUMN,
    ROW_NUMBER,
    RawRow,
    RawTable,
    Typed,
    is_label,
    names_objective,
    too_large,
)
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME, read_linear
from grader.reading.syntax.names import find_name, in_order, name_key
from grader.reading.syntax.numbers import read_written
from grader.simplex.matrices import ONE, ZERO

_USUAL = regex(r" *(-?[a-z]\d*) *=((?:[-+ \d/.]|[a-z]\d++(?![ \d]*[a-z\d(]|[-+] ))++)")
_USUAL_TERM = regex(r"([-+]?) *([\d/]*) *([a-z]\d+)?")
_USUAL_SUM = regex(
    r" *-?\d{1,9}(?:/[1-9]\d{0,8})?(?: +[-+] +(?:[1-9]\d{0,8}(?:/[1-9]\d{0,8})? +)?[xsw]\d++)* *"
)
_NUMBERING = regex(r"^[\s|]*(?:\(\d+\)|\d+[.)](?= )|[*>•]|s\.t\.|-(?= [^\W\d]\w* ?=))\s*")
# What follows a bar, a comment sign or a wide gap before a bracket is a remark on the row.
_REMARK = regex(
    r"(?<=[^\s|])\s*(?:\|(?! ?=)|//|#)|(?<=\w)\s{2,}+(?=\([^-+]*\)\s*$)|(?<=\w) \(\d+\)\s*$"
)
_SIGNED_PART = regex(r"\b([^\W\d]\w*)([-+])(?= +[-+=]| *$)")
_PROSE = regex(r"(?<!\w)(?![Mm]ax|[Mm]in)[^\W\d_]{4}.*=")
_WORDS = regex(r"[^\W\d_]{3} [^\W\d_]{2}|[\u2e80-\u9fff]")
_SUBJECT = regex(rf"(?:(?i:max|min)\w* )?(-?) ?({NAME})(?:\([\w, ]*\))?")


class Equation(NamedTuple):
    """`subject` equals the sum of `terms`. With no subject, RHS_COLUMN holds the right side.

    One that `is_worked` shows a substitution on the way to its result. One that `is_in_words`
    stands in a sentence.
    """

    line: int
    subject: str
    terms: dict[str, Written]
    fault: str = ""
    is_worked: bool = False
    is_in_words: bool = False

    @property
    def key(self) -> str:
        return name_key(self.subject)

    @property
    def names(self) -> set[str]:
        return {name_key(name) for name, each in self.terms.items() if each.value} - {RHS_COLUMN}

    @property
    def is_value(self) -> bool:
        return self.terms.keys() <= {RHS_COLUMN} and not self.fault


def equations_in(line: Line, variables: Sequence[str], subject: str = "") -> list[Equation]:
    """The linear equations on a line. One that starts with = goes on with `subject`."""
    text = line.text
    if match := _USUAL.fullmatch(text):
        chains: list[tuple[str, ...]] = [(match[1], match[2])]
    elif "=" in text and not text.startswith(("solution:", "ray:")) and not _is_sentence(text):
        chains = [
            tuple(re.sub(r"(?<=\d),(?=\d)", ".", side) for side in formula.sides)
            for formula in formulas_in(line._replace(text=_without_decoration(text)), variables)
            if len(formula.sides) > 1 and not formula.is_aside
        ]
    else:
        return []
    found = [*filter(None, (_equation(line.number, sides, variables, subject) for sides in chains))]
    if not match and _PROSE.search(text):
        found = [each._replace(is_in_words=True) for each in found]
    if len(found) < 2:
        return [each for each in found if not (each.is_value and _WORDS.search(text))]
    rows = [each for each in found if not each.is_value]
    # Of `x5 = 8 - x1, so x1 = 8 - x5`, the second is the first solved for another variable.
    return [
        each._replace(is_worked=each.is_worked or len(rows) < len(found))
        for each, following in zip(rows, [*rows[1:], None])
        if not (following and following.subject and following.key in each.names)
    ]


def _is_sentence(text: str) -> bool:
    """Whether a line has words, and no sum that could be a row."""
    return "+" not in text and "-" not in text and bool(_WORDS.search(text))


def _without_decoration(text: str) -> str:
    text = text.strip(' \t,;"').replace("&", " ").replace("\t", " ")
    if re.search(r"[,;]\"?=|=\"?[,;]", text):  # A spreadsheet has cut it into cells.
        text = re.sub(r'[;"]' if ";" in text else r'[,"]', " ", text)
    if text.startswith("|") and text.count("|") > 3:
        text = text.replace("|", " ")
    text = _REMARK.split(_NUMBERING.sub("", text).lstrip("| {").replace("| =", "="), maxsplit=1)[0]
    return _SIGNED_PART.sub(lambda match: match[1] + ("'" if match[2] == "+" else "''"), text)


def _equation(
    line: int, sides: Sequence[str], variables: Sequence[str], subject: str
) -> Equation | None:
    left, right = sides[0].strip() or subject, sides[-1].strip()
    named = _SUBJECT.fullmatch(left)
    try:
        terms = _terms(right, variables)
        if not named:
            return _unsolved(line, _terms(left, variables), terms)
    except InputError as error:
        is_row = named and is_label(named[2], variables)
        is_sum = re.search(r"[-+]", right) and not re.search(r"[,;\t]", right)
        return Equation(line, left, {}, error.message) if is_row and is_sum else None
    names = terms.keys() - {RHS_COLUMN}
    is_of_rows = names and all(_is_row_name(name, variables) for name in names)
    if is_of_rows and not terms[RHS_COLUMN].value and not re.fullmatch(r"[xs]\d+", named[2]):
        return None  # a row operation
    if names_objective(named[2]) and _is_renaming(named[2], terms, variables):
        return None
    is_worked = len(sides) > 2 or not sides[0].strip() or bool(re.search(r"\([^()]*[a-z]\d", right))
    name = find_name(named[2], variables) or named[2]
    return Equation(line, named[1] + name, terms, "", is_worked)


def _is_renaming(subject: str, terms: dict[str, Written], variables: Sequence[str]) -> bool:
    """Whether one objective is only given as another: `z' = -z`."""
    names = [name for name, each in terms.items() if each.value]
    return len(names) == 1 and names[0] not in variables and names[0][0] in (subject[0], *"zZ")


def _is_row_name(name: str, variables: Sequence[str]) -> bool:
    is_numbered = ROW_NUMBER.fullmatch(name.rstrip("'")) or re.fullmatch(r"[FZ]_?\d+'*", name)
    return bool(is_numbered) and name not in variables


def _terms(text: str, variables: Sequence[str]) -> dict[str, Written]:
    if _USUAL_SUM.fullmatch(text):
        usual = {
            name or RHS_COLUMN: read_written(sign.strip("+") + (size or "1"))
            for sign, size, name in _USUAL_TERM.findall(text)
            if size or name
        }
        if len(usual) == len(re.findall("[-+] ", text.lstrip(" -"))) + 1:  # No name comes twice.
            return {RHS_COLUMN: Written(ZERO)} | {
                find_name(name, variables) or name: each for name, each in usual.items()
            }
    linear = read_linear(text, big_m="M" not in variables, exponents=False)
    terms = {RHS_COLUMN: Written(linear.constant, linear.places.get("", 0))}
    for spelling, value in linear.terms.items():
        name = find_name(spelling, variables) or spelling
        known = terms.get(name, Written(ZERO))
        terms[name] = Written(known.value + value, linear.places.get(spelling, 0))
    return terms


def _unsolved(line: int, left: dict[str, Written], right: dict[str, Written]) -> Equation | None:
    terms = dict(left)
    for name, written in right.items():
        terms[name] = Written(terms.get(name, Written(ZERO)).value - written.value, written.places)
    terms[RHS_COLUMN] = terms[RHS_COLUMN].times(-1)
    return Equation(line, "", terms) if len(terms) > 2 else None


def equations_table(equations: Sequence[Equation], variables: Sequence[str]) -> RawTable:
    """A dictionary if most equations are solved for a variable; otherwise, a tableau."""
    used = {name for each in equations for name in each.terms}
    if len(equations) > MAX_TABLE_ROWS or len(used) > MAX_TABLE_COLUMNS:
        raise too_large(equations[0].line)
    is_dictionary = 2 * sum(bool(each.subject) for each in equations) > len(equations)
    equations = [_as_row(each, is_dictionary, variables) for each in equations]
    spellings: dict[str, str] = {}
    fullest = sorted(equations, key=lambda each: -len(each.terms))
    for name in in_order(name for each in fullest for name in each.terms if name != RHS_COLUMN):
        spellings.setdefault(name if name in variables else name_key(name), name)
    names = list(spellings.values())
    columns = (RHS_COLUMN, *names) if is_dictionary else (*names, RHS_COLUMN)
    rows = []
    for line, subject, terms, fault, *_ in equations:
        spelt = {n if n in columns else spellings.get(name_key(n), n): terms[n] for n in terms}
        cells = tuple(_cell(spelt[name]) if name in spelt else BLANK for name in columns)
        rows.append(RawRow(line, subject, () if fault else cells, fault))
    return RawTable(columns, tuple(rows), Layout.DICTIONARY if is_dictionary else Layout.TABLEAU)


def _as_row(equation: Equation, is_dictionary: bool, variables: Sequence[str]) -> Equation:
    """An equation in the form of its neighbours: `z - 3x1 = 0` and `z = 3x1` say the same."""
    line, subject, terms, fault, *_ = equation
    if fault or (subject and is_dictionary):
        return equation
    if subject:
        terms = _other_side(terms)
        if not names_objective(subject) or subject in variables:
            terms[subject] = Written(ONE)
        return Equation(line, subject, terms)
    subject = objective_in(equation, variables)
    if is_dictionary and not subject:
        # Translators: "it" is an equation of a dictionary.
        return Equation(line, "", {}, tr("it is not solved for a basic variable."))
    terms = {name: each for name, each in terms.items() if name != subject}
    return Equation(line, subject, _other_side(terms) if is_dictionary else terms)


def objective_in(equation: Equation, variables: Sequence[str]) -> str:
    """The objective's name, if this is its equation."""
    if equation.subject:
        is_objective = names_objective(equation.subject) and equation.subject not in variables
        return equation.subject if is_objective else ""
    return next((n for n in equation.terms if n not in variables and n in "zZPFfζ"), "")


def _other_side(terms: dict[str, Written]) -> dict[str, Written]:
    return {name: each if name == RHS_COLUMN else each.times(-1) for name, each in terms.items()}


def _cell(number: Written) -> Typed:
    return Typed(write_number(number.value, "decimals" if number.places else "fractions"), number)
