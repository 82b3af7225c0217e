"""Who sat an exam that was printed in versions, and which version each of them answered."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from grader.course.batches import Progress, each
from grader.course.build.instances import Build
from grader.course.files import read_bytes, remove
from grader.course.grade.attempts import gather, header_in
from grader.course.grade.class_report import percent
from grader.course.grade.grading import Grade, grade_of, missing_grade
from grader.course.grade.lookalikes import lookalikes
from grader.course.grade.matching import Directory, MatchedFile, match
from grader.course.grade.overrides import Override, overridden
from grader.course.grade.previous_run import Choices
from grader.course.grade.student_grading import Outcome, StudentJob, paths_for
from grader.course.grade.submissions import Upload
from grader.course.roster import MAX_ID, Student, read_roster
from grader.marking.exercise import Exercise
from grader.notation.numbers import shortened
from grader.reading.answers.version_line import versions_in
from grader.simplex.matrices import ZERO


class _Heading(NamedTuple):
    student: str | None
    versions: set[str]


@dataclass(frozen=True, slots=True)
class Sitting:
    """`versions` gives each candidate's letter, or else `unknown` says why there is none.

    `strangers` are the candidates who are not on the roster that was given.
    """

    exam: Build
    students: tuple[Student, ...]
    versions: Mapping[str, str]
    unknown: Mapping[str, str]
    strangers: frozenset[str]
    notes: tuple[str, ...]

    @property
    def build(self) -> Build:
        """The exam as a build for these candidates. Only the points matter where none is marked."""
        first, instances = self.exam.students[0].id, self.exam.instances
        dealt = {s.id: instances[self.versions.get(s.id, first)] for s in self.students}
        return Build(self.exam.assignment, self.students, dealt)

    def markable(self, job: StudentJob) -> StudentJob:
        return job._replace(files=()) if job.student.id in self.unknown else job

    def completed(
        self,
        outcomes: Sequence[Outcome],
        work: Sequence[StudentJob],
        progress: Progress,
        jobs: int | None,
    ) -> list[Outcome]:
        """Adds what is known of each version. Work is compared with versions, not classmates."""
        papers = {letter: self.exam.exercises(letter) for letter in self.exam.instances}
        misfits = [m._replace(student=f" {m.student}") for o in outcomes for m in o.misfits]
        remarks: dict[str, list[str]] = {student.id: [] for student in self.students}
        # The space keeps a candidate whose id is a letter apart from that version.
        for found in lookalikes(misfits, papers, progress, jobs):
            if (own := self.versions[id := found.student[1:]]) != found.classmate:
                remarks[id].append(
                    f"Problem {found.problem} earns {percent(found.own_share)} on version {own}, "
                    f"and would earn {percent(found.other_share)} on version {found.classmate}."
                )
        mixed_up = {id for id in remarks if remarks[id]}
        for id in self.strangers:
            remarks[id].append(
                "This id is not on the roster. Correct it on the sheet, or give the file its "
                "owner in overrides.csv."
            )
        grades = (
            self._unmarked(job, papers) if job.student.id in self.unknown else outcome.grade
            for outcome, job in zip(outcomes, work, strict=True)
        )
        grades = (_provisional(each) if each.student.id in mixed_up else each for each in grades)
        return [
            outcome._replace(grade=self._annotated(grade, remarks[grade.student.id]), misfits=())
            for outcome, grade in zip(outcomes, grades)
        ]

    def remove_feedback_of_others(self, earlier: Iterable[str], folder: Path) -> None:
        """An id of the `earlier` run may since have been corrected on its sheet."""
        for id in set(earlier) - {student.id for student in self.students}:
            remove(paths_for(folder, id))

    def _unmarked(self, job: StudentJob, papers: Mapping[str, Sequence[Exercise]]) -> Grade:
        trials = {
            letter: grade_of(job.student, gather(job.files, paper).marked(paper))
            for letter, paper in papers.items()
        }
        best = max(trials, key=lambda letter: trials[letter].score or ZERO)
        reasons = [self.unknown[job.student.id]]
        if trials[best].score:
            reasons[0] += f" No version gives more marks than {best}: {trials[best].shown}."
        else:  # The file itself may be unreadable.
            reasons += gather(job.files, papers[best]).unread_reasons
        blank = missing_grade(job.student, papers[best]).problems
        problems = tuple(problem._replace(score=None, unread=True) for problem in blank)
        grade = Grade(job.student, "unreadable", None, problems, tuple(reasons))
        return overridden(grade, job.override, ZERO)

    def _annotated(self, grade: Grade, remarks: Sequence[str]) -> Grade:
        if letter := self.versions.get(grade.student.id):
            grade = replace(grade, notes=(f"Version {letter}.", *grade.notes))
        if grade.status in ("overridden", "excused") and grade.student.id not in self.strangers:
            return replace(grade, notes=(*grade.notes, *remarks))
        status = "review" if remarks and grade.status == "graded" else grade.status
        return replace(grade, status=status, review=(*grade.review, *remarks))


def _provisional(grade: Grade) -> Grade:
    """A candidate may have been handed one version's paper and another's booklet."""
    return replace(grade, status="provisional") if grade.status in ("graded", "review") else grade


def read_sitting(
    exam: Build,
    uploads: Sequence[Upload],
    choices: Choices,
    overrides_for: Callable[[Directory], Mapping[str, Override]],
    progress: Progress,
    jobs: int | None,
) -> Sitting:
    """The candidates are those on the roster, if there is one, and anyone else a sheet names."""
    enrolled, notes = _enrolled(choices.roster)
    reader = partial(_heading_in, [question.id for question in exam.assignment.questions])
    headings = dict(zip(uploads, each(reader, uploads, "Finding candidates", progress, jobs)))
    headed = [(upload, heading.student) for upload, heading in headings.items()]
    roster = Directory(enrolled)
    others = _distinct(id for _, id in headed if id and not roster.described(id))
    overrides = overrides_for(Directory([*enrolled, *others]))
    assigned = {file: id for id, override in overrides.items() for file in override.files}
    # A file that the roster or an override places does not make a candidate of its heading.
    unplaced = {lost.file for lost in match(headed, roster, assigned)[1]}
    named = {id.casefold() for upload, id in headed if id and upload.name in unplaced}
    others = [s for s in others if s.id.casefold() in named or s.id in assigned.values()]
    students = (*enrolled, *others)
    versions, unknown = {}, {}
    for id, files in match(headed, Directory(students), assigned)[0].items():
        given = set[str]().union(*(headings[file.upload].versions for file in files))
        if len(given) == 1 and given <= exam.instances.keys():
            versions[id] = given.pop()
        else:
            unknown[id] = _why_unknown(given, files, sorted(exam.instances))
    strangers = frozenset(student.id for student in others if choices.roster)
    if choices.gradebook and not choices.roster:
        notes.append("the gradebook has only the sheets' ids. Give the LMS's export with --roster.")
    return Sitting(exam, students, versions, unknown, strangers, tuple(notes))


def _enrolled(roster: str | None) -> tuple[list[Student], list[str]]:
    if roster is None:
        return [], []
    data = read_bytes(Path(roster), remedy="Say where it is with --roster.")
    students, notes = read_roster(data, roster)
    return list(students), list(notes)


def _heading_in(problems: Sequence[str], upload: Upload) -> _Heading:
    try:
        versions = versions_in(upload.lines())
    except Exception:  # Marking reads the file again, and reports why it cannot.
        versions = set()
    return _Heading(header_in(problems, upload), versions)


def _distinct(ids: Iterable[str]) -> list[Student]:
    spellings = {id.casefold(): id for id in sorted(ids, reverse=True) if len(id) <= MAX_ID}
    return [Student(spellings[key]) for key in sorted(spellings)]


def _why_unknown(given: set[str], files: Sequence[MatchedFile], letters: Sequence[str]) -> str:
    named = " and ".join(f'"{shortened(version)}"' for version in sorted(given)[:3])
    if len(given) > 1:
        cause = f"more than one version is named: {named}"
    else:
        cause = f"there is no version {named}" if given else "no version is named"
    return (
        f"{', '.join(file.upload.name for file in files)}: not marked, since {cause}. "
        f'Write one line "version:" with {" or ".join(letters)}, and grade again.'
    )
