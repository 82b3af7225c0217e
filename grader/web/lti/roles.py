"""From an LMS's roles to ours. Only roles in the course count, not those in the institution."""

import re
from collections.abc import Collection

from lti_tool.lti_core.constants import ContextRole
from lti_tool.lti_core.utils import normalize_role

from grader.web.models import Member

_IN_A_COURSE = re.compile(r"(http://purl\.imsglobal\.org/vocab/lis/v2/membership)[#/](\w+)#?(\w*)")
_TEST_USER = "http://purl.imsglobal.org/vocab/lti/system/person#TestUser"


def role_of(roles: Collection[str]) -> Member.Role | None:
    """Observers, mentors, designers and administrators have none, since staff see every mark."""
    found = filter(None, (_IN_A_COURSE.fullmatch(normalize_role(role)) for role in roles))
    held = {(f"{each[1]}#{each[2]}", each[3]) for each in found}
    teaching = {sub_role for role, sub_role in held if role == ContextRole.INSTRUCTOR}
    # An assistant is sent as an instructor too.
    if any(each.startswith(("TeachingAssistant", "Grader")) for each in teaching):
        return Member.Role.ASSISTANT
    if teaching:
        return Member.Role.INSTRUCTOR
    return Member.Role.STUDENT if any(role == ContextRole.LEARNER for role, _ in held) else None


def is_test_user(roles: Collection[str]) -> bool:
    """Whether this is the made-up student of Canvas's Student View."""
    return _TEST_USER in roles
