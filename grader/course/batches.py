"""Long work, spread over the cores, with results that do not depend on how many there are."""

import atexit
import gc
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from time import monotonic
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from grader.language import Language, current, in_language

if TYPE_CHECKING:
    from multiprocessing.synchronize import Event

Item = TypeVar("Item")
Result = TypeVar("Result")

# Called with what is being done, how much of it is done, and how much there is.
Progress: TypeAlias = Callable[[str, int, int], None]

# With fewer items than this to do, a process costs more to start than it saves.
_WORTH_A_PROCESS = 8
# A worker takes about a second to start. So work begins in this process, whose pace then tells
# how long the rest would take.
_SECONDS_ALONE, _SECONDS_WORTH_SHARING = 0.4, 3.0
_LARGEST_CHUNK = 16
# Python refuses a larger pool of processes on Windows.
_MOST_ON_WINDOWS = 61

# In a worker, this is set when the parent stops waiting, after Ctrl-C or an error.
_abandoned: "Event"


def silent(task: str, done: int, total: int) -> None:
    """A `Progress` that shows nothing."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def each(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    task: str,
    progress: Progress = silent,
    jobs: int | None = None,
) -> Iterator[Result]:
    """`map(work, items)`, in order. Few results wait at a time, so memory stays flat.

    Unless `jobs` says how many processes to use, workers start only if the work proves long.
    """
    results = _in_processes(work, items, jobs) if jobs else _as_needed(work, items)
    for done, result in enumerate(results, 1):
        progress(task, done, len(items))
        yield result


def _as_needed(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    start = monotonic()
    for done, item in enumerate(items, 1):
        yield work(item)
        spent = monotonic() - start
        if spent > _SECONDS_ALONE and spent / done * (len(items) - done) > _SECONDS_WORTH_SHARING:
            yield from _in_processes(work, items[done:], cores())
            return


def _in_processes(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[Result]:
    jobs = min(jobs, len(items) // _WORTH_A_PROCESS)
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_ON_WINDOWS)
    return _spread(work, items, jobs) if jobs > 1 else map(work, items)


def _spread(work: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> Iterator[Result]:
    """This process is one of the `jobs`. It takes a chunk whenever the workers have enough."""
    size, workers = max(1, min(_LARGEST_CHUNK, len(items) // (jobs * 8))), jobs - 1
    waiting: deque[Future[list[Result]]] = deque()
    # Forking is unsafe once Typst or a progress bar has started threads.
    context = get_context("spawn")
    abandoned = context.Event()
    pool = ProcessPoolExecutor(workers, context, _start_worker, (abandoned, gc.get_threshold()))
    try:
        for chunk in (items[start : start + size] for start in range(0, len(items), size)):
            if sum(not future.done() for future in waiting) < 2 * workers:
                waiting.append(pool.submit(_chunk, current(), work, chunk))
            else:
                waiting.append(_done_here(work, chunk))
            while waiting and (waiting[0].done() or len(waiting) > 4 * jobs):
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def _done_here(work: Callable[[Item], Result], items: Iterable[Item]) -> Future[list[Result]]:
    """An error waits its turn, so that the first item to fail is the one that is reported."""
    future: Future[list[Result]] = Future()
    try:
        future.set_result(list(map(work, items)))
    except Exception as error:
        future.set_exception(error)
    return future


def _start_worker(abandoned: "Event", thresholds: tuple[int, int, int]) -> None:
    """Interrupts are left to the parent, so that a worker stops between items."""
    global _abandoned
    _abandoned = abandoned
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(*thresholds)
    atexit.register(gc.freeze)  # saves a last search for garbage


def _chunk(
    language: Language, work: Callable[[Item], Result], items: Iterable[Item]
) -> list[Result]:
    with in_language(language):
        return [work(item) for item in items if not _abandoned.is_set()]
