"""The two halves of a launch: sending the browser to the platform, and checking what returns."""

import secrets
from collections.abc import Mapping
from datetime import timedelta
from typing import Any
from urllib.parse import parse_qsl, urlencode

import jwt
from django.conf import settings
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone
from pydantic import ValidationError
from pylti1p3.exception import LtiException
from pylti1p3.message_validators.deep_link import DeepLinkMessageValidator

from grader.errors import InputError
from grader.web.accounts.links import digest
from grader.web.lti import hosts
from grader.web.lti.calls import Caller, CallFailed, json_of
from grader.web.lti.claims import LTI, Launch, first_fault
from grader.web.models import PendingLogin, Platform

LOGIN_LIFE = timedelta(minutes=10)
MAX_LOGIN_CHARACTERS = 8_000

_CLOCKS_DIFFER_BY_SECONDS = 60
_KEYS_KEPT_SECONDS = 3600
_KEYS_ASKED_EVERY_SECONDS = 10
_LOGIN_FIELDS = ("iss", "client_id", "login_hint", "lti_message_hint")
_USED = "This launch has been used already, or was not begun here in the last 10 minutes."
_TOKEN_FAULTS: dict[type[Exception], str] = {
    jwt.InvalidSignatureError: "The launch’s signature is wrong.",
    jwt.InvalidAlgorithmError: "The launch is not signed with RS256.",
    jwt.InvalidAudienceError: "The launch’s audience is another tool.",
    jwt.InvalidIssuerError: "The launch’s issuer is another platform.",
    jwt.ExpiredSignatureError: "The launch has expired. Check the clocks of both servers.",
    jwt.ImmatureSignatureError: "The launch is dated ahead. Check the clocks of both servers.",
}


class Refused(Exception):
    """The reason is for whoever set the LMS up, so it is not translated."""


def begin(fields: Mapping[str, Any]) -> PendingLogin:
    said = {name: fields[name] for name in _LOGIN_FIELDS if fields.get(name)}
    query = urlencode(said)
    if not {"iss", "login_hint"} <= said.keys():
        raise Refused("The login lacks iss or login_hint.")
    if len(query) > MAX_LOGIN_CHARACTERS or "%00" in query:
        raise Refused(f"The login has a null character, or over {MAX_LOGIN_CHARACTERS} characters.")
    known = Platform.objects.filter(is_active=True, issuer=said["iss"])
    found = list(known.filter(client_id=said["client_id"]) if "client_id" in said else known)
    if not found:
        names = f"issuer {said['iss'][:200]} and client id {said.get('client_id', '(none)')[:200]}"
        raise Refused(f"No platform is registered with {names}.")
    if len(found) > 1:
        raise Refused("Several platforms have this issuer, and the login names no client id.")
    now = timezone.now()
    PendingLogin.objects.filter(expires_at__lte=now).delete()
    state, nonce = secrets.token_hex(20), secrets.token_hex(20)
    return PendingLogin.objects.create(
        state=state, nonce=nonce, platform=found[0], query=query, expires_at=now + LOGIN_LIFE
    )


def pending(state: str) -> PendingLogin:
    live = PendingLogin.objects.filter(expires_at__gt=timezone.now(), platform__is_active=True)
    if state.isalnum() and (login := live.select_related("platform").filter(state=state).first()):
        return login
    raise Refused(_USED)


def authorization_url(login: PendingLogin) -> str:
    hints = {name: value for name, value in parse_qsl(login.query) if name.endswith("_hint")}
    query = hints | {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": login.platform.client_id,
        "redirect_uri": settings.PUBLIC_URL + reverse("lti-launch"),
        "state": login.state,
        "nonce": login.nonce,
    }
    url = login.platform.login_url
    return f"{url}{'&' if '?' in url else '?'}{urlencode(query)}"


def complete(login: PendingLogin, token: str) -> Launch:
    """Whatever the outcome, `login` is spent."""
    if not PendingLogin.objects.filter(pk=login.pk).delete()[0]:
        raise Refused(_USED)
    claims = _verified(login.platform, token)
    if claims["nonce"] != login.nonce:
        raise Refused("The launch’s nonce belongs to another login.")
    try:
        launch = Launch.model_validate(_with_context(claims))
        if launch.is_deep_link:
            hosts.check_own(launch.return_url, login.platform.origins)
            DeepLinkMessageValidator().validate(claims)
        elif not launch.activity_id:
            raise Refused("The launch names no resource link.")
    except ValidationError as error:
        raise Refused(f"The launch is incomplete. {first_fault(error)}") from None
    except (LtiException, InputError) as error:
        raise Refused(f"The launch cannot be used. {error}") from None
    deployment, _ = login.platform.deployments.get_or_create(
        id_in_lms=launch.deployment_id, defaults={"first_seen_in": launch.course_title}
    )
    if not deployment.is_allowed:
        raise Refused(
            f"The deployment {deployment.id_in_lms} is not allowed. "
            "Whoever runs this service can allow it on its page of platforms."
        )
    return launch


def _with_context(claims: dict[str, Any]) -> dict[str, Any]:
    """LTI lets a link be in no course. Such a link is a course of its own here."""
    link = claims.get(f"{LTI}resource_link")
    if claims.get(f"{LTI}context") is not None or not isinstance(link, dict):
        return claims
    own = {"id": f"link-{digest(str(link.get('id')))}", "title": link.get("title")}
    return claims | {f"{LTI}context": own}


def _verified(platform: Platform, token: str) -> dict[str, Any]:
    try:
        claims = jwt.decode(
            token,
            _public_key(platform, jwt.get_unverified_header(token).get("kid", "")),
            algorithms=["RS256"],
            audience=platform.client_id,
            issuer=platform.issuer,
            leeway=_CLOCKS_DIFFER_BY_SECONDS,
            options={"require": ["exp", "iat", "nonce"], "verify_sub": False},
        )
    except jwt.PyJWTError as error:
        raise Refused(_TOKEN_FAULTS.get(type(error), f"The launch is damaged. {error}")) from None
    has_several = isinstance(claims["aud"], list) and len(claims["aud"]) > 1
    if (has_several or "azp" in claims) and claims.get("azp") != platform.client_id:
        raise Refused("The launch’s authorized party (azp) is not this tool.")
    return claims


def _public_key(platform: Platform, kid: str) -> Any:
    """A key that is not known yet may be the platform's new one, so its keys are read again."""
    place = f"lti-keys-{digest(platform.keys_url)}"
    known = cache.get(place) or {}
    if kid not in known and not (known and cache.get(f"{place}-asked")):
        known = _key_set(platform)
        cache.set(f"{place}-asked", bool(cache.get(place)), _KEYS_ASKED_EVERY_SECONDS)
        cache.set(place, known, _KEYS_KEPT_SECONDS)
    if kid not in known:
        raise Refused("The launch is signed with a key that the platform does not publish.")
    return jwt.PyJWK(known[kid], "RS256").key


def _key_set(platform: Platform) -> dict[str, Any]:
    try:
        with Caller(platform.origins) as caller:
            listed = json_of(caller.call(platform.keys_url, {"Accept": "application/json"}))
        return {key["kid"]: key for key in listed["keys"] if "kid" in key}
    except CallFailed as error:
        raise Refused(f"The platform’s keys could not be read. {error}") from None
    except (LookupError, TypeError):
        raise Refused("The address of the platform’s keys gives no set of keys.") from None
