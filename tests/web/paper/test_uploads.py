"""Scans are stored before they are acknowledged, and read by a job that may be stopped."""

import json
import subprocess
import sys

import pytest

from grader.paper import extra, pages
from grader.web import jobs
from grader.web.models import Job, ScannedPage, Upload, UploadPiece
from grader.web.paper import uploads
from tests.web.classroom import JSON, run_jobs, upload, words
from tests.web.paper.hall import Hall


def send(hall, **fields):
    return hall.room.teacher.post(hall.path("scans"), fields, headers=JSON)


def test_a_file_arrives_in_pieces_of_which_any_may_be_sent_twice(hall):
    hall.print()
    content = json.dumps(hall.pages()).encode()
    id = send(hall, name="class.pdf", size=len(content)).json()["upload"]

    def piece(start, end=None):
        return send(hall, upload=id, offset=start, sheet=upload("blob", content[start:end]))

    assert [piece(0, 99).status_code, piece(200).status_code] == [200, 409]
    run_jobs()
    assert "Has not arrived in full" in words(hall.room.staff("paper"))
    assert [piece(0, 99).status_code, piece(99).status_code] == [200, 200]
    run_jobs()
    assert hall.mark() == (10, False) and not UploadPiece.objects.exists()


def test_the_size_of_a_file(hall):
    hall.print()
    sizes = (0, "x", uploads.MAX_SCANS_BYTES, uploads.MAX_SCANS_BYTES + 1)
    assert [send(hall, name="a", size=size).status_code for size in sizes] == [409, 409, 200, 409]


def test_a_page_that_keeps_ending_the_worker_is_passed_over(hall, monkeypatch):
    hall.print()
    hall.upload(scans := hall.pages())
    read_page, tried = pages.read_page, []

    def dying(source, content, index, layout_for):
        tried.append(index)
        if index == 1:
            raise SystemExit
        return read_page(source, content, index, layout_for)

    monkeypatch.setattr(pages, "read_page", dying)
    job = Job.objects.get(kind="scans")
    for _ in range(4):
        with pytest.raises(SystemExit):
            jobs.run.call(job.pk)
    run_jobs()
    assert tried == [0, 1, 1, 1, 1, *range(2, len(scans))]
    assert ScannedPage.objects.get(kind="unreadable").source == "scans.pdf, page 2"
    assert ScannedPage.objects.count() == len(scans)


def test_a_long_reading_makes_way_for_other_jobs(room, hall, monkeypatch):
    monkeypatch.setattr(jobs, "_PAGES_IN_A_TURN", 1)
    hall.print()
    hall.upload(scans := hall.pages())
    read_by_then = []

    def other(job, progress):
        read_by_then.append(ScannedPage.objects.count())
        return jobs.JobResult({})

    monkeypatch.setitem(jobs.KINDS, "deal", jobs.JobKind("", other))
    jobs.start("deal", room.assignment, room.instructor)
    run_jobs()
    assert read_by_then == [1] and ScannedPage.objects.count() == len(scans)
    assert hall.mark() == (10, False) and not Job.objects.filter(finished=False).exists()


def test_a_file_that_is_no_scan_is_named_with_the_reason(room):
    Hall(room).print()
    room.staff("paper/scans", {"sheet": upload("notes.txt", "words")})
    run_jobs()
    page = words(room.staff("paper"))
    assert "notes.txt" in page and "This file is not a PDF" in page


def test_without_the_extra_printing_works_and_the_page_says_what_to_install(room, monkeypatch):
    monkeypatch.setattr(extra, "is_installed", lambda: False)
    (hall := Hall(room)).print()
    assert hall.job.filename == "week-1-booklets.zip"
    assert 'pip install ".[scan]"' in words(room.staff("paper"))
    assert "pip install" in send(hall, sheet=upload("a.pdf", "%PDF-")).json()["error"]
    assert not Upload.objects.exists()


def test_the_service_loads_none_of_the_extras_libraries():
    program = (
        "import django, sys; django.setup(); import grader.web.urls; "
        "print(*{'cv2', 'onnxruntime', 'zxingcpp', 'pypdfium2'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""
