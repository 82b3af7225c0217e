"""An assignment: what each student is asked, and how it is marked."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from grader.course.assignment.places import absent_places, filled
from grader.documents.model import Level, Paper
from grader.errors import InputError
from grader.language import Language
from grader.marking.exercise import WRITTEN, Exercise, KindData, Link, Rubric
from grader.marking.posing import shown_problem
from grader.notation.styles import Style
from grader.simplex.matrices import ZERO, Rational
from grader.simplex.problem import Problem
from grader.simplex.requirements.request import Request
from grader.simplex.standard_form import PhaseOne


class LatePolicy(NamedTuple):
    """Each day or part of a day after `due` costs `per_day` percent of the mark earned.

    Work within `grace_minutes` is on time. Work more than `max_days` late earns nothing.
    """

    per_day: Rational = ZERO
    grace_minutes: int = 0
    max_days: int | None = None


@dataclass(frozen=True, slots=True)
class Question:
    """One of an assignment's problems: the instructor's own `problem`, or a `request` for one."""

    id: str
    kind: str
    title: str
    text: str
    style: Style
    rule: str
    phase_one: PhaseOne | None
    rubric: Rubric
    options: KindData
    problem: Problem | None
    family: str
    request: Request | None
    line: int | None = field(default=None, compare=False)
    link: Link | None = None

    @property
    def task_options(self) -> KindData:
        """The options that decide what is asked. A model answer may be reworded, as a text may."""
        return {} if self.kind == WRITTEN else self.options

    def exercise(self, problem: Problem, kind_data: KindData) -> Exercise:
        """The question for one student, whose numbers fill the places in its text."""
        settings = (self.style, self.rule, self.phase_one, kind_data, self.rubric)
        exercise = Exercise(self.id, self.kind, problem, *settings, self.title, link=self.link)
        if self.kind == WRITTEN and isinstance(answer := self.options.get("answer"), str):
            kind_data = {"answer": filled(answer, problem)}
        is_own_story = self.kind == "formulate" and kind_data.get("setting") == "own"
        size = len(problem.constraints), len(problem.variables)
        if is_own_story and self.request and absent_places(self.text, *size):
            kind_data = {**kind_data, "table": "yes"}
        text = filled(self.text, shown_problem(exercise)) if "@[" in self.text else self.text
        return replace(exercise, kind_data=kind_data, text=text)

    def refusal(self, reason: str) -> InputError:
        return InputError(f'problem "{self.id}": {reason}', line=self.line)


@dataclass(frozen=True, slots=True)
class Assignment:
    """`due` is in `timezone`. `text` is YAML for the same assignment that needs no other file."""

    title: str
    course: str
    seed: str
    instructions: str
    timezone: str
    paper: Paper
    feedback: Level
    text: str
    due: datetime | None
    late: LatePolicy | None
    questions: tuple[Question, ...]
    templates: Path | None = field(default=None, compare=False)
    source: str = field(default="", compare=False)
    language: Language | None = None
    minutes: int | None = None

    def parts_with(self, question: Question) -> tuple[Question, ...]:
        """All the questions that share this one's LP, itself included."""
        if not (link := question.link):
            return (question,)
        return tuple(q for q in self.questions if q.link and q.link.problem == link.problem)

    @property
    def points(self) -> Rational:
        return sum((question.rubric.points for question in self.questions), ZERO)
