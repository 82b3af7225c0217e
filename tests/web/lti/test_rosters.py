import pytest

from grader.web.lti import calls, rosters
from tests.web.classroom import run_jobs
from tests.web.lti.lms import ONE, TEACHER, TWO, user
from tests.web.lti.test_people import add_roster, linked

CLASS = [user(f"s{k}", "#Learner", lis_person_sourcedid=f"N{k}", name=f"S {k}") for k in range(5)]


def ids(campus):
    return [id for id, _ in campus.students()]


def test_every_page_is_read_and_its_students_get_problems(campus):
    campus.set()
    others = [TEACHER, user("m", "#Mentor"), user("x", "#Learner", status="Inactive")]
    assert "Students from the LMS: 5" in campus.read_roster(*others, *CLASS)
    run_jobs()
    assert ids(campus) == ["N0", "N1", "N2", "N3", "N4"]
    assert campus.assignment.variants.count() == 5
    assert campus.course.members.count() == 6


def test_those_who_left_are_made_inactive_and_can_return(campus):
    add_roster(campus)
    campus.read_roster(*CLASS)
    campus.read_roster(CLASS[0], CLASS[1] | {"status": "Deleted"}, CLASS[4])
    assert ids(campus) == ["s001", "s002", "N0", "N4"]
    campus.read_roster(*CLASS)
    assert campus.course.members.filter(role="student").count() == len(ids(campus)) == 7


@pytest.mark.parametrize(
    ("second_page", "reason"),
    [
        ((500, ""), "answered 500"),
        ((200, {"error": "busy"}), "members: Field required"),
        ((200, {"members": [{"roles": []}]}), "cannot be read"),
        ((200, {"members": []}, {"Link": '</members?From=2>; rel="next"'}), "repeats itself"),
    ],
)
def test_nobody_leaves_after_a_listing_that_broke_off(campus, second_page, reason):
    campus.read_roster(*CLASS)
    campus.lms.replies["/members?From=2"] = second_page
    assert reason in campus.read_roster(*CLASS)
    assert len(ids(campus)) == 5


def test_a_link_to_a_page_on_another_host_is_not_followed(campus, make_lms):
    other = make_lms()
    link = {"Link": f'<{other.url}/members>; rel="next"'}
    campus.lms.replies["/members"] = (200, {"members": CLASS}, link)
    assert "is not among this LMS’s registered addresses" in campus.read_roster()
    assert (other.requests, ids(campus)) == ([], [])


def test_a_listing_is_bounded(campus, monkeypatch):
    monkeypatch.setattr(rosters, "MAX_MEMBERS", 4)
    assert "more than 4 people" in campus.read_roster(*CLASS)
    monkeypatch.setattr(calls, "MAX_PAGES", 2)
    assert "more than 2 pages" in campus.read_roster(*CLASS)


def test_a_course_that_has_ended_in_the_lms_keeps_its_gradebook(campus):
    campus.read_roster(*CLASS)
    assert "lists no students, so nobody was removed" in campus.read_roster(TEACHER)
    assert len(ids(campus)) == 5


def test_a_lecturer_who_is_made_an_observer_loses_the_course(campus):
    colleague = campus.launch(user("t2", "#Instructor"))
    campus.read_roster(TEACHER, ONE, user("t2", "#Mentor"))
    assert colleague.at(campus.url).status_code == 401


def test_two_users_with_one_address_both_wait_for_staff(campus):
    add_roster(campus)
    assert "2 students to confirm" in campus.read_roster(ONE, ONE | {"user_id": "u3"}, TWO)
    assert linked() == {"u1": None, "u3": None, "u2": "s002"}
