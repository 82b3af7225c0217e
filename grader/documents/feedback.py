"""What a student is told about one problem."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.documents.model import Level
from grader.marking.report import Code, Finding, Report
from grader.notation.blocks import (
    Annotated,
    Block,
    Bracketed,
    Cell,
    Display,
    Heading,
    Paragraph,
    Plot,
    Remark,
    Strong,
    Table,
)
from grader.simplex.matrices import ZERO, Rational

_SUBJECTS: dict[Code, str] = {
    "setup": "set-up",
    "entering": "entering variable",
    "leaving": "leaving variable",
    "arithmetic": "arithmetic",
    "conclusion": "conclusion",
    "missing": "something is missing",
    "unreadable": "could not be read",
}


def marks_text(marks: Rational) -> str:
    return f"{float(marks):.2f}".rstrip("0").rstrip(".")


def score_text(earned: Rational, possible: Rational) -> str:
    """`7.5 / 10`. Rounding never makes work with a mistake look perfect."""
    if earned < possible and marks_text(earned) == marks_text(possible):
        earned = max(possible - Rational(1, 100), ZERO)
    return f"{marks_text(earned)} / {marks_text(possible)}"


def feedback_blocks(report: Report, level: Level = "full") -> list[Block]:
    """The first mistake, the marks, the student's working with its findings, and then notes.

    `verdict` says only which steps are wrong; `hint` also marks the cells and says where to look.
    """
    first = next((finding for finding in report.findings if finding.follows is None), None)
    blocks: list[Block] = []
    if first:
        is_mistake = first.code not in ("missing", "unreadable") and len(report.findings) > 1
        remark = _remark(first, level)
        title = f"First mistake: {_subject(first)}" if is_mistake else remark.title
        blocks.append(replace(remark, title=title))
    elif report.score == report.max_score:
        blocks.append(Paragraph((Strong("Everything is right."),)))
    blocks.append(_credits(report))
    blocks += _working(report, first, level)
    return blocks + [Remark("Note", (note,)) for note in report.notes]


def _credits(report: Report) -> Paragraph:
    totals: dict[str, tuple[Rational, Rational]] = {}
    for name, earned, possible in report.credits:
        before = totals.get(name, (ZERO, ZERO))
        totals[name] = before[0] + earned, before[1] + possible
    shares = (f"{name} {score_text(*marks)}" for name, marks in totals.items() if marks[1])
    return Paragraph((Strong("Marks:"), f" {'; '.join(shares) or 'none'}."))


def _working(report: Report, first: Finding | None, level: Level) -> Iterator[Block]:
    steps = [shown.step for shown in report.shown]
    homes = {step: index for index, step in enumerate(steps)}
    if steps.count(None) != 1 or len(steps) > 1:
        homes.pop(None, None)
    for index, shown in enumerate(report.shown):
        work = [part for block in shown.blocks for part in _disclosed(block, level)]
        if work and isinstance(work[0], Heading):
            yield work.pop(0)
        elif work and shown.step is not None and steps.index(shown.step) == index:
            yield Heading(f"Your step {shown.step}" if shown.step else "Your start", 3)
        remarks = tuple(
            _reminder(finding, level) if finding is first else _remark(finding, level)
            for finding in report.findings
            if homes.get(finding.step) == index
        )
        yield from [Annotated(tuple(work), remarks)] if work and remarks else [*work, *remarks]
    for finding in report.findings:
        if finding.step not in homes and finding is not first:
            yield _remark(finding, level)


def _subject(finding: Finding) -> str:
    subject = _SUBJECTS[finding.code]
    return f"step {finding.step}, {subject}" if finding.step else subject


def _remark(finding: Finding, level: Level) -> Remark:
    title = _subject(finding).capitalize()
    if finding.follows is not None:
        cause = f"step {finding.follows}" if finding.follows else "the start"
        title += f" (a consequence of {cause})"
    words = {"verdict": "", "hint": finding.hint, "full": finding.message}[level]
    if finding.code == "unreadable" and finding.line and not words:
        words = f"See line {finding.line} of your sheet."
    return Remark(title, (words,) if words else (), "wrong")


def _reminder(finding: Finding, level: Level) -> Remark:
    """What stands beside the first mistake, whose explanation opens the feedback."""
    remark = _remark(finding, level)
    words = f"{finding.hint} See above." if level == "full" else "See above."
    return replace(remark, content=(words.strip(),)) if remark.content else remark


def _disclosed(block: Block, level: Level) -> Sequence[Block]:
    """As much of `block` as the level allows. A picture of the region shows the answer."""
    if isinstance(block, Plot):
        return [block] if level == "full" else []
    if level == "verdict" and isinstance(block, Table):
        return [replace(block, rows=_unmarked(block.rows))]
    if level == "verdict" and isinstance(block, Display):
        items = (
            Bracketed(_unmarked(i.rows)) if isinstance(i, Bracketed) else i for i in block.items
        )
        return [Display(tuple(items))]
    return [block]


def _unmarked(rows: tuple[tuple[Cell, ...], ...]) -> tuple[tuple[Cell, ...], ...]:
    return tuple(
        tuple(Cell(cell.content) if cell.mark == "wrong" else cell for cell in row) for row in rows
    )
