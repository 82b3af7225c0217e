import csv
import json
import re
import shutil
import subprocess
import sys
from random import Random

import cv2
import numpy as np
import pytest

from grader.paper import extra, intake
from grader.paper.confirm_page import confirmed_csv
from tests.paper.degraded import as_file, as_pdf
from tests.paper.pen import filled
from tests.paper.printed import QUIZ, build_into, exam, homework, without_codes, written

BLANK = np.full((1188, 840), 255, np.uint8)
NOTES = cv2.putText(BLANK.copy(), "x = 3", (200, 400), cv2.FONT_HERSHEY_SIMPLEX, 2, 0, 3)


class Staff:
    """A folder of results, and the things that staff do with it."""

    def __init__(self, cli, folder, build):
        self.cli, self.folder, self.build, self.out = cli, folder, build, folder / "out"

    def scan(self, *options, status=0, **files):
        """Each keyword is a file: one image, or a list of them for a PDF."""
        for name, content in files.items():
            data = as_pdf(content) if isinstance(content, list) else content
            (self.folder / name).write_bytes(data if isinstance(data, bytes) else as_file(data))
        paths = [self.folder / name for name in files]
        run = self.cli("scan", self.build, *paths, "--out", self.out, *options)
        assert run.status == status, run.err
        return run

    def rows(self, status):
        with (self.out / "pages.csv").open(encoding="utf-8-sig") as file:
            return [row for row in csv.DictReader(file) if row["status"] == status]

    def places(self, status):
        return [(row["booklet"], row["page"]) for row in self.rows(status)]

    def sheets(self):
        return {path.name: path.read_text() for path in (self.out / "sheets").iterdir()}

    def asked(self):
        page = (self.out / "confirm.html").read_text()
        items = json.loads(re.search(r'id="confirm-data">(.*?)</script>', page)[1])["items"]
        return [tuple(json.loads(item["id"])) for item in items]

    def confirm(self, answers):
        by_key = {}
        for (key, box), value in answers.items():
            by_key.setdefault(key, {})[box] = value
        (saved := self.folder / "saved.csv").write_bytes(confirmed_csv(by_key))
        return self.scan("--confirmed", saved)

    def confirm_all(self, values):
        while asked := self.asked():
            self.confirm({(key, box): values.get(box, "") for key, box in asked})

    def correct(self, *rows, status=0):
        (self.out / "corrections.csv").write_text("\n".join(["image,booklet,page,ignore", *rows]))
        return self.scan(status=status)

    def grades(self):
        graded = self.folder / "graded"
        run = self.cli("grade", self.build, self.out / "sheets", "--out", graded, "--no-pdf")
        assert run.status == 0, run.err
        with (graded / "grades.csv").open(encoding="utf-8-sig") as file:
            return {row["student"]: row for row in csv.DictReader(file)}


@pytest.fixture
def staff(cli, tmp_path):
    return Staff(cli, tmp_path, homework())


@pytest.fixture
def one():
    return written(homework(), "s001")


@pytest.fixture(scope="module")
def scanned_once():
    return {}


@pytest.fixture
def begun(staff, one, scanned_once, tmp_path_factory):
    """The whole booklet of s001 has been scanned and confirmed."""
    if not scanned_once:
        staff.scan(pile=one.images[::-1])
        staff.confirm_all(one.values)
        scanned_once["out"] = shutil.copytree(staff.out, tmp_path_factory.mktemp("scan") / "out")
    shutil.copytree(scanned_once["out"], staff.out, dirs_exist_ok=True)
    return staff


def overwritten(script, value):
    """The first page, with another value where the first tableau has its 4."""
    page = script.booklet.layout.pages[0]
    box = next(b for b in page.boxes if b.kind == "number" and script.values.get(b.id) == "4")
    x, y, width, height = (round(8 * length) for length in box.rect)
    image = script.images[0].copy()
    image[y + 5 : y + height - 5, x + 5 : x + width - 5] = 255
    return box.id, filled(image, page, {box.id: value}, Random(1))


def test_right_work_earns_full_marks_and_the_next_command_is_given(begun):
    assert begun.scan().out.splitlines()[-1].split()[:2] == ["simplex-grader", "grade"]
    assert list(begun.sheets()) == ["s001.txt"]
    grade = begun.grades()["s001"]
    assert (grade["status"], grade["score"]) == ("graded", "10")
    assert begun.places("absent") == [("s002", ""), ("s003", "")]


