"""An answer that gives only its moves: a line for each pivot, and one where phase two starts."""

from collections.abc import Sequence
from typing import NamedTuple

from grader.errors import InputError
from grader.language import tr
from grader.notation.styles import Style
from grader.reading.answers.own_names import read_in_style
from grader.reading.answers.prose.pivots import Announced
from grader.reading.answers.working import MAX_STEPS
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.vocabulary import mentions, simplified, without
from grader.simplex.problem import Problem

# As the form writes it. Names are taken as they stand, so that any name of an LP will do.
_AS_STORED = regex(r"enter (\S+), leave (\S*[^\s.,;])")
# "Now start phase two" is a move, and a longer sentence about phase two is not.
_OTHER_WORDS = 3


class Move(NamedTuple):
    """A pivot, or with no `pivot` the start of phase two."""

    line: int
    pivot: Announced | None = None


class Moves(NamedTuple):
    """`remarks` may hold the conclusion. `tables` are the lines of any that the student wrote."""

    moves: list[Move]
    remarks: list[Line]
    tables: list[Line]


def read_moves(lines: Sequence[Line], problem: Problem, style: Style) -> Moves:
    stored = {line: found for line in lines if (found := _AS_STORED.fullmatch(line.text.strip()))}
    others = [Line(line.number, "") if line in stored else line for line in lines]
    working = read_in_style(others, problem, style)
    pivots = [Announced(line.number, found[1], found[2]) for line, found in stored.items()]
    pivots += working.pivots
    starts = {line.number for line in working.remarks if _starts_phase_two(line, pivots)}
    moves = [*map(Move, starts), *(Move(pivot.line, pivot) for pivot in pivots)]
    moves.sort(key=lambda move: move.line)
    if len(moves) > MAX_STEPS:
        message = tr("there are more than {limit} steps, the limit.", limit=MAX_STEPS)
        raise InputError(message, line=moves[MAX_STEPS].line)
    in_tables = {row.line for form in working.forms for raw in form for row in raw.all_rows}
    return Moves(moves, [*working.remarks], [line for line in lines if line.number in in_tables])


def _starts_phase_two(line: Line, pivots: Sequence[Announced]) -> bool:
    words = simplified(line.text)
    if not mentions(words, "phase two") or mentions(words, "negation"):
        return False
    is_short = len(without(words, "phase two").split()) <= _OTHER_WORDS
    return is_short or any(pivot.line == line.number for pivot in pivots)
