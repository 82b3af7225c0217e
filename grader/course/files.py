"""Reading users' files within a limit, and writing ours whole or not at all."""

import os
from collections.abc import Iterable
from pathlib import Path

from grader.errors import InputError

MAX_FILE_BYTES = 10_000_000


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be opened: {error.strerror}.", str(path)) from None
    if len(data) > limit:
        raise InputError(f"is larger than {limit // 1_000_000} MB, the limit.", str(path))
    return data


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace `path` in one move, so that an interrupted run leaves nothing half-written."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}.", str(path)) from None


def remove(paths: Iterable[Path]) -> None:
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            message = f"cannot be replaced: {error.strerror}. Close it, and run the command again."
            raise InputError(message, str(path)) from None
