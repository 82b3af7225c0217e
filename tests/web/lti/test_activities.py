"""Connecting a course, deep linking, and activities that lead nowhere yet."""

from grader.web.models import Assignment, LmsCourse
from tests.web.classroom import words
from tests.web.lti.campus import field, secret
from tests.web.lti.lms import ONE, TEACHER, user
from tests.web.worked import RIGHT


def test_a_deep_link_names_the_assignment_and_asks_for_its_column(campus):
    item = campus.set().item
    assert (item["title"], item["url"]) == ("Week 1", "http://127.0.0.1:8000/lti/launch")
    assert (item["lineItem"]["label"], item["lineItem"]["scoreMaximum"]) == ("Week 1", 10)
    assert "You have 3 attempts" in words(campus.launch(ONE, item).page)
    assert "Progress" in words(campus.launch(TEACHER, item).page)
    assert "lineItem" not in campus.set(mode="practice").item


def test_a_lecturer_can_start_from_the_ready_course_and_come_back(campus):
    tab = campus.launch(TEACHER, choosing=True)
    assert "Moodle is waiting" in words(tab.at(f"{campus.url}/assignments/write"))
    new = f"{campus.url}/assignments/new"
    preview = tab.at(new, {"ready": field(tab.at(new), "ready")})
    assert "Students can open this one once you publish it" in words(preview)
    reply = tab.at("/lti/choose", {"assignment": field(preview, "assignment")})
    item = campus.lms.take(field(reply, "JWT"))
    assert item["title"] == Assignment.objects.get().plan.title
    assert "has not finished setting it up" in words(campus.launch(ONE, item).page)
    assert "is waiting" not in words(tab.at(campus.url))
    assert tab.at("/lti/choose", {}).status_code == 409


def test_cancelling_sends_no_item_and_another_courses_assignment_cannot_be_chosen(campus, room):
    tab = campus.launch(TEACHER, choosing=True)
    assert tab.at("/lti/choose", {"assignment": room.write().pk}).status_code == 404
    assert campus.lms.take(field(tab.at("/lti/choose", {}), "JWT")) is None


def test_a_deep_link_is_refused_to_a_student_and_to_an_unregistered_address(campus, make_lms):
    assert "Only a course’s staff" in words(campus.launch(ONE, choosing=True).page)
    campus.lms.return_url = f"{make_lms().url}/chosen"
    page = campus.launch(TEACHER, choosing=True).page
    assert "not among this LMS’s registered addresses" in words(page)


def test_an_assignment_that_opens_later_says_when(campus):
    page = campus.set(opens_at="2999-01-01T09:00").launch(ONE, campus.item).page
    assert "It opens on Tue 1 Jan 2999, 09:00 UTC" in words(page)
    assert "Week 1" not in words(page)


def test_the_activity_of_a_deleted_assignment_can_be_given_another(campus):
    item = campus.set().item
    campus.launch(TEACHER, item)
    campus.staff("switch", {"switch": "unpublish"})
    campus.staff("delete", {})
    assert "has not finished setting it up" in words(campus.launch(ONE, item).page)
    tab = campus.set().launch(TEACHER, item)
    assert "or its assignment was deleted" in words(tab.page)
    tab.at("/lti/choose", {"assignment": campus.assignment.pk})
    campus.item = item
    campus.submit(ONE, RIGHT)
    campus.sync()
    assert campus.lms.held(ONE, column=0) == ("FullyGraded", 10)


def test_a_course_that_the_lms_copied_gets_copies_of_the_assignments(campus):
    old, original = campus.set().assignment, campus.course.lms
    item = campus.item | {"column": None}
    assert "has not finished setting it up" in words(campus.launch(ONE, item, course="c2").page)
    assert f'value="{original.pk}" selected' in campus.launch(TEACHER, item, course="c2").page.text
    campus.assignment = new = campus.start("c2", original=original.pk).course.assignments.get()
    assert new.plan.seed != old.plan.seed
    campus.change_terms(publish="")
    page = campus.launch(ONE, item, course="c2").page
    assert page.wsgi_request.path.endswith(f"/my/assignments/{new.pk}")
    assert not old.variants.exists()


def test_a_copied_link_gives_another_lecturer_nothing_of_the_original(campus):
    tab = campus.set().launch(user("t2", "#Instructor"), campus.item, course="c2")
    assert "Copy those of" not in words(tab.page)
    fields = {"way": "new", "title": "LP", "time_zone": "UTC", "original": campus.course.lms.pk}
    assert "It was copied from another course" in words(tab.at("/lti/start", fields))
    assert Assignment.objects.count() == 1


def attach(campus, code, course="c1"):
    tab = campus.launch(TEACHER, course=course)
    return words(tab.at("/lti/start", {"way": "existing", "code": code}))


def test_an_existing_course_is_connected_only_with_a_fresh_code_from_its_instructor(
    registered, room, wait
):
    room.set()
    room.submit(RIGHT)
    stale, code, spare = (room.teacher.post(f"{room.url}/lms/code") for _ in range(3))
    assert "This code is wrong" in attach(registered, "guess")
    assert "This code is wrong" in attach(registered, registered.platforms.rpartition("/")[2])
    assert "Week 1" in attach(registered, secret(code))
    assert "10 / 10" in words(registered.launch(ONE).page)
    assert "used up" in attach(registered, secret(code), "c2")
    assert "connected to another course" in attach(registered, secret(spare), "c2")
    room.teacher.post(f"{room.url}/lms/disconnect")
    wait(minutes=61)
    assert "more than an hour old" in attach(registered, secret(stale))


def test_disconnecting_ends_the_sessions_and_connecting_again_doubles_nobody(registered, room):
    attach(registered, secret(room.teacher.post(f"{room.url}/lms/code")))
    nameless = user("nameless", "#Learner")
    tabs = [registered.launch(who) for who in (TEACHER, nameless)]
    room.teacher.post(f"{room.url}/lms/disconnect")
    assert [tab.at("/").status_code for tab in tabs] == [401, 401]
    attach(registered, secret(room.teacher.post(f"{room.url}/lms/code")))
    assert registered.launch(nameless).page.status_code == 200
    assert room.course.students().count() == 3


def test_a_course_whose_work_nobody_could_reach_is_not_disconnected(campus):
    campus.set().submit(ONE, RIGHT)
    assert "nobody could open it" in words(campus.teacher.at(f"{campus.url}/lms/disconnect", {}))
    assert LmsCourse.objects.exists()
