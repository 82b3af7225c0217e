"""An LMS on 127.0.0.1, made of lti1p3platform, which shares no code with the tool.

The library checks neither a token request's audience nor a score, so those checks are added here,
as Moodle makes them.
"""

import json
import threading
from contextlib import suppress
from datetime import datetime
from functools import cache
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlencode, urlsplit

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.membership import Context
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.response import generate_next_link
from lti1p3platform.score import UpdateScoreStatus
from lti1p3platform.service_connector import AssignmentsGradesService, NamesRoleProvisioningService

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership"
CLIENT, DEPLOYMENT = "client-1", "deployment-1"


def user(sub, *roles, **more):
    """As a roster lists them. A role such as `#Learner` is one in the course."""
    return {"user_id": sub, "roles": [ROLE + r if r[0] in "#/" else r for r in roles], **more}


TEACHER = user("t", "#Instructor", name="Lecturer", email="t@example.edu")
ONE = user("u1", "#Learner", name="Student One", email="s001@example.edu")
TWO = user("u2", "#Learner", name="Student Two", email="s002@example.edu")


@cache
def key_pair(name):
    key, pem = rsa.generate_private_key(65537, 2048), serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    return SimpleNamespace(key=key, private=private.decode(), public=public.decode())


class _Registration(Registration):
    def get_kid(self):
        """From the public key, since parsing the private one for every message is slow."""
        return self.get_jwks()[0]["kid"]


class _Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, registration):
        self._registration = registration

    def get_registration_by_params(self):
        return self._registration


class _Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return url


class _Launch(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data):
        return launch_data


class _Grades(AssignmentsGradesService):
    find_lineitem = update_lineitem = delete_lineitem = get_results = None

    def find_lineitems(self, **_):
        return {"content": self.lms.columns, "has_next": False}

    def create_lineitem(self, creation_data):
        return self.lms.add_column(creation_data)

    def update_score(self, line_item_id, score):
        assert self.request.headers["Content-Type"] == "application/vnd.ims.lis.v1.score+json"
        assert self.request.get_data == {"type_id": "7"}
        if score["userId"] in self.lms.refused:
            return UpdateScoreStatus.NOTAPPLIED
        earlier = self.lms.scores.setdefault((int(line_item_id), score["userId"]), [])
        if earlier and _second(earlier[-1]) >= _second(score):
            return UpdateScoreStatus.OLD_TIMESTAMP
        earlier.append(score)
        return UpdateScoreStatus.SUCCESS


def _second(score):
    return int(datetime.fromisoformat(score["timestamp"]).timestamp())


class _Roster(NamesRoleProvisioningService):
    def get_context_by_id(self):
        return Context("c1", "LP", "Linear Programming")

    def get_member_data_page(self, From="0"):  # a capital, as in Canvas's links
        return {"content": self.lms.members[int(From) : int(From) + 2], "has_next": False}


