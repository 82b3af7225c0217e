"""Reading users' files within a limit, and writing ours whole or not at all."""

import os
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from grader.errors import InputError

MAX_FILE_BYTES = 10_000_000


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES, remedy: str = "") -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        message = f"cannot be opened: {error.strerror}. {remedy or _how_to_open(path)}"
        raise InputError(message, str(path)) from None
    if len(data) > limit:
        raise InputError(f"is larger than {limit // 1_000_000} MB, the limit.", str(path))
    return data


def _how_to_open(path: Path) -> str:
    with suppress(OSError):
        if path.is_dir():
            return "Name a file, not a folder."
        names = [each.name for each in path.parent.iterdir()]
        if path.name not in names and (close := get_close_matches(path.name, names, 1, 0.75)):
            return f'Did you mean "{close[0]}"?'
    return "Check its name and its folder."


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
        raise InputError(f"cannot be written: {_obstacle(path, error)}", str(path)) from None


def _obstacle(path: Path, error: OSError) -> str:
    with suppress(OSError):
        if file := next(filter(Path.is_file, path.parents), None):
            return f"{file} is a file, not a folder. Choose another place."
        if path.is_dir():
            return "it is a folder. Give a file's name."
    return f"{error.strerror}. Close it if it is open, or choose another place."


def remove(paths: Iterable[Path]) -> None:
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            message = f"cannot be replaced: {error.strerror}. Close it, and run the command again."
            raise InputError(message, str(path)) from None
