"""The folder that `scan` keeps: a run adds pages to it, and writes its sheets and reports anew."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from grader.course.batches import Progress, each, silent
from grader.course.build.booklets import Booklet, load_booklets
from grader.course.build.instances import Build, load_build
from grader.course.files import errors_in, read_bytes, write_whole
from grader.course.grade.matching import Directory
from grader.course.roster import MAX_ID, Student, read_roster
from grader.course.tables import csv_bytes
from grader.documents.booklet.boxes import Box
from grader.errors import InputError
from grader.language import in_language
from grader.marking.marker import sheet_text
from grader.paper.confirm_page import CSV_NAME, confirm_page, confirmed_csv, read_confirmed
from grader.paper.confirming import FROM_IMAGE, Item, PageImage
from grader.paper.corrections import read_corrections
from grader.paper.intake import Intake, PageReader
from grader.paper.placing import Placing, Row
from grader.paper.scan_files import scan_files
from grader.paper.script_sheets import ScriptJob, name_item, name_key, script_sheet
from grader.paper.sheet_files import SHEETS_FOLDER, SheetFiles, open_sheet_files
from grader.paper.stored_pages import digest_of, stored_scans
from grader.reading.answers.unconfirmed import unconfirmed_comment

REPORT_FILE = "pages.csv"
CONFIRM_FILE = "confirm.html"

Confirmed = dict[str, dict[str, str]]


@dataclass(slots=True)
class Scanned:
    """The folder after a run. `items` are what a person is asked in `confirm.html`."""

    intake: Intake
    rows: list[Row]
    roster: str
    sheets: int = 0
    items: list[Item] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def scan_into(
    build_folder: Path,
    sources: Sequence[Path],
    out: Path,
    *,
    roster: Path | None = None,
    confirmations: Sequence[Path] = (),
    progress: Progress = silent,
    jobs: int | None = None,
) -> Scanned:
    build = load_build(build_folder)
    booklets = load_booklets(build_folder, build)
    if out.resolve() in (source.resolve() for source in sources):
        raise InputError("the results need a folder of their own, apart from the scans.", str(out))
    files, known = open_sheet_files(out), stored_scans(out)
    tokens = {scan.code.booklet for scan in known if scan.code and scan.kind == "read"}
    if tokens and not tokens & booklets.keys():
        message = "this folder has the scans of another build. Give another folder with --out."
        raise InputError(message, str(out))
    if not (sources or known):
        raise InputError("nothing has been scanned into this folder. Name the scans.", str(out))
    students = _students(build, files, roster)
    confirmed = _confirmed(out, confirmations, booklets)
    reader = PageReader(out, {token: booklet.layout for token, booklet in booklets.items()})
    with scan_files(sources, [out, build_folder]) as uploads:
        intake = reader.take_in(uploads, known, progress, jobs)
    scans = {scan.id: scan for scan in stored_scans(out)}
    placing = Placing(booklets, build.has_versions)
    placing.place(
        [scan for scan in scans.values() if scan.origin.sheet],
        read_corrections(out, scans),
        partial(reader.read_as, known=scans),
    )
    scanned = Scanned(intake, list(placing.rows), files.roster, notes=files.notes)
    for name, first in intake.repeats:
        note = f"This file is the same as {first}, and was read once."
        scanned.rows.append(Row("doubled", source=name, note=note))
    try:
        _Writer(build, placing, students, confirmed, files, scanned).write(progress, jobs)
    finally:
        files.save()
    scanned.rows.sort(key=lambda row: (row.status in ("read", "blank"), row.booklet, row.page))
    rows = ([str(cell or "") for cell in row] for row in scanned.rows)
    write_whole(out / REPORT_FILE, csv_bytes([Row._fields, *rows], bom=True))
    return scanned


def _students(build: Build, files: SheetFiles, roster: Path | None) -> Sequence[Student]:
    if not build.has_versions:
        if roster:
            files.notes.append("--roster is not needed, since each booklet names its student.")
        return build.students
    files.roster = str(roster.resolve()) if roster else files.roster
    if not files.roster:
        return ()
    data = read_bytes(Path(files.roster), remedy="Say where it is with --roster.")
    students, notes = read_roster(data, files.roster)
    files.notes += notes
    return students


def _confirmed(out: Path, given: Sequence[Path], booklets: Mapping[str, Booklet]) -> Confirmed:
    """What the folder's own files say, with the `given` files added. The last word counts.

    A browser gives a second download a name such as `confirmed (1).csv`.
    """
    codes = {scan.id: scan.code for scan in stored_scans(out) if scan.code}

    def box_of(key: str, id: str) -> Box | None:
        code = codes.get(key.partition("+")[0])
        booklet = booklets.get(code.booklet) if code else None
        return booklet.layout.boxes.get(id) if booklet else None

    own = out / CSV_NAME
    confirmed: Confirmed = {}
    saved = sorted(out.glob(f"{own.stem}*.csv"), key=lambda path: path.stat().st_mtime_ns)
    for path in [*saved, *given]:
        with errors_in(str(path)):
            values = read_confirmed(read_bytes(path), box_of)
            pages = {key.partition("+")[0] for key in values if not key.startswith("booklet ")}
            if pages and not pages & codes.keys():
                raise InputError(f"these confirmations are not about the scans in {out}.")
        for key, boxes in values.items():
            confirmed.setdefault(key, {}).update(boxes)
    if given:
        write_whole(own, confirmed_csv(confirmed))
    return confirmed


@dataclass(frozen=True, slots=True)
class _Writer:
    build: Build
    placing: Placing
    students: Sequence[Student]
    confirmed: Confirmed
    files: SheetFiles
    scanned: Scanned

    def write(self, progress: Progress, jobs: int | None) -> None:
        out, scanned = self.files.folder, self.scanned
        claims = self._claims()
        rivals = defaultdict(list)
        for name, student in claims.items():
            rivals[student.casefold()].append(name)
        work, images, taken, lapsed = self._jobs(), dict[str, PageImage](), dict[str, str](), 0
        with in_language(self.build.assignment.language):
            sheets = each(partial(script_sheet, out), work, "Writing sheets", progress, jobs)
            for sheet, job in zip(sheets, work):
                student = claims.get(job.name, "")
                namesakes = rivals[student.casefold()] if student else []
                self._write_sheet(job, sheet.answers, student, namesakes)
                taken |= {student: job.name} if len(namesakes) == 1 else {}
                scanned.items += sheet.items
                scanned.rows += sheet.rows
                images |= sheet.images
                lapsed += sheet.lapsed
        self.files.remove_others()
        (out / SHEETS_FOLDER).mkdir(exist_ok=True)
        absent = (student for student in self.students if student.id.casefold() not in rivals)
        scanned.rows += (Row("absent", student.id, note=student.name) for student in absent)
        if lapsed:
            scanned.notes.append(
                f"pages that were scanned again read differently, so {lapsed:,} of the "
                "confirmations no longer count."
            )
        page = confirm_page(
            f"Confirm the scans of {self.build.assignment.title}",
            scanned.items,
            images,
            key=digest_of(str(out.resolve()).encode(errors="replace")),
            confirmed=self.confirmed,
            students=[(s.id, s.name) for s in self.students if self.build.has_versions],
            taken=taken if self.build.has_versions else {},
        )
        write_whole(out / CONFIRM_FILE, page)

    def _jobs(self) -> list[ScriptJob]:
        by_image: dict[str, Confirmed] = defaultdict(dict)
        for key, values in self.confirmed.items():
            by_image[key.partition("+")[0]][key] = values
        jobs = []
        for name, script in self.placing.scripts.items():
            booklet = self.placing.booklets[script.booklet]
            images = (scan.id for scans in script.scans.values() for scan in scans)
            own = {key: values for id in images for key, values in by_image[id].items()}
            exercises, extras = self.build.exercises(booklet.owner), self.placing.extras.get(name)
            jobs.append(ScriptJob(name, script, booklet, exercises, extras or (), own))
        return jobs

    def _claims(self) -> dict[str, str]:
        """The student of each script that has one, by the script's name."""
        scripts = self.placing.scripts.items()
        if not self.build.has_versions:
            return {name: self.placing.booklets[each.booklet].owner for name, each in scripts}
        directory, claims = Directory(self.students), {}
        for name, script in scripts:
            typed = " ".join(self.confirmed.get(name_key(script), {}).get("student", "").split())
            if typed not in ("", FROM_IMAGE):
                student = directory.with_id(typed) or directory.named(typed)
                claims[name] = student.id if student else typed[:MAX_ID]
        return claims

    def _write_sheet(
        self, job: ScriptJob, answers: Mapping[str, str], student: str, namesakes: Sequence[str]
    ) -> None:
        """`namesakes` are all the scripts of this `student`. With several, none is chosen."""
        scanned, clash = self.scanned, ""
        if len(namesakes) > 1:
            clash = f"{student} has more than one booklet: {', '.join(namesakes)}."
            scanned.rows.append(Row("doubled", job.name, note=clash))
        comment = clash and unconfirmed_comment(clash.removesuffix(".")) + "\n"
        id = student if len(namesakes) == 1 else job.name
        version = job.booklet.owner if self.build.has_versions else ""
        texts = [(problem, text + comment) for problem, text in answers.items()]
        self.files.write(id, sheet_text(id, texts, version))
        scanned.sheets += 1
        if version and len(namesakes) != 1:
            scanned.items += filter(None, [name_item(job.script, job.booklet, clash)])
