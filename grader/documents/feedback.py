"""What a student is told about one problem."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from grader.documents.line_uses import unused_lines
from grader.documents.model import Level
from grader.language import tr, tr_later
from grader.marking.exercise import shown_label
from grader.marking.report import Code, Credit, Finding, Report, Shown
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
    Prose,
    Remark,
    Strong,
    Table,
)
from grader.notation.numbers import write_number
from grader.notation.tables import cell_text, wrong_values
from grader.simplex.matrices import ZERO, Rational

_Cells = TypeVar("_Cells", Table, Bracketed)
# The full stops of an abbreviation, such as "z. B.", end no sentence.
_SENTENCE_END = re.compile(r"(?<=[.?!])(?<!\b\w\. \w\.) +(?![a-z]|\w\.)")
_LONGEST_POINTER = 9  # words

# Translators: what a mistake is about, as in the title "Step 2, entering variable".
_SUBJECTS: dict[Code, str] = {
    "setup": tr_later("set-up"),
    "entering": tr_later("entering variable"),
    "leaving": tr_later("leaving variable"),
    "arithmetic": tr_later("arithmetic"),
    "conclusion": tr_later("conclusion"),
    "missing": tr_later("something is missing"),
}


def hundredths(marks: Rational, out_of: Rational = ZERO) -> int:
    """Halves round up, but rounding never makes work with a mistake look perfect."""
    own, full = (int(value * 100 + Rational(1, 2)) for value in (marks, out_of))
    return max(own - 1, 0) if marks < out_of and own == full else own


def marks_text(marks: Rational, out_of: Rational = ZERO) -> str:
    return write_number(Rational(hundredths(marks, out_of), 100), "decimals")


def score_text(earned: Rational, possible: Rational) -> str:
    return f"{marks_text(earned, possible)} / {marks_text(possible)}"


def mark_text(*reports: Report) -> str:
    """The sum of some problems' marks: `7 / 10`, or `at least 7 / 10` while it is provisional."""
    earned = sum((report.score for report in reports), ZERO)
    possible = sum((report.max_score for report in reports), ZERO)
    score = score_text(earned, possible)
    if any(report.unconfirmed for report in reports):
        # Translators: a mark for a scan, which may still go up or down.
        return tr("about {score}", score=score)
    return tr("at least {score}", score=score) if any(r.needs_review for r in reports) else score


def score_line(report: Report) -> str:
    if report.needs_review:
        return tr(
            "Score: {score} (provisional, until a person has looked)", score=mark_text(report)
        )
    return tr("Score: {score}", score=mark_text(report))


def feedback_blocks(report: Report, level: Level = "full") -> list[Block]:
    """The student's own work with the findings beside it, and then the marks.

    `verdict` names the wrong steps. `hint` also marks the wrong cells and gives hints.
    """
    unread = (each for each in report.findings if each.code == "unreadable")
    blocks: list[Block] = [*dict.fromkeys(_unread_remark(finding, level) for finding in unread)]
    if report.score == report.max_score and not (_mistakes(report) or report.unconfirmed):
        blocks.append(Paragraph((Strong(tr("Everything is right.")),)))
    blocks += [*working_blocks(report, level), _credits(report)]
    blocks += [Remark(tr("Note"), (note,)) for note in report.notes]
    blocks += unused_lines(report)
    plots = [plot for shown in report.shown if _is_picture(shown) for plot in shown.blocks]
    return [*blocks, Heading(tr("Your path")), *plots] if plots and level == "full" else blocks


def _is_picture(shown: Shown) -> bool:
    return all(isinstance(block, Plot) for block in shown.blocks)


def _mistakes(report: Report) -> list[Finding]:
    """What follows from an unread step is left out, since it may be no mistake at all."""
    found = [finding for finding in report.findings if finding.code != "unreadable"]
    if not report.needs_review:
        return found
    wrong_steps = {None, *(finding.step for finding in found)}
    return [finding for finding in found if finding.follows in wrong_steps]


def _unread_remark(finding: Finding, level: Level) -> Remark:
    words = finding.message if level == "full" else finding.hint
    where = tr("See line {line} of your sheet.", line=finding.line) if finding.line else ""
    return Remark(tr("Not marked yet"), (words or where,))


def credit_totals(report: Report) -> list[Credit]:
    """The marks under each heading that is worth any."""
    totals: dict[str, Credit] = {}
    for name, earned, possible in report.credits:
        before = totals.get(name, Credit(name, ZERO, ZERO))
        totals[name] = Credit(name, before.earned + earned, before.possible + possible)
    return [credit for credit in totals.values() if credit.possible]


def _credits(report: Report) -> Paragraph:
    shares = (f"{shown_label(name)} {score_text(a, b)}" for name, a, b in credit_totals(report))
    lead = tr("Marks so far:") if report.needs_review else tr("Marks:")
    text = "; ".join(shares) or tr("none")
    return Paragraph((Strong(lead), f" {text}."))


def working_blocks(report: Report, level: Level) -> Iterator[Block]:
    """The work as it was read, with each mistake beside the piece that it is about.

    Mistakes that belong to no piece follow the work.
    """
    pieces = [shown for shown in report.shown if not _is_picture(shown)]
    indices = {finding: _piece_index(finding, pieces) for finding in _mistakes(report)}
    mistakes = sorted(indices, key=lambda each: (indices[each] is None, indices[each] or 0))
    remarks = list(zip(_remarks(mistakes, report, level), map(indices.get, mistakes)))
    for index, shown in enumerate(pieces):
        is_new = index == 0 or pieces[index - 1].step != shown.step
        caption = _own_caption(shown) or (_caption(shown.step, index == 0) if is_new else "")
        work = shown.blocks[1:] if _own_caption(shown) else shown.blocks
        beside = tuple(remark for remark, at in remarks if at == index)
        # With no mistake beside it, a cell that seems wrong may have been misread.
        hide = level == "verdict" or (report.needs_review and not beside)
        tables = [_unmarked(b) if hide else b for b in work if not isinstance(b, Plot)]
        yield from _piece(caption, tables, beside)
        # A picture of the region would give the answer away at a lower level.
        yield from (block for block in work if isinstance(block, Plot) and level == "full")
    yield from dict.fromkeys(remark for remark, at in remarks if at is None)


