"""The key that markers hold: each version's answers and marks, in small type."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil

from grader.documents.exam.cards import height, in_rows
from grader.documents.exam.key_answers import answer_card
from grader.documents.exam.key_paths import solve_in
from grader.documents.exam.key_solves import SolveKey, solve_key
from grader.documents.exam.paper import version_name
from grader.documents.exam.printout import SMALL_POINTS, Banner, PageEnd, Piece, Printout
from grader.documents.model import Document, Paper
from grader.documents.papers import Cover, problem_labels, problem_name
from grader.documents.points import points_text
from grader.language import tr
from grader.marking.exercise import Exercise
from grader.marking.marker import pose
from grader.notation.blocks import Paragraph
from grader.reading.syntax.names import with_names
from grader.simplex.matrices import ZERO

# The height of a page between its margins, in points.
_PAGE: dict[Paper, int] = {"a4": 751, "letter": 701}


def exam_key(cover: Cover, versions: Mapping[str, Sequence[Exercise]]) -> Printout:
    """`versions` has the exercises under each letter."""
    legend = Paragraph(
        (
            tr(
                "Points are in brackets. Work that follows correctly from a slip earns its marks. "
                "A part may have other right answers, and a table may have its rows in another "
                "order."
            ),
        )
    )
    pieces: list[Piece] = [legend]
    for index, (letter, exercises) in enumerate(versions.items()):
        taken = 0 if index else height(legend)
        pieces += [PageEnd()] if index else []
        pieces += _filled(
            list(_sections(letter, exercises)), _PAGE[cover.paper] / SMALL_POINTS, taken
        )
    frame = Document(cover.title, "", (), cover.paper, "", tr("Key for markers"), is_dense=True)
    return Printout(frame, pieces)


def _sections(letter: str, exercises: Sequence[Exercise]) -> Iterator[Piece | SolveKey]:
    for label, exercise in zip(problem_labels(exercises), exercises):
        task, points = pose(exercise), exercise.rubric.points
        aside = f"{version_name(letter)}, {points_text(points)}"
        yield Banner(problem_name(label, exercise.kind, exercise.title), aside)
        worth = points / sum((part.weight for part in task.parts), ZERO)
        solves, cards = [], []
        with with_names({*exercise.problem.variables, *exercise.style.listed_slacks}):
            for part in task.parts:
                if trace := solve_in(part):
                    solves.append(solve_key(exercise, task, part, trace, part.weight * worth))
                else:
                    cards.append(answer_card(task, part, part.weight * worth))
        yield from solves
        yield from in_rows(cards)


def _filled(sections: Sequence[Piece | SolveKey], page: float, taken: float) -> list[Piece]:
    """The solves take turns to add a tableau, for as long as that needs no further page.

    They finish the paths of their worked solutions before they start on any other.
    """

    def pieces() -> list[Piece]:
        return [p for s in sections for p in (s.pieces() if isinstance(s, SolveKey) else [s])]

    most = _pages(pieces(), page, taken)
    solves = [each for each in sections if isinstance(each, SolveKey)]
    for is_model in (True, False):
        waiting = solves.copy()
        while waiting:
            solve = waiting.pop(0)
            if solve.has_more and (solve.paths.tableaux[solve.shown].is_model or not is_model):
                solve.shown += 1
                if _pages(pieces(), page, taken) > most:
                    solve.shown -= 1
                else:
                    waiting.append(solve)
    return pieces()


def _pages(pieces: Sequence[Piece], page: float, taken: float) -> int:
    pages = 1
    for needed in map(height, pieces):
        if taken + needed > page:
            pages, taken = pages + ceil(needed / page), 0
        taken += needed % page
    return pages
