"""The sheets that `scan` writes, and `scan.json`, by which it knows those that a person edited."""

import json
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from pydantic import TypeAdapter

from grader.course.files import read_bytes, remove, write_whole
from grader.course.records import DAMAGE
from grader.course.roster import file_stem
from grader.errors import InputError
from grader.paper.stored_pages import digest_of

SHEETS_FOLDER = "sheets"
EDITED_FOLDER = "edited"
STATE_FILE = "scan.json"
FORMAT = "simplex-grader scan"
VERSION = 1

_DIGESTS = TypeAdapter(dict[str, str])


@dataclass(slots=True)
class SheetFiles:
    """`written` has the digest of each sheet as it was last written, by the file's name.

    `roster` is the file last given with --roster, which later runs use too.
    """

    folder: Path
    written: dict[str, str] = field(default_factory=dict)
    roster: str = ""
    notes: list[str] = field(default_factory=list)
    _current: set[str] = field(default_factory=set)

    def write(self, student: str, text: str) -> Path:
        """An edited sheet stays for as long as the scans and confirmations behind it do."""
        path = self.folder / SHEETS_FOLDER / f"{file_stem(student)}.txt"
        self._current.add(path.name)
        digest, found = digest_of(text.encode()), _found_in(path)
        is_edited = found not in (None, digest, self.written.get(path.name))
        if is_edited and digest == self.written.get(path.name):
            self.notes.append(f"{path} was edited by a person, and is left as it is.")
        elif found != digest:
            if is_edited:
                self._keep(path, "has been written again from newer scans or confirmations")
            write_whole(path, text)
        self.written[path.name] = digest
        return path

    def remove_others(self) -> None:
        """Such as the sheet of a booklet that now has a student's id. A person's own files stay."""
        for name in sorted(self.written.keys() - self._current):
            path = self.folder / SHEETS_FOLDER / Path(name).name
            if _found_in(path) not in (None, self.written.pop(name)):
                self._keep(path, "its booklet now has another name, or no pages")
            remove([path])

    def save(self) -> None:
        state = {"format": FORMAT, "version": VERSION, "roster": self.roster}
        write_whole(
            self.folder / STATE_FILE, json.dumps(state | {"sheets": self.written}, indent=1)
        )

    def _keep(self, path: Path, event: str) -> None:
        copies = (self.folder / EDITED_FOLDER / f"{path.stem}.{n}.txt" for n in count(1))
        copy = next(each for each in copies if not each.exists())
        write_whole(copy, read_bytes(path))
        self.notes.append(
            f"{path} was edited by a person, and {event}. The edited sheet is kept as {copy}, and "
            "is not graded. Make its changes again if they are still needed."
        )


def open_sheet_files(folder: Path) -> SheetFiles:
    path = folder / STATE_FILE
    if not path.exists():
        return SheetFiles(folder)
    data = read_bytes(path)
    try:
        state = json.loads(data)
        is_newer = state["format"] == FORMAT and state["version"] > VERSION
        if not is_newer:
            written = _DIGESTS.validate_python(state["sheets"])
            files = SheetFiles(folder, written, str(state["roster"]))
    except DAMAGE:
        raise InputError("the file is damaged. Delete it, and scan again.", str(path)) from None
    if is_newer:
        raise InputError("a newer simplex-grader wrote this. Upgrade to open it.", str(path))
    return files


def _found_in(path: Path) -> str | None:
    return digest_of(read_bytes(path)) if path.exists() else None