def _piece(caption: str, work: list[Block], remarks: tuple[Remark, ...]) -> list[Block]:
    if caption and not remarks and (line := _one_line(work)):
        return [Paragraph((Strong(f"{caption}:"), " ", *line))]
    small = [
        b for b in work if isinstance(b, Display) or (isinstance(b, Table) and not b.equations)
    ]
    if len(small) == len(work) > 1:
        work = [Abreast(tuple(small))]
    heading: list[Block] = [Heading(caption)] if caption else []
    return heading + ([Annotated(tuple(work), remarks)] if work and remarks else [*work, *remarks])


def _one_line(work: Sequence[Block]) -> Prose:
    match work:
        case [Paragraph(content)]:
            return content
        case [Table(rows=[row], equations=False)] if not any(cell.mark for cell in row):
            comma = "; " if any("," in cell_text(cell) for cell in row) else ", "
            return tuple(part for cell in row for part in (comma, cell.content))[1:]
    return ()


def _own_caption(shown: Shown) -> str:
    return shown.blocks[0].text if shown.blocks and isinstance(shown.blocks[0], Heading) else ""


def _piece_index(finding: Finding, pieces: Sequence[Shown]) -> int | None:
    """Which piece of the work a finding is about, if that can be told."""
    written = {cell.written for cell in finding.cells}
    for step in (None, finding.step) if finding.code == "conclusion" else (finding.step,):
        near = [index for index, shown in enumerate(pieces) if shown.step == step]
        if step is None and len(near) > 1:
            near = [i for i in near if any(written & wrong_values(b) for b in pieces[i].blocks)]
        if len(near) == 1 or (near and step is not None):
            return near[-1]
    return None


def _caption(step: int | None, is_first: bool) -> str:
    if step is None:
        return tr("Your answer") if is_first else tr("Your conclusion")
    return tr("Your step {number}", number=step) if step else tr("Your start")


def _part_name(step: int, report: Report) -> str:
    """Where a problem has lettered parts, its steps are those parts: `(b) reduced cost`."""
    captions = (_own_caption(shown) for shown in report.shown if shown.step == step)
    return report.part_titles.get(step) or next(filter(None, captions), "")


def _place(finding: Finding, report: Report) -> str:
    """Where a mistake is, as a list of labels: `step 2, arithmetic`."""
    subject, step = tr(_SUBJECTS[finding.code]), finding.step
    if not step or (finding.code == "missing" and all(s.step != step for s in report.shown)):
        return subject
    if part := _part_name(step, report):
        return f"{part}, {subject}" if finding.code == "missing" else part
    if finding.code == "conclusion":
        return subject
    return tr("step {number}", number=step) + f", {subject}"


def _remarks(mistakes: Sequence[Finding], report: Report, level: Level) -> Iterator[Remark]:
    """A remark for each mistake. Advice that was given once is not given again."""
    first = next((each for each in _mistakes(report) if each.follows is None), None)
    given: dict[str, str] = {}  # each piece of advice, and where it stands
    for finding in mistakes:
        place = _place(finding, report)
        title = _title(finding, place, report)
        is_one_of_many = len(mistakes) > 1 and not report.needs_review
        if finding == first and finding.code != "missing" and is_one_of_many:
            title = tr("First mistake: {place}", place=place)
        words = {"verdict": "", "hint": finding.hint, "full": finding.message}[level]
        advice = [each for each in _SENTENCE_END.split(finding.hint) if each in words and each]
        earlier = [each for each in advice if each in given and _is_general(each)]
        for sentence in earlier:
            words = " ".join(words.replace(sentence, "").split())
        if earlier and not words and given[earlier[0]] != place:
            # Translators: the place names an earlier remark, such as "step 1, arithmetic".
            words = tr("See above ({place}).", place=given[earlier[0]])
        given = dict.fromkeys(advice, place) | given
        yield Remark(title, (words,) if words else (), "wrong")


def _is_general(sentence: str) -> bool:
    """Whether a sentence of a hint is advice, and not a pointer such as "Look at row x3."."""
    return len(sentence.split()) > _LONGEST_POINTER or not re.search(r"\d|\b\w\W*$", sentence)


def _title(finding: Finding, place: str, report: Report) -> str:
    title = place[:1].upper() + place[1:]
    if (step := finding.follows) is not None:
        if part := _part_name(step, report):
            title = tr("{title} (a consequence of {part})", title=title, part=part)
        elif step:
            title = tr("{title} (a consequence of step {number})", title=title, number=step)
        else:
            title = tr("{title} (a consequence of the start)", title=title)
    return title


def _unmarked(block: Block) -> Block:
    """The block with no cell marked as wrong."""

    def cleared(grid: _Cells) -> _Cells:
        rows = (tuple(Cell(c.content) if c.mark == "wrong" else c for c in r) for r in grid.rows)
        return replace(grid, rows=tuple(rows))

    if isinstance(block, Display):
        return Display(tuple(cleared(i) if isinstance(i, Bracketed) else i for i in block.items))
    return cleared(block) if isinstance(block, Table) else block
