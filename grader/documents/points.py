"""What each part of a problem is worth, as its statement shows it."""

from collections.abc import Sequence
from dataclasses import replace

from grader.documents.feedback import credit_totals, marks_text
from grader.language import cached_by_language, tr, tr_plural
from grader.marking.exercise import Exercise, shown_label
from grader.marking.marker import mark
from grader.notation.blocks import Block, Items, Paragraph, Strong
from grader.reading.answers.sheet import Answer
from grader.simplex.matrices import ZERO, Rational


def points_text(points: Rational) -> str:
    text = marks_text(points)
    # A fraction of a point takes the plural, as 2 does.
    count = int(text) if text.isdigit() else 2
    return tr_plural("{points} point", "{points} points", count, points=text)


def with_points(exercise: Exercise, statement: Sequence[Block]) -> list[Block]:
    """The statement, with the points beside each part that it lists.

    If it lists no parts, a last line names whatever the marker gives marks for.
    """
    weights = [weight for b in statement if isinstance(b, Items) for weight in b.weights]
    if not weights:
        return [*statement, *_shares(exercise)]
    worth = exercise.rubric.points / sum(weights, ZERO)
    return [
        replace(block, asides=tuple(points_text(weight * worth) for weight in block.weights))
        if isinstance(block, Items) and len(weights) > 1
        else block
        for block in statement
    ]


@cached_by_language
def _shares(exercise: Exercise) -> Sequence[Block]:
    totals = credit_totals(mark(exercise, Answer()))
    text = "; ".join(f"{shown_label(name)} {marks_text(worth)}" for name, _, worth in totals)
    # Translators: this leads a list such as "set-up 1.5; pivots 6.5; conclusion 2".
    return [Paragraph((Strong(tr("Points:")), f" {text}."))] if len(totals) > 1 else []
