"""Build and grade a large class beside a small one, without PDFs.

    python -m benchmarks.scale [SMALL] [LARGE]

Each command runs as a user runs it. Memory is the most that it and its workers held together,
as `ps` reports it. The bars: ten times the students in 11 times the time, and under 500 MB.
"""

import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from grader.course.build.assignment_files import ready_assignments

MOST_GROWTH = 1.1
MOST_MEGABYTES = 500
_SECONDS_BETWEEN_LOOKS = 0.25


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def held_by(group: int) -> float:
    listing = subprocess.check_output(["ps", "-A", "-o", "pgid=,rss="], text=True)
    rows = (line.split() for line in listing.splitlines())
    return sum(int(size) for owner, size in rows if int(owner) == group) * 1024 / 1e6


def measured(*arguments: object) -> Cost:
    command = [sys.executable, "-m", "grader", *map(str, arguments)]
    start, peak = time.perf_counter(), 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, process_group=0) as process:
        try:
            while True:
                peak = max(peak, held_by(process.pid))
                before = _children_cpu()
                try:
                    status = process.wait(_SECONDS_BETWEEN_LOOKS)
                    break
                except subprocess.TimeoutExpired:
                    continue
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)
            raise
    if status:
        sys.exit(f"{' '.join(command)} failed.")
    return Cost(time.perf_counter() - start, _children_cpu() - before, peak)


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def write_roster(folder: Path, size: int) -> Path:
    roster = folder / "roster.csv"
    roster.write_text("id,name\n" + "".join(f"s{k:05},Student {k}\n" for k in range(size)))
    return roster


def run_class(size: int, folder: Path) -> dict[str, Cost]:
    assignment, roster, out = folder / "basics.yaml", write_roster(folder, size), folder / "build"
    assignment.write_text(ready_assignments()["simplex-basics"], encoding="utf-8")
    building = ("build", assignment, "--roster", roster, "--out", out, "--no-pdf")
    costs = {"build": measured(*building), "build again": measured(*building)}
    (handed := folder / "submissions").mkdir()
    for sheet in (out / "solutions").glob("*.txt"):
        (handed / sheet.name).write_bytes(sheet.read_bytes())
    grading = ("grade", out, handed, "--out", folder / "results", "--no-pdf")
    return costs | {"grade": measured(*grading), "grade again": measured(*grading)}


def main(small: int = 1_000, large: int = 10_000) -> None:
    costs = {}
    print(f"{'':12} {'students':>8} {'seconds':>8} {'CPU s':>8} {'MB':>5}")
    for size in (small, large):
        with TemporaryDirectory() as folder:
            costs[size] = run_class(size, Path(folder))
        for task, (seconds, cpu, megabytes) in costs[size].items():
            print(f"{task:12} {size:8,} {seconds:8.1f} {cpu:8.1f} {megabytes:5.0f}", flush=True)
    most = MOST_GROWTH * large / small
    for task in ("build", "grade"):
        growth, peak = (
            costs[large][task].seconds / costs[small][task].seconds,
            costs[large][task].megabytes,
        )
        verdict = "met" if growth <= most and peak < MOST_MEGABYTES else "MISSED"
        print(
            f"{task}: {growth:.1f}× the time (bar {most:g}×), "
            f"{peak:.0f} MB (bar {MOST_MEGABYTES}): {verdict}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