class Lms:
    """`replies` holds canned answers, by path with or without its query."""

    def __init__(self, tool):
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self.server.lms, self.url = self, f"http://127.0.0.1:{self.server.server_port}"
        self.members, self.columns, self.items, self.launches = [], [], [], []
        self.scores, self.replies, self.refused, self.requests = {}, {}, set(), []
        self.is_down, self.return_url = False, f"{self.url}/chosen"
        self.registration = known = _Registration()
        known.set_iss(self.url).set_client_id(CLIENT).set_deployment_id(DEPLOYMENT)
        known.set_oidc_login_url(f"{tool}/lti/login").set_tool_key_set_url(f"{tool}/lti/jwks")
        known.set_launch_url(f"{tool}/lti/launch").set_deeplink_launch_url(f"{tool}/lti/launch")
        self.use_key("platform")
        self.configuration = _Configuration(registration=known)
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.server.shutdown()
        self.server.server_close()

    def use_key(self, name):
        pair = key_pair(name)
        self.registration.set_platform_private_key(pair.key).set_platform_public_key(pair.public)

    def add_column(self, column):
        self.columns.append({**column, "id": f"{self.url}/items/{len(self.columns)}?type_id=7"})
        return self.columns[-1]

    def held(self, who, column=0):
        """The last score of a user: its progress and its mark."""
        last = self.scores.get((column, who["user_id"]), [None])[-1]
        return last and (last["gradingProgress"], last.get("scoreGiven"))

    def login_url(self, who, item=None, *, course="c1", choosing=False, claims=()):
        """`item` is one that a deep link made. `claims` replace those of the launch."""
        self.launches.append((who, item, course, choosing, dict(claims)))
        login = _Login(None, self.configuration)
        login.set_lti_message_hint(str(len(self.launches)))
        return login.initiate_login(who["user_id"])

    def authorize(self, query):
        """The form that the browser posts to the tool."""
        who, item, course, choosing, claims = self.launches[int(query["lti_message_hint"]) - 1]
        assert query["login_hint"] == who["user_id"]
        assert (query["scope"], query["response_type"]) == ("openid", "id_token")
        assert (query["response_mode"], query["prompt"]) == ("form_post", "none")
        launch = _Launch(SimpleNamespace(get_data=query), self.configuration)
        launch.set_user_data(who["user_id"], who["roles"], who.get("name"), who.get("email"))
        launch.set_extra_claims(
            {f"{CLAIM}lis": {"person_sourcedid": who.get("lis_person_sourcedid")}}
        )
        launch.set_launch_context_claim(course, context_title=f"Linear Programming {course}")
        launch.set_nrps(f"{self.url}/members")
        launch.set_ags(f"{self.url}/items", item and item.get("column"))
        if choosing:
            launch.set_dl(self.return_url, extra_data="opaque")
        else:
            launch.set_resource_link_claim(item["link"] if item else "menu", title="Homework")
            launch.set_custom_parameters_claim(item["custom"] if item else {})
        launch.set_extra_claims(claims)
        launch.set_id_token_expiration(claims.get("lives", 60))
        return launch.lti_launch()

    def take(self, message):
        """Make an activity of each item of a deep link."""
        said = self.configuration.tool_validate_and_decode(message)
        assert said["https://purl.imsglobal.org/spec/lti-dl/claim/data"] == "opaque"
        assert (said["iss"], said["aud"]) == (CLIENT, [self.url])
        assert said[f"{CLAIM}deployment_id"] == DEPLOYMENT
        items = self.configuration.validate_deeplinking_resp({"JWT": message})
        for item in items:
            column = self.add_column(item["lineItem"])["id"] if "lineItem" in item else None
            self.items.append({**item, "link": f"link-{len(self.items)}", "column": column})
        return self.items[-1] if items else None

    def answer(self, request):
        """A status, a body, and perhaps headers."""
        path, query, form = request.path, request.get_data, request.form_data
        if path == "/mod/lti/certs.php":
            return 200, self.configuration.get_jwks()
        if path == "/mod/lti/token.php":
            said = self.configuration.tool_validate_and_decode(form["client_assertion"])
            assert (said["iss"], said["sub"], said["aud"]) == (CLIENT, CLIENT, self.url + path)
            return 200, self.configuration.get_access_token(form)
        if path == "/mod/lti/auth.php":
            sent = self.authorize(query)
            fields = "".join(f'<input name="{k}" value="{sent[k]}">' for k in ("state", "id_token"))
            form = f'<form method="post" action="{sent["launch_url"]}">{fields}</form>'
            return 200, f"{form}<script>document.forms[0].submit()</script>"
        if path == "/page":
            style = "border: 0; position: fixed; inset: 0; width: 100%; height: 100%"
            return 200, f'<iframe name="tool" style="{style}" src="{escape(query["of"])}"></iframe>'
        if path == "/chosen":
            return 200, f"<h1>Added {escape(self.take(form['JWT'])['title'])}</h1>"
        if path == "/members":
            return self._members(request)
        return self._grades(request) if path.startswith("/items") else (404, "")

    def _members(self, request):
        service = _Roster(request, self.configuration, f"{self.url}/members")
        service.lms, following = self, int(request.get_data.get("From", 0)) + 2
        reply = service.handle_resp(service.handle_get_members)
        link = {"Link": generate_next_link(f"{self.url}/members?From={following}")}
        return reply.code, reply.result, link if following < len(self.members) else {}

    def _grades(self, request):
        service = _Grades(request, self.configuration, f"{self.url}/items")
        service.lms = self
        if request.path.endswith("/scores"):
            number = request.path.split("/")[2]
            return service.handle_resp(service.handle_update_score, line_item_id=number).code, ""
        if request.method == "POST":
            return 201, service.handle_create_lineitem().result
        return 200, service.handle_get_lineitems().result["content"]

    def page(self, address):
        """A page of the LMS that shows `address` in a frame."""
        return f"{self.url}/page?{urlencode({'of': address})}"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        lms, parts = self.server.lms, urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        is_json = "json" in self.headers.get("Content-Type", "")
        request = SimpleNamespace(
            method=self.command,
            path=parts.path,
            headers=self.headers,
            get_data=dict(parse_qsl(parts.query)),
            form_data={} if is_json else dict(parse_qsl(body)),
            json=json.loads(body) if is_json and body else None,
        )
        lms.requests.append(request)
        reply = lms.replies.get(self.path) or lms.replies.get(parts.path) or lms.answer
        reply = (503, "Down for maintenance") if lms.is_down else reply
        status, content, *headers = reply(request) if callable(reply) else reply
        is_page = isinstance(content, str)
        sent = (content if is_page else json.dumps(content)).encode()
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if is_page else "application/json")
        self.send_header("Content-Length", str(len(sent)))
        for name, value in dict(*headers).items():
            self.send_header(name, value)
        with suppress(ConnectionError):  # the tool may have stopped waiting
            self.end_headers()
            self.wfile.write(sent)

    do_POST = do_GET

    def log_message(self, *_):
        pass
