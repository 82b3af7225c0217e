"""What the last run worked out, so that grading again repeats only the work whose input changed.

Each result is stored under a digest of its own input. The first line of the file holds a digest of
what all the results depend on, and of the lines that follow. If that line is not exactly the one
that this run expects, the file is not used and everything is worked out again.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import TypeAdapter

from grader.course.batches import Progress, each
from grader.course.digests import digest, file_digest, folder_digest, product_digest
from grader.course.files import read_bytes, replacing
from grader.course.grade.attempts import header_in
from grader.course.grade.grading import Grade, ProblemGrade
from grader.course.grade.lookalikes import Lookalike, Misfit, lookalikes
from grader.course.grade.student_grading import Outcome, StudentGrader, StudentJob, paths_for
from grader.course.grade.submissions import LmsFilename, Upload
from grader.course.records import DAMAGE, Fraction, Moment, stored_form
from grader.course.roster import Student
from grader.errors import InputError
from grader.language import current
from grader.marking.report import Credit

RESULTS_FILE = ".results.jsonl"
FORMAT = "simplex-grader results"
VERSION = 1
MAX_RESULTS_BYTES = 100_000_000

Result = TypeVar("Result")


class _Header(NamedTuple):
    student: str | None


class _Marked(NamedTuple):
    """`feedback` has a digest for each feedback file, as it was written."""

    outcome: Outcome
    feedback: tuple[str, ...]


def _several(form: Any) -> Any:
    return tuple[form, ...]


_CREDIT = stored_form(Credit, earned=Fraction, possible=Fraction)
_PROBLEM = stored_form(
    ProblemGrade, score=Fraction | None, max_score=Fraction, credits=_several(_CREDIT)
)
_GRADE = stored_form(
    Grade,
    student=stored_form(Student),
    score=Fraction | None,
    problems=_several(_PROBLEM),
    penalty=Fraction,
)
_OUTCOME = stored_form(
    Outcome,
    grade=_GRADE,
    misfits=_several(stored_form(Misfit, share=Fraction)),
    lms_name=stored_form(LmsFilename, time=Moment | None) | None,
)
_HEADER = TypeAdapter(_Header)
_MARKED: TypeAdapter[_Marked] = TypeAdapter(stored_form(_Marked, outcome=_OUTCOME))
_LOOKALIKES: TypeAdapter[tuple[Lookalike, ...]] = TypeAdapter(
    _several(stored_form(Lookalike, own_share=Fraction, other_share=Fraction))
)


class StoredResults:
    """The slow steps of grading into `out`. Each takes what it can from the last run."""

    def __init__(
        self, out: Path, grader: StudentGrader, progress: Progress, jobs: int | None
    ) -> None:
        self._path, self._grader = out / RESULTS_FILE, grader
        self._progress, self._jobs = progress, jobs
        templates = grader.assignment.templates
        self._shared = digest(
            product_digest(),
            replace(grader.assignment, source="", templates=None),
            templates and folder_digest(templates, without=out),
            grader.engine,
            current(),
        )
        self._earlier = self._read()
        self._lines: dict[str, bytes] = {}
        self._contents: dict[Upload, str] = {}

    def headers(self, uploads: Sequence[Upload]) -> list[str | None]:
        """The student whom each file names inside it."""
        self._contents = {u: digest(u.name, u.refusal, file_digest(u.path)) for u in uploads}
        found = {upload: self._get(self._contents[upload], _HEADER) for upload in uploads}
        unread = [upload for upload in uploads if not found[upload]]
        reader = partial(header_in, [q.id for q in self._grader.assignment.questions])
        for name, upload in zip(
            each(reader, unread, "Reading", self._progress, self._jobs), unread
        ):
            found[upload] = self._put(self._contents[upload], _HEADER, _Header(name))
        return [header.student for header in map(found.get, uploads) if header]

    def outcomes(self, work: Sequence[StudentJob]) -> list[Outcome]:
        """Each student's outcome, with their feedback files in place. `headers` must come first."""
        done = {job.student.id: self._reused(job) for job in work}
        stale = [job for job in work if not done[job.student.id]]
        fresh = each(self._grader.grade, stale, "Marking", self._progress, self._jobs)
        for outcome, job in zip(fresh, stale):
            done[job.student.id] = outcome
            if outcome.is_complete:
                # The roster's row may be long, and the next run has it anyway.
                marked = _Marked(_for(Student(""), outcome), self._feedback(job))
                self._put(self._key(job), _MARKED, marked)
        return list(filter(None, done.values()))

    def lookalikes(self, misfits: Sequence[Misfit], work: Sequence[StudentJob]) -> list[Lookalike]:
        exercises = {job.student.id: job.exercises for job in work}
        key = digest(*map(digest, misfits), *map(digest, exercises.items()))
        if (found := self._get(key, _LOOKALIKES)) is None:
            fresh = lookalikes(misfits, exercises, self._progress, self._jobs)
            found = self._put(key, _LOOKALIKES, tuple(fresh))
        return list(found)

    def save(self) -> None:
        """Only the results that this run used are kept."""
        with replacing(self._path) as path, path.open("wb") as file:
            file.write(self._first_line(list(self._lines.values())))
            file.writelines(self._lines.values())

    def _reused(self, job: StudentJob) -> Outcome | None:
        marked = self._get(key := self._key(job), _MARKED)
        if marked and marked.feedback == self._feedback(job):
            return _for(job.student, marked.outcome)
        self._lines.pop(key, None)
        return None

    def _key(self, job: StudentJob) -> str:
        """A file's path is left out, since a zip is unpacked into a new folder each time."""
        files = [(self._contents[file.upload], *file[1:]) for file in job.files]
        return digest(job._replace(files=()), files)

    def _feedback(self, job: StudentJob) -> tuple[str, ...]:
        return tuple(map(file_digest, paths_for(self._grader.folder, job.student.id)))

    def _get(self, key: str, form: TypeAdapter[Result]) -> Result | None:
        with suppress(*DAMAGE):
            line = self._earlier.pop(key)
            result = form.validate_python(json.loads(line)[1])
            self._lines[key] = line
            return result
        return None

    def _put(self, key: str, form: TypeAdapter[Result], result: Result) -> Result:
        line = json.dumps([key, form.dump_python(result)], separators=(",", ":"))
        self._lines[key] = f"{line}\n".encode()
        return result

    def _read(self) -> dict[str, bytes]:
        """Each line stays as text until it is wanted, which saves memory."""
        with suppress(InputError, *DAMAGE):
            first, *lines = read_bytes(self._path, MAX_RESULTS_BYTES).splitlines(keepends=True)
            if first == self._first_line(lines):
                return {line.split(b'"', 2)[1].decode(): line for line in lines}
        return {}

    def _first_line(self, lines: Sequence[bytes]) -> bytes:
        checksum = sha256(self._shared.encode())
        for line in lines:
            checksum.update(line)
        head = {"format": FORMAT, "version": VERSION, "digest": checksum.hexdigest()}
        return f"{json.dumps(head)}\n".encode()


def _for(student: Student, outcome: Outcome) -> Outcome:
    return outcome._replace(grade=replace(outcome.grade, student=student))
