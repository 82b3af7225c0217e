"""An exam, from its YAML through real booklets, handwriting and scans to grades and feedback."""

import io
from random import Random
from zipfile import ZipFile

from grader.web.models import Job
from grader.web.paper import transcripts
from tests.paper.degraded import as_file, as_pdf, copier, rendered
from tests.paper.written import values_for
from tests.web.browsing import check_accessible, follow, press
from tests.web.classroom import rows, run_jobs
from tests.web.paper.hall import EXAM, handwritten
from tests.web.worked import RIGHT, SLIP

WRITTEN = "  - {id: p2, kind: written, points: 5, text: Say why., options: {answer: Because.}}\n"
_LOOK_AT = """async (crop) => {
    crop.scrollIntoView({ block: "center" });
    for (const _ of "123") await new Promise(requestAnimationFrame);
}"""


def confirm_all(page, assignment, written):
    """A careful marker: each input is made to say what the student wrote, and Enter is pressed."""
    truth = {}
    for cell in (cell for booklet in assignment.booklets.all() for cell in booklet.cells.all()):
        box = transcripts.doubt_of(cell).box
        value = written[cell.booklet.member.student_id].get(cell.box, "")
        name = f"{cell.booklet.name}, page {cell.page}, problem {box.problem}, {box.place}"
        truth[name] = "?" if box.kind == "writing" and value else value
    while page.locator("#confirm-end").is_hidden():
        page.wait_for_selector("#confirm[data-ready]")
        for field in page.locator("#confirm-tiles :is(input, textarea)").all():
            value = truth[field.get_attribute("aria-label")]
            if field.get_attribute("type") == "checkbox":
                field.press("Delete")
                field.set_checked(bool(value))
            elif not value or field.input_value() != value:
                field.fill(value)
                field.press("Delete")
        count = page.locator("#confirm-count").inner_text()
        # The view confirms nothing until every crop has been on the screen.
        for crop in page.locator("#confirm-tiles .crop").all():
            crop.evaluate(_LOOK_AT)
        page.locator("#confirm-tiles :is(input, textarea)").first.press("Control+Enter")
        page.locator("#confirm-count", has_not_text=count).wait_for()


def test_from_yaml_to_feedback(committed_room, open_as):
    room, random = committed_room, Random(1)
    room.assignment = assignment = room.write(EXAM + WRITTEN)
    page = open_as(room.teacher, f"/assignments/{assignment.pk}/paper")
    press(page, "Sit it on paper only")
    press(page, "Make the papers and booklets")
    page.wait_for_url("**/jobs/*")
    run_jobs()
    printed = ZipFile(io.BytesIO(room.teacher.get(f"/jobs/{Job.objects.get().pk}/file").content))

    written, pile = {}, []
    for seed, (id, work) in enumerate({"s001": RIGHT, "s002": SLIP}.items()):
        layout = assignment.booklets.get(member__student_id=id).layout
        written[id] = values_for(layout, "p1", work)
        written[id] |= values_for(layout, "p2", "x1 was 2") if id == "s001" else {}
        pile += handwritten(printed.read(f"booklets/{id}.pdf"), layout, written[id], seed)
    random.shuffle(pile)
    scans = as_pdf([copier(image, random, dpi=150) for image in pile])
    (question_paper,) = rendered(printed.read("papers/s001.pdf"), [0])
    page.goto(page.url.partition("/jobs")[0] + f"/assignments/{assignment.pk}/paper")
    page.set_input_files(
        "#scans",
        [
            {"name": "class.pdf", "mimeType": "application/pdf", "buffer": scans},
            {"name": "other.jpg", "mimeType": "image/jpeg", "buffer": as_file(question_paper)},
        ],
    )
    press(page, "Upload")
    page.wait_for_selector("[data-reading]")
    run_jobs()
    page.get_by_text("Booklets scanned: 2").wait_for()
    gradebook = rows(room.teacher.get(f"{room.url}/gradebook.csv"))
    assert [row["total (status)"] for row in gradebook] == ["provisional"] * 2
    check_accessible(page)

    follow(page, "See the pages")
    check_accessible(page)
    press(page, "Set it aside")
    follow(page, "Back to Paper")
    follow(page, "Confirm cells")
    check_accessible(page)
    while page.locator("#confirm-end").is_hidden():
        confirm_all(page, assignment, written)
        run_jobs()
        page.reload()

    follow(page, "Paper")
    follow(page, "Review the problems")
    follow(page, "Start reviewing")
    assert page.get_by_role("heading", name="What Student One sent").is_visible()
    page.wait_for_function("() => document.querySelector('.sent img').naturalWidth > 1000")
    check_accessible(page)
    follow(page, "The whole booklet")
    check_accessible(page)
    page.go_back()
    page.fill("#id_mark", "4")
    press(page, "Save the mark")
    page.wait_for_selector(".notice.success")

    typed = type(room)()
    typed.set()
    typed.submit(SLIP)
    grades = room.grades()
    assert (grades["s001"]["problem p1"], grades["s001"]["problem p2"]) == ("10", "4")
    assert grades["s002"]["problem p1"] == typed.grades()["s001"]["problem p1"] != "10"
    assert (grades["s002"]["problem p2"], grades["s002"]["status"]) == ("0", "graded")

    room.terms = {"mode": "exam", "attempts": 1, "feedback": "receipt"}
    room.change_terms(publish="")
    room.release()
    page = open_as(room.classmate, f"/my/assignments/{assignment.pk}")
    follow(page, "Problem 1")
    follow(page, "Attempt 1")
    assert "9/5" in page.content() and page.get_by_role("heading", name="Feedback").is_visible()
    page.locator(".own-page img").first.scroll_into_view_if_needed()
    page.wait_for_function("() => document.querySelector('.own-page img').naturalWidth > 1000")
    check_accessible(page)
