"""What the marker says about one answer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from grader.notation.blocks import Block
from grader.simplex.matrices import ZERO, Rational

Blocks: TypeAlias = tuple[Block, ...]
Code: TypeAlias = Literal[
    "setup", "entering", "leaving", "arithmetic", "conclusion", "missing", "unreadable"
]

ROUNDING_NOTE = "Rounded decimals were accepted, and carried on as their exact values."


class WrongCell(NamedTuple):
    """One value, in the student's own names and signs."""

    row: str
    column: str
    written: str
    expected: str


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that is wrong, told at three levels: `code` and `step`; `hint`; `message`.

    Only `message` and the cells' `expected` may give a value away. `follows` is the step of an
    earlier finding of which this one is a consequence.
    """

    code: Code
    message: str
    hint: str = ""
    cause: str | None = None
    step: int | None = None
    cells: tuple[WrongCell, ...] = ()
    line: int | None = None
    follows: int | None = None


class Credit(NamedTuple):
    """Marks under one heading: "set-up", "pivots", "conclusion", or the label of a field."""

    name: str
    earned: Rational
    possible: Rational


class Shown:
    """A piece of the student's own work as it was read, with its wrong cells marked.

    Blocks that are given as a function are laid out only if someone looks at them.
    """

    def __init__(self, step: int | None, blocks: Blocks | Callable[[], Blocks]) -> None:
        self.step, self._blocks = step, blocks

    @property
    def blocks(self) -> Blocks:
        if callable(self._blocks):
            self._blocks = self._blocks()
        return self._blocks


@dataclass(frozen=True, slots=True)
class Report:
    """The marks for a problem, or for one part of it. `notes` are remarks that cost nothing.

    `doubts` say why work earned nothing, where the cause might be that we misread it.
    """

    credits: tuple[Credit, ...]
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    shown: tuple[Shown, ...] = ()
    doubts: tuple[str, ...] = ()

    @property
    def score(self) -> Rational:
        return sum((credit.earned for credit in self.credits), ZERO)

    @property
    def max_score(self) -> Rational:
        return sum((credit.possible for credit in self.credits), ZERO)

    @property
    def needs_review(self) -> bool:
        """Whether a person should look: something could not be read, so was not marked."""
        return any(finding.code == "unreadable" for finding in self.findings)


def combined(reports: Iterable[tuple[Report, Rational]]) -> Report:
    """Several reports as one, each scaled to be worth the points beside it."""
    pairs = list(reports)
    return Report(
        tuple(
            Credit(name, earned * points / report.max_score, possible * points / report.max_score)
            for report, points in pairs
            for name, earned, possible in report.credits
        ),
        tuple(finding for report, _ in pairs for finding in report.findings),
        tuple(dict.fromkeys(note for report, _ in pairs for note in report.notes)),
        tuple(shown for report, _ in pairs for shown in report.shown),
        tuple(doubt for report, _ in pairs for doubt in report.doubts),
    )
