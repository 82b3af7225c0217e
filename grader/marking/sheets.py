"""Which lines of a sheet answer which problem.

Headings say so, where they are there and are understood. If that leaves a problem unanswered, or
work under no problem, the sheet is cut into pieces, and each goes to the problem that it fits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.errors import InputError
from grader.marking.exercise import WRITTEN, Exercise
from grader.marking.marker import entries, mark, pose
from grader.marking.report import Report
from grader.reading.answers.sheet import (
    Answer,
    Section,
    Sheet,
    answer_of,
    could_be_work,
    cut_at_boundaries,
    read_sections,
    sheet_of,
)
from grader.reading.answers.unplaced import Unplaced
from grader.reading.lines import Line
from grader.reading.syntax.labels import label_key
from grader.simplex.matrices import ZERO, Rational

MAX_TRIAL_MARKINGS = 400

# A piece counts as work on a problem only if it earns more than this share, which a guess might.
_LUCKY_SHARE = Rational(1, 14)
# An unused sentence, or a line of this many words, may be a written answer without its heading.
_WORDS_OF_PROSE = 5


def sections_for(
    exercises: Sequence[Exercise], lines: Sequence[Line]
) -> tuple[str | None, list[Section]]:
    """The student's id, and the sheet cut at its headings."""
    parts = {each.id: (each.link.problem, each.link.letter) for each in exercises if each.link}
    prose = [each.id for each in exercises if each.kind == WRITTEN]
    return read_sections(lines, [each.id for each in exercises], parts, prose)


def sheet_for(exercises: Sequence[Exercise], lines: Sequence[Line]) -> Sheet:
    """What stands under the heading of a written problem stays there, and nothing joins it."""
    student, sections = sections_for(exercises, lines)
    prose = [each.id for each in exercises if each.kind == WRITTEN]
    worked = [each for each in exercises if each.id not in prose]
    sheet = _shared_out(student, [s for s in sections if s.problem not in prose], worked)
    if not prose:
        return sheet
    headed = [section for section in sections if section.problem in prose]
    answers = sheet.answers | sheet_of(student, headed, prose).answers
    whole = replace(sheet, answers={each.id: answers[each.id] for each in exercises})
    if not (absent := [id for id in prose if all(section.problem != id for section in headed)]):
        return whole
    reports = _reports(sheet, worked).values()
    used = {number for report in reports if report for number in report.used}
    others = (line for s in sections if s.problem not in prose for line in s.lines)
    loose = [line for line in others if line.number not in used and _may_be_prose(line)]
    return _with_possible_answers(whole, absent, loose)


def _may_be_prose(line: Line) -> bool:
    words = sum(word.strip(".,;").isalpha() for word in line.text.split())
    is_sentence = words >= (2 if line.text.endswith(".") else _WORDS_OF_PROSE)
    return line.kind == "picture" or (line.kind != "comment" and is_sentence)


def _shared_out(
    student: str | None, sections: Sequence[Section], exercises: Sequence[Exercise]
) -> Sheet:
    ids = [exercise.id for exercise in exercises]
    sheet = sheet_of(student, sections, ids)
    # A scan's headings are right, and work must not move away from its "unconfirmed" comments.
    if any(answer.unconfirmed for answer in sheet.answers.values()):
        return sheet
    blanks = sum(answer.is_blank for answer in sheet.answers.values())
    if not (sheet.stray or 0 < blanks < len(ids)):
        return sheet
    pieces = list(_pieces(sections, exercises))
    reports = _reports(sheet, exercises)
    is_cut = sheet.stray or len(pieces) > len(sections)
    if is_cut and len(pieces) * len(ids) <= MAX_TRIAL_MARKINGS:
        placed, unsure = _placed(pieces, exercises)
        other = sheet_of(student, placed, ids)
        if _total(others := _reports(other, exercises)) > _total(reports):
            sheet, reports = _with_possible_answers(other, ids, unsure), others
    # Lines that one problem's marker did not use may be the answer to a problem that seems blank.
    unused = [line for id in reports for line in _unused_lines(reports[id], sheet.answers[id])]
    return _with_possible_answers(sheet, [id for id in ids if sheet.answers[id].is_blank], unused)


def _pieces(sections: Sequence[Section], exercises: Sequence[Exercise]) -> Iterator[Section]:
    problems = [exercise.problem for exercise in exercises]
    firsts = [entries(pose(exercise))[0] for exercise in exercises]
    labels = {label_key(label) for entry in firsts for label in (entry.label, entry.shown_label)}
    for section in sections:
        pieces = cut_at_boundaries(section.lines, problems, labels)
        yield from (Section(section.problem, lines) for lines in pieces)


def _placed(
    pieces: Sequence[Section], exercises: Sequence[Exercise]
) -> tuple[list[Section], list[Line]]:
    """Each piece under its problem; and the lines of those that were placed only by their order."""
    placed: list[Section] = []
    unsure: list[Line] = []
    heading = current = None
    parts = {each.id for each in exercises if each.link}
    for piece in pieces:
        if piece.problem != heading:
            heading = current = piece.problem
        answer = answer_of(piece.lines)
        shares = {} if answer.is_blank else {e.id: _share(_report(e, answer)) for e in exercises}
        best = max(shares, key=lambda id: (shares[id], id == current), default=None)
        # Parts share an LP, so the answer to one may well fit another. Its own heading decides.
        if current == heading and current in parts and shares.get(current, 0) > _LUCKY_SHARE:
            best = current
        if best is not None and shares[best] > _LUCKY_SHARE:
            current = best
            for earlier in placed:  # Lines before the first answer belong to it.
                earlier.problem = earlier.problem or (best if heading is None else None)
        else:
            unsure += filter(could_be_work, piece.lines)
        placed.append(Section(current, piece.lines))
    return placed, unsure


def _report(exercise: Exercise, answer: Answer) -> Report | None:
    try:
        return mark(exercise, answer)
    except InputError:
        return None


def _reports(sheet: Sheet, exercises: Sequence[Exercise]) -> dict[str, Report | None]:
    answers = ((each, replace(sheet.answers[each.id], unplaced=())) for each in exercises)
    return {each.id: _report(each, answer) for each, answer in answers if not answer.is_blank}


def _share(report: Report | None) -> Rational:
    return report.score / report.max_score if report and report.max_score else ZERO


def _total(reports: dict[str, Report | None]) -> Rational:
    return sum(map(_share, reports.values()), ZERO)


def _unused_lines(report: Report | None, answer: Answer) -> list[Line]:
    if report is None or report.needs_review:
        return list(filter(could_be_work, answer.lines))[:1]
    unused = (line for line in answer.lines if line.number not in report.used)
    unplaced = (each.line for each in answer.unplaced if not each.elsewhere)
    return [*unplaced, *filter(could_be_work, unused)]


def _with_possible_answers(sheet: Sheet, ids: Sequence[str], lines: Sequence[Line]) -> Sheet:
    more = tuple(Unplaced(line, elsewhere=True) for line in lines)
    answers = {
        id: replace(answer, unplaced=(*answer.unplaced, *more)) if id in ids else answer
        for id, answer in sheet.answers.items()
    }
    return replace(sheet, answers=answers)
