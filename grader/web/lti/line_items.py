"""The columns of an LMS's gradebook: learning of them, and adding one."""

from collections.abc import Iterator

from django.db import transaction
from lti_tool.lti_core.constants import AgsScope
from pydantic import TypeAdapter, ValidationError

from grader.web.lti.calls import CallFailed, Services, json_of
from grader.web.lti.claims import Said, Url, Words, at, first_fault
from grader.web.models import Assignment, LineItem, LmsCourse

_ONE = "application/vnd.ims.lis.v2.lineitem+json"
_LIST = "application/vnd.ims.lis.v2.lineitemcontainer+json"


class _Column(Said):
    url: Url = at("id")
    label: Words = ""
    key: Words = at("resourceId", default="")


_COLUMNS = TypeAdapter(list[_Column])


def _without_host(url: str) -> str:
    """Canvas may name one column under any of a school's addresses."""
    return url.split("/", 3)[-1]


@transaction.atomic
def record(lms: LmsCourse, url: str, assignment: Assignment | None, label: str) -> None:
    """From now on the column at `url` takes this assignment's marks, or with None, no marks."""
    LmsCourse.objects.select_for_update().get(pk=lms.pk)
    same = (each for each in lms.line_items.all() if _without_host(each.url) == _without_host(url))
    item = next(same, None) or LineItem(lms=lms)
    if assignment:
        item.url, item.assignment, item.label = url, assignment, label or item.label
        item.save()
    elif item.pk:
        item.delete()


def _columns(listed: object) -> list[_Column]:
    try:
        return _COLUMNS.validate_python(listed)
    except ValidationError as error:
        raise CallFailed(f"The LMS’s columns cannot be read. {first_fault(error)}") from None


def _listed(lms: LmsCourse, services: Services) -> Iterator[_Column]:
    scope = AgsScope.MANAGE_LINEITEMS if lms.may_add_line_items else AgsScope.QUERY_LINEITEMS
    for page in services.pages(lms.line_items_url, scope.value, _LIST):
        yield from _columns(page)


def find(lms: LmsCourse, services: Services) -> None:
    """Find the columns of activities that nobody has launched yet."""
    wanted = {each.key: each.assignment for each in lms.keys.select_related("assignment")}
    if wanted and lms.line_items_url:
        known = {_without_host(each.url) for each in lms.line_items.all()}
        for column in _listed(lms, services):
            if column.key in wanted and _without_host(column.url) not in known:
                record(lms, column.url, wanted[column.key], column.label)


def add(lms: LmsCourse, assignment: Assignment, key: str) -> None:
    """Give an assignment a column, unless it turns out to have one."""
    plan = assignment.plan
    with Services(lms.platform) as services:
        find(lms, services)
        if not assignment.line_items.exists():
            asked = {"label": plan.title, "scoreMaximum": float(plan.points), "resourceId": key}
            scope = AgsScope.MANAGE_LINEITEMS.value
            reply = services.send_json(lms.line_items_url, scope, _ONE, asked)
            (column,) = _columns([json_of(reply)])
            record(lms, column.url, assignment, column.label)


def scores_url(item: LineItem) -> str:
    """Moodle's addresses end in a query, which must stay last."""
    path, mark, query = item.url.partition("?")
    return f"{path.rstrip('/')}/scores{mark}{query}"
