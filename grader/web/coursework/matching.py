"""Telling whether a student from an LMS and one from a roster file are the same person."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grader.course.roster import Student
from grader.errors import InputError
from grader.web.models import Course, Member


class Identity(NamedTuple):
    """All in lower case. `numbers` are known to be SIS ids, whereas `id` only may be one."""

    id: str
    numbers: frozenset[str]
    email: str
    name: str

    @classmethod
    def of(cls, student: Student, sis_id: str = "") -> "Identity":
        numbers = frozenset(
            each.casefold() for each in (*student.known_as("number"), sis_id) if each
        )
        email = student.email or (student.id if "@" in student.id else "")
        name = " ".join(sorted(re.findall(r"\w+", student.name.casefold())))
        return cls(student.id.casefold(), numbers, email.casefold(), name)

    @property
    def ids(self) -> frozenset[str]:
        return self.numbers or frozenset([self.id])

    def has_other_number(self, other: "Identity") -> bool:
        return bool(self.numbers and other.numbers) and self.numbers.isdisjoint(other.numbers)

    def has_other_name_and_email(self, other: "Identity") -> bool:
        pairs = (self.name, other.name), (self.email, other.email)
        return all(own and theirs and own != theirs for own, theirs in pairs)


class Match(NamedTuple):
    """With no `sure` match and some `possible` ones, only a person can decide."""

    sure: Member | None
    possible: list[Member]


class ClassList:
    """Students, found by SIS id, email address or name. A `taken` one is matched to someone."""

    def __init__(self, members: Iterable[Member]) -> None:
        self.taken: set[Member] = set()
        self._identities: dict[Member, Identity] = {}
        self._found: dict[tuple[str, str], list[Member]] = defaultdict(list)
        for member in members:
            self.add(member)

    def add(self, member: Member) -> None:
        sis_id = member.account.sis_id if hasattr(member, "account") else ""
        self._identities[member] = who = Identity.of(member.student, sis_id)
        for key in (*(("id", each) for each in who.ids), ("email", who.email), ("name", who.name)):
            if key[1]:
                self._found[key].append(member)

    def match(self, who: Identity) -> Match:
        def differs(member: Member) -> bool:
            return who.has_other_number(self._identities[member])

        numbered = list(dict.fromkeys(m for each in who.ids for m in self._found["id", each]))
        mailed = [
            m for m in self._found["email", who.email] if not (m in self.taken and differs(m))
        ]
        named = [m for m in self._found["name", who.name] if not (m in self.taken or differs(m))]
        possible = list(dict.fromkeys((*numbered, *mailed, *named)))
        if len(best := numbered or mailed) != 1 or best[0] in self.taken or differs(best[0]):
            return Match(None, possible)
        is_contradicted = mailed and best[0] not in mailed
        if is_contradicted or who.has_other_name_and_email(self._identities[best[0]]):
            return Match(None, possible)
        return Match(best[0], possible)


def students_of(course: Course) -> list[Member]:
    """Those who have left are included, since they may return."""
    everyone = course.members.filter(role=Member.Role.STUDENT).exclude(account__is_test=True)
    return list(everyone.select_related("person", "account").order_by("pk"))


def from_the_lms(course: Course, students: Sequence[Student]) -> dict[str, Member]:
    """The students of a roster file who came from the LMS under another id, by their new id."""
    if not hasattr(course, "lms"):
        return {}
    members, listed = students_of(course), {student.id.casefold() for student in students}
    known = {member.student_id.casefold() for member in members}
    linked = (member for member in members if hasattr(member, "account"))
    others = ClassList(member for member in linked if member.student_id.casefold() not in listed)
    matched, new = {}, [student for student in students if student.id.casefold() not in known]
    for student in new:
        if member := others.match(Identity.of(student)).sure:
            matched[student.id] = member
            others.taken.add(member)
    for student in new:
        if student.id not in matched and (possible := others.match(Identity.of(student)).possible):
            raise InputError(
                f"{student.name or student.id} ({student.id}) may be {possible[0].name} "
                f"({possible[0].student_id}), who came from the LMS. If so, give that row the id "
                f"{possible[0].student_id}. If not, list both students in the file."
            )
    return matched
