"""Registering a platform, and the service's keys."""

import html
import json
import re
from urllib.parse import urlencode

import pytest
from django.test import Client

from grader.web.lti import tickets
from grader.web.models import Platform, SigningKey
from grader.web.runtime import backups
from tests.web.classroom import words
from tests.web.lti.campus import secret
from tests.web.lti.lms import CLIENT, DEPLOYMENT, ONE, TEACHER
from tests.web.worked import RIGHT

TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"


def kids():
    return [key["kid"] for key in Client().get("/lti/jwks").json()["keys"]]


def test_a_service_without_lti_has_no_key_and_no_tab_until_they_are_needed(room):
    assert "/lms" not in room.teacher.get(room.url).text
    assert not SigningKey.objects.exists()
    (key,) = Client().get("/lti/jwks").json()["keys"]
    assert key.keys() == {"kty", "kid", "n", "e", "alg", "use"}
    assert kids() == [key["kid"]]


def test_only_the_newest_link_from_the_command_opens_the_page(registered, room, wait):
    code = secret(room.teacher.post(f"{room.url}/lms/code"))
    newest = tickets.platforms_link()
    for path in (registered.platforms, f"/lti/platforms/{code}"):
        assert room.teacher.post(path, {"action": "rotate"}).status_code == 404
    assert Client(enforce_csrf_checks=True).post(newest, {"action": "rotate"}).status_code == 403
    assert Client().get(newest)["X-Frame-Options"] == "DENY"
    wait(hours=9)
    assert Client().get(newest).status_code == 404


def test_hosted_canvas_needs_only_its_address_and_client_id(registered):
    shown = re.search(r"<pre[^>]*>(.*?)</pre>", Client().get(registered.platforms).text, re.S)[1]
    pasted = json.loads(html.unescape(shown))
    assert pasted["oidc_initiation_url"] == "http://127.0.0.1:8000/lti/login"
    assert "https://purl.imsglobal.org/spec/lti-ags/scope/score" in pasted["scopes"]
    registered.register(registered.lms, kind="canvas", hosts="https://school.invalid/")
    canvas = Platform.objects.get(issuer="https://canvas.instructure.com")
    assert canvas.keys_url == "https://sso.canvaslms.com/api/lti/security/jwks"
    policy = Client().get("/lti/login")["Content-Security-Policy"]
    assert policy.endswith(f"frame-ancestors {registered.lms.url} https://school.invalid")


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({}, "registered already"),
        ({"hosts": "http://lms.invalid"}, "is not an address like"),
        ({"hosts": ","}, "at least one address"),
        ({"keys_url": "https://other.invalid/keys"}, "must be at one of the LMS’s addresses"),
        ({"kind": "other"}, "This field is required"),
    ],
)
def test_a_faulty_registration_by_hand_says_what_is_wrong(registered, changes, error):
    assert error in words(registered.register(registered.lms, **changes))
    assert Platform.objects.count() == 1


def test_a_platforms_addresses_can_be_changed(registered):
    platform = Platform.objects.get()
    page = f"{registered.platforms}/{platform.pk}"
    fields = Client().get(page).context["form"].initial
    Client().post(page, fields | {"hosts": f"{platform.hosts} https://b.invalid", "action": "save"})
    assert Platform.objects.get().origins == [registered.lms.url, "https://b.invalid"]


@pytest.fixture
def invitation(registered):
    """The address that the LMS opens, with the LMS ready to answer as Moodle does."""
    Platform.objects.all().delete()
    lms = registered.lms
    names = {"authorization_endpoint": "auth", "token_endpoint": "token", "jwks_uri": "certs"}
    said = {name: f"{lms.url}/mod/lti/{file}.php" for name, file in names.items()}
    said |= {"issuer": lms.url, "registration_endpoint": f"{lms.url}/register"}
    lms.replies["/configuration"] = (200, said)
    lms.replies["/register"] = (201, {"client_id": CLIENT, TOOL: {"deployment_id": DEPLOYMENT}})
    fields = {"dynamic-name": "Moodle", "dynamic-hosts": lms.url, "dynamic-kind": "moodle"}
    link = secret(Client().post(registered.platforms, {**fields, "action": "invite"}))
    query = {"openid_configuration": f"{lms.url}/configuration", "registration_token": "once"}
    return f"{link}?{urlencode(query)}"


def test_dynamic_registration_works_once(registered, invitation):
    client, lms = Client(enforce_csrf_checks=True), registered.lms
    assert client.get(invitation)["Content-Security-Policy"].endswith(f"ancestors {lms.url}")
    assert lms.requests == []
    assert "data-registered" in client.post(invitation).text
    sent = lms.requests[-1]
    assert sent.headers["Authorization"] == "Bearer once"
    assert sent.json["redirect_uris"] == ["http://127.0.0.1:8000/lti/launch"]
    assert "Start a new course" in words(registered.launch(TEACHER).page)
    assert client.post(invitation).status_code == 404


@pytest.mark.parametrize("name", ["registration_endpoint", "jwks_uri", None])
def test_dynamic_registration_names_no_host_of_its_own(registered, invitation, make_lms, name):
    other, lms = make_lms(), registered.lms
    good = lms.replies["/configuration"]
    lms.replies["/configuration"] = (200, good[1] | {name: other.url}) if name else good
    port = str(lms.server.server_port), str(other.server.server_port)
    page = Client().post(
        invitation if name else invitation.replace(f"%3A{port[0]}", f"%3A{port[1]}")
    )
    assert f"{other.url} is not among" in words(page)
    assert (other.requests, Platform.objects.count()) == ([], 0)
    lms.replies["/configuration"] = good
    assert Client().post(invitation).status_code == 200


def test_a_retired_key_stays_published_for_a_week_and_the_new_one_signs(campus, wait):
    (old,) = kids()
    Client().post(campus.platforms, {"action": "rotate"})
    first, new = Client().get("/lti/jwks").json()["keys"]
    assert first["kid"] == old != new["kid"]
    campus.lms.registration.set_tool_key_set({"keys": [new]})
    assert campus.set().item
    wait(days=6)
    assert kids() == [old, new["kid"]]
    wait(days=2)
    assert kids() == [new["kid"]]


def test_keys_registrations_and_scores_survive_a_restore_but_a_used_launch_does_not(
    transactional_db, campus, tmp_path
):
    campus.set().submit(ONE, RIGHT)
    before, (tab, form) = kids(), campus.begin(ONE)
    backups.back_up(tmp_path / "backup")
    Client().post(campus.platforms, {"action": "rotate"})
    Client().post(campus.platforms, {"action": "withdraw"})
    assert before[0] not in kids()
    backups.restore(tmp_path / "backup", replace=True)
    assert kids() == before
    assert tab.post("/lti/launch", form).status_code == 403
    assert "10 / 10" in words(campus.launch(ONE, campus.item).page)
    campus.sync()
    assert campus.lms.held(ONE) == ("FullyGraded", 10)
