"""A course, for its staff: its assignments, its settings, and who its staff are."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from grader.web.accounts import access, links
from grader.web.models import Course, Member, Person
from grader.web.responses import show_link
from grader.web.views.forms import CourseForm


def own_courses(request: HttpRequest, person: Person) -> HttpResponse:
    if lms := vars(request).get("lms"):
        return redirect("course", lms.course_id)
    held = person.memberships.filter(active=True, role__in=access.STAFF).select_related("course")
    return render(request, "staff/courses.html", {"memberships": held.order_by("-course")})


@access.any_instructor
def new(request: HttpRequest, person: Person) -> HttpResponse:
    form = CourseForm(request.POST or None)
    if not form.is_valid():
        form.fields["time_zone"].widget.attrs["data-local-zone"] = not form.is_bound
        return render(request, "staff/course/new.html", {"form": form})
    with transaction.atomic():
        course = Course.objects.create(**form.cleaned_data)
        course.members.create(person=person, role=Member.Role.INSTRUCTOR)
    return redirect("course", course.pk)


@access.course_staff
def assignments(request: HttpRequest, course: Course) -> HttpResponse:
    marked = Q(variants__current=True, variants__member__active=True, variants__score__isnull=False)
    listed = course.assignments.annotate(
        started=Count("variants__member", filter=marked, distinct=True),
        to_review=Count("variants", filter=marked & Q(variants__needs_review=True)),
    )
    facts = {"assignments": listed.order_by("pk"), "students": course.students().count()}
    return render(request, "staff/course/assignments.html", {"course": course, **facts})


@access.course_staff
def edit(request: HttpRequest, course: Course) -> HttpResponse:
    form = CourseForm(request.POST or None, initial=vars(course))
    if form.is_valid():
        Course.objects.filter(pk=course.pk).update(**form.cleaned_data)
        messages.success(request, "Saved. No deadline has moved.")
        return redirect("course-settings", course.pk)
    staff = course.members.filter(active=True, role__in=access.STAFF).select_related("person")
    is_instructor = staff.get(person=access.visitor(request)).role == Member.Role.INSTRUCTOR
    facts = {"form": form, "staff": staff.order_by("pk"), "is_instructor": is_instructor}
    return render(request, "staff/course/settings.html", {"course": course, **facts})


@require_POST
@access.course_instructor
def invite(request: HttpRequest, course: Course) -> HttpResponse:
    is_instructor = request.POST.get("role") == Member.Role.INSTRUCTOR
    role = Member.Role.INSTRUCTOR if is_instructor else Member.Role.ASSISTANT
    advice = f"Whoever opens it first, within a week, becomes an {role} of {course.title}."
    link, back = links.invite(course, role), reverse("course-settings", args=[course.pk])
    return show_link(request, f"An invitation for an {role}", advice, link, back)


@require_POST
@access.course_instructor
def remove_staff(request: HttpRequest, course: Course, member: int) -> HttpResponse:
    others = course.members.filter(role__in=access.STAFF).exclude(person=access.visitor(request))
    colleague = get_object_or_404(others, pk=member)
    colleague.active = False
    colleague.save()
    # Otherwise they could rejoin with an invitation that they made earlier.
    course.invitation_set.all().delete()
    messages.success(request, f"{colleague.name} can no longer open this course.")
    return redirect("course-settings", course.pk)
