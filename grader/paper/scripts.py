"""Pages, grouped into scripts. A script is one booklet that somebody wrote in."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Generic, TypeVar

from grader.documents.booklet.boxes import PageCode
from grader.paper.readings import Reading

# Whatever the caller knows a scanned page by, such as a file's name or a row of the database.
Scan = TypeVar("Scan")


@dataclass(frozen=True)
class Script(Generic[Scan]):
    """`scans` has, for each page that was found, its scans in the order in which they came.

    `photocopy` counts the scripts that share one code, from 1, and is 0 if the code is unique.
    """

    booklet: str
    copy: int
    photocopy: int
    length: int
    scans: dict[int, list[Scan]] = field(default_factory=dict)

    @property
    def missing(self) -> tuple[int, ...]:
        return tuple(page for page in range(1, self.length + 1) if page not in self.scans)

    @property
    def doubled(self) -> tuple[int, ...]:
        return tuple(sorted(page for page, scans in self.scans.items() if len(scans) > 1))

    def name(self, owner: str) -> str:
        """A student's id, `B-007` for a numbered copy, or `B-p007` for a photocopy."""
        if self.photocopy:
            return f"{owner}-p{self.photocopy:03}"
        return f"{owner}-{self.copy:03}" if self.copy else owner


def group_pages(
    pages: Iterable[tuple[PageCode, Scan]],
    length_of: Callable[[str], int],
    *,
    has_versions: bool = False,
) -> list[Script[Scan]]:
    """`pages` are in the order of scanning. `length_of` counts the pages of a booklet, by token.

    That order matters only for a version's booklet with no copy number, since all its photocopies
    have the same codes. If none of its pages comes twice, they are one script in any order.
    """
    pages = list(pages)
    counts = Counter(code for code, _ in pages if not code.copy)
    repeated = {code.booklet for code, count in counts.items() if count > 1}
    scripts: dict[tuple[str, int, int], Script[Scan]] = {}
    photocopies: dict[str, int] = {}
    last: Script[Scan] | None = None
    for code, scan in pages:
        photocopy = 0
        if has_versions and not code.copy:
            is_new = code.booklet not in photocopies or (
                code.booklet in repeated and not (last and _continues(last, code))
            )
            photocopy = photocopies[code.booklet] = photocopies.get(code.booklet, 0) + is_new
        key = code.booklet, code.copy, photocopy
        if key not in scripts:
            scripts[key] = Script(*key, length_of(code.booklet))
        last = scripts[key]
        last.scans.setdefault(code.page, []).append(scan)
    return list(scripts.values())


def _continues(script: Script[Scan], code: PageCode) -> bool:
    """Whether a photocopied page is the next of `script`, in a pile that is face up or down."""
    if (script.booklet, script.copy) != (code.booklet, 0) or code.page in script.scans:
        return False
    pages = [*script.scans, code.page]
    # A first page after later ones begins another script, unless the pile runs backwards.
    return code.page != 1 or all(before > after for before, after in pairwise(pages))


def differing(scans: Sequence[Mapping[str, Reading]]) -> list[str]:
    """The boxes that several scans of one page do not agree on."""
    return [box for box in scans[0] if len({_content(scan[box]) for scan in scans}) > 1]


def merged(scans: Sequence[Mapping[str, Reading]]) -> dict[str, Reading]:
    """One reading of a page from all its scans. Where they differ, a person has to decide."""
    readings = {box: max((scan[box] for scan in scans), key=_confidence) for box in scans[0]}
    for box in differing(scans):
        texts = (scan[box].text for scan in reversed(scans))
        readings[box] = Reading(next(filter(None, texts), ""), 0)
    return readings


def _content(reading: Reading) -> tuple[str, bool]:
    """Ink that gave no value is not the same as an empty box."""
    return reading.text, reading.has_ink


def _confidence(reading: Reading) -> float:
    return reading.confidence
