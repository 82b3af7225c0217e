"""What a student's answer page sends: drafts, cells to read, steps to check, and submissions."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from grader.documents.model import Level
from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.syntax.expressions import read_linear
from grader.reading.syntax.numbers import MAX_CELL, read_written
from grader.web import throttle
from grader.web.accounts import access
from grader.web.answer_form.check_notes import notes_json
from grader.web.coursework import drafts
from grader.web.coursework.permissions import StudentPermissions
from grader.web.coursework.submissions import hand_in, why_not_taken
from grader.web.coursework.work import SubmittedWork, checked, reading_of
from grader.web.filters import moment
from grader.web.models import Assignment, Draft, Member, Person, Submission, Variant
from grader.web.responses import refusal, wants_json
from grader.web.views.forms import uploaded

MAX_DRAFT_CHARACTERS = 500_000
MAX_MARKINGS_A_MINUTE = 60


def draft_json(draft: Draft) -> dict[str, object]:
    date = moment(draft.saved_at, "%H:%M:%S") if draft.saved_at else ""
    return {
        "content": draft.content,
        "version": draft.version,
        "writer": draft.writer,
        "date": date,
    }


def draft_key(variant: Variant) -> str:
    """A restored backup can use an id again, and must not pick up the browser's old drafts."""
    return f"{variant.pk}-{variant.dealt_at.timestamp()}"


@require_POST
@access.own_variant
def draft(request: HttpRequest, variant: Variant) -> HttpResponse:
    """Save `content` if work is still taken, and reply with what is stored."""
    content, version, writer = (request.POST.get(k, "") for k in ("content", "version", "writer"))
    is_valid = version.isdecimal() and len(version) < 10 and writer.isalnum() and len(writer) <= 32
    if not is_valid or "\0" in content:
        return refusal(request, 400, tr("Not saved"), tr("The draft did not arrive properly."))
    if len(content) > MAX_DRAFT_CHARACTERS:
        return refusal(request, 413, tr("Not saved"), tr("The draft is too large to save."))
    permissions = StudentPermissions.of_variant(variant)
    if content and (permissions.closed or not variant.current):
        drafts.keep_late(variant, permissions, content)
        return refusal(request, 409, tr("Not saved"), why_not_taken(variant, permissions))
    if content:
        if permissions.is_late:  # the deadline may have passed since this request was let in
            drafts.hand_in_due(variant.assignment, variant.member_id)
        drafts.save(variant, permissions, content, int(version), writer)
    return JsonResponse(draft_json(Draft.objects.filter(variant=variant).first() or Draft()))


@require_POST
@access.signed_in
def read(request: HttpRequest, person: Person) -> HttpResponse:
    """An error for each cell that cannot be read. It reads no problem, so no answer can leak."""
    cells = request.POST.getlist("cell")
    return JsonResponse({"faults": [_fault(*cell.partition(":")[::2]) for cell in cells]})


def _fault(kind: str, text: str) -> str | None:
    try:
        if kind == "expression" and len(text) <= MAX_CELL:
            read_linear(text, big_m=True)
        else:
            read_written(text)
    except InputError as error:
        return error.message
    return None


@require_POST
@access.own_variant
def check(request: HttpRequest, variant: Variant) -> HttpResponse:
    if variant.assignment.mode != Assignment.Mode.PRACTICE:
        raise Http404
    throttle.count("markings", variant.member_id, MAX_MARKINGS_A_MINUTE)
    report = SubmittedWork(request.POST.get("text", "").encode()).report(variant)
    explained = request.POST.get("level") == "full"
    level: Level = "full" if explained else "hint"
    facts = {"check": checked(report, level), "explained": explained}
    html = render_to_string("student/parts/check.html", facts)
    return JsonResponse({"html": html, **notes_json(report, level)})


def _work(request: HttpRequest, *, is_whole_sheet: bool = False) -> SubmittedWork:
    if file := request.FILES.get("sheet"):
        return SubmittedWork(*uploaded(file), is_whole_sheet)
    return SubmittedWork(request.POST.get("text", "").encode(), "", is_whole_sheet)


