"""Backups of a live service. A backup is a SQLite file, whichever database it came from.

It records its own migrations, so any later version can bring it up to date and restore it.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from django.apps import apps
from django.core.management.color import no_style
from django.db import DatabaseError, connection, connections, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model
from django_tasks_db.models import DBTaskResult

from grader.errors import InputError
from grader.web.models import (
    Job,
    PageJpeg,
    PendingLogin,
    Person,
    Platform,
    RateCount,
    Secret,
    Submission,
    Ticket,
    UploadPiece,
)
from grader.web.runtime.startup import refuse_newer

_FILE = "backup"
_DISCARDED = (Job, PendingLogin, Ticket)
_BATCH = 100
# Each of these may hold a large photo, or a piece of a scan.
_WITH_FILES = (Submission, PageJpeg, UploadPiece)
_BATCH_OF_FILES = 4


def back_up(target: Path) -> None:
    if target.exists():
        raise InputError("already exists. Choose a new name for the backup.", str(target))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=target.parent) as folder:
            unfinished = Path(folder, "backup")
            unfinished.touch(mode=0o600)
            with _opened(unfinished) as file:
                _migrate(file)
                with _snapshot(), transaction.atomic(_FILE):
                    _copy("default", _FILE)
            unfinished.replace(target)
    except (OSError, DatabaseError) as error:
        raise InputError(f"cannot be written: {_reason(error)}.", str(target)) from None


def restore(source: Path, *, replace: bool) -> None:
    """All or nothing: requests see the old service until they see the restored one."""
    if (Person.objects.exists() or Platform.objects.exists()) and not replace:
        raise InputError(
            "this service already has data, which restoring would delete. "
            "Back it up, then restore with --replace."
        )
    try:
        with (
            TemporaryDirectory() as folder,
            _opened(Path(shutil.copyfile(source, Path(folder, "backup")))) as file,
        ):
            if Person._meta.db_table not in file.introspection.table_names():
                raise InputError("is not a backup of this service.")
            refuse_newer(file)
            _migrate(file)
            _replace_everything()
    except InputError as error:
        raise error.at(str(source)) from None
    except (OSError, DatabaseError) as error:
        raise InputError(f"cannot be restored: {_reason(error)}.", str(source)) from None


def kept_models() -> list[type[Model]]:
    """Jobs can be run again, and the key and the rate counts are this server's own.

    A launch or a ticket that has been used must not work again after a restore.
    """
    models = apps.get_app_config("web").get_models()
    return [model for model in models if model not in (*_DISCARDED, RateCount, Secret)]


@transaction.atomic
def _replace_everything() -> None:
    emptied: list[type[Model]] = [*kept_models(), *_DISCARDED, DBTaskResult]
    tables = [model._meta.db_table for model in emptied]
    with connection.cursor() as cursor:
        for statement in connection.ops.sql_flush(no_style(), tables):
            cursor.execute(statement)
        _copy(_FILE, "default")
        for statement in connection.ops.sequence_reset_sql(no_style(), kept_models()):
            cursor.execute(statement)


def _copy(source: str, target: str) -> None:
    for model in kept_models():
        size = _BATCH_OF_FILES if model in _WITH_FILES else _BATCH
        rows = model._default_manager.using(source).iterator(size)
        while batch := list(islice(rows, size)):
            model._default_manager.using(target).bulk_create(batch)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read one moment of the database, holding up no writer."""
    is_postgresql = connection.vendor == "postgresql"
    # Not `atomic`, which on SQLite takes the writers' lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ" if is_postgresql else "BEGIN")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


@contextmanager
def _opened(path: Path) -> Iterator[DatabaseWrapper]:
    options = {**connection.settings_dict, "NAME": path, "OPTIONS": {}}
    connections[_FILE] = file = DatabaseWrapper(options, _FILE)
    try:
        yield file
    finally:
        file.close()
        del connections[_FILE]


def _migrate(file: DatabaseWrapper) -> None:
    executor = MigrationExecutor(file)
    executor.migrate(executor.loader.graph.leaf_nodes("web"))


def _reason(error: Exception) -> str:
    return os.strerror(error.errno) if isinstance(error, OSError) and error.errno else str(error)
