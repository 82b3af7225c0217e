"""The confirmation view in Chromium: opened from a file, and served as the service serves it."""

import json
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from PIL import Image

import grader
from grader.documents.booklet.boxes import Box, Rect
from grader.paper.confirm_page import confirm_page, item_id, read_confirmed
from grader.paper.confirming import SCRIPTS, Doubt, Item, PageImage, view_json
from grader.paper.readings import Reading
from tests.web.browsing import PHONE, check_accessible, new_page

WEB = Path(grader.__file__).parent / "web"
PAGES = {
    "1": PageImage("page.png", "007, page 1", 210, 297),
    "2": PageImage("page.png", "B-002", 210, 297),
    "lost": PageImage("lost.png", "007, page 3", 210, 297),
}
INPUTS = "#confirm-tiles :is(input, textarea)"


@pytest.fixture
def page(browser, tmp_path):
    """The scanned page is white, but for a black square where the box called "dark" is."""
    image = Image.new("L", (420, 594), 255)
    image.paste(0, (200, 100, 232, 124))
    image.save(tmp_path / "page.png")
    faults = []
    with browser.new_context(viewport={"width": 1366, "height": 700}) as context:
        yield new_page(context, faults)
    assert faults == []


def item(id, text, kind="number", page="1", script="007", **more):
    rect = Rect(100, 50, 16, 12) if id == "dark" else Rect(20, 20, 16, 12)
    box = Box(id, kind, rect, "p1", place=f"box {id}", **more)
    doubt = Doubt(box, Reading(text or "", 0 if text is None else 0.6), "unsure")
    return Item(item_id(script, id), doubt, page)


def open_offline(page, folder, items, **more):
    text = confirm_page("Confirm </script>", items, PAGES, key="test", **more)
    (folder / "confirm.html").write_text(text, encoding="utf-8")
    page.goto((folder / "confirm.html").as_uri())


def enter(page, key="Enter"):
    page.wait_for_selector("#confirm[data-ready]")
    page.keyboard.press(key)


def values(page):
    return page.locator(INPUTS).evaluate_all("(all) => all.map((input) => input.value)")


def status(page):
    return page.inner_text("#confirm-status")


