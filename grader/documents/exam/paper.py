"""The paper for one version of an exam: a cover, and the problems with room to answer them."""

from collections.abc import Iterator, Sequence

from grader.documents.exam.printout import NameBoxes, PageEnd, Piece, Printout
from grader.documents.exam.room import rooms
from grader.documents.feedback import marks_text
from grader.documents.model import Document
from grader.documents.papers import (
    Cover,
    booklet_advice,
    problem_heading,
    problem_labels,
    problem_title,
    statement_blocks,
    working_advice,
)
from grader.language import tr, tr_plural
from grader.marking.exercise import Exercise
from grader.notation.blocks import Cell, Items, Markdown, Paragraph, Strong, Table, Together
from grader.simplex.matrices import ZERO

# A table's columns are as wide as their contents.
_ROOM_FOR_A_MARK = "\xa0" * 11


def version_name(letter: str) -> str:
    return tr("Version {letter}", letter=letter)


def exam_paper(
    cover: Cover, exercises: Sequence[Exercise], minutes: int | None, *, has_booklet: bool = False
) -> Printout:
    """The cover's `student_id` is the version's letter."""
    labels, version = problem_labels(exercises), version_name(cover.student_id)
    pieces = [*_cover(cover, minutes, has_booklet), _marks_table(labels, exercises), PageEnd()]
    for index, (label, exercise) in enumerate(zip(labels, exercises)):
        pieces.append(Together((problem_heading(label, exercise), *statement_blocks(exercise))))
        if not has_booklet:
            pieces += rooms(exercise)
            if not any(_is_next_part(exercise, each) for each in exercises[index + 1 : index + 2]):
                pieces.append(PageEnd(is_ruled=True))
    return Printout(Document(cover.title, "", (), cover.paper, cover.course, version), pieces)


def _is_next_part(exercise: Exercise, other: Exercise) -> bool:
    return bool(exercise.link and other.link and exercise.link.problem == other.link.problem)


def _cover(cover: Cover, minutes: int | None, has_booklet: bool) -> Iterator[Piece]:
    yield NameBoxes(tr("Name"), tr("Student id"), cover.student_id)
    if minutes:
        time = tr_plural("Time allowed: {count} minute", "Time allowed: {count} minutes", minutes)
        yield Paragraph((Strong(time),))
    if cover.instructions.strip():
        yield Markdown(cover.instructions)
    where = tr("Write your answers on this paper, each under its label.")
    if has_booklet:
        check = tr("Check that your booklet is for version {letter}.", letter=cover.student_id)
        where = f"{booklet_advice()} {check}"
    yield Items(((where,), (working_advice(),)))


def _marks_table(labels: Sequence[str], exercises: Sequence[Exercise]) -> Table:
    total = marks_text(sum((exercise.rubric.points for exercise in exercises), ZERO))
    # Translators: "Points" heads the most that each problem can earn, and must differ from "Marks".
    rows = [(Cell(tr("Problem")), Cell(tr("Points")), Cell(tr("Marks")))]
    for label, exercise in zip(labels, exercises):
        name = f"{label}. {problem_title(exercise.kind, exercise.title)}"
        rows.append((Cell(name), Cell(marks_text(exercise.rubric.points)), Cell(_ROOM_FOR_A_MARK)))
    rows.append((Cell(Strong(tr("Total"))), Cell(Strong(total)), Cell()))
    rules = tuple(range(len(rows) + 1))
    return Table(tuple(rows), "lrc", rules, (0, 1, 2, 3), header_rows=1, header_columns=1)
