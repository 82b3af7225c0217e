"""Sessions inside an LMS: their cookies, who may frame them, and how far they reach."""

from django.core import mail
from django.test import Client

from grader.web.accounts import links
from tests.web.classroom import JSON, run_jobs, signed_in, words
from tests.web.lti.campus import secret
from tests.web.lti.lms import ONE, TEACHER
from tests.web.worked import RIGHT, assignment_text


def policy(page, name):
    parts = (each.split() for each in page["Content-Security-Policy"].split(";"))
    return next(rest for first, *rest in parts if first == name)


def test_a_launchs_cookies_work_in_a_frame_and_only_in_its_course(campus):
    tab = campus.launch(ONE)
    for name in ("lms-session", "lms-csrftoken"):
        attributes = set(tab.cookies[name].OutputString().split("; "))
        path = f"Path=/lms/{campus.course.lms.pk}/"
        assert {"SameSite=None", "Secure", "Partitioned", path} <= attributes
    assert tab.cookies["lms-session"]["httponly"]
    assert "You are signed out" in words(tab.at("/sign-out", {}))
    assert (tab.cookies["lms-session"].value, tab.cookies["lms-session"]["secure"]) == ("", "1")
    assert not {"sessionid", "csrftoken"} & set(tab.cookies)


def test_signing_in_by_link_is_as_strict_as_without_a_platform(campus, room):
    page = room.teacher.get(room.url)
    assert (page["X-Frame-Options"], policy(page, "frame-ancestors")) == ("DENY", ["'none'"])
    assert {each["samesite"] for each in room.teacher.cookies.values()} == {"Lax"}
    assert room.teacher.get(f"/lms/{campus.course.lms.pk}{room.url}").status_code == 401


def test_only_a_courses_own_platform_may_frame_it_or_take_its_deep_link(campus, make_lms):
    campus.register(other := make_lms())
    page = campus.teacher.at(campus.url)
    assert "X-Frame-Options" not in page
    assert policy(page, "frame-ancestors") == [campus.lms.url]
    assert policy(page, "form-action") == ["'self'"]
    reply = campus.launch(TEACHER, choosing=True).at("/lti/choose", {})
    assert policy(reply, "form-action") == ["'self'", campus.lms.url]
    assert set(policy(Client().get("/lti/login"), "frame-ancestors")) == {campus.lms.url, other.url}


def test_a_launch_opens_one_course_even_for_a_lecturer_of_two(campus, room):
    first, url = campus.teacher, campus.url
    second = campus.start("c2").teacher
    assert [first.at(path).status_code for path in (url, campus.url, room.url)] == [200, 404, 404]
    assert first.get(second.page.wsgi_request.path.replace("lti/start", "")).status_code == 401
    first.cookies["sessionid"] = first.cookies["lms-session"].value
    assert first.get(url).url == "/"


def test_a_lecturer_from_the_lms_gets_no_account_beyond_it(campus, settings):
    paths = ("/courses/new", "/account/link", "/account/invite", f"{campus.url}/copy")
    for path in (*paths, f"{campus.url}/invite", links.invite().removeprefix(settings.PUBLIC_URL)):
        assert campus.teacher.at(path, {}).status_code == 404, path
    assert "Invite" not in words(campus.teacher.at(f"{campus.url}/settings"))
    settings.SENDS_MAIL = True
    Client().post("/", {"email": TEACHER["email"]})
    run_jobs()
    assert mail.outbox == []
    assert links.first_invitation()


def test_the_pages_of_choosing_and_setting_up_are_closed_to_everyone_else(campus, room):
    student = campus.launch(ONE)
    assert student.at("/lti/choose").status_code == 404
    assert student.at("/lti/start", {"way": "new"}).status_code == 401
    for path in ("/lti/start", "/lti/choose", "/lti/activities/1"):
        assert room.teacher.get(path).status_code == 404


def test_an_expired_session_says_to_launch_again(campus, wait):
    tab = campus.set().launch(ONE, campus.item)
    draft = f"/my/problems/{campus.problem(ONE).pk}/draft"
    wait(hours=13)
    for page in (tab.at("/"), tab.at(f"/my/assignments/{campus.assignment.pk}")):
        assert "Open this activity again from your course in the LMS" in words(page)
        assert policy(page, "frame-ancestors") == [campus.lms.url]
    assert "from your course in the LMS" in tab.at(draft, {}, headers=JSON).json()["error"]


def test_a_form_outlives_its_writers_next_launch_but_not_another_persons(campus):
    tab = campus.launch(ONE)
    token = {"csrfmiddlewaretoken": tab.cookies["lms-csrftoken"].value}
    tab.handler.enforce_csrf_checks = True
    assert tab.at("/my/cells", {}).status_code == 403
    assert campus.launch(ONE, tab=tab).at("/my/cells", token).status_code == 200
    assert campus.launch(TEACHER, tab=tab).at("/my/cells", token).status_code == 403


def test_revoking_ends_a_launchs_session_and_a_personal_link_leads_outside_the_lms(campus):
    tab = campus.launch(ONE)
    path = f"{campus.url}/students/{campus.course.students().get().pk}"
    campus.teacher.at(f"{path}/revoke", {})
    assert tab.at("/").status_code == 401
    assert "Student One" in words(signed_in(secret(campus.teacher.at(f"{path}/link", {}))).get("/"))
    assert campus.launch(ONE).page.status_code == 200


def test_a_jobs_links_stay_inside_the_frame(campus):
    campus.set().submit(ONE, RIGHT)
    job = campus.staff("edit", {"text": assignment_text("tableau") + "    points: 20\n"})
    run_jobs()
    page = campus.teacher.get(job.wsgi_request.path)
    assert f'href="/lms/{campus.course.lms.pk}/problems/' in page.text
    assert 'href="/problems/' not in page.text
