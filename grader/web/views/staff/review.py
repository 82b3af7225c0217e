"""The review queue, and the page on which staff see and mark one student's problem."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from grader.documents.papers import statement_blocks
from grader.errors import InputError
from grader.marking.exercise import WRITTEN
from grader.marking.marker import pose
from grader.notation.blocks import Markdown
from grader.notation.numbers import write_number
from grader.web import filters
from grader.web.accounts import access
from grader.web.coursework import drafts, marks, regrade_requests, variants
from grader.web.coursework.permissions import StudentPermissions
from grader.web.models import Assignment, Submission, Variant
from grader.web.responses import assignment_page, page_of
from grader.web.review import review_queue, reviews
from grader.web.views.review_forms import CorrectionForm, MarkForm
from grader.web.views.staff import questions
from grader.web.views.staff.confirming import asks_first
from grader.web.views.staff.sent_work import shown_work

_COMMENTS_OFFERED = 5


def _only(request: HttpRequest) -> str:
    """The one reason for waiting that the marker has chosen to see, if they have."""
    return only if (only := request.GET.get("only", "")) in review_queue.REASONS else ""


def _address(request: HttpRequest, route: str, id: int, **query: str) -> str:
    asked = {name: value for name, value in {"only": _only(request), **query}.items() if value}
    return reverse(route, args=[id], query=asked)


@access.assignment_staff
def queue(request: HttpRequest, assignment: Assignment) -> HttpResponse:
    everything, only = review_queue.waiting(assignment), _only(request)
    counts = Counter(reason for each in everything for reason in each.reasons)
    choices = [(key, label, counts[key]) for key, label in review_queue.REASONS.items()]
    return assignment_page(
        request,
        "review",
        assignment,
        page=page_of(request, [each for each in everything if not only or only in each.reasons]),
        choices=[("", "Everything", len(everything)), *choices],
        only=only,
    )


@access.variant_staff
def problem(request: HttpRequest, variant: Variant) -> HttpResponse:
    # The version is read first, so that a change while the page is made cannot go unnoticed.
    version = reviews.version(variant)
    variant.refresh_from_db()
    permissions = StudentPermissions.of_variant(variant)
    submissions = list(scores := marks.stored_scores(variant, permissions))
    counted = marks.counted(scores, permissions)
    shown = review_queue.first_to_see(variant, submissions, counted, permissions.is_exam)
    if receipt := request.POST.get("receipt") or request.GET.get("receipt"):
        shown = next((each for each in submissions if each.receipt == receipt), None)
        if shown is None:
            raise Http404
    action = request.POST.get("action", "mark") if request.method == "POST" else ""
    is_reply = regrade_requests.waiting(variant) is not None
    form = MarkForm(
        variant, request.POST if action in ("mark", "next") else None, is_reply=is_reply
    )
    correction = CorrectionForm(request.POST if action in ("try", "correct") else None)
    seen = request.POST.get("version", "")
    is_stale = bool(seen) and seen != version
    try:
        if form.is_valid() and (variant.current or is_reply):
            return _save_mark(request, variant, form, action)
        if shown and (action == "withdraw" or (action == "correct" and correction.is_valid())):
            return _save_correction(request, variant, shown, correction)
    except reviews.ChangedMeanwhile:
        is_stale = True
    facts = _about(variant, shown) | {
        "assignment": variant.assignment,
        "variant": variant,
        "form": form,
        "is_reply": is_reply,
        "version": version,
        "is_stale": is_stale,
        "changes": reviews.changes_since(variant, seen) if is_stale else [],
        "place": review_queue.place_of(variant, _only(request)),
        "submissions": [(each, permissions.days_late_of(each)) for each in submissions],
        "counted": counted,
    }
    if shown:
        facts |= shown_work(shown, correction)
        facts["percent_lost"] = 100 * permissions.share_lost_by(shown)
    status = 409 if is_stale else 200
    return render(request, "staff/assignment/problem_work.html", facts, status=status)


def _save_mark(request: HttpRequest, variant: Variant, form: MarkForm, action: str) -> HttpResponse:
    mark, comment = form.cleaned_data.get("mark"), form.cleaned_data["reason"]
    by, seen = access.visitor(request), request.POST.get("version", "")
    reviews.decide(variant.pk, mark, comment, by, seen)
    _say_saved(request, variant)
    if action != "next":
        return redirect(_address(request, "problem-work", variant.pk))
    if following := review_queue.place_of(variant, _only(request)).next:
        return redirect(_address(request, "problem-work", following.pk))
    return redirect(_address(request, "review", variant.assignment_id))


def _save_correction(
    request: HttpRequest, variant: Variant, shown: Submission, form: CorrectionForm
) -> HttpResponse:
    corrected = reviews.Corrected(shown, **(form.cleaned_data if form.is_bound else {"text": ""}))
    reviews.correct(variant, corrected, access.visitor(request), request.POST.get("version", ""))
    _say_saved(request, variant)
    return redirect(_address(request, "problem-work", variant.pk, receipt=shown.receipt))


def _say_saved(request: HttpRequest, variant: Variant) -> None:
    variant.refresh_from_db()
    mark = filters.mark(variant.mark, variant.points, variant.needs_review)
    messages.success(request, f"Saved. {variant.member.name}, {variant.name}: {mark}.")


def _about(variant: Variant, shown: Submission | None) -> dict[str, Any]:
    # In practice, the work on the page may answer an earlier draw of the problem.
    exercise = (shown.variant if shown else variant).exercise
    is_written = exercise.kind == WRITTEN
    return {
        "statement": statement_blocks(exercise),
        "question": is_written and [Markdown(exercise.text)],
        "model_answer": is_written and [Markdown(exercise.kind_data["answer"])],
        "solution": pose(exercise).solution(),
        "draft": drafts.last_draft(variant),
        "requests": regrade_requests.made_for(variant),
        "comments": _usual_comments(variant),
    }


def _usual_comments(variant: Variant) -> list[tuple[str, str]]:
    """The marks and comments that this problem has been given most often, to give again."""
    others = variant.assignment.current_variants().filter(position=variant.position)
    # A reply to a regrade request speaks to one student, so it is not offered for another.
    given = others.filter(regrade_requests=None).exclude(override_reason="").exclude(pk=variant.pk)
    usual = Counter(given.values_list("override", "override_reason")).most_common(_COMMENTS_OFFERED)
    return [(write_number(mark, "decimals"), why) for (mark, why), _ in usual if mark is not None]


@require_POST
@access.variant_staff
@asks_first(questions.reroll)
def reroll(request: HttpRequest, variant: Variant) -> HttpResponse:
    try:
        variant = variants.reroll(variant, access.visitor(request), "Given a new problem")
        messages.success(request, f"{variant.member.name} has a new problem, and fresh attempts.")
    except InputError as error:
        messages.error(request, error.message)
    return redirect("problem-work", variant.pk)
