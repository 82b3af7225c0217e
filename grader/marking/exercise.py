"""An exercise as one student is given it, and what any kind of exercise must provide."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from grader.language import tr, tr_later
from grader.marking.report import Report
from grader.notation.blocks import Block, Prose
from grader.notation.numbers import Decimals
from grader.notation.styles import DEFAULT_STYLE, Style
from grader.reading.answers.sheet import Answer
from grader.simplex.matrices import ZERO, Rational
from grader.simplex.problem import NON_NEGATIVE, Problem
from grader.simplex.standard_form import PhaseOne

# Stored with a build, so plain data: strings, and lists and mappings of them.
KindData: TypeAlias = Mapping[str, Any]

# Translators: answers that a student may write in a field: "rays: none", "step: unbounded".
NONE, UNBOUNDED = tr_later("none"), tr_later("unbounded")

# The kind that a person marks. It needs no LP, and `NO_LP` stands in for one.
WRITTEN = "written"
NO_LP = Problem("max", ("x1",), (ZERO,), (), (NON_NEGATIVE,))


class Shares(NamedTuple):
    """How a sequence of pivots divides its marks."""

    setup: Rational = Rational(15)
    pivots: Rational = Rational(65)
    conclusion: Rational = Rational(20)


@dataclass(frozen=True, slots=True)
class Rubric:
    """What an instructor may change after the problems are handed out."""

    points: Rational = Rational(10)
    shares: Shares = field(default_factory=Shares)
    decimals: Decimals = "rounded"
    integer_rows: bool = False  # whether a row may be kept as a positive multiple of itself


@dataclass(frozen=True, slots=True)
class Link:
    """The place of a lettered part in its `problem`, all of whose parts share one LP.

    An earlier part may ask for that LP, or for its optimum. Then this part must not print it.
    """

    problem: str
    letter: str
    is_formulated: bool = False
    is_solved: bool = False


@dataclass(frozen=True, slots=True)
class Exercise:
    """Everything that posing and marking one problem depends on."""

    id: str
    kind: str
    problem: Problem
    style: Style = DEFAULT_STYLE
    rule: str = "any"
    phase_one: PhaseOne | None = None
    kind_data: KindData = field(default_factory=dict, hash=False)
    rubric: Rubric = field(default_factory=Rubric)
    title: str = ""
    text: str = ""  # the instructor's own Markdown
    link: Link | None = None

    @property
    def model_rule(self) -> str:
        """The rule that the worked solution follows."""
        return "dantzig" if self.rule in ("any", "random") else self.rule


Shape: TypeAlias = Literal[
    "number", "vector", "matrix", "choice", "text", "lines", "tableau", "working", "iterations"
]


class Start(NamedTuple):
    """What a form may fill in for a solve. None of it depends on whether phase one is needed.

    `phase_ones` are the ways in which a student may start it. For the revised method, `basis` is
    the one that the statement gives, and `units` names the variable, if any, whose column is each
    column of the identity. In a solve that `is_by_machine`, the student only chooses the pivots.
    """

    slacks: tuple[str, ...] = ()
    phase_ones: tuple[PhaseOne, ...] = ()
    integer_rows: bool = False
    basis: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    is_by_machine: bool = False


class Sketch(NamedTuple):
    """A graph of the `problem`'s lines beside a field, and how many points may be picked on it."""

    problem: Problem
    picks: Literal["none", "one", "many"]


