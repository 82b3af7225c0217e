"""Which script each kept image belongs to, and what a person has to be told about the rest."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grader.course.build.booklets import Booklet
from grader.course.files import errors_in
from grader.documents.booklet.boxes import PageCode
from grader.errors import InputError
from grader.notation.numbers import shortened
from grader.paper.corrections import CORRECTIONS_FILE, Correction
from grader.paper.scripts import Script, group_pages
from grader.paper.stored_pages import Scan

_REDRAWN = (
    "This booklet was printed for problems that the build no longer has, so it is not marked. "
    "Use the build from which it was printed."
)


class Row(NamedTuple):
    """A line of `pages.csv`."""

    status: str
    booklet: str = ""
    page: int = 0
    source: str = ""
    image: str = ""
    note: str = ""


class Extra(NamedTuple):
    """An image of more work, which only a person can mark. `page` is the one it is the back of."""

    scan: Scan
    page: int = 0


@dataclass(slots=True)
class Placing:
    """`scripts` and `extras` are by the script's name. `rows` has every image in no script."""

    booklets: Mapping[str, Booklet]
    has_versions: bool
    scripts: dict[str, Script[Scan]] = field(default_factory=dict)
    extras: dict[str, list[Extra]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    _names: dict[str, str] = field(default_factory=dict)

    def place(
        self,
        scans: Sequence[Scan],
        corrections: Mapping[str, Correction],
        read_as: Callable[[Scan, PageCode], Scan],
    ) -> None:
        """Scripts are named before any correction is made, so that corrections change no name."""
        coded = ((s.code, s) for s in scans if s.code and s.kind == "read" and self._stands(s.code))
        for script in group_pages(coded, self._length, has_versions=self.has_versions):
            self._add(script)
        for scan in scans:
            if correction := corrections.get(scan.id):
                with errors_in(CORRECTIONS_FILE, correction.line):
                    self._correct(scan, correction, read_as)
        fronts = dict(_fronts(scans))
        for scan in scans:
            if scan.id not in self._names and scan.id not in corrections:
                self._reject(scan, fronts.get(scan.id))
        self.scripts = {
            name: script
            for name, script in sorted(self.scripts.items())
            if script.scans or name in self.extras
        }

    def _stands(self, code: PageCode) -> bool:
        return code.booklet in self.booklets and not self.booklets[code.booklet].is_redrawn

    def _length(self, token: str) -> int:
        return len(self.booklets[token].layout.pages)

    def _add(self, script: Script[Scan]) -> str:
        name = script.name(self.booklets[script.booklet].owner)
        # An owner's booklet may have been printed in two layouts.
        name += f"-{script.booklet[:4]}" if name in self.scripts else ""
        self.scripts[name] = script
        self._names |= {scan.id: name for scans in script.scans.values() for scan in scans}
        return name

    def _correct(
        self, scan: Scan, correction: Correction, read_as: Callable[[Scan, PageCode], Scan]
    ) -> None:
        if scan.code and (old := self._names.pop(scan.id, None)):
            pages = self.scripts[old].scans
            pages[scan.code.page].remove(scan)
            if not pages[scan.code.page]:
                del pages[scan.code.page]
        if not correction.booklet:
            self.rows.append(row_for(scan, "ignored"))
            return
        name = self._named(correction.booklet)
        script, page = self.scripts[name], correction.page
        if not scan.has_image:
            raise InputError(f"{scan.origin.source} could not be opened, so it has no image.")
        if page > script.length:
            raise InputError(f"the booklet of {name} has only {script.length} pages.")
        if scan.code and (page or scan.kind == "read"):
            if scan.code.booklet != script.booklet or page not in (0, scan.code.page):
                raise InputError(
                    f"the QR code in this image says that it is not that page of {name}."
                )
            page = scan.code.page
        read = scan
        if page and scan.kind != "read":
            read = read_as(scan, self.booklets[script.booklet].code(script.copy, page))
        if read.kind == "read":
            script.scans.setdefault(page, []).append(read)
            self._names[scan.id] = name
        else:
            self.extras.setdefault(name, []).append(Extra(scan))
            note = f"Its boxes were not found as those of page {page}. " if page else ""
            note += "Type its work into the sheet, or mark it from the image."
            self.rows.append(row_for(scan, "extra", name, page, note))

    def _named(self, name: str) -> str:
        """A script's name. It is begun here if none of its pages could be read."""
        if name in self.scripts:
            return name
        owner, _, copy = name.rpartition("-") if self.has_versions else (name, "", "0")
        booklets = [b for b in self.booklets.values() if b.owner == owner and not b.is_redrawn]
        number = copy.removeprefix("p")
        if booklets and number.isdecimal() and len(number) <= 5:
            numbers = (int(number), 0) if number == copy else (0, int(number))
            token = booklets[-1].token
            script = Script[Scan](token, *numbers, self._length(token))
            if script.name(owner) in self.scripts:
                return script.name(owner)
            return self._add(script)
        example = (
            "one such as B-007, for version B, copy 7" if self.has_versions else "a student's id"
        )
        raise InputError(f'there is no booklet "{shortened(name)}". Give {example}.')

    def _reject(self, scan: Scan, front: Scan | None) -> None:
        code = scan.code
        if code and code.booklet in self.booklets:
            owner = self.booklets[code.booklet].owner
            name = Script[Scan](code.booklet, code.copy, 0, 0).name(owner)
            if not self._stands(code):
                row = row_for(scan, "foreign", name, code.page, _REDRAWN)
            elif name in self.scripts and code.page in self.scripts[name].scans:
                note = "This could not be read, but another scan of the page was."
                row = row_for(scan, "replaced", name, code.page, note)
            else:
                row = row_for(scan, scan.kind, name, code.page, scan.reason)
        elif scan.kind == "read":
            row = row_for(scan, "foreign", note="This page is not from a booklet of this build.")
        elif front and front.code and front.id in self._names:
            name, page = self._names[front.id], front.code.page
            self.extras.setdefault(name, []).append(Extra(scan, page))
            note = "The back of this page has ink on it. Ignore the image if that is not work."
            row = row_for(scan, "extra", name, page, note)
        else:
            row = row_for(scan, scan.kind, note=scan.reason)
        self.rows.append(row)


def row_for(scan: Scan, status: str, booklet: str = "", page: int = 0, note: str = "") -> Row:
    image = scan.image if scan.has_image else scan.id
    return Row(status, booklet, page, scan.origin.source, image, note)


def _fronts(scans: Sequence[Scan]) -> Iterator[tuple[str, Scan]]:
    """For each inked back in a file that was scanned on both sides, its id and its front."""
    read = {(s.origin.file, s.origin.sheet): s for s in scans if s.kind == "read"}
    fronts = Counter((file, sheet % 2) for file, sheet in read)
    blanks = {(s.origin.file, s.origin.sheet % 2) for s in scans if s.kind == "blank"}
    for scan in scans:
        file, sheet = scan.origin.file, scan.origin.sheet
        is_back = (file, sheet % 2) in blanks and fronts[file, sheet % 2] < fronts[
            file, 1 - sheet % 2
        ]
        # Pages 1 and 2 of the file are one piece of paper, and so on.
        front = read.get((file, sheet + 1 if sheet % 2 else sheet - 1))
        if is_back and front and scan.kind == "foreign" and not scan.code:
            yield scan.id, front
