"""A student photographs their booklet, corrects the reading in the form, and submits it."""

import json
import re
from random import Random

from grader.language import in_language
from grader.paper import images
from grader.web.models import Booklet, Draft, PageJpeg, ScannedPage, Submission, Upload
from grader.web.paper import scanning, uploads
from grader.web.views.paper import photos, receiving
from tests.paper.degraded import as_file, as_pdf, phone, rendered
from tests.paper.written import model_values, values_for
from tests.pseudo_language import PSEUDO
from tests.web.browsing import PHONE, check_accessible, follow, press
from tests.web.classroom import JSON, run_jobs, upload, words
from tests.web.paper.hall import box_with, described, handwritten
from tests.web.test_language import english
from tests.web.worked import RIGHT, SLIP, assignment_text


def mine(room, page):
    return f"/my/assignments/{room.assignment.pk}/{page}"


def download(room, client=None):
    pdf = (client or room.student).get(mine(room, "booklet.pdf")).content
    return Booklet.objects.latest("pk"), pdf


def send(room, pages):
    file = {"sheet": upload("1.jpg", json.dumps(pages))}
    return room.student.post(mine(room, "photos"), file, headers=JSON)


def photograph(room, booklet, values, unsure=None):
    assert send(room, described(booklet, values, unsure)).status_code == 200
    run_jobs()


def reading(room):
    html = room.student.get(f"/my/problems/{room.problem().pk}").text
    return (found := re.search(r'id="photo-data"[^>]*>(.*?)</script>', html)) and json.loads(
        found[1]
    )


def test_the_reading_is_the_same_for_wrong_work_as_for_right_work(room, hall):
    room.set()
    booklet, _ = download(room)
    readings = []
    for work in (RIGHT, SLIP):
        values = values_for(booklet.layout, "p1", work)
        photograph(room, booklet, values, {box_with(values, "5/2"): "5/7"})
        readings.append(json.dumps(reading(room)))
    assert readings[0].replace("7/5", "9/5") == readings[1] != readings[0]
    assert len(reading(room)["unsure"]) == 1
    assert ScannedPage.objects.count() == len(booklet.layout.pages)
    assert not Submission.objects.exists() and not Draft.objects.exists()


def test_a_classmates_page_is_refused_and_not_kept(room, hall):
    room.set()
    theirs, _ = download(room, room.classmate)
    photograph(room, theirs, values_for(theirs.layout, "p1", RIGHT))
    assert "from another booklet" in words(room.student.get(mine(room, "photos")))
    assert reading(room) is None and not PageJpeg.objects.exists()


def test_a_photo_is_only_its_owners_and_only_for_the_problem_that_was_printed(room, hall):
    room.set(assignment_text("tableau", lp=None), mode="practice")
    booklet, _ = download(room)
    photograph(room, booklet, {})
    image = mine(room, f"pages/{ScannedPage.objects.latest('pk').pk}")
    assert [each.get(image).status_code for each in (room.student, room.classmate)] == [200, 404]
    assert reading(room)
    room.student.post(f"/my/problems/{room.problem().pk}/fresh")
    photograph(room, booklet, {})
    assert "replaced by a new one" in words(room.student.get(mine(room, "photos")))
    assert reading(room) is None


def test_not_in_an_exam_nor_after_the_deadline(room, hall):
    room.set(mode="exam")
    assert {room.student.get(mine(room, p)).status_code for p in ("photos", "booklet.pdf")} == {404}
    room.set(due_at="2020-01-01T17:00")
    assert send(room, []).json() == {"error": "The deadline has passed."}


def test_the_limits(room, hall, monkeypatch):
    monkeypatch.setattr(photos, "MAX_BOOKLETS_A_MINUTE", 1)
    monkeypatch.setattr(receiving, "MAX_PHOTOS_AN_HOUR", 3)
    monkeypatch.setattr(uploads, "MAX_PHOTOS_WAITING", 2)
    monkeypatch.setattr(scanning, "MAX_PAGES_IN_PHOTO_FILE", 1)
    room.set()
    assert [room.student.get(mine(room, "booklet.pdf")).status_code for _ in "12"] == [200, 429]
    sent = [send(room, [{"code": None}] * count).status_code for count in (1, 2, 1, 1)]
    assert sent == [200, 200, 409, 429]
    run_jobs()
    assert [bool(each.error) for each in Upload.objects.order_by("pk")] == [False, True]


