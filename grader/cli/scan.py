"""`scan`: answer sheets, from scans and photos of answer booklets."""

import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.console import BuildFolder, note, progress_bars

if TYPE_CHECKING:
    from grader.paper.folder import Scanned
    from grader.paper.placing import Row

_MOST_LINES = 20
# The statuses in pages.csv that a person should know of.
_HEADINGS = {
    "missing": "Missing pages, whose problems have provisional marks",
    "doubled": "Doubled",
    "unreadable": "Unreadable",
    "replaced": "Unreadable, but scanned again",
    "foreign": "Foreign",
    "extra": "More work, which a person must look at",
    "absent": "Students with no page",
}


def scan(
    build: BuildFolder,
    out: Annotated[Path, typer.Option(help="The folder for the sheets and the pages' images.")],
    scans: Annotated[
        list[Path] | None, typer.Argument(help="PDFs, images, folders or zips.", show_default=False)
    ] = None,
    roster: Annotated[
        Path | None, typer.Option(help="The students to match an exam's booklets to.")
    ] = None,
    confirmed: Annotated[
        list[Path] | None,
        typer.Option(help="A file that confirm.html saved, if it is not OUT/confirmed.csv."),
    ] = None,
) -> None:
    """Read scanned answer booklets, and write sheets that `grade` takes.

    Run it again into the same folder to add scans, or to apply what was confirmed in
    OUT/confirm.html or corrected in OUT/corrections.csv. No page is read twice.
    """
    from grader.paper.extra import require

    require()
    from grader.paper.folder import REPORT_FILE, scan_into

    with progress_bars() as progress:
        scanned = scan_into(
            build, scans or [], out, roster=roster, confirmations=confirmed or [], progress=progress
        )
    for message in scanned.notes:
        note(message)
    _summarize(scanned)
    headings = dict(_HEADINGS)
    if any(item.doubt.why == "student" for item in scanned.items):
        headings["absent"] = "Students who have not been matched to a booklet yet"
    for status, heading in headings.items():
        _list(heading, [row for row in scanned.rows if row.status == status])
    print(f"\nEvery page is listed in {out / REPORT_FILE}")
    _advise(scanned, build, out)


def _summarize(scanned: "Scanned") -> None:
    new, known, _ = scanned.intake
    skipped = f", and skipped {known:,} read before" if known else ""
    print(f"Read {_counted(new, 'new page')}{skipped}.")
    pages = {
        (row.booklet, row.page)
        for row in scanned.rows
        if row.status in ("read", "doubled") and row.page
    }
    others = Counter(row.status for row in scanned.rows)
    blank = f", besides {_counted(others['blank'], 'blank page')}" if others["blank"] else ""
    booklets, found = _counted(scanned.sheets, "booklet"), _counted(len(pages), "page")
    print(f"The folder has {found} of {booklets}{blank}.")


def _list(heading: str, rows: "list[Row]") -> None:
    from grader.documents.render.characters import printable

    if rows:
        print(f"\n{heading} ({len(rows):,}):")
    for row in rows[:_MOST_LINES]:
        place = row.booklet + (f", page {row.page}" if row.page else "")
        image = f" [{row.image}]" if row.image.endswith(".jpg") else ""
        print("  " + printable(": ".join(filter(None, [place, row.source, row.note])) + image))
    if len(rows) > _MOST_LINES:
        print(f"  and {len(rows) - _MOST_LINES:,} more")


def _advise(scanned: "Scanned", build: Path, out: Path) -> None:
    from grader.paper.confirm_page import CSV_NAME
    from grader.paper.corrections import CORRECTIONS_FILE
    from grader.paper.folder import CONFIRM_FILE
    from grader.paper.sheet_files import SHEETS_FOLDER

    if any(row.image and row.status in _HEADINGS for row in scanned.rows):
        print(
            f"To say which booklet and page an image shows, or to ignore it, add a row to "
            f"{out / CORRECTIONS_FILE} and scan again."
        )
    roster = ["--roster", scanned.roster] if scanned.roster else []
    grade = _command("grade", build, out / SHEETS_FOLDER, "--out", out / "graded", *roster)
    names = sum(item.doubt.why == "student" for item in scanned.items)
    counts = (
        (len(scanned.items) - names, "place", "to confirm"),
        (names, "booklet", "to match to a student"),
    )
    if not scanned.sheets:
        print("\nNo page of this build's booklets was found. With other scans, run:")
        print("  " + _command("scan", build, "SCANS", "--out", out))
    elif scanned.items:
        waiting = " and ".join(f"{_counted(n, noun)} {task}" for n, noun, task in counts if n)
        print(f"\nYou have {waiting}. For provisional marks meanwhile, run:\n  {grade}")
        print(f"Next, open {out / CONFIRM_FILE}, save your answers as {out / CSV_NAME}, and run:")
        print("  " + _command("scan", build, "--out", out))
    else:
        print(f"\nNothing is left to confirm. Next, run:\n  {grade}")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _command(*words: object) -> str:
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join(["simplex-grader", *map(str, words)])
