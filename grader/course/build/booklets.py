"""Printing a class's answer booklets, and `booklets.json`, by which their scans are recognised."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from grader.course.assignment.model import Assignment
from grader.course.batches import Progress, each, silent
from grader.course.build.instances import (
    MAX_BUILD_BYTES,
    Build,
    load_build,
    report_damaged_file,
)
from grader.course.build.papers import cover_for
from grader.course.files import errors_in, read_bytes, remove, write_whole
from grader.course.roster import file_stem
from grader.documents.booklet.boxes import PageCode
from grader.documents.booklet.layout import lay_out
from grader.documents.booklet.model import Layout
from grader.documents.booklet.room import Room, room_for
from grader.documents.booklet.stored import layout_from_json, layout_to_json
from grader.documents.model import Engine, Paper
from grader.documents.papers import Cover
from grader.documents.pdf import merged
from grader.errors import InputError
from grader.language import in_language
from grader.marking.exercise import WRITTEN, Exercise

BOOKLETS_FILE = "booklets.json"
PRINT_FILE = "booklets.pdf"
FORMAT = "simplex-grader booklets"
VERSION = 1


class Booklet(NamedTuple):
    """`build` and `token` are in each page's code. `owner` is a student's id or a version's letter.

    `problems` is a digest of what the owner was asked. A booklet `is_redrawn` if the build now asks
    them something else, and then it must not be marked.
    """

    build: str
    token: str
    owner: str
    layout: Layout
    problems: str = ""
    is_redrawn: bool = False

    def code(self, copy: int = 0, page: int = 1) -> PageCode:
        return PageCode(self.build, self.token, copy, page)


def build_identity(assignment: Assignment) -> str:
    """Text that tells this assignment from others. It is printed, so it leaves out the seed."""
    return ascii((assignment.course, assignment.title))


def problems_digest(exercises: Sequence[Exercise]) -> str:
    """It changes with the problems, but not with their points, wording or model answers."""

    def asked(exercise: Exercise) -> object:
        problem = exercise.problem
        rows = [(row.coefficients, row.relation, row.rhs) for row in problem.constraints]
        lp = problem.sense, problem.variables, problem.costs, problem.constant, problem.bounds, rows
        return (
            exercise.id,
            exercise.kind,
            lp,
            {} if exercise.kind == WRITTEN else exercise.kind_data,
        )

    return _digest([asked(exercise) for exercise in exercises], 16)


def booklet_for(
    build: str,
    owner: str,
    exercises: Sequence[Exercise],
    paper: Paper = "a4",
    room: Mapping[str, Room] | None = None,
    *,
    is_for_version: bool = False,
) -> Booklet:
    """`build` is any text that identifies the assignment. Give a class's `room` if it is known.

    The token changes with the problems and with the layout, so it never stands for two booklets.
    """
    room = room_for([exercises]) if room is None else room
    layout = lay_out(exercises, paper, room, is_for_version=is_for_version)
    problems = problems_digest(exercises)
    token = _digest([build, owner, problems, layout_to_json(layout)], 12)
    return Booklet(_digest(build, 8), token, owner, layout, problems)


def _digest(data: object, length: int) -> str:
    text = json.dumps(data, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:length].upper()


class _Job(NamedTuple):
    """One owner's booklet, in the copies with these numbers."""

    cover: Cover
    exercises: Sequence[Exercise]
    copies: Sequence[int]


@dataclass(frozen=True, slots=True)
class _Printer:
    build: str
    room: Mapping[str, Room]
    has_versions: bool
    engine: Engine

    def print(self, job: _Job) -> tuple[dict[str, Any], list[bytes]]:
        from grader.documents.booklet.printing import booklet_pdf

        cover, exercises, copies = job
        owner, paper = cover.student_id, cover.paper
        booklet = booklet_for(
            self.build, owner, exercises, paper, self.room, is_for_version=self.has_versions
        )
        pdfs = [booklet_pdf(booklet.layout, cover, booklet.code(n), self.engine) for n in copies]
        record = {"build": booklet.build, "token": booklet.token, "owner": owner}
        return record | {"problems": booklet.problems, **layout_to_json(booklet.layout)}, pdfs