@require_POST
@access.own_variant
def reading(request: HttpRequest, variant: Variant) -> HttpResponse:
    """How an answer would be read. Nothing is stored, and no attempt is used."""
    return _readings(request, _work(request), [variant])


@require_POST
@access.own_assignment
def sheet_reading(request: HttpRequest, own: tuple[Assignment, Member]) -> HttpResponse:
    assignment, member = own
    if not (dealt := list(assignment.variants_of(member))):
        raise Http404
    return _readings(request, _work(request, is_whole_sheet=True), dealt)


def _readings(request: HttpRequest, work: SubmittedWork, problems: list[Variant]) -> HttpResponse:
    assignment, member_id = problems[0].assignment, problems[0].member_id
    throttle.count("markings", member_id, MAX_MARKINGS_A_MINUTE)
    permissions = StudentPermissions.of(assignment, member_id)
    readings = [(each.name, reading_of(work, each, permissions)) for each in problems]
    if wants_json(request):
        facts = {"reading": readings[0][1]}
        return JsonResponse({"html": render_to_string("student/parts/reading.html", facts)})
    return render(request, "student/reading.html", {"assignment": assignment, "readings": readings})


def _hand_in(
    request: HttpRequest, variant: Variant, work: SubmittedWork, *, insist: bool
) -> HttpResponse:
    at = timezone.now()
    throttle.count("markings", variant.member_id, MAX_MARKINGS_A_MINUTE)
    try:
        submission, is_repeat = hand_in(variant, work, access.visitor(request), at, insist=insist)
    except InputError as error:
        reason = tr("Not submitted. {reason}", reason=error.message)
        if wants_json(request):
            return refusal(request, 409, "", reason)
        messages.error(request, reason)
        return redirect("problem", variant.pk)
    if is_repeat and submission.attempt:
        messages.info(request, tr("You had already submitted this answer, so no attempt was used."))
    location = reverse("receipt", args=[submission.receipt])
    return JsonResponse({"location": location}) if wants_json(request) else redirect(location)


@require_POST
@access.own_variant
def submit(request: HttpRequest, variant: Variant) -> HttpResponse:
    return _hand_in(request, variant, _work(request), insist=False)


@require_POST
@access.own_submission
def insist(request: HttpRequest, submission: Submission) -> HttpResponse:
    """Use an attempt on work that could not be read in full, so that a person looks at it."""
    if submission.booklet_id:
        raise Http404
    return _hand_in(request, submission.variant, SubmittedWork.of(submission), insist=True)


@require_POST
@access.own_assignment
def submit_sheet(request: HttpRequest, own: tuple[Assignment, Member]) -> HttpResponse:
    """One sheet for the whole assignment: each problem that it answers is submitted."""
    (assignment, member), work, at = own, _work(request, is_whole_sheet=True), timezone.now()
    throttle.count("markings", member.pk, MAX_MARKINGS_A_MINUTE)
    answered = list(filter(work.may_answer, assignment.variants_of(member)))
    if not answered:
        reason = tr("The sheet has no answer to any problem.")
        messages.error(request, tr("Not submitted. {reason}", reason=reason))
    for variant in answered:
        try:
            submission, is_repeat = hand_in(variant, work, member.person, at, insist=False)
        except InputError as error:
            words = tr_later("{problem}: not submitted. {reason}")
            messages.error(request, tr(words, problem=variant.name, reason=error.message))
            continue
        if not submission.attempt:
            words = tr_later(
                "{problem}: some of it could not be read, and no attempt was used. Open it to see "
                "why."
            )
        elif is_repeat:
            words = tr_later("{problem}: unchanged, so no attempt was used. Receipt {receipt}.")
        else:
            words = tr_later("{problem}: submitted. Receipt {receipt}.")
        say = messages.success if submission.attempt else messages.warning
        say(request, tr(words, problem=variant.name, receipt=submission.receipt))
    return redirect("my-assignment", assignment.pk)
