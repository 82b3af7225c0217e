"""What a student is told about one problem."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.documents.model import Level
from grader.marking.report import Code, Finding, Report, Shown
from grader.notation.blocks import (
    Abreast,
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
from grader.notation.layout import wrong_values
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
    pictures = [s for s in report.shown if s.blocks and all(isinstance(b, Plot) for b in s.blocks)]
    pieces = [shown for shown in report.shown if shown.blocks and shown not in pictures]
    homes = [_home(finding, pieces) for finding in report.findings]
    for index, shown in enumerate(pieces):
        work = [part for block in shown.blocks for part in _disclosed(block, level)]
        if work and isinstance(work[0], Heading):
            yield work.pop(0)
        elif index == 0 or pieces[index - 1].step != shown.step:
            yield Heading(_caption(shown.step, is_first=index == 0), 3)
        remarks = tuple(
            _remark(f, level) for f, home in zip(report.findings, homes) if home == index
        )
        small = tuple(block for block in work if isinstance(block, Table | Display))
        if len(small) == len(work) > 1:
            work = [Abreast(small)]
        yield from [Annotated(tuple(work), remarks)] if work and remarks else [*work, *remarks]
    for finding, home in zip(report.findings, homes):
        if home is None and finding is not first:
            yield _remark(finding, level)
    if pictures and level == "full":
        yield Heading("Your path", 3)
        yield from (plot for shown in pictures for plot in shown.blocks)


def _home(finding: Finding, pieces: Sequence[Shown]) -> int | None:
    """Which piece of the work a finding is about, if that can be told."""
    steps = [finding.step, None] if finding.step is not None else [None]
    for step in reversed(steps) if finding.code == "conclusion" else steps[:1]:
        near = [index for index, shown in enumerate(pieces) if shown.step == step]
        if step is None and len(near) > 1:
            near = [index for index in near if _marks_cells_of(pieces[index], finding)]
        if len(near) == 1 or (near and step is not None):
            return near[-1]
    return None


def _marks_cells_of(shown: Shown, finding: Finding) -> bool:
    marked = {value for block in shown.blocks for value in wrong_values(block)}
    return any(cell.written in marked for cell in finding.cells)


def _caption(step: int | None, is_first: bool) -> str:
    if step is None:
        return "Your answer" if is_first else "Your conclusion"
    return f"Your step {step}" if step else "Your start"


def _subject(finding: Finding) -> str:
    subject = _SUBJECTS[finding.code]
    return (
        f"step {finding.step}, {subject}"
        if finding.step and finding.code != "conclusion"
        else subject
    )


def _remark(finding: Finding, level: Level) -> Remark:
    title = _subject(finding).capitalize()
    if finding.follows is not None:
        cause = f"step {finding.follows}" if finding.follows else "the start"
        title += f" (a consequence of {cause})"
    words = {"verdict": "", "hint": finding.hint, "full": finding.message}[level]
    if finding.code == "unreadable" and finding.line and not words:
        words = f"See line {finding.line} of your sheet."
    return Remark(title, (words,) if words else (), "wrong")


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
