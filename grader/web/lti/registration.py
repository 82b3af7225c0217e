"""Registering with a platform: what to tell it, and dynamic registration."""

from collections.abc import Iterable
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from lti_tool.lti_core.constants import AgsScope
from pydantic import ValidationError

from grader.errors import InputError
from grader.web.lti import hosts, rosters
from grader.web.lti.calls import Caller, CallFailed, json_of
from grader.web.lti.claims import Id, Said, Url, at, first_fault
from grader.web.models import Platform

TITLE = "Simplex Grader"
_DESCRIPTION = "Exercises on the simplex method, marked step by step."
_SCOPES = (
    AgsScope.MANAGE_LINEITEMS.value,
    AgsScope.QUERY_LINEITEMS.value,
    AgsScope.PUBLISH_SCORES.value,
    rosters.SCOPE,
)
_TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
_CANVAS_PLACEMENTS = ("assignment_selection", "link_selection")


def addresses() -> dict[str, str]:
    names = ("login", "launch", "jwks")
    return {name: settings.PUBLIC_URL + reverse(f"lti-{name}") for name in names}


def canvas_json() -> dict[str, object]:
    """What Canvas takes under Paste JSON, for a developer key."""
    own = addresses()
    choosing = {"message_type": "LtiDeepLinkingRequest", "target_link_uri": own["launch"]}
    size = {"selection_width": 1000, "selection_height": 700}
    placements = [{"placement": name, **choosing, **size} for name in _CANVAS_PLACEMENTS]
    menu = {"placement": "course_navigation", "message_type": "LtiResourceLinkRequest"}
    return {
        "title": TITLE,
        "description": _DESCRIPTION,
        "oidc_initiation_url": own["login"],
        "target_link_uri": own["launch"],
        "public_jwk_url": own["jwks"],
        "scopes": _SCOPES,
        "extensions": [
            {
                "platform": "canvas.instructure.com",
                "domain": urlsplit(settings.PUBLIC_URL).netloc,
                "privacy_level": "public",
                "settings": {
                    "text": TITLE,
                    "placements": [*placements, {**menu, "default": "disabled"}],
                },
            }
        ],
    }


class _Configuration(Said):
    issuer: Id
    authorization_endpoint: Url
    token_endpoint: Url
    jwks_uri: Url
    registration_endpoint: Url
    authorization_server: Url = ""
    family: str = at(
        "https://purl.imsglobal.org/spec/lti-platform-configuration",
        "product_family_code",
        default="",
    )


class _Registered(Said):
    client_id: Id
    deployment_id: Id | None = at(_TOOL, "deployment_id", default=None)


def _request(is_canvas: bool) -> dict[str, object]:
    own = addresses()
    choosing: dict[str, object] = {
        "type": "LtiDeepLinkingRequest",
        "target_link_uri": own["launch"],
        "label": TITLE,
    }
    if is_canvas:
        choosing["placements"] = _CANVAS_PLACEMENTS
    return {
        "application_type": "web",
        "client_name": TITLE,
        "response_types": ["id_token"],
        "grant_types": ["implicit", "client_credentials"],
        "token_endpoint_auth_method": "private_key_jwt",
        "initiate_login_uri": own["login"],
        "redirect_uris": [own["launch"]],
        "jwks_uri": own["jwks"],
        "scope": " ".join(_SCOPES),
        _TOOL: {
            "domain": urlsplit(settings.PUBLIC_URL).netloc,
            "description": _DESCRIPTION,
            "target_link_uri": own["launch"],
            "claims": ["iss", "sub", "name", "given_name", "family_name", "email"],
            "messages": [choosing],
            "https://canvas.instructure.com/lti/privacy_level": "public",
        },
    }


def register(name: str, origins: list[str], configuration_url: str, token: str) -> Platform:
    """`origins` come from whoever runs the service, so the platform cannot name further hosts."""
    headers = {"Accept": "application/json"} | (
        {"Authorization": f"Bearer {token}"} if token else {}
    )
    try:
        with Caller(origins) as caller:
            said = _Configuration.model_validate(json_of(caller.call(configuration_url, headers)))
            for url in (said.authorization_endpoint, said.token_endpoint, said.jwks_uri):
                hosts.check_own(url, origins)
            is_canvas = said.family == "canvas"
            headers["Content-Type"] = "application/json"
            reply = caller.call(said.registration_endpoint, headers, _request(is_canvas))
            registered = _Registered.model_validate(json_of(reply))
    except CallFailed as error:
        raise InputError(str(error)) from None
    except ValidationError as error:
        raise InputError(f"The LMS’s answer is incomplete. {first_fault(error)}") from None
    platform = Platform(
        name=name,
        issuer=said.issuer,
        client_id=registered.client_id,
        login_url=said.authorization_endpoint,
        token_url=said.token_endpoint,
        keys_url=said.jwks_uri,
        # Canvas checks the audience against the address of its tokens.
        audience="" if is_canvas else said.authorization_server,
        hosts="\n".join(origins),
    )
    store(platform, filter(None, [registered.deployment_id]))
    return platform


@transaction.atomic
def store(platform: Platform, deployment_ids: Iterable[str]) -> None:
    same = Platform.objects.filter(issuer=platform.issuer, client_id=platform.client_id)
    if same.exclude(pk=platform.pk or 0).exists():
        raise InputError("A platform with this issuer and client id is registered already.")
    platform.save()
    for each in deployment_ids:
        platform.deployments.update_or_create(id_in_lms=each, defaults={"is_allowed": True})