def write_booklets(
    build: Build,
    out: Path,
    engine: Engine | None = None,
    copies: int | None = None,
    progress: Progress = silent,
    jobs: int | None = None,
) -> int:
    """Writes `booklets/ID.pdf`, `booklets.pdf` and `booklets.json`, and counts the printed ones.

    With `copies`, `booklets.pdf` has that many numbered booklets, the versions in turn.
    """
    assignment, stored = build.assignment, _stored(out / BOOKLETS_FILE)
    with in_language(assignment.language):
        work = [_Job(cover_for(assignment, s), build.exercises(s.id), [0]) for s in build.students]
        room = room_for(job.exercises for job in work)
        printer = _Printer(build_identity(assignment), room, build.has_versions, engine or "typst")
        paths = [out / "booklets" / f"{file_stem(student.id)}.pdf" for student in build.students]
        remove([out / PRINT_FILE])
        try:
            printed = each(printer.print, work, "Printing booklets", progress, jobs)
            for (record, [pdf]), path in zip(printed, paths):
                _add(stored, record)
                write_whole(path, pdf)
        finally:
            write_whole(out / BOOKLETS_FILE, json.dumps(stored, separators=(",", ":")))
        numbered = [work[k % len(work)]._replace(copies=[k + 1]) for k in range(copies or 0)]
        made = each(printer.print, numbered, "Printing copies", progress, jobs)
        pdfs = (pdf for _, [pdf] in made) if copies else map(read_bytes, paths)
        write_whole(out / PRINT_FILE, merged(pdfs, "Booklets for printing"))
    return copies or len(work)


def _add(stored: dict[str, Any], record: dict[str, Any]) -> None:
    """Pages and answers are stored under their digests, since most are the same for everyone."""
    for kind in ("pages", "answers"):
        digests = [_digest(part, 16) for part in record[kind]]
        stored["parts"].update(zip(digests, record[kind]))
        record[kind] = digests
    stored["booklets"][record.pop("token")] = record


def _stored(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {"format": FORMAT, "version": VERSION, "booklets": {}, "parts": {}}
    data = read_bytes(path, MAX_BUILD_BYTES)
    with report_damaged_file(str(path)):
        stored: dict[str, Any] = json.loads(data)
        is_newer = stored["version"] > VERSION
        if not is_newer and not all(isinstance(stored[k], dict) for k in ("booklets", "parts")):
            raise ValueError("the booklets are not listed")
    if is_newer:
        raise InputError("a newer simplex-grader made these booklets. Upgrade to go on.", str(path))
    return stored


def load_booklets(folder: Path, build: Build | None = None) -> Mapping[str, Booklet]:
    """Every booklet that was ever printed into a build's folder, by its token."""
    folder = folder.parent if folder.is_file() else folder
    build, path = build or load_build(folder), folder / BOOKLETS_FILE
    if not path.exists():
        raise InputError("this build has no booklets. Build it with --booklets.", str(folder))
    stored = _stored(path)
    with errors_in(str(path)), report_damaged_file(str(path)):
        return {booklet.token: booklet for booklet in _booklets(stored, build)}


def _booklets(stored: Mapping[str, Any], build: Build) -> Iterator[Booklet]:
    layouts: dict[tuple[str, ...], Layout] = {}
    shared: dict[str, Any] = {}
    for token, record in stored["booklets"].items():
        pages, answers, owner = record["pages"], record["answers"], record["owner"]
        if (key := (*pages, *answers)) not in layouts:
            parts = {k: [stored["parts"][d] for d in record[k]] for k in ("pages", "answers")}
            read = layout_from_json({"version": record["version"], **parts})
            # Layouts that differ in one page share the others, which keeps a class small.
            layouts[key] = Layout(
                tuple(map(shared.setdefault, pages, read.pages)),
                dict(map(shared.setdefault, answers, read.answers.items())),
            )
        # A problem that was added to the assignment later leaves the others as they were printed.
        asked = {e.id: e for e in build.exercises(owner)} if owner in build.instances else {}
        now = problems_digest([asked[id] for id in layouts[key].answers if id in asked])
        problems = record["problems"]
        yield Booklet(record["build"], token, owner, layouts[key], problems, now != problems)
