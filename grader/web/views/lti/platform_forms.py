"""The forms with which whoever runs the service registers a platform."""

from typing import Any

from django import forms

from grader.course.roster import MAX_NAME
from grader.errors import InputError
from grader.web.lti import hosts
from grader.web.models.lti import ID_LENGTH

_LONGEST = 2000


def _origin(url: str) -> str:
    try:
        return hosts.origin(url)
    except InputError as error:
        raise forms.ValidationError(error.message) from None


def _url(label: str, help_text: str) -> forms.CharField:
    return forms.CharField(label=label, max_length=_LONGEST, help_text=help_text, required=False)


class LmsForm(forms.Form):
    name = forms.CharField(max_length=MAX_NAME, help_text="Such as “Moodle”. Staff will see it.")
    hosts = forms.CharField(
        label="Addresses of the LMS",
        max_length=_LONGEST,
        help_text="Such as https://lms.example.edu, with spaces between several. Only these can "
        "frame this service, or be called by it.",
    )
    kind = forms.ChoiceField(
        label="Kind",
        choices=[
            ("moodle", "Moodle"),
            ("canvas", "Canvas, hosted by Instructure"),
            ("other", "Another LMS"),
        ],
    )

    def clean_hosts(self) -> list[str]:
        addresses: list[str] = self.cleaned_data["hosts"].replace(",", " ").split()
        if not [_origin(each) for each in addresses]:
            raise forms.ValidationError("Give at least one address.")
        return addresses

    @property
    def origins(self) -> list[str]:
        shared = hosts.HOSTED_CANVAS if self.cleaned_data["kind"] == "canvas" else ()
        return list(dict.fromkeys((*map(hosts.origin, self.cleaned_data["hosts"]), *shared)))


class PlatformForm(LmsForm):
    client_id = forms.CharField(label="Client id", max_length=ID_LENGTH)
    deployments = forms.CharField(
        label="Deployment ids",
        required=False,
        max_length=_LONGEST,
        help_text="With spaces between several. You can also allow one after its first launch.",
    )
    issuer = forms.CharField(
        max_length=ID_LENGTH,
        required=False,
        help_text="For Moodle and hosted Canvas, you can leave this and all below it empty.",
    )
    login_url = _url("Authentication URL", "")
    token_url = _url("Access token URL", "")
    keys_url = _url("Public keyset URL", "")
    audience = _url("Audience of token requests", "If empty, it is the access token URL.")

    def clean_deployments(self) -> list[str]:
        ids: list[str] = self.cleaned_data["deployments"].split()
        if any(len(each) > ID_LENGTH for each in ids):
            raise forms.ValidationError(f"An id has at most {ID_LENGTH} characters.")
        return ids

    def clean(self) -> dict[str, Any]:
        said = self.cleaned_data
        if self.errors:
            return said
        for name, usual in _usual(said["kind"], said["hosts"][0].rstrip("/")).items():
            said[name] = said[name] or usual
            if not said[name]:
                self.add_error(name, "This field is required.")
            elif name != "issuer":
                try:
                    hosts.check_own(said[name], self.origins)
                except InputError:
                    self.add_error(name, "This must be at one of the LMS’s addresses, above.")
        return said


def _usual(kind: str, address: str) -> dict[str, str]:
    issuer, shared = hosts.HOSTED_CANVAS
    moodle, canvas = f"{address}/mod/lti", f"{shared}/api/lti"
    known = {
        "moodle": (address, f"{moodle}/auth.php", f"{moodle}/token.php", f"{moodle}/certs.php"),
        "canvas": (
            issuer,
            f"{canvas}/authorize_redirect",
            f"{shared}/login/oauth2/token",
            f"{canvas}/security/jwks",
        ),
    }
    return dict(zip(("issuer", "login_url", "token_url", "keys_url"), known.get(kind, ("",) * 4)))
