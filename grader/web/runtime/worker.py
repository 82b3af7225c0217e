"""The queue's worker, with a lease: a task whose worker has died is run again by another."""

import logging
import os
import secrets
import signal
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from django.db import Error, close_old_connections
from django.db.models.functions import Now
from django_tasks import TaskResultStatus
from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult

from grader.web.coursework import drafts
from grader.web.lti import sync

LEASE = timedelta(seconds=12)
_BEAT_SECONDS = 2
_DRAFTS_EVERY_SECONDS = 5
_LMS_EVERY_SECONDS = 2

logger = logging.getLogger(__name__)


def work() -> None:
    """Run tasks for ever. Stopping at any moment is safe, so a signal simply ends the process."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(os, "nice"):
        os.nice(5)
    worker = queue_worker(until_idle=False)
    threading.Thread(target=_keep_leases, args=(worker,), daemon=True).start()
    for chore in (
        (drafts.hand_in_everywhere, _DRAFTS_EVERY_SECONDS, "hand in drafts"),
        (sync.run_due, _LMS_EVERY_SECONDS, "keep the LMS in step"),
    ):
        threading.Thread(target=_repeat, args=chore, daemon=True).start()
    while True:
        try:
            worker.run()
        except Error:
            logger.exception("The worker lost the database, and will try again.")
            time.sleep(_BEAT_SECONDS)


def queue_worker(*, until_idle: bool) -> Worker:
    return Worker(
        queue_names=["*"],
        excluded_queue_names=[],
        interval=0.5,
        batch=until_idle,
        backend_name="default",
        startup_delay=False,
        max_tasks=None,
        worker_id=secrets.token_hex(16),
    )


def renew_leases(worker: Worker) -> None:
    """Renew the lease on this worker's task, and queue again any task whose lease has run out.

    The queue has no lease of its own, so a running task's `started_at` stands for one.
    """
    running = DBTaskResult.objects.filter(status=TaskResultStatus.RUNNING)
    for task in running:
        same = running.filter(pk=task.pk)
        if worker.running_task and task.worker_ids[-1] == worker.worker_id:
            same.update(started_at=Now())
        else:
            same.filter(started_at__lt=Now() - LEASE).update(status=TaskResultStatus.READY)


def _repeat(chore: Callable[[], None], seconds: int, what: str) -> None:
    """Each chore has its own thread, so that it neither waits for a job nor holds one up."""
    while True:
        try:
            close_old_connections()
            chore()
        except Exception:
            logger.exception("The worker could not %s, and will try again.", what)
        time.sleep(seconds)


def _keep_leases(worker: Worker) -> None:
    while True:
        try:
            close_old_connections()
            renew_leases(worker)
        except Error:
            logger.exception("The worker could not renew its lease.")
        time.sleep(_BEAT_SECONDS)
