import time
from itertools import count
from types import SimpleNamespace

import pytest

from grader.course import batches


@pytest.fixture
def spread(monkeypatch):
    """How many items went to how many workers. Each look at the clock finds it a second later."""
    asked = []
    monkeypatch.setattr(batches, "monotonic", count().__next__)
    monkeypatch.setattr(
        batches, "_spread", lambda work, items, jobs: asked.append((len(items), jobs)) or items
    )
    return asked


def test_no_more_workers_start_than_the_work_repays(monkeypatch, spread):
    monkeypatch.setattr(batches, "cores", lambda: 64)
    assert list(batches.each(abs, range(100), "")) == list(range(100))
    assert spread == [(99, 12)]


def test_quick_work_starts_no_workers(monkeypatch, spread):
    monkeypatch.setattr(batches, "monotonic", count(step=0.002).__next__)
    assert list(batches.each(abs, range(-1000, 0), "")) == list(range(1000, 0, -1))
    assert spread == []


@pytest.mark.parametrize(("platform", "most"), [("win32", 61), ("linux", 128)])
@pytest.mark.parametrize("jobs", [None, 128])
def test_windows_gets_no_more_workers_than_it_allows(monkeypatch, spread, platform, most, jobs):
    monkeypatch.setattr(batches, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(batches, "cores", lambda: 128)
    list(batches.each(abs, range(2000), "", jobs=jobs))
    assert [workers for _, workers in spread] == [most]


def test_results_keep_their_order_and_the_first_error_is_the_one_raised():
    """The worker has the first items, and is still starting when this process meets "late"."""
    assert list(batches.each(int, [*map(str, range(100))], "", jobs=2)) == list(range(100))
    with pytest.raises(ValueError, match="early"):
        list(batches.each(int, ["early", *["late"] * 99], "", jobs=2))


def test_workers_stop_within_their_chunks_when_nobody_waits_for_them():
    """The worker has the first two chunks, and the second would sleep for over a minute."""
    results = batches.each(time.sleep, [0] * 16 + [5] * 16 + [0] * 224, "", jobs=2)
    next(results)
    start = time.monotonic()
    results.close()
    assert time.monotonic() - start < 40
