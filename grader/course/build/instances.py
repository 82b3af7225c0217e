"""`instances.json`: what each student was given, and everything that marking it needs."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from os.path import relpath
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, PlainSerializer, TypeAdapter

from grader.course.assignment.model import Assignment, Question
from grader.course.files import read_bytes
from grader.course.records import ASSIGNMENT, DAMAGE, EXERCISE, Fraction, Given, stored_form
from grader.course.roster import Student
from grader.errors import InputError
from grader.marking.exercise import Exercise, KindData
from grader.reading.lp.text import parse_problem
from grader.simplex.matrices import Rational
from grader.simplex.problem import Status
from grader.simplex.standard_form import PhaseOne
from grader.simplex.trace import Method

BUILD_FILE = "instances.json"
FORMAT = "simplex-grader build"
VERSION = 1
MAX_BUILD_BYTES = 500_000_000


class KeyStep(NamedTuple):
    phase: int
    columns: tuple[str, ...]
    basis: tuple[str, ...]


class SolverKey(NamedTuple):
    """How the solver ended, and by which bases. `phase_one` is the one that it really used."""

    status: Status
    objective: Rational | None
    steps: tuple[KeyStep, ...]
    method: Method = "tableau"
    phase_one: PhaseOne | None = None


class Instance(NamedTuple):
    """One student's variant of one question. `draw` is the counter that it was drawn with."""

    lp: str
    kind_data: KindData
    key: SolverKey
    draw: int = 0
    effort: int | None = None

    def exercise(self, question: Question) -> Exercise:
        return question.exercise(parse_problem(self.lp), self.kind_data)


@dataclass(frozen=True, slots=True)
class Build:
    """`students` is the roster; `former` students have left it, and keep their problems.

    `instances` maps a student's id to an instance for each of the assignment's questions.
    In a build that `has_versions`, the "students" are an exam's versions, with the ids A, B, …
    """

    assignment: Assignment
    students: tuple[Student, ...]
    instances: Mapping[str, tuple[Instance, ...]]
    former: tuple[Student, ...] = ()
    has_versions: bool = False

    def exercises(self, student_id: str) -> list[Exercise]:
        pairs = zip(self.instances[student_id], self.assignment.questions)
        with report_damaged_file(BUILD_FILE):
            return [instance.exercise(question) for instance, question in pairs]


@lru_cache(maxsize=4096)
def _read_step(stored: tuple[int, str, str]) -> KeyStep:
    """A class has few different steps, so the cache shares them to save memory."""
    phase, columns, basis = stored
    return KeyStep(phase, tuple(columns.split()), tuple(basis.split()))


_WRITE_STEP = PlainSerializer(lambda s: (s.phase, " ".join(s.columns), " ".join(s.basis)))
_Step = Annotated[tuple[int, str, str], AfterValidator(_read_step), _WRITE_STEP]
_KEY = stored_form(SolverKey, objective=Fraction | None, steps=tuple[_Step, ...])
_INSTANCE: TypeAdapter[Instance] = TypeAdapter(stored_form(Instance, kind_data=Given, key=_KEY))
_STUDENT: TypeAdapter[Student] = TypeAdapter(stored_form(Student))


def load_build(path: Path) -> Build:
    """Open a build, given its folder or its `instances.json`."""
    remedy = "Give the folder that `build --out` wrote."
    if path.is_file() and ".json" not in path.name.lower():
        raise InputError(f"this is not a build. {remedy}", str(path))
    path = path if path.is_file() else path / BUILD_FILE
    if not path.exists():
        raise InputError(f"there is no {BUILD_FILE} here. {remedy}", str(path.parent))
    return read_build(read_bytes(path, MAX_BUILD_BYTES), str(path), path.parent)


def read_build(data: bytes | str, source: str = BUILD_FILE, folder: Path | None = None) -> Build:
    """The instructor's templates are looked for only if the build's `folder` is given."""
    with report_damaged_file(source):
        stored = json.loads(data)
        is_ours = isinstance(stored, dict) and stored.get("format") == FORMAT
        is_newer = is_ours and stored["version"] > VERSION
    if not is_ours:
        raise InputError(f"this is not a build. Give the {BUILD_FILE} that `build` wrote.", source)
    if is_newer:
        raise InputError("a newer simplex-grader made this build. Upgrade to open it.", source)
    with report_damaged_file(source):
        assignment = ASSIGNMENT.validate_python(stored["assignment"])
        if folder and stored["templates"] and (own := folder / stored["templates"]).is_dir():
            assignment = replace(assignment, templates=own)
        students: dict[bool, list[Student]] = {True: [], False: []}
        instances = {}
        for row in stored["students"]:
            enrolled, problems = row.pop("enrolled"), row.pop("problems")
            students[enrolled].append(student := _STUDENT.validate_python(row))
            if student.id in instances:
                raise ValueError("a student is stored twice")
            dealt = (problems[question.id] for question in assignment.questions)
            instances[student.id] = tuple(map(_INSTANCE.validate_python, dealt))
    current, former = tuple(students[True]), tuple(students[False])
    return Build(assignment, current, instances, former, stored.get("has_versions") is True)


def write_build(build: Build, folder: Path | None = None) -> str:
    """JSON with a line for each student, so that it can be searched and compared."""
    templates = build.assignment.templates
    if templates and folder and templates.anchor == folder.resolve().anchor:  # on one drive
        templates = Path(relpath(templates, folder.resolve()))
    head = {
        "format": FORMAT,
        "version": VERSION,
        "assignment": ASSIGNMENT.dump_python(build.assignment, by_alias=True),
        "templates": templates.as_posix() if templates and folder else None,
        **({"has_versions": True} if build.has_versions else {}),
    }
    lines = []
    for students, enrolled in ((build.students, True), (build.former, False)):
        for student in students:
            pairs = zip(build.assignment.questions, build.instances[student.id])
            problems = {q.id: _INSTANCE.dump_python(each, by_alias=True) for q, each in pairs}
            row = _STUDENT.dump_python(student) | {"enrolled": enrolled, "problems": problems}
            lines.append(json.dumps(row, separators=(",", ":")))
    unclosed = json.dumps(head, indent=1).removesuffix("\n}")
    return "".join([unclosed, ',\n "students": [\n', ",\n".join(lines), "\n]}\n"])


def exercise_to_json(exercise: Exercise) -> dict[str, Any]:
    """One exercise as plain data that stands alone."""
    return {"version": VERSION, **EXERCISE.dump_python(exercise, by_alias=True)}


def exercise_from_json(stored: Mapping[str, Any]) -> Exercise:
    with report_damaged_file("a stored exercise"):
        return EXERCISE.validate_python({key: stored[key] for key in stored if key != "version"})


@contextmanager
def report_damaged_file(source: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE:
        remedy = "Restore it from a copy, or build the assignment into a new folder."
        raise InputError(f"the file is damaged. {remedy}", source) from None
