"""The lettered versions of an exam, which a build holds in place of students."""

from string import ascii_uppercase

from grader.course.roster import Student
from grader.errors import InputError

MAX_VERSIONS = 26
MAX_COPIES = 2_000


def lettered(count: int) -> list[Student]:
    if not 1 <= count <= MAX_VERSIONS:
        raise InputError(
            f"--versions must be from 1 to {MAX_VERSIONS}, since each has a letter. "
            "To give every student their own problems, use --roster."
        )
    return [Student(letter) for letter in ascii_uppercase[:count]]


def check_copies(copies: int, versions: int) -> None:
    if not versions <= copies <= MAX_COPIES:
        raise InputError(
            f"--copies counts all the booklets, so it must be from {versions}, one of each "
            f"version, to {MAX_COPIES:,}."
        )
