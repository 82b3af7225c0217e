"""An instructor's first launch in a course of the LMS, where they say which course it is here."""

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from grader.errors import InputError
from grader.web.lti import courses
from grader.web.lti.claims import Launch
from grader.web.models import LmsCourse
from grader.web.responses import signed_out_of_lms
from grader.web.views.forms import CourseForm
from grader.web.views.lti.launch import arrive, lms_of


class StartForm(CourseForm):
    original = forms.ChoiceField(
        label="Assignments",
        required=False,
        help_text="Copies have new numbers and no dates, and are not published. Activities that "
        "the LMS copied from that course will open them.",
    )

    def __init__(self, data: QueryDict | None, lms: LmsCourse, launch: Launch) -> None:
        taught = courses.taught_by(lms.platform, launch.sub).select_related("course")
        self.taught = {str(each.pk): each for each in taught}
        copied = taught.filter(keys__key=launch.key).last() if launch.key else None
        first = {"title": lms.title, "original": copied and copied.pk}
        super().__init__(data, initial=first)
        self.fields["time_zone"].widget.attrs["data-local-zone"] = not self.is_bound
        field = self.fields["original"]
        assert isinstance(field, forms.ChoiceField)
        titles = ((pk, each.course.title) for pk, each in self.taught.items() if each.course)
        field.choices = [("", "None yet"), *((pk, f"Copy those of {name}") for pk, name in titles)]
        if not self.taught:
            del self.fields["original"]


class CodeForm(forms.Form):
    code = forms.CharField(label="Connection code", max_length=100)


def start(request: HttpRequest) -> HttpResponse:
    lms, kept = lms_of(request), request.session.get("launch")
    launch = Launch.model_validate(kept) if kept and request.session["lms"] == lms.pk else None
    if not launch or launch.course_id != lms.id_in_lms or lms.course_id:
        return signed_out_of_lms(request)
    way = request.POST.get("way")
    new = StartForm(request.POST if way == "new" else None, lms, launch)
    existing = CodeForm(request.POST if way == "existing" else None)
    try:
        if new.is_valid():
            original = new.taught.get(new.cleaned_data.pop("original", ""))
            courses.start(lms, launch, original, **new.cleaned_data)
        elif existing.is_valid():
            courses.attach(lms, existing.cleaned_data["code"])
    except InputError as error:
        (new if new.is_bound else existing).add_error(None, error.message)
    if lms.course_id:
        return arrive(request, lms, launch)
    return render(request, "lti/start.html", {"lms": lms, "new": new, "existing": existing})
