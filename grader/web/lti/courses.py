"""Connecting an LMS's course to one of ours: a new one, a copy, or one that exists."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from lti_tool.lti_core.constants import AgsScope

from grader.errors import InputError
from grader.web.coursework import copies
from grader.web.lti import roles, tickets
from grader.web.lti.claims import Launch
from grader.web.lti.people import Enrolment
from grader.web.models import Course, Link, LmsCourse, Member, Platform, Ticket

# A course that nobody has launched for so long is looked at less often.
IDLE_AFTER = timedelta(days=14)


def taught_by(platform: Platform, sub: str) -> QuerySet[LmsCourse]:
    teaches = Q(accounts__member__role=Member.Role.INSTRUCTOR, accounts__member__active=True)
    return platform.courses.filter(teaches & Q(accounts__sub=sub)).order_by("-pk")


@transaction.atomic
def of_launch(platform: Platform, launch: Launch) -> LmsCourse | None:
    """The launch's course, brought up to date. Only an instructor's launch adds one.

    A course's id is unique only within a deployment. So a course takes launches from another
    deployment, as after the tool is installed again, once one of its instructors has come that way.
    """
    Platform.objects.select_for_update().get(pk=platform.pk)
    same = platform.courses.filter(id_in_lms=launch.course_id)
    lms = next((each for each in same if launch.deployment_id in each.deployment_ids), None)
    if lms is None:
        if roles.role_of(launch.roles) != Member.Role.INSTRUCTOR:
            return None
        lms = taught_by(platform, launch.sub).filter(id_in_lms=launch.course_id).first()
        lms = lms or platform.courses.create(id_in_lms=launch.course_id)
        lms.deployment_ids.append(launch.deployment_id)
    now = timezone.now()
    said: dict[str, object] = {
        "deployment_ids": lms.deployment_ids,
        "title": launch.course_title or lms.title,
        "roster_url": launch.roster_url or lms.roster_url,
        "used_at": now,
    }
    may_list = {AgsScope.MANAGE_LINEITEMS, AgsScope.QUERY_LINEITEMS} & set(launch.grade_scopes)
    if launch.line_items_url and may_list:
        said["line_items_url"] = launch.line_items_url
        said["may_add_line_items"] = AgsScope.MANAGE_LINEITEMS in launch.grade_scopes
    if lms.used_at < now - IDLE_AFTER:
        said["sync_at"] = now
    vars(lms).update(said)
    lms.save(update_fields=said)
    return lms


def _connect(lms: LmsCourse, course: Course) -> None:
    if not LmsCourse.objects.filter(pk=lms.pk, course=None).update(course=course):
        raise InputError("A colleague has just set this course up. Open it again from the LMS.")
    lms.course = course


@transaction.atomic
def start(lms: LmsCourse, launch: Launch, original: LmsCourse | None, **settings: str) -> None:
    """With an `original`, links that the LMS copied from it open copies of its assignments."""
    _connect(lms, course := Course.objects.create(**settings))
    account = Enrolment(lms).admit(launch)
    if not (original and original.course and account and account.member):
        return
    for old in original.course.assignments.order_by("pk"):
        new = copies.copy_assignment(old, course, old.plan.title, account.member.person)
        for known in original.keys.filter(assignment=old):
            lms.keys.create(key=known.key, assignment=new)


def connection_code(member: Member) -> str:
    return tickets.issue(Ticket.Purpose.CONNECT, str(member.pk))


@transaction.atomic
def attach(lms: LmsCourse, code: str) -> None:
    """The code shows that its holder teaches the course: only its instructors can make one."""
    ticket = tickets.live(Ticket.Purpose.CONNECT, code).select_for_update().first()
    instructors = Member.objects.filter(role=Member.Role.INSTRUCTOR, active=True)
    if not (ticket and (member := instructors.filter(pk=ticket.subject).first())):
        raise InputError("This code is wrong, used up or more than an hour old. Make a new one.")
    if hasattr(Course.objects.select_for_update().get(pk=member.course_id), "lms"):
        raise InputError("That course is connected to another course of an LMS. Disconnect it.")
    ticket.delete()
    _connect(lms, member.course)


@transaction.atomic
def disconnect(lms: LmsCourse) -> None:
    """Students keep their places and their work. Staff who came from the LMS lose their places."""
    Member.objects.filter(account__lms=lms, account__is_staff=True).update(active=False)
    Member.objects.filter(account__lms=lms, account__is_test=True).update(active=False)
    Link.objects.filter(account__lms=lms).delete()
    lms.delete()
