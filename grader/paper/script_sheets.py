"""One script's answers and doubts, from its kept readings and what a person has confirmed.

A confirmation is filed under the images of its page. So it lapses when the page is replaced, even
if an old file of confirmations is read again.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from grader.course.build.booklets import Booklet
from grader.marking.exercise import Exercise
from grader.paper.confirm_page import item_id
from grader.paper.confirming import Doubt, Item, PageImage
from grader.paper.doubts import transcribe
from grader.paper.placing import Extra, Row, row_for
from grader.paper.readings import Reading
from grader.paper.scripts import Script, differing, merged
from grader.paper.stored_pages import Content, Scan, content_of, digest_of
from grader.reading.answers.unconfirmed import unconfirmed_comment


class ScriptJob(NamedTuple):
    """`confirmed` has the values that people gave, by the page's key and the box's id."""

    name: str
    script: Script[Scan]
    booklet: Booklet
    exercises: Sequence[Exercise]
    extras: Sequence[Extra]
    confirmed: Mapping[str, Mapping[str, str]]


class ScriptSheet(NamedTuple):
    """`lapsed` counts the confirmations that were made on pages which have since been replaced."""

    answers: dict[str, str]
    items: list[Item]
    images: dict[str, PageImage]
    rows: list[Row]
    lapsed: int


def script_sheet(folder: Path, job: ScriptJob) -> ScriptSheet:
    name, script, layout = job.name, job.script, job.booklet.layout
    readings: dict[str, Reading] = {}
    confirmed: dict[str, str] = {}
    stray, shown, keys, disputed = {}, {}, {}, set[str]()
    rows = [Row("missing", name, page, note="Scan this page.") for page in script.missing]
    lapsed = 0
    for page, scans in sorted(script.scans.items()):
        contents = _distinct(folder, scans)
        versions = [content.readings for content in contents.values()]
        readings |= merged(versions)
        disputed.update(differences := differing(versions))
        stray[page] = [rect for content in contents.values() for rect in content.stray]
        shown[page] = [scan.id for scan in reversed(contents)]
        keys[page] = "+".join(scan.id for scan in contents)
        confirmed |= job.confirmed.get(keys[page], {})
        if len(contents) > 1 and keys[page] not in job.confirmed:
            lapsed += len(job.confirmed.get(keys[page].rpartition("+")[0], ()))
        rows += _page_rows(name, page, scans, len(differences))
    transcript = transcribe(
        layout, job.exercises, readings, confirmed, missing_pages=script.missing, stray=stray
    )
    items = []
    for doubt in transcript.doubts:
        latest, *earlier = shown[doubt.page]
        note = "The scans of this page differ here." if doubt.box.id in disputed else ""
        id = item_id(keys[doubt.page], doubt.box.id)
        items.append(Item(id, doubt, latest, note, tuple(earlier)))
    answers = {id: text + _comments(job, id) for id, text in transcript.answers.items()}
    return ScriptSheet(answers, items, dict(_images(job)), rows, lapsed)


def name_key(script: Script[Scan]) -> str:
    """What a version's booklet is matched under. For a photocopy, that depends on all its pages."""
    if not script.photocopy:
        return f"booklet {script.booklet} {script.copy}"
    images = sorted(scan.id for scans in script.scans.values() for scan in scans)
    return f"booklet {digest_of(' '.join(images).encode())}"


def name_item(script: Script[Scan], booklet: Booklet, note: str = "") -> Item | None:
    """Asks whose booklet this is, from the first page that has a place for the name."""
    images = {page: scans[-1].id for page, scans in sorted(script.scans.items())}
    if script.photocopy:
        note += " Its pages were grouped by their order. Check that one person wrote them all."
    for page, image in images.items():
        for box in booklet.layout.pages[page - 1].boxes:
            if box.kind == "student":
                doubt = Doubt(box, Reading("", 0), "student", page)
                others = tuple(each for each in images.values() if each != image)
                return Item(
                    item_id(name_key(script), "student"), doubt, image, note.strip(), others
                )
    return None


def _distinct(folder: Path, scans: Sequence[Scan]) -> dict[Scan, Content]:
    """A page's scans, without those that say nothing more than an earlier one."""
    kept: dict[Scan, Content] = {}
    for scan in scans:
        new = content_of(folder, scan)
        if all(
            differing([old.readings, new.readings]) or len(new.stray) > len(old.stray)
            for old in kept.values()
        ):
            kept[scan] = new
    return kept


def _page_rows(name: str, page: int, scans: Sequence[Scan], differences: int) -> list[Row]:
    if len(scans) == 1:
        return [row_for(scans[0], "read", name, page)]
    note = f"This page was scanned {len(scans)} times, and the scans read the same."
    if differences:
        boxes = "1 box" if differences == 1 else f"{differences} boxes"
        note = (
            f"This page was scanned {len(scans)} times, and the scans differ in {boxes}. Confirm "
            "what is written there, or ignore the wrong image."
        )
    return [row_for(scan, "doubled", name, page, note) for scan in scans]


def _comments(job: ScriptJob, problem: str) -> str:
    """The back of a page concerns the problems on its front. A loose sheet may concern any."""
    comments = []
    for scan, page in job.extras:
        boxes = job.booklet.layout.pages[page - 1].boxes if page else ()
        problems = {box.problem for box in boxes} - {""}
        if problem in problems or not problems:
            comments.append(unconfirmed_comment(f"there may be more work in {scan.image}") + "\n")
    return "".join(comments)


def _images(job: ScriptJob) -> Iterator[tuple[str, PageImage]]:
    for number, scans in job.script.scans.items():
        page = job.booklet.layout.pages[number - 1]
        for scan in scans:
            title = f"{job.name}, page {number}" + f" ({scan.origin.source})" * (len(scans) > 1)
            yield scan.id, PageImage(scan.image, title, page.width, page.height)
