"""Every call that goes out to a platform: to its own hosts only, and bounded in time and size."""

import json
import time
from collections.abc import Collection, Iterator
from typing import Any
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from pylti1p3.service_connector import ServiceConnector
from requests.adapters import HTTPAdapter

from grader.errors import InputError
from grader.web.lti import hosts, keys
from grader.web.models import Platform

MAX_SECONDS = 10
MAX_REPLY_BYTES = 10_000_000
MAX_REDIRECTS = 3
MAX_PAGES = 500

# With these, an LMS objects to the moment or to the token, and not to what was sent.
_TRY_LATER = (401, 408, 429)


class CallFailed(Exception):
    """`is_refusal` means that this call was turned down, while others may well work."""

    def __init__(self, reason: str, *, is_refusal: bool = False, status: int = 0) -> None:
        super().__init__(reason)
        self.is_refusal, self.status = is_refusal, status

    @property
    def is_outage(self) -> bool:
        """A 500 need not be one: Moodle gives it for any single grade that it cannot store."""
        return not self.is_refusal and self.status != 500


class _Guard(HTTPAdapter):
    """Each request passes through here, and so does each redirect that it leads to."""

    def __init__(self, origins: Collection[str]) -> None:
        super().__init__()
        self.origins = origins

    def send(self, request: requests.PreparedRequest, *_: Any, **options: Any) -> requests.Response:
        url = request.url or ""
        try:
            hosts.check_own(url, self.origins)
        except InputError as error:
            raise CallFailed(error.message, is_refusal=True) from None
        host, end = hosts.origin(url), time.monotonic() + MAX_SECONDS
        options |= {"timeout": MAX_SECONDS, "stream": True}
        if urlsplit(url).hostname in hosts.LOOPBACK:
            options["proxies"] = {}
        try:
            with super().send(request, **options) as response:
                vars(response).update(_content=_body(response, host, end), _content_consumed=True)
        except (requests.Timeout, urllib3.exceptions.ReadTimeoutError, TimeoutError):
            raise CallFailed(f"{host} did not answer within {MAX_SECONDS} seconds.") from None
        except requests.exceptions.SSLError:
            raise CallFailed(f"No secure connection could be made to {host}.") from None
        except (OSError, urllib3.exceptions.HTTPError):
            raise CallFailed(f"{host} could not be reached.") from None
        status = response.status_code
        # A redirect would turn a POST into a GET, whose success would mean nothing.
        if status >= 300 and not (response.is_redirect and request.method == "GET"):
            said = "".join(filter(str.isprintable, response.content[:200].decode(errors="replace")))
            is_refusal = 400 <= status < 500 and status not in _TRY_LATER
            reason = f"{host} answered {status}. {said}".strip()
            raise CallFailed(reason, is_refusal=is_refusal, status=status)
        return response


def _body(response: requests.Response, host: str, end: float) -> bytes:
    body = bytearray()
    while piece := response.raw.read1(65_536, decode_content=True):
        body += piece
        if len(body) > MAX_REPLY_BYTES:
            raise CallFailed(f"{host} sent more than {MAX_REPLY_BYTES // 10**6} MB.")
        if time.monotonic() > end:
            raise TimeoutError
    return bytes(body)


class Caller(requests.Session):
    def __init__(self, origins: Collection[str]) -> None:
        super().__init__()
        self.adapters.clear()
        self.mount("", _Guard(origins))
        self.max_redirects = MAX_REDIRECTS
        self.headers["User-Agent"] = "simplex-grader"

    def call(self, url: str, headers: dict[str, str], sent: object = None) -> requests.Response:
        """A GET, or a POST of `sent` as JSON."""
        method, data = ("GET", None) if sent is None else ("POST", json.dumps(sent))
        try:
            return self.request(method, url, headers=headers, data=data)
        except requests.TooManyRedirects:
            raise CallFailed(f"The LMS redirected more than {MAX_REDIRECTS} times.") from None
        except (requests.RequestException, ValueError):
            raise CallFailed("The LMS gave an address or a token that cannot be used.") from None


def json_of(response: requests.Response) -> Any:
    try:
        return json.loads(response.content)
    except (ValueError, RecursionError):
        raise CallFailed(f"{hosts.origin(response.url)} did not answer with JSON.") from None


class Services(Caller):
    """A platform's roster and gradebook. It asks once for each scope's access token."""

    def __init__(self, platform: Platform) -> None:
        super().__init__(platform.origins)
        self._tokens = ServiceConnector(keys.registration(platform), self)

    def _bearer(self, scope: str) -> dict[str, str]:
        try:
            return {"Authorization": f"Bearer {self._tokens.get_access_token([scope])}"}
        except CallFailed as error:
            raise CallFailed(f"The LMS gave no access token. {error}") from None
        except (ValueError, LookupError, TypeError):
            raise CallFailed("The LMS’s answer held no access token.") from None

    def send_json(self, url: str, scope: str, media: str, sent: object) -> requests.Response:
        return self.call(url, self._bearer(scope) | {"Content-Type": media}, sent)

    def pages(self, url: str, scope: str, media: str) -> Iterator[Any]:
        """PyLTI1p3's own paging puts each link in lower case, which can change where it leads."""
        seen: set[str] = set()
        while url not in seen and len(seen) < MAX_PAGES:
            seen.add(url)
            response = self.call(url, self._bearer(scope) | {"Accept": media})
            yield json_of(response)
            if "next" not in response.links:
                return
            url = urljoin(response.url, response.links["next"]["url"])
        raise CallFailed(f"The LMS’s list repeats itself, or has more than {MAX_PAGES} pages.")
