"""What templates need in order to show marks, dates, mathematics and tabs."""

from collections.abc import Sequence
from datetime import datetime

from django import template
from django.urls import get_script_prefix, reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import capfirst

from grader.documents.feedback import marks_text
from grader.documents.render.html import to_html
from grader.language import date_text, tr
from grader.notation.blocks import Block
from grader.reading.files.uploads import MAX_UPLOAD_BYTES
from grader.simplex.matrices import ZERO, Rational
from grader.web.models import Course, Platform, SentScore

register = template.Library()


@register.filter
def typeset(blocks: Sequence[Block], top_heading: int = 3) -> SafeString:
    return mark_safe(to_html(blocks, top_heading))


@register.filter
def marks(score: Rational | None, out_of: Rational | None = None) -> str:
    return "–" if score is None else marks_text(score, out_of or ZERO)


@register.filter
def out_of(score: Rational | None, points: Rational) -> str:
    return f"{marks(score, points)}\u00a0/\u00a0{marks(points)}"


@register.simple_tag
def mark(score: Rational | None, points: Rational, is_provisional: bool) -> str:
    """A lower bound of 0 says nothing, and would be taken for a mark."""
    if is_provisional and not score:
        return tr("Not marked yet")
    shown = out_of(score, points)
    return capfirst(tr("at least {score}", score=shown)) if is_provisional else shown


@register.simple_tag
def upload_limit() -> dict[str, int]:
    return {"bytes": MAX_UPLOAD_BYTES, "megabytes": MAX_UPLOAD_BYTES // 10**6}


@register.filter
def moment(when: datetime, clock: str = "%H:%M") -> str:
    """Every date on a page, in the course's time zone, which `accounts.access` makes current."""
    return date_text(timezone.localtime(when), clock, short=True)


@register.filter
def with_own_links(stored: str) -> SafeString:
    """HTML that the worker made. Inside an LMS, its links must stay among that course's pages."""
    return mark_safe(stored.replace('<a href="/', f'<a href="{get_script_prefix()}'))


@register.simple_tag
def has_platforms() -> bool:
    return Platform.objects.exists()


@register.simple_tag
def lms_needs(course: Course) -> dict[str, int]:
    """How many students wait to be confirmed, and how many scores have failed."""
    if not hasattr(course, "lms"):
        return {}
    sending = SentScore.objects.filter(line_item__lms=course.lms, line_item__is_paused=False)
    shown = sending.filter(account__member__active=True, line_item__assignment__published=True)
    waiting = course.lms.accounts.filter(member=None)
    return {"waiting": waiting.count(), "failed": shown.exclude(fault="").count()}


@register.simple_tag(takes_context=True)
def tab(context: template.RequestContext, route: str, id: int, name: str) -> SafeString:
    url = reverse(route, args=[id])
    current = "page" if url == context.request.path else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, name)
