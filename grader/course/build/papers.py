"""Building an assignment for a class into a folder, redoing only what has changed."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from grader.course.assignment.model import Assignment
from grader.course.batches import Progress, each, silent
from grader.course.build.class_dealing import deal_class
from grader.course.build.instances import (
    BUILD_FILE,
    MAX_BUILD_BYTES,
    Build,
    Instance,
    load_build,
    write_build,
)
from grader.course.digests import digest, product_digest
from grader.course.files import read_bytes, remove, write_whole
from grader.course.roster import Student, file_stem
from grader.course.tables import fill_in_xlsx
from grader.documents.exam.key import exam_key
from grader.documents.exam.paper import exam_paper, version_name
from grader.documents.exam.printout import Printout
from grader.documents.model import Engine
from grader.documents.papers import Cover, handout, solution
from grader.documents.pdf import merged
from grader.documents.render.templates import default_engine
from grader.errors import InputError
from grader.language import date_text, in_language
from grader.locale import shipped_messages
from grader.marking.marker import blank_sheet, model_answer, sheet_text

PRINT_FILE = "handouts.pdf"
KEY_FILE = "key.pdf"
KEY_SOURCE = "key.tex"

_STAMPS_FILE = ".stamps.json"
_SOURCES = (
    "handouts/{}.tex",
    "sheets/{}.txt",
    "sheets/{}.xlsx",
    "solutions/{}.tex",
    "solutions/{}.txt",
)
_PDFS = ("handouts/{}.pdf", "solutions/{}.pdf")


class Built(NamedTuple):
    """`written` counts the students whose files were not up to date already."""

    build: Build
    written: int
    notes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class PaperWriter:
    """Writes one student's files, or one version's. Without an `engine`, it makes no PDFs."""

    assignment: Assignment
    out: Path
    engine: Engine | None
    has_versions: bool = False
    has_booklets: bool = False

    def paths(self, student: Student, names: Iterable[str]) -> list[Path]:
        stem = file_stem(student.id)
        return [self.out / name.format(stem) for name in names]

    def is_current(self, student: Student, sources: str, stamp: str) -> bool:
        made_from, _, engine = stamp.partition(" ")
        paths = self.paths(student, _SOURCES + _PDFS if self.engine else _SOURCES)
        is_alike = made_from == sources and self.engine in (None, engine)
        return is_alike and all(path.is_file() for path in paths)

    def write(self, job: tuple[Student, Sequence[Instance]]) -> None:
        (student, instances), assignment = job, self.assignment
        exercises = [i.exercise(q) for i, q in zip(instances, assignment.questions)]
        cover, templates = cover_for(assignment, student), assignment.templates
        letter = student.id if self.has_versions else ""
        if letter:
            asked = exam_paper(cover, exercises, assignment.minutes, has_booklet=self.has_booklets)
            cover = replace(cover, student_id=version_name(letter))
        else:
            asked = Printout(handout(cover, exercises, has_booklet=self.has_booklets))
        solved = Printout(solution(cover, exercises))
        blank = blank_sheet("" if letter else student.id, exercises, letter)
        model = sheet_text(student.id, [(e.id, model_answer(e)) for e in exercises], letter)
        sources = asked.latex(templates), blank, fill_in_xlsx(blank), solved.latex(templates), model
        contents: list[str | bytes] = [*sources]
        if self.engine:
            contents += [paper.pdf(self.engine, templates) for paper in (asked, solved)]
        # Without an engine, an old PDF would otherwise stay beside a newer source.
        remove(self.paths(student, _PDFS))
        for path, content in zip(self.paths(student, _SOURCES + _PDFS), contents):
            write_whole(path, content)


def cover_for(assignment: Assignment, student: Student) -> Cover:
    who, due = (student.id, student.name), date_text(assignment.due)
    return Cover(
        assignment.title, assignment.course, *who, assignment.instructions, due, assignment.paper
    )


def build(
    assignment: Assignment,
    students: Sequence[Student],
    out: Path,
    *,
    pdf: bool = True,
    engine: Engine | None = None,
    redraw: bool = False,
    has_versions: bool = False,
    has_booklets: bool = False,
    progress: Progress = silent,
    jobs: int | None = None,
) -> Built:
    """Deal the problems, store them, and then write each student's papers.

    With `has_booklets`, the papers send students to an answer booklet, which the caller writes.
    """
    if out.exists() and not out.is_dir():
        raise InputError("this is a file. Give a folder to build into.", str(out))
    earlier = load_build(out) if (out / BUILD_FILE).exists() else None
    if earlier and earlier.has_versions != has_versions:
        made_with = "--versions" if earlier.has_versions else "--roster"
        message = f"this holds a build made with {made_with}. Build into another folder."
        raise InputError(message, str(out))
    dealt = deal_class(assignment, students, earlier, redraw=redraw, progress=progress, jobs=jobs)
    dealt = dealt._replace(build=replace(dealt.build, has_versions=has_versions))
    notes = [*dealt.notes, *([_set_aside(out)] if dealt.replaced else [])]
    if has_versions and dealt.build.former:
        letters = ", ".join(sorted(each.id for each in dealt.build.former))
        notes.append(f"versions that are no longer printed, but can still be graded: {letters}.")
    elif former := len(dealt.build.former):
        notes.append(f"no longer on the roster, but kept in the build: {former:,} of the students.")
    write_whole(out / BUILD_FILE, write_build(dealt.build, out))
    chosen = (engine or default_engine(assignment.templates)) if pdf else None
    writer = PaperWriter(assignment, out, chosen, has_versions, has_booklets)
    with in_language(assignment.language):
        written = _write_papers(dealt.build, writer, progress, jobs)
        if has_versions:
            _write_key(dealt.build, writer)
    return Built(dealt.build, written, tuple(notes))


def _set_aside(out: Path) -> str:
    names = (out / f"instances-replaced-{number}.json" for number in count(1))
    copy = next(path for path in names if not path.exists())
    write_whole(copy, read_bytes(out / BUILD_FILE, MAX_BUILD_BYTES))
    return f"problems were redrawn, so hand them out again. The earlier ones are in {copy}."


def _write_papers(build: Build, writer: PaperWriter, progress: Progress, jobs: int | None) -> int:
    """A stamp records what a student's files were made from. It is removed before they change."""
    out, stamps = writer.out, dict[str, str]()
    with suppress(ValueError, AttributeError):  # without stamps, everything is written again
        stamps = {id: str(s) for id, s in json.loads(read_bytes(out / _STAMPS_FILE)).items()}
    everyone = (*build.students, *build.former)
    shared = _shared_digest(writer)
    digests = {s.id: digest(shared, s.id, s.name, *build.instances[s.id]) for s in everyone}
    stale = [s for s in everyone if not writer.is_current(s, digests[s.id], stamps.get(s.id, ""))]
    for student in stale:
        stamps.pop(student.id, None)
    # No student has an empty id, so the merged PDF's stamp can go under that.
    printed = digest(shared, *(student.id for student in build.students))
    if stamps.pop("", None) != printed or stale:
        remove(
            [
                out / PRINT_FILE,
                *(out / name for name in (KEY_FILE, KEY_SOURCE) if build.has_versions),
            ]
        )
    stamps[""] = printed
    remove([*out.glob(".*.part"), *out.glob("*/.*.part")])
    write_whole(out / _STAMPS_FILE, json.dumps(stamps))
    work = [(student, build.instances[student.id]) for student in stale]
    try:
        for _, student in zip(each(writer.write, work, "Writing", progress, jobs), stale):
            stamps[student.id] = f"{digests[student.id]} {writer.engine}"
    finally:
        write_whole(out / _STAMPS_FILE, json.dumps(stamps))
    if writer.engine and not (out / PRINT_FILE).exists():
        handouts = (writer.paths(student, _PDFS)[0] for student in build.students)
        write_whole(out / PRINT_FILE, merged(map(read_bytes, handouts)))
    return len(stale)


def _write_key(build: Build, writer: PaperWriter) -> None:
    """A key that is out of date has been removed. Its layout needs the built-in templates."""
    source, pdf = writer.out / KEY_SOURCE, writer.out / KEY_FILE
    if source.exists() and (pdf.exists() or not writer.engine):
        return
    versions = {each.id: build.exercises(each.id) for each in build.students}
    key = exam_key(cover_for(writer.assignment, Student("")), versions)
    write_whole(source, key.latex())
    if writer.engine:
        write_whole(pdf, key.pdf(writer.engine))


def _shared_digest(writer: PaperWriter) -> str:
    """What everyone's files depend on."""
    assignment = writer.assignment
    folder = assignment.templates
    # A template may use any file beside it, such as a logo.
    own = sorted(path for path in folder.glob("[!.]*.*") if path.is_file()) if folder else []
    questions = [replace(question, line=None) for question in assignment.questions]
    return digest(
        product_digest(),
        assignment.language and (assignment.language, shipped_messages(assignment.language.locale)),
        cover_for(assignment, Student("")),
        (writer.has_booklets, writer.has_versions and assignment.minutes),
        *questions,
        *((path.name, path.stat().st_mtime_ns, path.stat().st_size) for path in own),
    )
