"""A scanned sheet with an "unconfirmed" comment, in the service."""

from tests.web.classroom import words
from tests.web.review.test_reviews import correct, page_of, send, value
from tests.web.worked import RIGHT

COMMENT = "# unconfirmed: page 1, tableau 2, row 1, column x2, read as 1/2"


def test_full_marks_wait_until_a_person_deletes_the_comment(room):
    room.set()
    receipt = send(room, (RIGHT + COMMENT).encode(), name="scan.txt")
    assert room.problem().needs_review
    assert "least" not in words(room.student.get(receipt))
    text = value(room.teacher.get(page_of(room)), "text")
    assert text == RIGHT + COMMENT
    correct(room, text)
    assert room.problem().needs_review
    correct(room, RIGHT)
    assert (room.problem().mark, room.problem().needs_review) == (10, False)
