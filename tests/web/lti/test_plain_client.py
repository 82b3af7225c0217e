"""A script in place of a browser, as someone might write to try the three routes on one machine."""

from urllib.parse import parse_qsl, urlsplit

import pytest
import requests

from tests.web.lti.lms import CLAIM, ONE, TEACHER


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_script_is_sent_straight_to_the_platform_and_stays_signed_in(
    live_server, settings, request, method
):
    settings.PUBLIC_URL = live_server.url
    campus = request.getfixturevalue("campus")
    address, _, query = campus.lms.login_url(ONE).partition("?")
    fields = {"params" if method == "GET" else "data": dict(parse_qsl(query))}
    with requests.Session() as script:
        script.trust_env = False
        asked = script.request(method, address, allow_redirects=False, **fields).headers["Location"]
        assert asked.startswith(f"{campus.lms.url}/mod/lti/auth.php?")
        form = campus.lms.authorize(dict(parse_qsl(urlsplit(asked).query)))
        assert "Student One" in script.post(form["launch_url"], form).text


def test_behind_tls_a_scripts_cookies_are_secure_too(campus, client, settings):
    settings.BEHIND_TLS = True
    (cookie,) = client.get(campus.lms.login_url(ONE)).cookies.values()
    assert cookie["secure"]


def test_a_link_that_is_in_no_course_is_a_course_of_its_own(campus):
    claims = {f"{CLAIM}context": None}
    tab = campus.launch(TEACHER, claims=claims)
    tab.at("/lti/start", {"way": "new", "title": "Lone link", "time_zone": "UTC"})
    assert "Lone link" in campus.launch(ONE, claims=claims).page.text
    other = claims | {f"{CLAIM}resource_link": {"id": "c1"}}
    assert "not open yet" in campus.launch(ONE, claims=other).page.text
    assert campus.students() == []
