"""The lettered versions of an exam, which a build holds in place of students."""

from string import ascii_uppercase

from grader.course.roster import Student
from grader.errors import InputError

MAX_VERSIONS = 26


def lettered(count: int) -> list[Student]:
    if not 1 <= count <= MAX_VERSIONS:
        raise InputError(
            f"--versions must be from 1 to {MAX_VERSIONS}, since each has a letter. "
            "To give every student their own problems, use --roster."
        )
    return [Student(letter) for letter in ascii_uppercase[:count]]
