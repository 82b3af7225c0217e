import pytest

from tests.web.browsing import new_page
from tests.web.paper.hall import Hall, read_described_pages


@pytest.fixture(autouse=True, scope="module")
def database_beside_playwright():
    """Playwright runs an event loop in this thread, which Django would take for an async view."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield


@pytest.fixture
def described(monkeypatch):
    read_described_pages(monkeypatch)


@pytest.fixture
def hall(room, described):
    return Hall(room)


@pytest.fixture
def open_as(browser, live_server, committed_room):
    """Opens a path in Chromium, in the session of one of the test clients."""
    contexts, faults = [], []

    def open_page(client, path):
        contexts.append(context := browser.new_context(viewport={"width": 1280, "height": 900}))
        session = client.cookies["sessionid"].value
        context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page = new_page(context, faults)
        page.goto(live_server.url + path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
