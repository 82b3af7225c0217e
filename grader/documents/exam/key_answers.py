"""The key's cards for a part, made from its model answer and from what its own marker says."""

import re
from collections.abc import Iterator, Sequence

from grader.documents.exam.cards import card
from grader.documents.exam.printout import Card
from grader.documents.feedback import credit_totals, marks_text
from grader.language import tr
from grader.marking.exercise import Entry, Part, Task, shown_label
from grader.marking.fields.field import FieldPart
from grader.marking.kinds.written import WrittenPart
from grader.marking.marker import labels_of, translated
from grader.marking.report import Report
from grader.notation.blocks import (
    Block,
    Bracketed,
    Cell,
    Display,
    Inline,
    Markdown,
    Math,
    Prose,
    Strong,
    Table,
)
from grader.reading.answers.sheet import read_answer
from grader.simplex.matrices import Rational

_NUMBER = re.compile(r"(?<![\w/.,^])[1-9]\d*(?!\w)")
_ROW_OF_NUMBERS = re.compile(r"[-\d/.,\s]+")
# A formula ends at a comma between brackets' ends or equations, and at a word.
_BETWEEN_FORMULAS = re.compile(r"((?<=\)), |, (?=\w+ =)|:? ?\b(?:and|or|[^\W\d_]{4,})\b ?|: )")


def answer_card(task: Task, part: Part, points: Rational) -> Card:
    """For any part but a whole solve."""
    report, worth = marked(task, part), marks_text(points)
    if (share := _cost_of_a_slip(task, part)) is not None:
        # Translators: in a key for markers, what a part is worth and what one wrong number costs.
        worth = tr("{points}; slip −{cost}", points=worth, cost=marks_text(share * points))
    names = ", ".join(shown_label(credit.name) for credit in credit_totals(report))
    caption = Strong(part.title if isinstance(part, FieldPart) else names), f" [{worth}]"
    if isinstance(part, WrittenPart):
        return card([caption], [Markdown(part.key)])
    lines = translated(task, part.model()).partition(":")[2].strip().splitlines()
    shown = [b for each in report.shown for b in each.blocks if isinstance(b, Table | Display)]
    if shown and part.entries[0].shape in ("tableau", "matrix", "lines"):
        return card([caption], shown)
    values = [_value(line, part.entries[0]) for line in lines] or [(tr("none"),)]
    return card([caption, *values])


def marked(task: Task, part: Part, text: str | None = None) -> Report:
    """The report on the model answer, with `text` in place of this part's."""
    texts = (text if each is part and text else each.model() for each in task.parts)
    return part.mark(read_answer("\n".join(texts)), labels_of(task))


def _cost_of_a_slip(task: Task, part: Part) -> Rational | None:
    """The share that is lost by changing the last non-zero number, if that is not all or none."""
    label, _, key = part.model().partition(":")
    if isinstance(part, WrittenPart) or not (numbers := list(_NUMBER.finditer(key))):
        return None
    last = numbers[-1]
    report = marked(
        task, part, f"{label}:{key[: last.start()]}{int(last[0]) + 1}{key[last.end() :]}"
    )
    is_partial = 0 < report.score < report.max_score and not report.needs_review
    return 1 - report.score / report.max_score if is_partial else None


def _value(text: str, entry: Entry | None = None) -> Prose:
    """Formulas are kept short, so that a line can break between them."""
    if entry and text in entry.shown_choices and text not in entry.names:
        return (text,)
    pieces = enumerate(_BETWEEN_FORMULAS.split(text.strip()))
    return tuple(_in_words(piece) if index % 2 else Math(piece) for index, piece in pieces if piece)


def _in_words(text: str) -> str:
    return re.sub("infeasible|unbounded", lambda outcome: tr(outcome[0]), text)


def labelled_cards(text: str) -> Iterator[Card]:
    """A card for each paragraph of a sheet's lines, such as an iteration or a conclusion."""
    for paragraph in filter(str.strip, text.split("\n\n")):
        lines: list[Prose] = []
        matrices: list[tuple[str, list[str]]] = []
        for line in paragraph.strip().splitlines():
            label, colon, value = line.partition(":")
            if matrices and _ROW_OF_NUMBERS.fullmatch(line):
                matrices[-1][1].append(line)
            elif colon and not value:
                matrices.append((label, []))
            elif colon:
                lines.append((_label(label), ": ", *_value(value)))
            else:
                lines.append((Strong(tr("iteration {number}", number=line.split()[-1])),))
        yield card(lines, _displayed(matrices))


def _label(label: str) -> Inline:
    return Math(label) if len(label) == 1 or re.search("[_^]", label) else label


def _displayed(matrices: Sequence[tuple[str, Sequence[str]]]) -> list[Block]:
    items: list[Math | Bracketed] = []
    for label, lines in matrices:
        rows = tuple(tuple(Cell(Math(cell)) for cell in line.split()) for line in lines)
        items += [Math(f"{label} ="), Bracketed(rows)]
    return [Display(tuple(items))] if items else []
