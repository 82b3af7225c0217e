"""Sending each score that differs from the one that the LMS last accepted.

Nothing that changes a mark has to tell this module. An override, a regrade, a release and a
deadline that passes all show up as a difference.
"""

from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from django.db.models import QuerySet
from django.utils import timezone
from lti_tool.lti_core.constants import AgsScope

from grader.web.lti import line_items, scores
from grader.web.lti.calls import CallFailed, Services
from grader.web.lti.scores import Score
from grader.web.models import LineItem, LmsAccount, SentScore

MAX_REFUSALS = 8
FIRST_WAIT = timedelta(seconds=30)
LONGEST_WAIT = timedelta(minutes=30)

_MEDIA = "application/vnd.ims.lis.v1.score+json"
_CANVAS = "https://canvas.instructure.com/lti/submission"


def wait_after(failures: int) -> timedelta:
    return min(FIRST_WAIT * (1 << min(failures - 1, 16)), LONGEST_WAIT)


class Row(NamedTuple):
    """One student in one column. `wanted` is None while the assignment is hidden."""

    account: LmsAccount
    wanted: Score | None
    stored: SentScore

    @property
    def accepted(self) -> Score:
        return Score.from_json(self.stored.accepted)

    @property
    def state(self) -> Literal["failed", "waiting", "sent", "nothing to send"]:
        if self.wanted is None or (self.wanted == self.accepted and not self.stored.tries):
            return "sent" if self.stored.accepted else "nothing to send"
        return "failed" if self.stored.fault and not self.is_new else "waiting"

    @property
    def is_new(self) -> bool:
        return self.wanted != Score.from_json(self.stored.tried)

    @property
    def is_given_up(self) -> bool:
        return self.stored.refusals >= MAX_REFUSALS and not self.is_new

    def is_due(self, now: datetime) -> bool:
        if self.state not in ("failed", "waiting") or self.is_given_up:
            return False
        return self.is_new or (self.stored.retry_at or now) <= now


def rows_of(item: LineItem) -> list[Row]:
    students = item.lms.accounts.filter(is_staff=False, member__active=True)
    accounts = {each.member_id or 0: each for each in students.select_related("member__person")}
    wanted = scores.of_class(item.assignment, accounts.keys())
    stored = {each.account_id: each for each in item.scores.all()}
    return [
        Row(each, wanted.get(pk), stored.get(each.pk) or SentScore(line_item=item, account=each))
        for pk, each in sorted(accounts.items())
    ]


def _is_new_submission(row: Row, score: Score) -> bool:
    """Whether Canvas should count one more attempt by the student, which a regrade is not.

    It refuses one beyond its own limit on attempts, so after a refusal the mark goes without.
    """
    if row.stored.refusals or not (score.submitted_at and score.is_handed_in):
        return False
    return score.submitted_at != row.accepted.submitted_at or not row.accepted.is_handed_in


def _message(row: Row, score: Score, timestamp: datetime) -> dict[str, object]:
    message: dict[str, object] = {
        "userId": row.account.sub,
        "activityProgress": score.activity,
        "gradingProgress": score.grading,
        "timestamp": timestamp.isoformat(timespec="milliseconds"),
        _CANVAS: {"new_submission": _is_new_submission(row, score)},
    }
    if score.given:
        message |= {"scoreGiven": float(score.given), "scoreMaximum": float(score.maximum)}
    if score.submitted_at:
        message["submission"] = {"submittedAt": score.submitted_at}
    return message


def send(item: LineItem, row: Row, services: Services) -> None:
    """Raises `CallFailed` if the LMS is down. A failure of this one score is only recorded."""
    score, stored, now = row.wanted, row.stored, timezone.now()
    assert score is not None
    if row.is_new:
        stored.tries = stored.refusals = 0
    # Moodle takes a score only if its timestamp is a later whole second than the last.
    timestamp = now.replace(microsecond=0)
    if stored.timestamp:
        timestamp = max(timestamp, stored.timestamp + timedelta(seconds=1))
    message = _message(row, score, timestamp)
    # This is stored first, since the LMS may take a score whose answer never reaches us.
    stored.tried, stored.timestamp, stored.tries = score.to_json(), timestamp, stored.tries + 1
    stored.retry_at = now + wait_after(stored.tries)
    stored.save()
    try:
        url = line_items.scores_url(item)
        services.send_json(url, AgsScope.PUBLISH_SCORES.value, _MEDIA, message)
    except CallFailed as error:
        stored.fault, stored.refusals = str(error), stored.refusals + error.is_refusal
        stored.save()
        if error.is_outage:
            raise
    else:
        stored.accepted, stored.accepted_at = stored.tried, now
        stored.tries, stored.refusals, stored.fault, stored.retry_at = 0, 0, "", None
        stored.save()


def send_again(stored: QuerySet[SentScore]) -> None:
    stored.update(tries=1, refusals=0, retry_at=None, fault="")
