"""Laying out a booklet, from the entries that each exercise asks for."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from grader.documents.booklet.answers import Piece
from grader.documents.booklet.boxes import Rect
from grader.documents.booklet.fields import (
    LINE_HEIGHT,
    field_panel,
    iteration_panels,
    label_of,
    sketch_panel,
    writing,
)
from grader.documents.booklet.guide import guide_panel, student_panel
from grader.documents.booklet.model import Layout
from grader.documents.booklet.pages import GAP, Frame, paginated, upright
from grader.documents.booklet.panel import Panel
from grader.documents.booklet.room import Room, usual_room
from grader.documents.booklet.stored import layout_from_json, layout_to_json
from grader.documents.booklet.tables import EmptyTable, pivot_panel
from grader.documents.model import Paper
from grader.documents.papers import problem_labels, problem_name
from grader.language import tr
from grader.marking.exercise import Entry, Exercise
from grader.marking.marker import entries, pose
from grader.notation.blocks import Inline, Prose, Strong, prose

__all__ = ["Layout", "lay_out", "layout_from_json", "layout_to_json"]

# Some panels, and the piece of the answer that their boxes make, if any.
Made: TypeAlias = tuple[list[Panel], Piece | None]

_SOLVES = ("working", "iterations")
# The room that a problem's heading, and the advice under it, may take.
_HEADING = 30.0
_CAPTION = 4.5


def lay_out(
    exercises: Sequence[Exercise],
    paper: Paper = "a4",
    room: Mapping[str, Room] | None = None,
    *,
    is_for_version: bool = False,
) -> Layout:
    """`room` comes from `room_for`. Without it, a solve has the room that is usual for its size."""
    frame = upright(paper)
    across = frame.body.width
    panels = [*([student_panel(across)] if is_for_version else []), guide_panel(across)]
    asked = [entries(pose(exercise)) for exercise in exercises]
    labels = problem_labels(exercises)
    extra = _extra_room(exercises, labels, asked, frame)
    answers = {}
    for exercise, label, own, (_, more) in zip(exercises, labels, asked, extra):
        made = list(_problem(exercise, own, frame, (room or {}).get(exercise.id)))
        panels.append(_heading(problem_name(label, exercise.kind, exercise.title), across))
        panels += [panel for some, _ in made for panel in some]
        pieces = [piece for _, piece in made if piece]
        # Working that goes on in the extra room comes before its conclusion.
        pieces.insert(len(pieces) - (len(own) - 1 if own[0].shape in _SOLVES else 0), more)
        answers[exercise.id] = tuple(pieces)
    panels += [_heading(tr("Extra room"), across), *(panel for panel, _ in extra)]
    pages, drawings = zip(*paginated(panels, frame, is_for_version=is_for_version))
    return Layout(pages, answers, drawings)


def _heading(words: str, across: float) -> Panel:
    panel = Panel(leads=True, is_alone=True)
    panel.text(0, 4.5, (Strong(words),), 11, room=across)
    panel.rule(Rect(0, 6.3, across, 0))
    panel.height = 6.5
    return panel


def _advice(content: Prose, across: float) -> Made:
    panel = Panel(leads=True, is_alone=True)
    panel.paragraph(0, 0, content, across)
    return [panel], None


def _problem(
    exercise: Exercise, asked: Sequence[Entry], frame: Frame, room: Room | None
) -> Iterator[Made]:
    # The handout says what every field asks for, except those that end a whole solve.
    is_solve = asked[0].shape in _SOLVES
    if any(entry.sketch for entry in asked):
        yield [sketch_panel(frame.body.width)], None
    for number, entry in enumerate(asked, start=1):
        group = f"{exercise.id}/{number}"
        if entry.shape in _SOLVES:
            made = list(
                _solve(entry, exercise.id, group, frame, room or usual_room(exercise, entry))
            )
            # The conclusion starts on a line of its own.
            yield from (*made, ([Panel(leads=True, is_alone=True)], None))
        elif entry.shape == "tableau":
            yield from _tables(entry, exercise.id, group, frame, Room(2))
        else:
            blank = Panel(exercise.id, group, entry.shown_label)
            panel, field = field_panel(entry, blank, frame.body.width, prompts=is_solve)
            yield [panel], field


def _solve(entry: Entry, problem: str, group: str, frame: Frame, room: Room) -> Iterator[Made]:
    across, numbers = frame.body.width, range(1, room.steps + 1)
    if entry.shape == "iterations":
        yield _advice(_meanings(entry), across)
        tallest = frame.body.height - _HEADING
        for number in numbers:
            yield iteration_panels(entry, problem, f"{group}.{number}", number, across, tallest)
    elif entry.start.is_by_machine:
        for number in numbers:
            panel, pivot = pivot_panel(entry, problem, f"{group}.{number}", number)
            yield [panel], pivot
    else:
        yield from _tables(entry, problem, group, frame, room)


def _meanings(entry: Entry) -> Prose:
    words: list[Inline] = []
    for field in entry.fields:
        words += [*label_of(field), ": ", *field.prompt, ". "]
    return tuple(words)


def _tables(entry: Entry, problem: str, group: str, frame: Frame, room: Room) -> Iterator[Made]:
    table, across = EmptyTable(entry, room.spare_columns, frame), frame.body.width
    if table.size is None:
        yield from _ruled_tables(entry, problem, group, frame, room)
        return
    advice = []
    if not table.is_solve:
        advice.append(tr("Use the second grid only if you strike out the first."))
    if entry.style.layout.is_equations:
        advice.append(
            tr(
                "Write each coefficient under its variable, with no plus sign: $1$ for $+x$, and "
                "$-1$ for $-x$."
            )
        )
    if room.spare_columns and any(table.heads):
        advice.append(tr("If you add a variable, write its name over a spare column."))
    if advice:
        yield _advice(prose(" ".join(advice)), across)
    for number in range(1, room.steps + 1):
        panel, grid = table.panel(problem, f"{group}.{number}", number)
        yield [panel], grid


def _ruled_tables(
    entry: Entry, problem: str, group: str, frame: Frame, room: Room
) -> Iterator[Made]:
    """Lines in place of a grid that fits on no page."""
    across = frame.body.width
    words = tr(
        "This table is too large for boxes. Write it on the lines, and a person will read it."
    )
    yield _advice((words,), across)
    down = min((len(entry.rows) + 4) * LINE_HEIGHT, frame.body.height - _HEADING)
    is_solve = entry.shape == "working"
    for number in range(1, (room.steps if is_solve else 1) + 1):
        panel = Panel(problem, f"{group}.{number}", f"{entry.shown_label} {number}")
        label = "" if is_solve else entry.label
        yield [panel], writing(panel, label, Rect(0, 0, across, down), "lines")


def _extra_room(
    exercises: Sequence[Exercise],
    labels: Sequence[str],
    asked: Sequence[Sequence[Entry]],
    frame: Frame,
) -> list[tuple[Panel, Piece]]:
    """A page of lines, shared among the problems, so that it is known whose work each holds."""
    shares = [3 if own[0].shape in _SOLVES else 1 for own in asked]
    free = frame.body.height - 8 - len(asked) * (_CAPTION + GAP)
    made: list[tuple[Panel, Piece]] = []
    for exercise, label, share in zip(exercises, labels, shares):
        panel = Panel(exercise.id, f"{exercise.id}/extra", tr("Extra room"))
        name = problem_name(label, exercise.kind, exercise.title)
        panel.text(0, 3.2, (name,), room=frame.body.width)
        down = max(2, min(free * share / sum(shares), 200) // LINE_HEIGHT) * LINE_HEIGHT
        made.append((panel, writing(panel, "", Rect(0, _CAPTION, frame.body.width, down), "lines")))
    if sum(panel.height + GAP for panel, _ in made) + 8 <= frame.body.height:
        for panel, _ in made[:-1]:
            panel.leads = True
    return made