def test_a_second_download_of_the_confirmations_is_read(begun, one):
    begun.scan(again=[overwritten(one, "9")[1]])
    asked, by_key = begun.asked(), {}
    for key, box in asked:
        by_key.setdefault(key, {})[box] = one.values.get(box, "")
    (begun.out / "confirmed (1).csv").write_bytes(confirmed_csv(by_key))
    begun.scan()
    assert asked and not set(asked) & set(begun.asked())


def test_every_odd_page_is_reported_and_kept(begun, one):
    two = written(homework(), "s002")
    smudged = without_codes(two.images[1], two.booklet.layout.pages[1])
    other = written(exam(), "A").images[0]
    run = begun.scan(more=[two.images[0], smudged, other, BLANK, one.images[-1]], torn=b"%PDF-1.4")
    assert begun.places("missing") == [("s002", str(n)) for n in range(2, len(two.images) + 1)]
    assert begun.places("doubled") == [("s001", str(len(one.images)))] * 2
    assert [row["source"] for row in begun.rows("unreadable")] == ["more, page 2", "torn"]
    for status in ("unreadable", "foreign", "blank", "doubled"):
        assert (begun.out / begun.rows(status)[0]["image"]).read_bytes().startswith(b"\xff\xd8")
    for words in ("s002, page 2", "torn: This file is damaged", "more, page 3", "1 blank page"):
        assert words in run.out
    grades = begun.grades()
    assert (grades["s001"]["status"], grades["s002"]["status"]) == ("graded", "provisional")


def test_no_page_is_read_twice(begun, one, monkeypatch):
    begun.scan(first=BLANK)
    monkeypatch.setattr(intake, "read_page", None)
    before = begun.sheets()
    run = begun.scan(renamed=BLANK, twin=BLANK)
    assert "Read 0 new pages, and skipped 1" in run.out
    assert "twin: This file is the same as renamed" in run.out
    assert begun.sheets() == before


def test_a_file_that_would_not_open_is_forgotten_once_it_is_replaced(begun):
    begun.scan(late=b"half a download")
    begun.scan()
    assert len(begun.rows("unreadable")) == 1
    begun.scan(late=BLANK)
    assert not begun.rows("unreadable")


def test_a_person_decides_between_scans_that_differ(begun, one):
    box, image = overwritten(one, "9")
    assert "the scans differ" in begun.scan(again=image).out
    assert box in dict(map(reversed, begun.asked()))
    assert begun.grades()["s001"]["status"] == "provisional"
    begun.correct(f"{begun.rows('doubled')[1]['image']},,,yes")
    assert not begun.asked()
    assert [row["source"] for row in begun.rows("ignored")] == ["again"]


def test_a_confirmation_lasts_until_its_page_is_replaced(staff, one):
    box, image = overwritten(one, "9")
    staff.scan(first=image, rest=one.images[1:])
    staff.confirm_all(one.values | {box: "987"})
    staff.scan(more=BLANK)
    assert "987" in staff.sheets()["s001.txt"]
    assert "no longer count" in staff.scan(again=one.images[0]).err
    assert "987" not in staff.sheets()["s001.txt"]


def test_an_edited_sheet_is_never_lost(begun):
    sheet = begun.out / "sheets" / "s001.txt"
    sheet.write_text(edited := sheet.read_text() + "# seen\n")
    assert "left as it is" in begun.scan(notes=NOTES).err
    assert sheet.read_text() == edited
    run = begun.correct(f"{begun.rows('foreign')[0]['image']},s001,,")
    assert "s001.1.txt" in run.err
    assert (begun.out / "edited" / "s001.1.txt").read_text() == edited
    assert "# unconfirmed: there may be more work in pages/" in sheet.read_text()


