"""When a mark is final. Every command and the service ask here, so they all agree.

Full marks are final. So is a loss that points at a wrong cell, pivot or value. Any other loss might
come from our own misreading. Its finding is replaced by one that says what could not be read, and
the mark is provisional until a person has looked. So is any mark, even a full one, for a scan
with places that nobody has confirmed.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from grader.language import tr, tr_plural
from grader.marking.exercise import Part
from grader.marking.report import Finding, Lack, Report, combined
from grader.notation.numbers import shortened
from grader.notation.phrases import listed
from grader.reading.answers.sheet import Answer
from grader.reading.answers.unplaced import Piece, Unplaced
from grader.simplex.matrices import Rational

_LINES_NAMED = 4
_PLACES_NAMED = 3
_LONGEST_PLACE = 90


def marked_parts(
    parts: Iterable[tuple[Part, Rational]], answer: Answer, labels: Mapping[str, Sequence[str]]
) -> Report:
    """The report on some parts, each worth the points beside it."""
    return reviewed(combined((part.mark(answer, labels), points) for part, points in parts), answer)


def reviewed(report: Report, answer: Answer) -> Report:
    unplaced = tuple(sorted({*report.unplaced, *answer.unplaced}))
    if report.score == report.max_score and not report.unconfirmed:
        findings = [finding for finding in report.findings if finding.code != "unreadable"]
    else:
        findings = [_as_reported(finding, unplaced) for finding in report.findings]
        if not findings:
            message = tr("No mistake was found, yet the work could not be followed to its end.")
            findings = [unreadable(message, None, None)]
    kept = _without_repeats(findings)
    return replace(report, findings=kept, lines=answer.lines, unplaced=unplaced)


def with_unread_work(report: Report, reasons: Sequence[str]) -> Report:
    """The report, given that other work was not marked, such as a photo or a second version.

    Whatever seems to be absent may be in that work, so its absence is not reported.
    """
    if not reasons:
        return report
    unread = (unreadable(reason, None, None) for reason in reasons)
    shown = (each for each in report.findings if not _rests_on_absence(each))
    return reviewed(replace(report, findings=(*unread, *shown)), Answer(report.lines))


def with_unconfirmed(report: Report, places: Sequence[str]) -> Report:
    """The report on a scan with unconfirmed `places`. It names no mistake.

    One misread cell can make the steps before and after it look wrong, and the conclusion too.
    """
    if not places:
        return report
    named = [f'"{shortened(place, _LONGEST_PLACE)}"' for place in places[:_PLACES_NAMED] if place]
    reason = tr_plural(
        "This was read from a scan, and a person must still confirm {count} place.",
        "This was read from a scan, and a person must still confirm {count} places.",
        len(places),
    )
    if named:
        reason += " " + tr("See {places}.", places="; ".join(named))
    unread = (finding for finding in report.findings if finding.code == "unreadable")
    findings = (unreadable(reason, None, None), *unread)
    return replace(report, findings=findings, notes=(), unconfirmed=tuple(places))


def _rests_on_absence(finding: Finding) -> bool:
    return finding.code == "missing" or bool(finding.lacks and finding.lacks.piece != "step")


def _as_reported(finding: Finding, unplaced: Sequence[Unplaced]) -> Finding:
    if finding.review_reason:
        return unreadable(finding.review_reason, finding.line, finding.step)
    lack = finding.lacks or (Lack("working") if finding.code == "missing" else None)
    if lack and (lines := [each for each in unplaced if lack.may_be(each)]):
        return unreadable(_may_be(lack.piece, lines), lines[0].line.number, None)
    return finding


def unreadable(message: str, line: int | None, step: int | None) -> Finding:
    return Finding("unreadable", message, message, step=step, line=line)


def missing(message: str, step: int | None, lacks: Lack | None = None) -> Finding:
    return Finding("missing", message, message, step=step, lacks=lacks)


def _may_be(piece: Piece, unplaced: Sequence[Unplaced]) -> str:
    first = unplaced[0].line
    numbers = [str(number) for number in dict.fromkeys(each.line.number for each in unplaced)]
    quote = tr("a picture") if first.kind == "picture" else f'"{shortened(first.text)}"'
    count, numbers[0] = len(numbers), f"{numbers[0]} ({quote})"
    if count > _LINES_NAMED + 1:
        # Translators: the end of a list of line numbers, as in "3, 4, 5, 6 and 2 more".
        numbers[_LINES_NAMED:] = [tr("{number} more", number=count - _LINES_NAMED)]
    if piece == "step":
        return tr_plural(
            "Line {lines} could not be read, and may be a step.",
            "Lines {lines} could not be read, and may be a step.",
            count,
            lines=listed(numbers),
        )
    if piece == "working":
        return tr_plural(
            "Line {lines} could not be read, and may be part of the working.",
            "Lines {lines} could not be read, and may be part of the working.",
            count,
            lines=listed(numbers),
        )
    return tr_plural(
        "Line {lines} could not be read, and may be the conclusion.",
        "Lines {lines} could not be read, and may be the conclusion.",
        count,
        lines=listed(numbers),
    )


def _without_repeats(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Several losses may rest on the same unread lines, which are named once."""
    kept: dict[str | int, Finding] = {}
    for index, finding in enumerate(findings):
        kept.setdefault(finding.message if finding.code == "unreadable" else index, finding)
    return tuple(kept.values())
