"""Keeping each connected course in step with its LMS: its roster, its columns and its scores.

The worker runs this in a thread of its own, so an LMS that is down holds up no job. All that is
still to do follows from the database, so a worker that stops loses nothing.
"""

import logging
import time
from datetime import timedelta
from functools import partial

from django.db.models import QuerySet
from django.utils import timezone

from grader.web.lti import line_items, rosters, sending
from grader.web.lti.calls import CallFailed, Services
from grader.web.lti.courses import IDLE_AFTER
from grader.web.models import LmsCourse

EVERY = timedelta(seconds=15)
IDLE_EVERY = timedelta(minutes=10)
ROSTER_EVERY = timedelta(hours=1)
LEASE = timedelta(minutes=2)

# After so long a course gives way to the others, and goes on in its next round.
_TURN_SECONDS = 20
# A large course rests this many times as long as it took to compare its scores.
_REST = 20

logger = logging.getLogger(__name__)


def _stored(lms: LmsCourse) -> QuerySet[LmsCourse]:
    return LmsCourse.objects.filter(pk=lms.pk)


def hurry(lms: LmsCourse, *, with_roster: bool = False) -> None:
    now = timezone.now()
    _stored(lms).update(sync_at=now, used_at=now, **({"roster_due_at": now} if with_roster else {}))


def run_due() -> None:
    """One round for each course that is due. A platform that is down is asked only once."""
    down = set()
    connected = LmsCourse.objects.filter(platform__is_active=True).exclude(course=None)
    due = connected.filter(sync_at__lte=timezone.now()).select_related("platform")
    for lms in list(due.order_by("sync_at")):
        now = timezone.now()
        free = _stored(lms).filter(busy_until__lte=now, sync_at__lte=now)
        if lms.platform_id in down or not free.update(busy_until=now + LEASE):
            continue
        failures = 0
        try:
            wait = _round(lms)
        except Exception as error:  # one course must not hold up the others
            if isinstance(error, CallFailed):
                down.add(lms.platform_id)
            else:
                logger.exception("Course %s could not be kept in step with its LMS.", lms.course_id)
            failures = lms.failures + 1
            wait = sending.wait_after(failures)
        # Staff may have asked for another round in the meantime.
        _stored(lms).filter(sync_at=lms.sync_at).update(sync_at=timezone.now() + wait)
        _stored(lms).update(busy_until=timezone.now(), failures=failures)


def _renew(lms: LmsCourse) -> None:
    _stored(lms).update(busy_until=timezone.now() + LEASE)


def _round(lms: LmsCourse) -> timedelta:
    """Returns how long to wait before the next."""
    is_idle = lms.used_at < timezone.now() - IDLE_AFTER
    with Services(lms.platform) as services:
        if lms.roster_due_at <= timezone.now() and not is_idle:
            _read_lists(lms, services)
        began, now = time.monotonic(), timezone.now()
        items = lms.line_items.filter(is_paused=False).select_related("assignment__course")
        due = [(item, row) for item in items for row in sending.rows_of(item) if row.is_due(now)]
        compared = time.monotonic()
        _renew(lms)
        # A score that keeps failing goes last, so that it cannot keep the others back.
        for item, row in sorted(due, key=lambda each: each[1].stored.tries):
            if time.monotonic() - compared > _TURN_SECONDS:
                return timedelta(0)
            sending.send(item, row, services)
    return max(IDLE_EVERY if is_idle else EVERY, timedelta(seconds=_REST * (compared - began)))


def _read_lists(lms: LmsCourse, services: Services) -> None:
    """An LMS may withhold either list and still take scores, so a failure is only recorded."""
    _stored(lms).update(roster_due_at=timezone.now() + ROSTER_EVERY)
    try:
        if lms.roster_url:
            rosters.read(lms, services, partial(_renew, lms))
            _stored(lms).update(roster_read_at=timezone.now(), roster_fault="")
    except CallFailed as error:
        _stored(lms).update(roster_fault=str(error))
    try:
        line_items.find(lms, services)
        _stored(lms).update(line_items_fault="")
    except CallFailed as error:
        _stored(lms).update(line_items_fault=str(error))
