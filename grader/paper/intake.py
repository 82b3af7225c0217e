"""Reading the pages that a folder of scans does not have yet, on all the cores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from grader.course.batches import Progress, each
from grader.course.grade.submissions import Upload
from grader.documents.booklet.boxes import PageCode
from grader.documents.booklet.model import Layout
from grader.errors import InputError
from grader.paper.images import count_pages
from grader.paper.pages import read_page, source_name
from grader.paper.readings import RejectedPage
from grader.paper.stored_pages import Origin, Scan, digest_of, file_digest, forget, store


class Intake(NamedTuple):
    """How many pages were `new`, and how many were `known` from an earlier run.

    `repeats` pairs each file that was given twice over with the name that it was read under.
    """

    new: int
    known: int
    repeats: list[tuple[str, str]]


class _Job(NamedTuple):
    origin: Origin
    path: Path


@dataclass(frozen=True, slots=True)
class PageReader:
    """`layouts` has each booklet's layout, by its token."""

    folder: Path
    layouts: Mapping[str, Layout]

    def take_in(
        self, files: Sequence[Upload], known: Sequence[Scan], progress: Progress, jobs: int | None
    ) -> Intake:
        # A page that was foreign is read again if the build has its booklet now.
        done = {scan.origin.record for scan in known} - {
            scan.origin.record for scan in known if scan.kind == "foreign" and self._is_ours(scan)
        }
        unopened = {scan.origin.source: scan.origin for scan in known if not scan.has_image}
        order = max((scan.origin.order for scan in known), default=0)
        names: dict[str, str] = {}
        work, repeats, total = [], [], 0
        for file in files:
            digest, count, refusal = _examined(file)
            if digest in names:
                repeats.append((file.name, names[digest]))
                continue
            names[digest] = file.name
            total += count
            for index in range(count):
                source = source_name(file.name, index, count)
                origin = Origin(digest, index + 1, source, order := order + 1)
                # A file that would not open is no longer reported once it has been replaced.
                for old in filter(None, (unopened.pop(n, None) for n in (file.name, source))):
                    forget(self.folder, old)
                    done.discard(old.record)
                if refusal:
                    store(self.folder, origin, [RejectedPage(source, "unreadable", refusal)])
                elif file.path and origin.record not in done:
                    work.append(_Job(origin, file.path))
            total -= bool(refusal)
        new = sum(1 for _ in each(self._read, work, "Reading pages", progress, jobs))
        return Intake(new, total - new, repeats)

    def read_as(self, scan: Scan, code: PageCode, known: Mapping[str, Scan]) -> Scan:
        """A kept image, read as the page that a person says it is. This too is done only once."""
        origin = scan.origin._replace(file=digest_of(f"{scan.id} {code}".encode()), sheet=0)
        if origin.record in known:
            return known[origin.record]
        pages = read_page(origin.source, self.folder / scan.image, 0, self._layout_for, code)
        return store(self.folder, origin, pages)[0]

    def _read(self, job: _Job) -> None:
        origin, path = job
        store(
            self.folder, origin, read_page(origin.source, path, origin.sheet - 1, self._layout_for)
        )

    def _layout_for(self, code: PageCode) -> Layout | None:
        return self.layouts.get(code.booklet)

    def _is_ours(self, scan: Scan) -> bool:
        layout = scan.code and self._layout_for(scan.code)
        return bool(scan.code and layout and 1 <= scan.code.page <= len(layout.pages))


def _examined(file: Upload) -> tuple[str, int, str]:
    """A file's digest, its number of pages, and why it cannot be read, if it cannot."""
    by_name = digest_of(file.name.encode(errors="replace"))
    if file.path is None:
        return by_name, 1, file.refusal
    try:
        # This shows a file that may not be opened for what it is, rather than as damaged.
        file.path.open("rb").close()
        count = count_pages(file.path)
        return (file_digest(file.path), count, "") if count else (by_name, 1, "This PDF is empty.")
    except InputError as error:
        return by_name, 1, error.message
    except OSError as error:
        return by_name, 1, f"This file cannot be opened: {error.strerror}."
