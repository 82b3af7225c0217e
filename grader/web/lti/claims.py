"""What a platform says, as typed data. A field that is null counts as absent."""

from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    AliasChoices,
    AliasPath,
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from grader.course.roster import MAX_NAME
from grader.web.models.lti import ID_LENGTH

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
_GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
_DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"

# The custom parameter of a link that names its assignment.
KEY_PARAMETER = "simplex_assignment"


def _one_line(text: str) -> str:
    return " ".join(text.replace("\0", " ").split())[:MAX_NAME]


Id = Annotated[str, Field(min_length=1, max_length=ID_LENGTH, pattern=r"^[^\x00]*$")]
Url = Annotated[str, Field(max_length=4000, pattern=r"^[^\x00]*$")]
Words = Annotated[str, AfterValidator(_one_line)]


def _without_nulls(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {name: _without_nulls(each) for name, each in value.items() if each is not None}


def at(*path: str, default: Any = ...) -> Any:
    return Field(default, validation_alias=AliasPath(*path))


class Said(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, value: Any) -> Any:
        return _without_nulls(value)


def first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    return f"{' '.join(map(str, fault['loc']))}: {fault['msg']}.".removeprefix(": ")


class User(Said):
    """A person, as either a launch or a roster describes them."""

    sub: Id = Field(validation_alias=AliasChoices("sub", "user_id"))
    roles: list[str] = Field(validation_alias=AliasChoices(f"{LTI}roles", "roles"))
    name: Words = ""
    given_name: Words = ""
    family_name: Words = ""
    email: Words = ""
    sis_id: Words = Field(
        default="",
        validation_alias=AliasChoices(
            AliasPath(f"{LTI}lis", "person_sourcedid"), "lis_person_sourcedid"
        ),
    )

    @property
    def full_name(self) -> str:
        return self.name or _one_line(f"{self.given_name} {self.family_name}")

    @property
    def number(self) -> str:
        """Where a person has no SIS id, Canvas may send the name of its variable instead."""
        return "" if self.sis_id.startswith("$") else self.sis_id


class Launch(User):
    version: Literal["1.3.0"] = at(f"{LTI}version")
    kind: Literal["LtiResourceLinkRequest", "LtiDeepLinkingRequest"] = at(f"{LTI}message_type")
    deployment_id: Id = at(f"{LTI}deployment_id")
    course_id: Id = at(f"{LTI}context", "id")
    course_title: Words = at(f"{LTI}context", "title", default="")
    activity_id: Id | Literal[""] = at(f"{LTI}resource_link", "id", default="")
    activity_title: Words = at(f"{LTI}resource_link", "title", default="")
    key: Words = at(f"{LTI}custom", KEY_PARAMETER, default="")
    grade_scopes: list[str] = at(_GRADES, "scope", default=[])
    line_item_url: Url = at(_GRADES, "lineitem", default="")
    line_items_url: Url = at(_GRADES, "lineitems", default="")
    roster_url: Url = at(_ROSTER, "context_memberships_url", default="")
    return_url: Url = at(_DEEP_LINKING, "deep_link_return_url", default="")
    return_data: Any = at(_DEEP_LINKING, "data", default=None)

    @property
    def is_deep_link(self) -> bool:
        return self.kind == "LtiDeepLinkingRequest"