@dataclass(frozen=True, slots=True)
class Listing:
    """What a line of `text` is made of, so that paper can have a box for each piece.

    It gives `values` to the `names`, picks some of them as `members`, or puts `count` of them in
    `order`. Or it is up to `count` `points` whose coordinates have these names, or a `range`, or a
    `number`. Any of the `words` may be the answer instead.
    """

    form: Literal["values", "members", "order", "points", "range", "number"]
    names: tuple[str, ...] = ()
    count: int = 1
    words: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Entry:
    """The input that a part needs. It holds nothing of the key, so a browser may see it.

    On a sheet, most shapes are `label: value`. A `vector` has a cell for each of `columns`, and a
    `matrix` a line for each of `rows`. `text` is one free line and `lines` several. `working` is
    one tableau or dictionary after another, each starting with these `rows` and `columns`;
    `tableau` is just one. `iterations` repeats its `fields`, each time under `iteration k`.

    `label` and `choices` are English, and marked with `tr_later`. Students see them translated.
    """

    label: str
    prompt: Prose
    shape: Shape
    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    example: str = ""  # how to write it: "x1 = 2, x2 = 1/3"
    fields: tuple["Entry", ...] = ()
    other_labels: tuple[str, ...] = ()
    style: Style = DEFAULT_STYLE  # of a `tableau` or `working`
    names: tuple[str, ...] = ()  # those of the choices that are variables, and stay as they are
    is_prose: bool = False  # whether a person reads it, so that no word of it is a label
    start: Start = field(default_factory=Start)  # of `working` or `iterations`
    sketch: Sketch | None = None
    listing: Listing | None = None

    @property
    def shown_label(self) -> str:
        return shown_label(self.label)

    @property
    def shown_choices(self) -> tuple[str, ...]:
        return tuple(each if each in self.names else tr(each) for each in self.choices)


def shown_label(label: str) -> str:
    """A label in the student's language. The message for "range of b2" is "range of {name}"."""
    words, _, name = label.rpartition(" ")
    pattern = words + " {name}"
    return tr(pattern, name=name) if words and name[-1].isdigit() else tr(label)


class Part(Protocol):
    """One piece of an answer, which knows how it is asked for, written and marked."""

    @property
    def entries(self) -> tuple[Entry, ...]: ...

    @property
    def weight(self) -> Rational:
        """Its worth, beside the other parts of the task."""

    def model(self) -> str:
        """Lines of an answer sheet that earn full marks."""

    def mark(self, answer: Answer, labels: Mapping[str, Sequence[str]]) -> Report:
        """`labels` are those of the whole task, for `read_fields`. Any scale of marks will do."""


@dataclass(frozen=True, slots=True)
class Task:
    """An exercise, posed. The statement gives away neither the outcome nor the number of pivots."""

    statement: Callable[[], Sequence[Block]]
    parts: tuple[Part, ...]
    solution: Callable[[], Sequence[Block]]


class Option(NamedTuple):
    """One of a kind's options, with what a form needs in order to offer it.

    It takes one of its `choices`, or any number of them if `several`. If it `is_open`, the choices
    are only suggestions. Prose is Markdown of any length.
    """

    description: str
    choices: Sequence[str] = ()
    several: bool = False
    is_open: bool = False
    is_prose: bool = False
    is_required: bool = False


@dataclass(frozen=True, slots=True)
class Kind:
    """A kind of exercise.

    `title` is marked with `tr_later`. `options` names and describes what an assignment may set for
    the kind, and `generator_defaults` turns those into defaults for the generator's `Request`.
    `prepare` runs once, at build time, and makes the exercise's `kind_data`. It raises `InputError`
    if an option or the problem does not suit. It draws only with `random.random()`, whose sequence
    is the same in every version of Python. A generated exercise that `is_guessable` is drawn again,
    a few times, and is never refused for that.

    `summary` tells an instructor what the student does. An option that is free text needs only its
    description, in place of an `Option`.
    """

    name: str
    title: str
    pose: Callable[[Exercise], Task]
    prepare: Callable[[Exercise, KindData, Random], KindData] = lambda exercise, options, random: {}
    options: Mapping[str, str | Option] = field(default_factory=dict)
    generator_defaults: Callable[[KindData], Mapping[str, Any]] = lambda options: {}
    is_guessable: Callable[[Exercise], bool] = lambda exercise: False
    summary: str = ""

    def option(self, name: str) -> Option:
        declared = self.options[name]
        return Option(declared) if isinstance(declared, str) else declared
