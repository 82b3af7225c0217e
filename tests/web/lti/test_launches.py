"""What a launch must be, and the plain page that answers one that is not."""

import pytest
from django.core.cache import cache
from django.test import Client

from grader.language import in_language
from grader.web.models import Deployment, Member, Platform
from tests.pseudo_language import PSEUDO
from tests.web.classroom import words
from tests.web.lti.campus import Tab
from tests.web.lti.lms import CLAIM, CLIENT, ONE, TEACHER, key_pair, user
from tests.web.test_language import english


def refused(page, reason):
    assert page.status_code == 403
    assert "This activity could not be opened" in words(page)
    assert reason in words(page)
    assert "lms-session" not in page.cookies
    return not Member.objects.filter(role="student").exists()


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        ({"aud": "another-tool"}, "audience is another tool"),
        ({"azp": "another-tool"}, "(azp) is not this tool"),
        ({"aud": [CLIENT, "another-tool"], "azp": None}, "(azp) is not this tool"),
        ({"iss": "https://other.invalid"}, "issuer is another platform"),
        ({"lives": -120}, "has expired"),
        ({"lives": None}, 'missing the "exp" claim'),
        ({f"{CLAIM}deployment_id": "unknown"}, "deployment unknown is not allowed"),
        ({f"{CLAIM}version": "1.1"}, "claim/version"),
        ({f"{CLAIM}message_type": "LtiStartProctoring"}, "claim/message_type"),
        ({f"{CLAIM}resource_link": None}, "names no resource link"),
        ({f"{CLAIM}context": "c1"}, "claim/context id"),
        ({"sub": None}, "sub: Field required"),
    ],
)
def test_a_wrong_claim_is_refused(registered, claims, reason):
    assert refused(registered.launch(ONE, claims=claims).page, reason)


def test_a_launch_for_several_audiences_is_taken_if_it_is_meant_for_this_tool(campus):
    assert campus.launch(ONE, claims={"aud": ["another-tool", CLIENT]}).page.status_code == 200


def test_a_wrong_signature_is_refused(campus):
    campus.lms.registration.set_platform_private_key(key_pair("tool").key)
    assert refused(campus.launch(ONE).page, "signature is wrong")


def test_a_token_that_is_no_token_is_refused(campus):
    tab, form = campus.begin(ONE)
    assert refused(tab.post("/lti/launch", {**form, "id_token": "é.b.c"}), "is damaged")


def test_a_launch_works_once_even_with_its_cookie_and_in_another_process(campus):
    tab, form = campus.begin(ONE)
    again = Client()
    again.cookies.load({name: each.value for name, each in tab.cookies.items()})
    assert tab.post("/lti/launch", form).status_code == 302
    cache.clear()
    page = again.post("/lti/launch", form)
    assert (page.status_code, "lms-session" in page.cookies) == (403, False)
    assert "has been used already" in words(page)


def test_a_token_does_not_work_with_the_state_of_another_login(campus):
    _, old = campus.begin(ONE)
    tab, new = campus.begin(ONE)
    assert refused(tab.post("/lti/launch", {**old, "state": new["state"]}), "nonce")


def test_a_login_that_took_too_long_is_refused(campus, wait):
    tab, form = campus.begin(ONE)
    wait(minutes=11)
    assert refused(tab.post("/lti/launch", form), "in the last 10 minutes")


def test_a_launch_does_not_sign_in_a_browser_that_did_not_begin_it(campus):
    page = Client().post("/lti/launch", campus.begin(ONE)[1])
    assert "Continue in a new window" in words(page)
    assert not page.cookies
    assert campus.students() == []


def test_a_browser_that_keeps_no_cookies_is_offered_a_window_before_the_lms_is_asked(campus):
    page = Tab().get(Tab().get(campus.lms.login_url(ONE)).url)
    assert page.status_code == 200
    assert 'href="/lti/login?iss=' in page.text
    assert 'target="_blank"' in page.text


