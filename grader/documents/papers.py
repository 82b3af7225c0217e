"""The three papers that a student gets: a handout, a worked solution, and feedback."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Protocol

from grader.documents.feedback import feedback_blocks, mark_text
from grader.documents.model import Document, Level, Paper
from grader.documents.points import points_text, with_points
from grader.language import tr
from grader.marking.exercise import NO_LP, Exercise, Link
from grader.marking.kinds import kind_named
from grader.marking.marker import pose
from grader.marking.report import Report
from grader.notation.blocks import Block, Cell, Heading, Items, Markdown, Strong, Table, Together


@dataclass(frozen=True, slots=True)
class Cover:
    """What heads a student's paper. `instructions` are the instructor's Markdown."""

    title: str
    course: str = ""
    student_id: str = ""
    student_name: str = ""
    instructions: str = ""
    due: str = ""
    paper: Paper = "a4"


def handout(cover: Cover, exercises: Sequence[Exercise], *, has_booklet: bool = False) -> Document:
    blocks: list[Block] = [Markdown(cover.instructions)] if cover.instructions.strip() else []
    for label, exercise in zip(_labels(exercises), exercises):
        blocks.append(Together((problem_heading(label, exercise), *statement_blocks(exercise))))
    if has_booklet:
        blocks.insert(
            bool(cover.instructions.strip()), Items(((booklet_advice(),), (working_advice(),)))
        )
    elif exercises:
        names = next((e.problem.variables for e in exercises if e.problem != NO_LP), ("x1", "x2"))
        blocks += _sheet_note(cover.student_id, _labels(exercises)[0], names)
    return _document(cover, "", blocks, cover.due)


def solution(cover: Cover, exercises: Sequence[Exercise]) -> Document:
    blocks: list[Block] = []
    for label, exercise in zip(_labels(exercises), exercises):
        statement = statement_blocks(exercise)
        blocks.append(Together((problem_heading(label, exercise), *statement)))
        worked = _without_repeat(statement, pose(exercise).solution())
        has_heading = bool(worked) and isinstance(worked[0], Heading)
        blocks += worked if has_heading else [Heading(tr("Solution")), *worked]
    return _document(cover, tr("Worked solutions"), blocks)


def feedback(
    cover: Cover, marked: Sequence[tuple[Exercise, Report]], level: Level = "full"
) -> Document:
    labels = _labels([exercise for exercise, _ in marked])
    blocks: list[Block] = [_marks_table(labels, marked)]
    for label, (exercise, report) in zip(labels, marked):
        blocks += [
            problem_heading(label, exercise, mark_text(report)),
            *feedback_blocks(report, level),
        ]
    return _document(cover, tr("Feedback"), blocks)


def statement_blocks(exercise: Exercise) -> list[Block]:
    """The instructor's text, and then what is asked, with what each part is worth."""
    own: list[Block] = [Markdown(exercise.text)] if exercise.text.strip() else []
    return [*own, *with_points(exercise, pose(exercise).statement())]


class _Problem(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def link(self) -> Link | None: ...


def problem_labels(problems: Sequence[_Problem], *, by_number: bool = False) -> list[str]:
    """Numbers such as 1(a), 1(b) and 2; or the ids, if an id could be mistaken for a number."""
    parts = [(p.link.problem, f"({p.link.letter})") if p.link else (p.id, "") for p in problems]
    numbers = {id: str(number) for number, id in enumerate(dict(parts), start=1)}
    by_id = not by_number and any(id[:1].isdigit() for id in numbers)
    return [(id if by_id else numbers[id]) + letter for id, letter in parts]


def problem_name(label: str, kind: str, title: str) -> str:
    return tr("Problem {label}. {title}", label=label, title=problem_title(kind, title))


def problem_title(kind: str, title: str) -> str:
    return title or tr(kind_named(kind).title)


def _without_repeat(statement: Sequence[Block], worked: Sequence[Block]) -> Sequence[Block]:
    """Drops the solution's first section, such as the standard form, if the statement has it."""
    section = list(takewhile(lambda block: not isinstance(block, Heading), worked[1:]))
    is_repeated = bool(section) and all(block in statement for block in section)
    return worked[1 + len(section) :] if is_repeated and isinstance(worked[0], Heading) else worked


def _document(cover: Cover, subtitle: str, blocks: Sequence[Block], due: str = "") -> Document:
    name, id = cover.student_name, cover.student_id
    student = f"{name} ({id})" if name and id and name != id else name or id
    return Document(cover.title, subtitle, tuple(blocks), cover.paper, cover.course, student, due)


def _labels(exercises: Sequence[Exercise]) -> list[str]:
    return problem_labels(exercises)


def problem_heading(label: str, exercise: Exercise, aside: str = "") -> Heading:
    worth = points_text(exercise.rubric.points)
    return Heading(problem_name(label, exercise.kind, exercise.title), 1, aside or worth)


def _marks_table(labels: Sequence[str], marked: Sequence[tuple[Exercise, Report]]) -> Table:
    rows = [(Cell(tr("Problem")), Cell(tr("Marks")))]
    for label, (exercise, report) in zip(labels, marked):
        name = f"{label}. {problem_title(exercise.kind, exercise.title)}"
        rows.append((Cell(name), Cell(mark_text(report))))
    total = mark_text(*(report for _, report in marked))
    rows.append((Cell(Strong(tr("Total"))), Cell(Strong(total))))
    return Table(tuple(rows), "lr", (1, len(rows) - 1), (), header_rows=1, header_columns=1)


def booklet_advice() -> str:
    return tr("Write your answers in the answer booklet. Nothing on this paper is marked.")


def working_advice() -> str:
    return tr("Show every step: work that follows correctly from a slip still earns its marks.")


def _sheet_note(student_id: str, first_label: str, variables: Sequence[str]) -> list[Block]:
    advice = [
        tr(
            'Fill in your blank sheet, or type a plain text file. Start with the line "student: '
            '{student}", and head the answers "problem {label}" and so on.',
            student=student_id or tr("your id"),
            label=first_label,
        ),
        tr("LaTeX, Markdown, Word and typed PDFs are read too. A photo has to wait for a person."),
        tr("Type a table or a matrix one row to a line, with spaces between the entries."),
        tr(
            "Write numbers exactly, such as -7/3, and variables as {names}.",
            names=", ".join(variables[:2]),
        ),
        working_advice(),
    ]
    return [Heading(tr("Writing your answer sheet"), 1), Items(tuple((line,) for line in advice))]
