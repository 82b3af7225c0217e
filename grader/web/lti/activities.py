"""Which assignment each of an LMS's activities opens, and the answer to a deep-linking request."""

import secrets
from typing import Any

from django.conf import settings
from pylti1p3.deep_link import DeepLink
from pylti1p3.deep_link_resource import DeepLinkResource
from pylti1p3.lineitem import LineItem

from grader.web.lti import keys, line_items
from grader.web.lti.claims import KEY_PARAMETER, Launch
from grader.web.models import Activity, Assignment, LmsCourse
from grader.web.responses import public_path


def of_launch(lms: LmsCourse, launch: Launch) -> Activity:
    """A key means something only in this course, so a copied link opens nothing of the original."""
    activity, _ = lms.activities.get_or_create(id_in_lms=launch.activity_id)
    assignment = activity.assignment
    if launch.key and (launch.key != activity.key or not assignment):
        known = lms.keys.filter(key=launch.key).first()
        assignment = known.assignment if known else None
    activity.key = launch.key or activity.key
    activity.title = launch.activity_title or activity.title
    activity.line_item_url = launch.line_item_url or activity.line_item_url
    point_at(activity, assignment)
    return activity


def point_at(activity: Activity, assignment: Assignment | None) -> None:
    activity.assignment = assignment
    activity.save()
    if activity.line_item_url:
        line_items.record(activity.lms, activity.line_item_url, assignment, activity.title)


def key_of(lms: LmsCourse, assignment: Assignment) -> str:
    known = lms.keys.filter(assignment=assignment).first()
    return (known or lms.keys.create(assignment=assignment, key=secrets.token_hex(16))).key


def _resource(lms: LmsCourse, assignment: Assignment) -> DeepLinkResource:
    plan, key = assignment.plan, key_of(lms, assignment)
    resource = DeepLinkResource().set_title(plan.title).set_custom_params({KEY_PARAMETER: key})
    if plan.points and assignment.mode != Assignment.Mode.PRACTICE:
        column = LineItem().set_score_maximum(float(plan.points)).set_label(plan.title)
        resource.set_lineitem(column.set_resource_id(key))
    return resource.set_url(settings.PUBLIC_URL + public_path("lti-launch"))


def deep_link_reply(lms: LmsCourse, asked: dict[str, Any], assignment: Assignment | None) -> str:
    """The signed message that takes the choice to the LMS. With no assignment, it cancels."""
    link = DeepLink(keys.registration(lms.platform), asked["deployment"], {"data": asked["data"]})
    message = link.get_message_jwt([_resource(lms, assignment)] if assignment else [])
    said = {name: value for name, value in message.items() if value is not None}
    return str(link.encode_jwt(said))  # type: ignore[no-untyped-call]
