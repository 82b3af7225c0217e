"""The forms. Students see only those that are a `SignInForm`."""

from functools import cache
from typing import Any, ClassVar
from zoneinfo import available_timezones

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from grader.course.roster import MAX_NAME
from grader.language import tr, tr_later
from grader.web.models import Assignment

MAX_REASON = 2_000
MAX_ATTEMPTS = 100
MAX_MINUTES = 10_080


def uploaded(file: UploadedFile[bytes]) -> tuple[bytes, str]:
    return file.read(), file.name or "upload"


def whole_number(text: str) -> int:
    """Any other text gives 0, which is no row's id, no page and no size."""
    return int(text) if text.isdecimal() and len(text) < 16 else 0


def number_in(request: HttpRequest, name: str) -> int:
    return whole_number(request.POST.get(name, ""))


def _moment(label: str, help_text: str) -> forms.DateTimeField:
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    return forms.DateTimeField(label=label, required=False, widget=widget, help_text=help_text)


@cache
def _zones() -> list[tuple[str, str]]:
    places = sorted(zone for zone in available_timezones() if "/" in zone and zone[:4] != "Etc/")
    return [(zone, zone.replace("_", " ")) for zone in ("UTC", *places)]


class SignInForm(forms.Form):
    """Its labels and errors are our own messages, since Django's translation is turned off."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        for field in self.fields.values():
            field.label = tr(str(field.label))
            field.error_messages = {
                "required": tr("This field is required."),
                "invalid": tr("Enter a valid email address."),
                "max_length": tr("Use at most {limit} characters.", limit=MAX_NAME),
                "null_characters_not_allowed": tr("Null characters are not allowed."),
            }


class PersonForm(SignInForm):
    name = forms.CharField(label=tr_later("Your name"), max_length=MAX_NAME)
    email = forms.EmailField(label=tr_later("Your email address"), max_length=MAX_NAME)


class EmailForm(SignInForm):
    email = forms.EmailField(label=tr_later("Email address"), max_length=MAX_NAME)


class CourseForm(forms.Form):
    title = forms.CharField(max_length=MAX_NAME)
    time_zone = forms.ChoiceField(choices=_zones, help_text="Every date is shown in this zone.")


class RosterForm(forms.Form):
    roster = forms.FileField(
        help_text="An export from Canvas, Moodle, Blackboard or Brightspace, or a spreadsheet "
        "with the columns id, name, email and, if you wish, section. Uploading again adds and "
        "updates; it removes nobody."
    )


class SectionForm(forms.Form):
    section = forms.CharField(
        max_length=MAX_NAME,
        required=False,
        widget=forms.TextInput({"list": "sections", "autofocus": True}),
        help_text="Leave empty for none. A later roster that gives them a section replaces this.",
    )

    def clean_section(self) -> str:
        return " ".join(self.cleaned_data["section"].split())


class BuildForm(forms.Form):
    build = forms.FileField(
        label="The build’s instances.json",
        help_text="Its students are enrolled, and keep the problems that they were given.",
    )


class YamlForm(forms.Form):
    text = forms.CharField(
        label="The assignment, in YAML",
        strip=False,
        widget=forms.Textarea({"class": "source", "rows": 26, "spellcheck": "false"}),
    )


class TermsForm(forms.Form):
    MODES: ClassVar = {
        Assignment.Mode.PRACTICE: "Practice: check each step, with hints and fresh problems",
        Assignment.Mode.HOMEWORK: "Homework: the best attempt counts",
        Assignment.Mode.EXAM: "Exam: the last attempt counts; nothing is shown until release",
    }

    mode = forms.ChoiceField(choices=MODES)
    opens_at = _moment("Opens", "Leave empty to open on publishing.")
    due_at = _moment("Due", "Leave empty for no deadline.")
    minutes = forms.IntegerField(
        label="Time limit, in minutes",
        min_value=1,
        max_value=MAX_MINUTES,
        required=False,
        help_text="Each student starts their own clock. The deadline stops it, and no late work is "
        "taken. Leave empty for no limit. Practice has none.",
    )
    attempts = forms.IntegerField(
        label="Attempts at each problem",
        min_value=1,
        max_value=MAX_ATTEMPTS,
        required=False,
        help_text="Leave empty for no limit. Practice has none.",
    )
    feedback = forms.ChoiceField(
        label="After a homework attempt, show", choices=Assignment.Feedback.choices
    )
    hands_in_drafts = forms.BooleanField(
        label="Hand in drafts when the time or the deadline ends",
        required=False,
        help_text="A student’s last saved draft is submitted for them, unless it is empty, they "
        "submitted after saving it, or they have no attempt left.",
    )

    def clean(self) -> dict[str, Any]:
        opens, due = (self.cleaned_data.get(name) for name in ("opens_at", "due_at"))
        if opens and due and due <= opens:
            self.add_error("due_at", "The deadline must come after the opening.")
        return self.cleaned_data


class AllowanceForm(forms.Form):
    due_at = _moment("Extended deadline", "Solutions are held back from this student until then.")
    extra_attempts = forms.IntegerField(
        min_value=0, max_value=MAX_ATTEMPTS, help_text="At each problem."
    )
    extra_minutes = forms.IntegerField(
        label="Extra time, in minutes",
        min_value=0,
        max_value=MAX_MINUTES,
        required=False,
        help_text="Added to their time limit and to their deadline. If their clock has stopped, "
        "they get a day in which to start it again, for the added minutes.",
    )

    def clean_extra_minutes(self) -> int:
        return int(self.cleaned_data["extra_minutes"] or 0)
