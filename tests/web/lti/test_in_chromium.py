"""The service on localhost, in a frame of an LMS on 127.0.0.1, which is another site."""

import shutil

import pytest

from grader.marking.marker import entries, pose
from grader.web.lti import frames, sync
from grader.web.models import Assignment, Draft, SigningKey, Variant
from tests.web.browsing import check_accessible, fill_form, follow, new_page, press
from tests.web.classroom import run_jobs
from tests.web.lti.campus import Campus
from tests.web.lti.lms import ONE, TEACHER, key_pair
from tests.web.worked import RIGHT, assignment_text


@pytest.fixture(scope="module")
def strict_browser(browser):
    """It refuses a frame's cookies unless they are partitioned."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    launched = browser.browser_type.launch(
        executable_path=path, args=["--test-third-party-cookie-phaseout"]
    )
    yield launched
    launched.close()


@pytest.fixture(autouse=True, scope="module")
def database_beside_playwright():
    """Playwright runs an event loop in this thread, which Django would take for an async view."""
    with pytest.MonkeyPatch.context() as patched:
        patched.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield


@pytest.fixture
def site(live_server, settings, make_lms):
    settings.PUBLIC_URL = live_server.url
    pair = key_pair("tool")
    SigningKey.objects.create(private_pem=pair.private, public_pem=pair.public)
    return Campus(make_lms())


@pytest.fixture
def launch(site, strict_browser):
    """Opens a page of the LMS in a new tab of that person's browser, and gives the frame."""
    contexts, faults = {}, []

    def opened(who, item=None, **options):
        if who["user_id"] not in contexts:
            contexts[who["user_id"]] = strict_browser.new_context()
        page = new_page(contexts[who["user_id"]], faults)
        page.goto(site.lms.page(site.lms.login_url(who, item, **options)))
        return page.frame("tool")

    yield opened
    for context in contexts.values():
        context.close()
    assert faults == []


def answer(frame, variant, text):
    frame.locator("[data-key]").first.wait_for()
    fill_form(frame, entries(pose(variant.exercise)), text)


def test_a_lecturer_links_an_assignment_and_a_students_score_arrives_after_an_outage(
    site, launch, wait
):
    lms = site.lms
    lecturer = launch(TEACHER, choosing=True)
    press(lecturer, "Create the course")
    follow(lecturer, "New assignment")
    follow(lecturer, "Open the editor")
    lecturer.wait_for_url("**/write")
    press(lecturer, "Edit as YAML")
    lecturer.get_by_text("Edit in the form").wait_for()
    lecturer.locator("textarea").fill(assignment_text("tableau"))
    press(lecturer, "Save and preview")
    follow(lecturer, "Publish")
    press(lecturer, "Publish")
    lecturer.locator("[data-job]").wait_for()
    run_jobs()
    follow(lecturer, "Back to the assignment")
    press(lecturer, "Choose this one")
    lecturer.get_by_text("Added Week 1").wait_for()

    student = launch(ONE, lms.items[0])
    follow(student, "Problem 1")
    answer(student, Variant.objects.get(), RIGHT)
    lms.is_down = True
    press(student, "Submit")
    student.get_by_text("10 / 10").first.wait_for()
    for _ in range(3):
        sync.run_due()
        wait(minutes=5)
    lms.is_down = False
    assert lms.held(ONE) is None
    sync.run_due()
    assert lms.held(ONE) == ("FullyGraded", 10)

    lecturer = launch(TEACHER, lms.items[0])
    follow(lecturer, "LMS")
    lecturer.get_by_text("1 sent").wait_for()
    check_accessible(lecturer)


def test_two_courses_in_two_tabs_each_keep_their_own_draft(site, launch):
    tabs = []
    for course in ("c1", "c2"):
        site.start(course).set()
        tabs.append(launch(ONE, site.item, course=course))
        follow(tabs[-1], "Problem 1")
    launch(ONE, site.item, course="c2").get_by_text("Not submitted").wait_for()
    for frame, assignment, value in zip(tabs, Assignment.objects.order_by("pk"), ("11", "22")):
        answer(frame, assignment.variants.get(), f"objective: {value}")
        frame.get_by_text("Draft saved").wait_for()
        assert f"objective: {value}" in Draft.objects.get(variant__assignment=assignment).sheet


def test_a_browser_that_blocks_a_frames_cookies_goes_on_in_a_new_window(site, launch, monkeypatch):
    def as_in_a_browser_without_partitions(response, name, path):
        response.cookies[name].update({"path": path, "secure": "1", "samesite": "None"})

    site.start().set()
    monkeypatch.setattr(frames, "_partition", as_in_a_browser_without_partitions)
    frame = launch(ONE, site.item)
    with frame.page.context.expect_page() as opened:
        follow(frame, "Continue in a new window")
    opened.value.get_by_text("Not submitted").wait_for()