def saved(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save the file").click()
    return read_confirmed(Path(download.value.path()).read_bytes())


def test_cells_are_corrected_by_keyboard_and_saved(page, tmp_path):
    items = [
        *(item("a", "7"), item("b", "1"), item("c", None), item("d", None)),
        *(item("v", "x1", "name", names=("x1", "x2"), stem="x"), item("t", "x", "tick")),
        item("w", None, "writing", names=("</script>",)),
    ]
    open_offline(page, tmp_path, items, confirmed={"007": {"old": "-1"}})
    assert values(page) == ["1", "7", "x1", "on", "", ""]
    keys = page.keyboard
    keys.press("ArrowRight")
    keys.type("3//4")
    enter(page)
    assert "is not a number" in status(page)
    check_accessible(page)
    keys.type("3/4")
    keys.press("Tab")
    keys.type("2")
    keys.press("ArrowRight")
    keys.press("Space")
    enter(page)
    assert "box c. This has no reading yet" in status(page)
    keys.type("-2m+1")
    enter(page)
    keys.press("Delete")
    enter(page)
    assert page.inner_text("#confirm-count") == "6 of 7 confirmed"
    keys.type('max "x1"\nx1 <= 4')
    enter(page, "Control+Enter")
    cells = {"old": "-1", "a": "3/4", "b": "1", "c": "-2M+1", "d": "", "v": "x2", "t": ""}
    assert saved(page) == {"007": cells | {"w": 'max "x1"\nx1 <= 4'}}


def test_typing_after_a_click_replaces_the_reading(page, tmp_path):
    open_offline(page, tmp_path, [item("a", "1"), item("b", "1")])
    for index in (1, 0):
        page.locator(INPUTS).nth(index).click()
        page.keyboard.type("7")
    assert values(page) == ["7", "7"]


def test_only_what_was_shown_is_confirmed_and_a_reload_or_an_undo_loses_nothing(page, tmp_path):
    items = [item("lost", "0", page="lost"), *(item(f"n{k}", "1") for k in range(70))]
    open_offline(page, tmp_path, items)
    shown = len(values(page))
    assert 40 <= shown <= 60
    page.keyboard.press("ArrowDown")
    page.keyboard.type("5")
    page.reload()
    assert values(page).count("5") == 1
    enter(page)
    assert "1 of those had no image" in status(page)
    first = saved(page)["007"]
    assert len(first) == shown - 1 and "lost" not in first
    page.reload()
    assert page.inner_text("#confirm-count") == f"{shown - 1} of 71 confirmed"
    page.keyboard.press("PageUp")
    assert values(page).count("5") == 1 and saved(page) == {}


def test_on_a_phone_the_crops_below_the_fold_are_shown_first(page, tmp_path):
    page.set_viewport_size(PHONE | {"height": 480})
    open_offline(page, tmp_path, [item(f"n{k}", "1") for k in range(12)])
    enter(page)
    assert "Look at these too" in status(page)
    assert page.inner_text("#confirm-count") == "0 of 12 confirmed"
    page.keyboard.press("F2")
    assert page.get_by_role("dialog").get_by_alt_text("007, page 1").is_visible()
    check_accessible(page)


def test_two_booklets_for_one_student_are_pointed_out(page, tmp_path):
    items = [item("name", None, "student", k, f"B-00{k}") for k in "12"]
    students = [(f"s{k}", f"Student {k}") for k in (1, 2, 3)]
    open_offline(page, tmp_path, items, students=students, taken={"s3": "A-009"})
    for typed, words in [("s9", "not on the roster"), ("s3", "A-009"), ("student 1", "type what")]:
        page.keyboard.type(typed)
        enter(page)
        assert words in status(page)
    page.keyboard.type("s1")
    enter(page)
    assert "s1 has another booklet too: B-002" in status(page)
    page.keyboard.type("s2")
    enter(page)
    assert saved(page) == {"B-001": {"name": "s2"}, "B-002": {"name": "s1"}}
    # If `scan` has read an answer and asks again, the question is shown again.
    open_offline(page, tmp_path, items, confirmed={"B-001": {"name": "s2"}})
    assert (page.inner_text("#confirm-count"), values(page)) == ("1 of 2 confirmed", [""])


class Service(SimpleHTTPRequestHandler):
    def end_headers(self):
        own = "; ".join(f"{kind}-src 'self'" for kind in ("script", "style", "img", "connect"))
        self.send_header("Content-Security-Policy", f"default-src 'none'; {own}")
        super().end_headers()

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.posts.append((self.headers["X-CSRFToken"], body))
        code, reply = self.server.replies.pop(0)
        self.send_response(code)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    def log_message(self, *words):
        pass


@pytest.fixture
def service(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Service, directory=tmp_path)) as server:
        server.posts = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_a_served_view_cuts_the_crops_posts_them_and_outlives_a_failure(page, tmp_path, service):
    dark, light = items = [item("dark", "1"), item("light", "2")]
    data = view_json(items, PAGES, key="test", post="/save", csrf="token")
    shutil.copytree(WEB / "static/confirm", tmp_path, dirs_exist_ok=True)
    (tmp_path / "index.html").write_text(
        '<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="confirm.css">'
        + (WEB / "templates/staff/parts/confirm_cells.html").read_text()
        + f'<script type="application/json" id="confirm-data">{json.dumps(data)}</script>'
        + "".join(f'<script defer src="{name}"></script>' for name in SCRIPTS)
    )
    service.replies = [(500, {}), (200, {"errors": {light.id: "Refused."}}), (200, {})]
    page.goto(f"http://127.0.0.1:{service.server_port}/")
    page.keyboard.type("9")
    enter(page)
    page.get_by_text("This was not saved").wait_for()
    middles = """(all) => all.map((crop) =>
        crop.getContext("2d").getImageData(crop.width / 2, crop.height / 2, 1, 1).data[0])"""
    assert page.locator("canvas").evaluate_all(middles) == [0, 255]
    enter(page)
    page.get_by_text("Refused.").wait_for()
    assert values(page) == ["2"]
    page.keyboard.press("PageUp")
    page.get_by_text("0 of 2 confirmed").wait_for()
    assert values(page) == ["9", "2"]
    assert service.posts[1:] == [
        ("token", {"confirmed": {dark.id: "9", light.id: "2"}, "withdrawn": []}),
        ("token", {"confirmed": {}, "withdrawn": [dark.id]}),
    ]
