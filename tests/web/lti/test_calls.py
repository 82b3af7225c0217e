import threading

import pytest

from grader.errors import InputError
from grader.web.lti import calls, hosts
from grader.web.lti.calls import Caller, CallFailed


@pytest.mark.parametrize(
    "url",
    [
        "http://lms.invalid/",
        "https://lms.invalid@other.invalid/",
        "https://lms.invalid\\@other.invalid/",
        "https://lms.invalid; script-src *",
        "https://lms.invalid\n",
        "https://*.invalid",
        "javascript:alert(1)",
        "",
    ],
)
def test_only_a_plain_https_address_has_an_origin(url):
    with pytest.raises(InputError):
        hosts.origin(url)


def test_plain_http_is_only_for_a_service_that_is_tried_on_one_machine(settings):
    assert hosts.origin("HTTPS://LMS.invalid:443/moodle?a=b") == "https://lms.invalid"
    assert hosts.origin("http://localhost:81/") == "http://localhost:81"
    settings.BEHIND_TLS = True
    with pytest.raises(InputError):
        hosts.origin("http://localhost:81/")


def test_a_redirect_is_followed_only_by_a_get_and_only_within_the_platform(lms, make_lms):
    other, caller = make_lms(), Caller([lms.url])
    targets = {"/near": "/mod/lti/certs.php", "/far": other.url, "/round": "/round"}
    lms.replies = {path: (302, "", {"Location": target}) for path, target in targets.items()}
    assert "keys" in caller.call(f"{lms.url}/near", {}).json()
    for path, sent, reason in (
        ("near", {}, "answered 302"),
        ("far", None, "is not among"),
        ("round", None, "more than 3 times"),
    ):
        with pytest.raises(CallFailed, match=reason):
            caller.call(f"{lms.url}/{path}", {}, sent)
    assert other.requests == []


def test_an_answer_is_bounded_in_size_and_in_time(lms, monkeypatch):
    over = threading.Event()
    lms.replies = {"/large": (200, "x" * 1001), "/silent": lambda _: over.wait() and (200, "")}
    monkeypatch.setattr(calls, "MAX_REPLY_BYTES", 1000)
    with pytest.raises(CallFailed, match="sent more than"):
        Caller([lms.url]).call(f"{lms.url}/large", {})
    monkeypatch.setattr(calls, "MAX_SECONDS", 0.05)
    with pytest.raises(CallFailed, match="did not answer within"):
        Caller([lms.url]).call(f"{lms.url}/silent", {})
    over.set()


def test_a_connection_that_is_dropped_is_no_refusal(lms):
    lms.server.finish_request = lambda *_: None
    with pytest.raises(CallFailed, match="could not be reached") as failed:
        Caller([lms.url]).call(lms.url, {})
    assert not failed.value.is_refusal
