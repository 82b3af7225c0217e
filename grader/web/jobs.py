"""Long work, run by the worker while a page shows its progress.

A worker may die at any moment, so every job here is safe to run again from its start.
"""

import logging
import time
from collections.abc import Callable
from contextlib import closing
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from django.db import transaction
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import slugify
from django_tasks import task
from django_tasks_db.models import DBTaskResult

from grader.course.batches import Progress
from grader.documents.pdf import to_pdf
from grader.errors import InputError
from grader.language import in_language
from grader.web.accounts import mail
from grader.web.coursework import marks, regrades, results, variants
from grader.web.models import Assignment, Course, Job, Person, plan_from_json
from grader.web.paper import printing, scanning, transcripts

MAX_TRIES = 5
KEPT_FOR = timedelta(days=14)
_REPORT_EVERY_SECONDS = 0.5
_PAGES_IN_A_TURN = 10

logger = logging.getLogger(__name__)


class JobResult(NamedTuple):
    """The context for the template `staff/outcome.html`, and a file to download.

    A job that `goes_on` has made way for others, and is run again after them.
    """

    facts: dict[str, object]
    filename: str = ""
    file: bytes = b""
    goes_on: bool = False


class JobKind(NamedTuple):
    title: str
    run: Callable[[Job, Progress], JobResult]


def file_name(assignment: Assignment, ending: str) -> str:
    return f"{slugify(assignment.plan.title)[:60] or 'assignment'}-{ending}"


def _assignment(job: Job) -> Assignment:
    assert job.assignment
    return job.assignment


def _deal(job: Job, progress: Progress) -> JobResult:
    return JobResult({"notes": variants.deal(_assignment(job), progress)})


def _papers(job: Job, progress: Progress, *, solved: bool) -> JobResult:
    assignment = _assignment(job)
    if not job.course.students().exists():
        raise InputError("The course has no students yet. Upload its roster first.")
    notes = variants.deal(assignment, progress)
    file = results.archive(assignment, progress, solved=solved)
    return JobResult({"notes": notes}, file_name(assignment, f"{job.kind}.zip"), file)


def _report(job: Job, progress: Progress) -> JobResult:
    document = results.report(_assignment(job), progress)
    name = file_name(_assignment(job), "class-report.pdf")
    return JobResult({"blocks": document.blocks}, name, to_pdf(document, "typst"))


def _differences(job: Job, progress: Progress) -> JobResult:
    changed = regrades.differences(_assignment(job), plan_from_json(job.argument), progress)
    added = plan_from_json(job.argument).questions[len(_assignment(job).plan.questions) :]
    return JobResult({"differences": list(changed), "added": [each.id for each in added]})


def _regrade(job: Job, progress: Progress) -> JobResult:
    regrades.apply(_assignment(job), plan_from_json(job.argument), job.by, progress)
    _assignment(job).refresh_from_db()
    # Under another rubric, other cells of a scan may cost marks.
    transcripts.note_change(_assignment(job).booklets.filter(revision__gt=0))
    transcripts.mark_changed(_assignment(job), job.by, progress)
    return _deal(job, progress)


def _settle(job: Job, progress: Progress) -> JobResult:
    marks.settle_again(_assignment(job).variants.all(), job.by, "The terms changed")
    return JobResult({})


def _mail(job: Job, progress: Progress) -> JobResult:
    return JobResult({"missed": mail.send_class_links(job.course, progress)})


def _booklets(job: Job, progress: Progress) -> JobResult:
    assignment = _assignment(job)
    if not job.course.students().exists():
        raise InputError("The course has no students yet. Upload its roster first.")
    notes = variants.deal(assignment, progress)
    file = printing.archive(assignment, int(job.argument), progress)
    return JobResult({"notes": notes}, file_name(assignment, "booklets.zip"), file)


def _scans(job: Job, progress: Progress, *, are_photos: bool = False) -> JobResult:
    """A class's scans can take an hour, and a student may be waiting for one photo."""
    assignment = _assignment(job)
    with closing(scanning.read_uploads(assignment, progress, are_photos=are_photos)) as pages:
        for count, _ in enumerate(pages, start=1):
            if count >= _PAGES_IN_A_TURN and DBTaskResult.objects.ready().exists():
                return JobResult({}, goes_on=True)
    return JobResult({}) if are_photos else _scanned_marks(job, progress)


def _scanned_marks(job: Job, progress: Progress) -> JobResult:
    transcripts.mark_changed(_assignment(job), job.by, progress)
    return JobResult({})


KINDS = {
    "deal": JobKind("Dealing problems", _deal),
    "handouts": JobKind("Handouts", partial(_papers, solved=False)),
    "solutions": JobKind("Worked solutions", partial(_papers, solved=True)),
    "report": JobKind("Class report", _report),
    "differences": JobKind("What a regrade would change", _differences),
    "regrade": JobKind("Regrade", _regrade),
    "settle": JobKind("Applying the new terms", _settle),
    "mail": JobKind("Emailing links", _mail),
    "booklets": JobKind("Question papers and booklets", _booklets),
    "scans": JobKind("Reading scans", _scans),
    "photos": JobKind("Reading students’ photos", partial(_scans, are_photos=True)),
    "scanned-marks": JobKind("Marking scanned work", _scanned_marks),
}


@transaction.atomic
def start(kind: str, subject: Course | Assignment, by: Person, argument: str = "") -> Job:
    """The job and its task are stored together. If the same job is waiting, return that one."""
    old = timezone.now() - KEPT_FOR
    Job.objects.filter(finished=True, started_at__lt=old).delete()
    DBTaskResult.objects.filter(finished_at__lt=old).delete()
    assignment = subject if isinstance(subject, Assignment) else None
    course = subject.course if isinstance(subject, Assignment) else subject
    same = {"assignment": assignment, "kind": kind, "argument": argument}
    if waiting := course.jobs.filter(tries=0, **same).first():
        return waiting
    job = course.jobs.create(by=by, **same)
    run.enqueue(job.pk)
    return job


def deal_to_newcomers(course: Course, by: Person) -> None:
    for assignment in course.assignments.filter(published=True):
        start("deal", assignment, by)


@task
def run(job_id: int) -> None:
    stored = Job.objects.filter(pk=job_id, finished=False)
    stored.update(tries=F("tries") + 1, stage="Starting")
    if not (job := stored.first()):
        return
    try:
        if job.tries > MAX_TRIES:
            raise InputError(f"The worker stopped {MAX_TRIES} times during this job, and gave up.")
        with in_language(job.assignment.plan.language if job.assignment else None):
            result = KINDS[job.kind].run(job, _reporter(job))
        if result.goes_on:
            with transaction.atomic():
                stored.update(tries=0)
                run.enqueue(job_id)
            return
        outcome = render_to_string("staff/outcome.html", {"job": job, **result.facts})
        stored.update(finished=True, outcome=outcome, filename=result.filename, file=result.file)
    except InputError as error:
        stored.update(finished=True, error=error.message)
    except Exception:
        logger.exception("Job %s failed.", job_id)
        stored.update(finished=True, error="The service failed. Its log has the details.")


def _reporter(job: Job) -> Progress:
    last = 0.0

    def report(stage: str, done: int, total: int) -> None:
        nonlocal last
        if done == total or time.monotonic() - last > _REPORT_EVERY_SECONDS:
            Job.objects.filter(pk=job.pk).update(stage=stage, done=done, total=total)
            last = time.monotonic()

    return report