@pytest.mark.parametrize(
    ("path", "fields", "reason"),
    [
        ("login", {}, "lacks iss or login_hint"),
        ("login", {"iss": "https://other.invalid", "login_hint": "1"}, "No platform is registered"),
        ("login", {"iss": "\0", "login_hint": "1"}, "null character"),
        ("launch", {"error": "login_required"}, "refused the login: login_required"),
        ("launch", {"state": "\0"}, "was not begun here"),
    ],
)
def test_a_request_that_no_platform_would_make_is_refused(db, path, fields, reason):
    page = Client(enforce_csrf_checks=True).post(f"/lti/{path}", fields)
    assert refused(page, reason)
    assert page["Content-Security-Policy"].endswith("frame-ancestors 'none'")


def test_an_unknown_deployment_waits_to_be_allowed(campus):
    other = {f"{CLAIM}deployment_id": "second"}
    assert campus.launch(TEACHER, claims=other).page.status_code == 403
    assert "second First launched from Linear" in words(Client().get(campus.platforms))
    waiting = Deployment.objects.get(is_allowed=False)
    Client().post(campus.platforms, {"action": f"deployment {waiting.pk} on"})
    assert "not open yet" in words(campus.launch(ONE, claims=other).page)
    campus.launch(TEACHER, claims=other)
    campus.launch(ONE, claims=other)
    assert campus.students() == [("s001@example.edu", "Student One")]


def test_the_same_course_id_in_another_deployment_is_another_course(campus):
    Platform.objects.get().deployments.create(id_in_lms="second", is_allowed=True)
    stranger = user("t2", "#Instructor")
    page = campus.launch(stranger, claims={f"{CLAIM}deployment_id": "second"}).page
    assert "Start a new course" in words(page)


def test_schools_that_share_an_issuer_share_no_course(campus):
    campus.register(campus.lms, client_id="client-2")
    campus.lms.registration.set_client_id("client-2")
    assert "Start a new course" in words(campus.launch(TEACHER).page)
    page = Tab().get("/lti/login", {"iss": campus.lms.url, "login_hint": "t"})
    assert refused(page, "names no client id")


def test_the_old_keys_are_not_trusted_once_a_platforms_address_for_them_changes(campus):
    campus.lms.replies["/new"] = (200, {"keys": []})
    Platform.objects.update(keys_url=f"{campus.lms.url}/new")
    assert refused(campus.launch(ONE).page, "does not publish")


def test_a_platforms_new_key_is_fetched_but_not_for_every_unknown_key(campus):
    campus.lms.use_key("tool")
    assert campus.launch(TEACHER).page.status_code == 200
    asked = len(campus.lms.requests)
    campus.lms.use_key("platform")
    assert refused(campus.launch(ONE).page, "does not publish")
    assert len(campus.lms.requests) == asked


@pytest.mark.parametrize(
    ("reply", "reason"),
    [((500, ""), "answered 500"), ((200, "<html>"), "with JSON"), ((200, [1]), "no set of keys")],
)
def test_keys_that_cannot_be_read_give_a_plain_page(registered, reply, reason):
    registered.lms.replies["/mod/lti/certs.php"] = reply
    assert refused(registered.launch(ONE).page, reason)


def test_a_platform_that_is_turned_off_can_neither_launch_nor_frame(campus):
    Client().post(campus.platforms, {"action": f"platform {Platform.objects.get().pk} off"})
    assert refused(Tab().get(campus.lms.login_url(ONE)), "No platform is registered")
    page = campus.teacher.at(campus.url)
    assert (page.status_code, page["X-Frame-Options"]) == (401, "DENY")


def test_a_students_pages_hold_only_messages(campus):
    campus.set(opens_at="2999-01-01T09:00")
    with in_language(PSEUDO):
        pages = [
            campus.launch(ONE, campus.item).page,
            campus.launch(ONE, course="c2").page,
            campus.launch(user("m", "#Mentor")).page,
            Tab().get(Tab().get(campus.lms.login_url(ONE)).url),
            Client().get(f"/lms/{campus.course.lms.pk}/"),
        ]
    assert [english(page.text, {"UTC"}) for page in pages] == [[]] * len(pages)
