"""Work that fits a classmate's problem and not the student's own.

Marking everyone against everyone would take quadratic time. Lines of numbers index the model
answers instead, and only the few likeliest classmates are tried.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from grader.course.batches import Progress, each, silent
from grader.course.grade.grading import safely_marked
from grader.marking.exercise import WRITTEN, Exercise
from grader.marking.marker import model_answer
from grader.marking.report import Report
from grader.reading.answers.sheet import Answer, read_answer
from grader.simplex.matrices import Rational

_LINES_INDEXED = 12
_LINES_LOOKED_UP = 60
_TOO_COMMON = 100
_CLASSMATES_TRIED = 3
_POOR_FIT = Rational(3, 4)
_GOOD_FIT = Rational(9, 10)
_NUMBER = re.compile(r"(?<![\w.])\d+(?:[/.]\d+)?")


class Misfit(NamedTuple):
    """An answer that does not fit its own problem, with the share of the marks that it earned."""

    student: str
    problem: str
    text: str
    share: Rational
    wrong_setup: bool


class Lookalike(NamedTuple):
    student: str
    problem: str
    classmate: str
    own_share: Rational
    other_share: Rational


def misfit(student: str, exercise: Exercise, answer: Answer, report: Report) -> Misfit | None:
    """What `lookalikes` needs of one marked answer, or None if it fits well enough."""
    share, wrong_setup = _fit(report)
    if (share >= _POOR_FIT and not wrong_setup) or answer.is_blank or exercise.kind == WRITTEN:
        return None
    if report.unconfirmed:  # The poor fit may be our own misreading.
        return None
    text = "\n".join(line.text for line in answer.lines)
    return Misfit(student, exercise.id, text, share, wrong_setup)


def _fit(report: Report) -> tuple[Rational, bool]:
    share = report.score / report.max_score if report.max_score else Rational(1)
    return share, any(finding.code == "setup" for finding in report.findings)


def lookalikes(
    misfits: Sequence[Misfit],
    exercises: Mapping[str, Iterable[Exercise]],
    progress: Progress = silent,
    jobs: int | None = None,
) -> list[Lookalike]:
    """`exercises` are the whole class's, by student."""
    wanted = {(m.problem, line) for m in misfits for line in _lines(m.text, _LINES_LOOKED_UP)}
    problems = {problem for problem, _ in wanted}
    if not problems:
        return []
    index: dict[tuple[str, str], list[str]] = defaultdict(list)
    found = each(partial(_keys, problems), list(exercises.values()), "Comparing", progress, jobs)
    for student, keys in zip(exercises, found, strict=True):
        for key in wanted.intersection(keys):
            index[key].append(student)
    likeliest = ((m, {id: exercises[id] for id in _likeliest(m, index)}) for m in misfits)
    trials = [(work, classmates) for work, classmates in likeliest if classmates]
    return list(filter(None, each(_confirmed, trials, "Confirming", progress, jobs)))


def _lines(text: str, most: int) -> list[str]:
    """Each line's numbers, without what differs between layouts: signs, order, zeros and ones."""
    found = ([n for n in _NUMBER.findall(line) if n not in ("0", "1")] for line in text.split("\n"))
    return list(dict.fromkeys(" ".join(sorted(numbers)) for numbers in found if numbers))[:most]


def _keys(problems: set[str], exercises: Iterable[Exercise]) -> list[tuple[str, str]]:
    keys = []
    for exercise in (own for own in exercises if own.id in problems):
        # A fault here also spoils that problem's marking, which reports it.
        with suppress(Exception):
            keys += [(exercise.id, line) for line in _lines(model_answer(exercise), _LINES_INDEXED)]
    return keys


def _likeliest(work: Misfit, index: Mapping[tuple[str, str], Sequence[str]]) -> list[str]:
    sharers = (index.get((work.problem, line), ()) for line in _lines(work.text, _LINES_LOOKED_UP))
    votes = Counter(student for some in sharers if len(some) <= _TOO_COMMON for student in some)
    needed = max(2, votes.pop(work.student, 0) + 1)
    return [student for student, count in votes.most_common(_CLASSMATES_TRIED) if count >= needed]


def _confirmed(trial: tuple[Misfit, Mapping[str, Iterable[Exercise]]]) -> Lookalike | None:
    work, classmates = trial
    answer, fitting = read_answer(work.text), []
    for classmate, exercises in classmates.items():
        exercise = next(own for own in exercises if own.id == work.problem)
        share, wrong_setup = _fit(safely_marked(exercise, answer))
        starts_right = work.wrong_setup and not wrong_setup
        if share > work.share and (starts_right or (share >= _GOOD_FIT and work.share < _POOR_FIT)):
            fitting.append(Lookalike(work.student, work.problem, classmate, work.share, share))
    return max(fitting, key=lambda found: found.other_share, default=None)