def test_a_person_says_which_page_an_unreadable_image_is(staff, one):
    smudged = np.rot90(without_codes(one.images[0], one.booklet.layout.pages[0]), 2)
    assert "corrections.csv" in staff.scan(smudged=smudged).out
    assert staff.sheets() == {}
    image = staff.rows("unreadable")[0]["image"]
    staff.correct(f"{image},s001,{len(one.images) - 1},")
    assert "boxes were not found" in staff.rows("extra")[0]["note"]
    staff.correct(f"{image},s001,1,")
    assert staff.places("read") == [("s001", "1")]
    assert "enter x1, leave x4" in staff.sheets()["s001.txt"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("nothing.jpg,s001,1,", "no image"),
        ("{},s009,1,", 'no booklet "s009"'),
        ("{},s001,99,", "has only"),
        ("{},s001,one,", "not the number"),
        ("{},s002,1,", "QR code"),
        ("{},,,", "either name a booklet"),
    ],
)
def test_a_bad_correction_is_refused_with_its_line(begun, row, words):
    error = begun.correct(row.format(begun.rows("read")[0]["image"]), status=2).err
    assert "corrections.csv, line 2" in error
    assert words in error


def test_ink_on_a_back_holds_the_mark_until_a_person_has_looked(staff, one):
    backs = [NOTES] + [BLANK] * len(one.images)
    staff.scan(duplex=[side for pair in zip(one.images, backs) for side in pair])
    staff.confirm_all(one.values)
    assert staff.places("extra") == [("s001", "1")]
    assert staff.grades()["s001"]["status"] == "provisional"
    staff.correct(f"{staff.rows('extra')[0]['image']},,,yes")
    assert staff.grades()["s001"]["status"] == "graded"


def test_pages_of_redrawn_problems_are_not_marked(begun):
    begun.build = shutil.copytree(homework(), begun.folder / "new" / "build")
    options = "--roster", begun.folder / "new" / "roster.csv", "--redraw"
    build_into(begun.folder / "new", *options, assignment=QUIZ.replace("<= 4", "<= 5"))
    assert "problems that the build no longer has" in begun.scan().out
    assert begun.sheets() == {}


def test_a_folder_holds_one_builds_scans_in_a_form_that_is_known(begun):
    record = next((begun.out / "readings").iterdir())
    begun.build = exam()
    assert "another build" in begun.scan(status=2).err
    record.write_text(record.read_text().replace('"version": 1', '"version": 2'))
    assert "Upgrade" in begun.scan(status=2).err
    record.write_text("{")
    assert f"{record.name}: the file is damaged" in begun.scan(status=2).err


def test_an_exams_booklets_are_matched_by_a_person(cli, tmp_path):
    staff = Staff(cli, tmp_path, exam())
    covers = [written(exam(), "A", copy).images[0] for copy in (2, 1)]
    staff.scan("--roster", exam().parent / "roster.csv", pile=covers)
    assert sorted(staff.sheets()) == ["A-001.txt", "A-002.txt"]
    assert "Student Three" in (staff.out / "confirm.html").read_text()
    first, second = sorted(each for each in staff.asked() if each[1] == "student")
    assert "s002 has more than one" in staff.confirm({first: "s002", second: "Student Two"}).out
    assert sorted(staff.sheets()) == ["A-001.txt", "A-002.txt"]
    staff.confirm({first: "s003"})
    assert sorted(staff.sheets()) == ["s002.txt", "s003.txt"]
    assert staff.sheets()["s003.txt"].startswith("student: s003\nversion: A\n")
    assert staff.places("absent") == [("s001", "")]


def test_a_person_regroups_photocopies(cli, tmp_path):
    staff, images = Staff(cli, tmp_path, exam()), written(exam(), "A").images
    staff.scan(pile=[images[0], images[0], images[-1]])
    last = str(len(images))
    assert staff.places("read") == [("A-p001", "1"), ("A-p002", "1"), ("A-p002", last)]
    staff.correct(f"{staff.rows('read')[-1]['image']},A-p001,,")
    assert staff.places("read") == [("A-p001", "1"), ("A-p001", last), ("A-p002", "1")]


def test_without_the_extra_the_command_says_how_to_install_it(staff, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    assert 'pip install ".[scan]"' in staff.scan(page=BLANK, status=2).err


def test_help_loads_nothing_of_scanning():
    command = [sys.executable, "-X", "importtime", "-m", "grader", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "scan" in run.stdout
    assert not re.search(r"grader\.paper|cv2|numpy", run.stderr)
