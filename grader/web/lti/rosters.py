"""Reading a course's roster from the LMS, by Names and Roles."""

from collections import Counter
from collections.abc import Callable

from django.db import transaction
from django.utils import timezone
from pydantic import ValidationError

from grader.web import jobs
from grader.web.lti import roles
from grader.web.lti.calls import CallFailed, Services
from grader.web.lti.claims import Said, User, first_fault
from grader.web.lti.frames import SESSION_LIFE
from grader.web.lti.people import Enrolment, dismiss
from grader.web.models import LmsCourse, Member

MAX_MEMBERS = 20_000

SCOPE = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
_MEDIA = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
# Each transaction takes so many people, so that no student's request waits long for it.
_BATCH = 100


class _Listed(User):
    status: str = "Active"


class _Page(Said):
    members: list[_Listed]


def _listing(lms: LmsCourse, services: Services, on_progress: Callable[[], None]) -> list[User]:
    """Someone who is listed twice has the roles of both entries. An inactive entry has none."""
    users: dict[str, User] = {}
    for page in services.pages(lms.roster_url, SCOPE, _MEDIA):
        try:
            members = _Page.model_validate(page).members
        except ValidationError as error:
            raise CallFailed(f"The LMS’s roster cannot be read. {first_fault(error)}") from None
        for each in members:
            held = users[each.sub].roles if each.sub in users else []
            held = held + each.roles if each.status.casefold() == "active" else held
            users[each.sub] = each.model_copy(update={"roles": held})
        if len(users) > MAX_MEMBERS:
            raise CallFailed(f"The LMS lists more than {MAX_MEMBERS:,} people.")
        on_progress()
    return [user for user in users.values() if not roles.is_test_user(user.roles)]


def read(lms: LmsCourse, services: Services, on_progress: Callable[[], None]) -> None:
    """Nothing changes until every page has arrived. Staff get their places only by a launch."""
    began = timezone.now()
    users = _listing(lms, services, on_progress)
    students = {user.sub for user in users if roles.role_of(user.roles) == Member.Role.STUDENT}
    if not students and lms.accounts.filter(is_staff=False, is_test=False).exists():
        # An LMS may say this of a course that has ended, whose gradebook is still wanted here.
        raise CallFailed("The LMS lists no students, so nobody was removed.")
    known = set(lms.accounts.values_list("sub", flat=True))
    users = [user for user in users if user.sub in students or user.sub in known]
    emails = Counter(user.email.casefold() for user in users if user.email)
    for first in range(0, len(users), _BATCH):
        with transaction.atomic():
            enrolment = Enrolment(lms)
            for user in users[first : first + _BATCH]:
                enrolment.admit(user, shares_email=emails[user.email.casefold()] > 1)
            if enrolment.newcomers:
                jobs.deal_to_newcomers(enrolment.course, enrolment.newcomers[0].person)
        on_progress()
    listed = {user.sub for user in users}
    for account in lms.accounts.select_related("member"):
        # A test student, or an administrator who acts as a teacher, is on no roster.
        since = began - SESSION_LIFE if account.is_staff or account.is_test else began
        if account.sub not in listed and not (account.launched_at and account.launched_at > since):
            dismiss(account)