def test_a_pdf_is_drawn_in_a_process_of_its_own_and_then_read(room, monkeypatch):
    monkeypatch.setattr(images, "_drawn", None)
    room.set()
    _, pdf = download(room)
    first = as_pdf(rendered(pdf, [0]))
    for name, content in (("work.pdf", first), ("bad.pdf", b"%PDF-1.7 no more")):
        room.student.post(mine(room, "photos"), {"sheet": upload(name, content)})
    run_jobs()
    page = words(room.student.get(mine(room, "photos")))
    assert "Pages that have been read: 1." in page and "bad.pdf This file is damaged" in page
    room.student.post(mine(room, "photos"), {"sheet": upload("work.pdf", first)})
    assert "damaged" not in words(room.student.get(mine(room, "photos")))


def test_every_word_can_be_translated(room, hall):
    with in_language(PSEUDO):
        room.set()
        booklet, _ = download(room)
        values = values_for(booklet.layout, "p1", RIGHT)
        photograph(room, booklet, values, {booklet.layout.answers["p1"][0].strike: ""})
        hall.scan(described(booklet, values))
        send(room, [])
        receipt = f"/my/receipts/{Submission.objects.get().receipt}"
        paths = (mine(room, "photos"), f"/my/problems/{room.problem().pk}", receipt)
        assert [english(room.student.get(path).text) for path in paths] == [[]] * 3


KINDS = """\
title: Every shape
seed: shapes
problems:
  - {id: a, kind: tableau, generate: {variables: 2, constraints: 2, phase-one-pivots: 2}}
  - {id: b, kind: dictionary, generate: {variables: 2, constraints: 2, phase-one-pivots: 2}}
  - {id: c, kind: tableau, style: condensed, generate: {variables: 2, constraints: 2}}
  - {id: d, kind: revised, generate: {variables: 2, constraints: 2}}
  - {id: e, kind: sensitivity, generate: {variables: 2, constraints: 2}}
  - {id: f, kind: tableau, options: {arithmetic: machine}, generate: {variables: 2}}
  - {id: g, kind: tableau, style: cj-zj, generate: {variables: 2, constraints: 2}}
"""


def test_right_work_of_every_shape_earns_full_marks_through_the_form(
    committed_room, open_as, described
):
    room = committed_room
    room.set(KINDS)
    booklet, _ = download(room)
    variants = list(booklet.variants())
    photograph(room, booklet, model_values(booklet.layout, [each.exercise for each in variants]))
    page = open_as(room.student, "/")
    for variant in variants:
        page.goto(page.url.partition("/my/")[0].rstrip("/") + f"/my/problems/{variant.pk}")
        page.locator("#submit").click()
        page.wait_for_selector(".figures")
    assert [each.mark for each in booklet.variants()] == [10] * len(variants)


def test_from_a_real_photo_to_a_mark(committed_room, open_as):
    room = committed_room
    problem = room.set()
    page = open_as(room.student, f"/my/problems/{problem.pk}")
    page.locator("[data-reads]").first.fill("77")
    page.get_by_text("Draft saved").wait_for()
    follow(page, "Week 1")
    follow(page, "Work on paper")
    booklet, pdf = download(room)
    values = values_for(booklet.layout, "p1", RIGHT)
    used = sorted({booklet.layout.page_of(box) - 1 for box in values})
    taken = (phone(each, Random(2)) for each in handwritten(pdf, booklet.layout, values, 3, used))
    files = [{"name": "1.jpg", "mimeType": "image/jpeg", "buffer": as_file(each)} for each in taken]
    page.set_input_files("#photos", files)
    press(page, "Read the photos")
    page.wait_for_selector("[data-reading]")
    run_jobs()
    stored = list(ScannedPage.objects.all())
    read = {box: each.text for photo in stored for box, each in photo.readings.items()}
    assert sum(read[box] == value for box, value in values.items()) > 0.8 * len(values)
    # From here on, exactly one cell is misread, however well the handwriting was read.
    meant = described(booklet, values, {box_with(values, "5/2"): "5/7"})
    for photo in stored:
        photo.stored_readings = json.dumps(meant[photo.number - 1]["boxes"])
        photo.save()
    page.get_by_role("link", name="Check the reading").wait_for()
    check_accessible(page)
    follow(page, "Check the reading")

    first, asked = page.locator("[data-reads]").first, []
    assert first.input_value() == "77"
    page.on("dialog", lambda dialog: asked.append(dialog.message))
    press(page, "Put the reading in the form")
    assert asked[0].startswith("Replace what is in the form")
    press(page, "Undo")
    assert first.input_value() == "77"
    press(page, "Redo")
    wrong = page.get_by_label("Step 1 tableau, row x4, column x2")
    assert wrong.input_value() == "5/7" and wrong.get_attribute("data-unsure")
    page.set_viewport_size(PHONE)
    check_accessible(page)
    wrong.fill("5/2")
    assert wrong.get_attribute("data-unsure") is None
    page.locator("#submit").click()
    page.wait_for_selector(".figures")
    assert room.problem().mark == 10
