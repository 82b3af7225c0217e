"""Giving an LMS's users their places in a course. Everyone is a separate person in each course."""

import hashlib
import secrets
from functools import cached_property

from django.utils import timezone

from grader.course.roster import MAX_ID, Student
from grader.web.coursework.matching import ClassList, Identity, Match, students_of
from grader.web.lti import roles
from grader.web.lti.claims import User
from grader.web.models import Course, Link, LmsAccount, LmsCourse, Member, Person

TEST_SECTION = "Test students"


class Enrolment:
    """For use inside one transaction, for which it locks the course.

    `newcomers` are the students who have joined or returned, and so may lack problems.
    """

    def __init__(self, lms: LmsCourse) -> None:
        self.lms = lms
        self.course = Course.objects.select_for_update().get(pk=lms.course_id or 0)
        self.newcomers: list[Member] = []

    @cached_property
    def _class(self) -> ClassList:
        return class_list(self.course)

    def admit(self, user: User, *, shares_email: bool = False) -> LmsAccount | None:
        """Follow what the LMS says of someone now. With no role in the course, they lose theirs."""
        role = roles.role_of(user.roles)
        is_staff, account = role != Member.Role.STUDENT, None
        for each in self.lms.accounts.filter(sub=user.sub).select_related("member__person"):
            if role and each.is_staff == is_staff:
                account = each
            else:
                dismiss(each)
        if role is None:
            return None
        is_new = account is None
        account = account or LmsAccount(lms=self.lms, sub=user.sub, is_staff=is_staff)
        _describe(account, user)
        if is_new and is_staff:
            self._enrol_staff(account, role)
        elif is_new:
            self._place_student(account, shares_email)
        elif account.member:
            self._activate(account.member, role)
        return account

    def _place_student(self, account: LmsAccount, shares_email: bool) -> None:
        match = Match(None, []) if account.is_test else self._class.match(identity(account))
        if not match.possible:
            self.link(account, None)
        elif match.sure and not (shares_email and not account.sis_id):
            self.link(account, match.sure)

    def _enrol_staff(self, account: LmsAccount, role: Member.Role) -> None:
        person = Person.objects.create(
            name=account.name or role.label, email=account.email, is_staff=True, only_assists=True
        )
        account.member = self.course.members.create(person=person, role=role)
        account.save()

    def link(self, account: LmsAccount, member: Member | None) -> None:
        """Make `account` that of a student on the roster, or with None, of a new student."""
        known = self._class
        account.member = member or self._new_student(account)
        account.save()
        if member:
            self._activate(member, Member.Role.STUDENT)
        else:
            self.newcomers.append(account.member)
            if not account.is_test:
                known.add(account.member)
        known.taken.add(account.member)

    def _new_student(self, account: LmsAccount) -> Member:
        ids = (account.sis_id, account.email, _own_id(account), f"lms-{secrets.token_hex(6)}")
        student_id = next(
            each
            for each in ids[2 * account.is_test :]
            if 0 < len(each) <= MAX_ID
            and not self.course.members.filter(student_id__iexact=each).exists()
        )
        return self.course.members.create(
            person=Person.objects.create(name=account.name, email=account.email),
            role=Member.Role.STUDENT,
            student_id=student_id,
            section=TEST_SECTION if account.is_test else "",
        )

    def _activate(self, member: Member, role: Member.Role) -> None:
        if role == Member.Role.STUDENT and not member.active:
            self.newcomers.append(member)
        if (member.role, member.active) != (role, True):
            member.role, member.active = role, True
            member.save(update_fields=["role", "active"])


def class_list(course: Course) -> ClassList:
    members = students_of(course)
    known = ClassList(members)
    known.taken.update(member for member in members if hasattr(member, "account"))
    return known


def _own_id(account: LmsAccount) -> str:
    """For a student of whom the LMS tells nothing. It is the same whenever they come."""
    who = f"{account.lms.platform.issuer} {account.sub}"
    return f"lms-{hashlib.sha256(who.encode()).hexdigest()[:10]}"


def identity(account: LmsAccount) -> Identity:
    return Identity.of(Student(_own_id(account), account.name, account.email), account.sis_id)


def _describe(account: LmsAccount, user: User) -> None:
    """A name or an address that came from a roster file is left as it is."""
    said = {"name": user.full_name, "email": user.email, "sis_id": user.number}
    changed = {
        name: value for name, value in said.items() if value not in ("", vars(account)[name])
    }
    if account.member and changed:
        person = account.member.person
        for name in changed.keys() - {"sis_id"}:
            if vars(person)[name] in ("", vars(account)[name]):
                setattr(person, name, changed[name])
        person.save()
    if changed or not account.pk:
        vars(account).update(changed, is_test=roles.is_test_user(user.roles))
        account.save()


def dismiss(account: LmsAccount) -> None:
    """Their work is kept, and returns with them."""
    if not account.member:
        account.delete()
    elif account.member.active:
        Member.objects.filter(account=account).update(active=False)
        Link.objects.filter(account=account).delete()


def link_for_launch(account: LmsAccount, member: Member) -> Link:
    account.launched_at = timezone.now()
    account.link = account.link or Link(person=member.person, digest=secrets.token_hex(32))
    account.link.used_at = account.launched_at
    account.link.save()
    account.save()
    return account.link


def forget(account: LmsAccount) -> None:
    """Its student stays in the course, and is free to be matched to another account."""
    Link.objects.filter(account=account).delete()
    account.delete()
