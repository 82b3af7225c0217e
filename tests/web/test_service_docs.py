import re
from datetime import UTC, datetime
from pathlib import Path

from django.utils import timezone

from grader.marking.marker import model_answer
from tests.web.classroom import signed_in

PAGE = Path(__file__).parents[2] / "docs" / "service.md"


def test_the_example_of_a_late_policy_gives_the_mark_that_the_page_says(room, monkeypatch):
    room.assignment = room.write(re.search(r"```yaml\n(.*?)```", PAGE.read_text("utf-8"), re.S)[1])
    due = re.search(r'name="due_at" value="(.*?)"', room.staff("publish").text)[1]
    room.terms = {"mode": "homework", "feedback": "hint"}
    room.change_terms(publish="", due_at=due)
    monkeypatch.setattr(timezone, "now", lambda: datetime(2027, 2, 5, 23, tzinfo=UTC))
    room.student = signed_in(room.links[0])
    room.submit(model_answer(room.problem().exercise))
    assert room.problem().mark == 9
