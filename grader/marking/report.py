"""What the marker says about one answer."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from grader.display import Displayed
from grader.language import tr_later
from grader.notation.blocks import Block
from grader.reading.answers.unplaced import Piece, Unplaced
from grader.reading.lines import Line
from grader.simplex.matrices import ZERO, Rational

Blocks: TypeAlias = tuple[Block, ...]
Code: TypeAlias = Literal[
    "setup", "entering", "leaving", "arithmetic", "conclusion", "missing", "unreadable"
]

ROUNDING_NOTE = tr_later("Rounded decimals were accepted, and carried on as their exact values.")


class WrongCell(NamedTuple):
    """One value, in the student's own names and signs."""

    row: str
    column: str
    written: str
    expected: str


class Lack(NamedTuple):
    """A piece of work that was not found, which would stand between these two lines."""

    piece: Piece
    after: int = 0
    before: int | None = None

    def may_be(self, unplaced: Unplaced) -> bool:
        number = unplaced.line.number
        is_there = self.after <= number and (self.before is None or number <= self.before)
        return self.piece in unplaced.could_be and (is_there or unplaced.elsewhere)


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that is wrong. Feedback shows its `code` and `step`, its `hint` or its `message`.

    Only `message` and the cells' `expected` may give a value away. `follows` is the step of an
    earlier finding of which this one is a consequence.

    The last two fields are for `review`. The finding holds only if what it `lacks` is really
    absent; a `missing` one lacks working unless it says otherwise. `review_reason` is a whole
    sentence that says why the finding might come from our own misreading.
    """

    code: Code
    message: str
    hint: str = ""
    cause: str | None = None
    step: int | None = None
    cells: tuple[WrongCell, ...] = ()
    line: int | None = None
    follows: int | None = None
    lacks: Lack | None = None
    review_reason: str = ""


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
class Report(Displayed):
    """The marks for a problem, or for one part of it. `notes` are remarks that cost nothing.

    `used` has the numbers of the `lines` that were marked, and `unplaced` the lines that might be
    work but were not understood. The other lines do not bear on the mark.

    In a problem of lettered parts, a finding's `step` counts those, and `part_titles` names them.
    While some places of a scan are `unconfirmed`, the score may go down as well as up.
    """

    credits: tuple[Credit, ...]
    findings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    shown: tuple[Shown, ...] = ()
    lines: tuple[Line, ...] = ()
    used: frozenset[int] = frozenset()
    unplaced: tuple[Unplaced, ...] = ()
    part_titles: Mapping[int, str] = field(default_factory=dict)
    unconfirmed: tuple[str, ...] = ()

    @property
    def score(self) -> Rational:
        return sum([credit.earned for credit in self.credits], ZERO)

    @property
    def least_score(self) -> Rational:
        """What can be promised, whatever a person finds when they look."""
        return ZERO if self.unconfirmed else self.score

    @property
    def max_score(self) -> Rational:
        return sum([credit.possible for credit in self.credits], ZERO)

    @property
    def review_reasons(self) -> tuple[str, ...]:
        return tuple(finding.message for finding in self.findings if finding.code == "unreadable")

    @property
    def needs_review(self) -> bool:
        """Whether the mark is provisional, until a person has looked."""
        return bool(self.review_reasons)


def combined(reports: Iterable[tuple[Report, Rational]]) -> Report:
    """Several reports as one, each scaled to be worth the points beside it."""
    pairs = list(reports)
    return Report(
        tuple(
            Credit(name, earned * scale, possible * scale)
            for report, points in pairs
            if report.credits
            for scale in [points / report.max_score]
            for name, earned, possible in report.credits
        ),
        tuple(finding for report, _ in pairs for finding in report.findings),
        tuple(dict.fromkeys(note for report, _ in pairs for note in report.notes)),
        tuple(shown for report, _ in pairs for shown in report.shown),
        used=frozenset(number for report, _ in pairs for number in report.used),
        unplaced=tuple(each for report, _ in pairs for each in report.unplaced),
        part_titles={k: title for report, _ in pairs for k, title in report.part_titles.items()},
    )
