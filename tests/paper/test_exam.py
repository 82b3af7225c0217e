"""An exam from its YAML to feedback: booklets, a pen, scans, and confirmation in Chromium."""

import csv
from random import Random

from tests.paper.degraded import as_file, as_pdf, copier, phone, rendered
from tests.paper.pen import filled
from tests.paper.printed import exam, written
from tests.paper.test_confirm_view import INPUTS, enter, status


def confirm_everything(page, out, layout, scripts):
    """Types what each candidate wrote. `scripts` has their id and values, by their booklet."""
    page.goto((out / "confirm.html").as_uri())
    while page.locator(INPUTS).count():
        for field in page.locator(INPUTS).all():
            field.focus()
            place = status(page)
            student, values = scripts[place.partition(",")[0]]
            box = next((b for b in layout.boxes.values() if f", {b.place}." in place), None)
            value = student if box and box.kind == "student" else values.get(box and box.id, "")
            if box and box.kind == "tick":
                field.set_checked(bool(value))
            elif value:
                field.fill(value)
            else:
                field.press("Delete")
        enter(page, "Control+Enter")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the file").first.click()
    download.value.save_as(out / "confirmed.csv")


def test_an_exam_is_marked_from_its_scans(cli, browser, tmp_path):
    build, random = exam(), Random(0)
    roster, scans, out = build.parent / "roster.csv", tmp_path / "scans", tmp_path / "out"
    booklet, right, images = written(build, "A", 1)
    layout = booklet.layout
    # The optimum is 11, at (3, 1). The second candidate concludes that it is 17.
    conclusion = [box for box in layout.boxes if right.get(box) == "11"][-1]
    slipped = right | {conclusion: "17"}
    blank = rendered((build / "booklets.pdf").read_bytes())
    second = zip(blank[len(blank) // 2 :], layout.pages)
    scans.mkdir()
    (scans / "pile.pdf").write_bytes(as_pdf(copier(i, random, dpi=200) for i in images[::-1]))
    for number, (image, sheet) in enumerate(second):
        photo = phone(filled(image, sheet, slipped, random), random, longest=2000)
        (scans / f"{number}.jpg").write_bytes(as_file(photo))

    def grades():
        options = "--out", tmp_path / "marks", "--roster", roster, "--no-pdf"
        assert cli("grade", build, out / "sheets", *options).status == 0
        with (tmp_path / "marks" / "grades.csv").open(encoding="utf-8-sig") as file:
            return {row["student"]: row for row in csv.DictReader(file)}

    run = cli("scan", build, scans, "--out", out, "--roster", roster)
    assert grades()["A-002"]["status"] == "provisional"
    scripts = {"A-001": ("s003", right), "A-002": ("s001", slipped)}
    with browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(30_000)
        for _ in range(6):
            if "Nothing is left to confirm" not in run.out:
                confirm_everything(page, out, layout, scripts)
                run = cli("scan", build, "--out", out)
    final = grades()
    assert {id: row["status"] for id, row in final.items()} == {
        "s001": "graded",
        "s002": "missing",
        "s003": "graded",
    }
    assert 5 < float(final["s001"]["score"]) < float(final["s003"]["score"]) == 10
    assert "17" in (tmp_path / "marks" / "feedback" / "s001.txt").read_text(encoding="utf-8")
