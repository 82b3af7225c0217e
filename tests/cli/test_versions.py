"""`build --versions`, and the commands that take its folder."""

import json

import pytest

from grader.course.build.instances import load_build
from tests.documents.samples import pages

EXAM = """\
title: Final
seed: one
minutes: 45
problems:
  - {id: p1, kind: tableau, generate: {constraints: 2, variables: 2, pivots: 2}}
"""


@pytest.fixture
def build(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "exam.yaml").write_text(EXAM)
    (tmp_path / "class.csv").write_text("id,name\ns1,Student One\n")
    return lambda flags: cli("build", "exam.yaml", "--out", "out", *flags.split())


def test_an_exam_is_printed_verified_and_graded(build, cli, tmp_path):
    run, out = build("--versions 3"), tmp_path / "out"
    assert "in 3 versions" in run.out and "key.pdf" in run.out.splitlines()[-1]
    assert sorted(path.stem for path in out.glob("handouts/*.pdf")) == ["A", "B", "C"]
    assert "Time allowed: 45 minutes" in pages(out / "handouts" / "B.pdf")[0]
    assert ["Version C" in page for page in pages(out / "key.pdf")] == [False, False, True]
    assert len({own[0].lp for own in load_build(out).instances.values()}) == 3
    assert (out / "sheets" / "B.txt").read_text().startswith("student: \nversion: B\n")
    assert "All sound" in cli("verify", out).out
    cli("grade", out, out / "solutions" / "B.txt", "--out", "marks", "--no-pdf")
    assert "B,,,10,10,graded" in (tmp_path / "marks" / "grades.csv").read_text()
    refusal = cli("export", "gradescope", out)
    assert refusal.status and "an exam's versions" in refusal.err


def test_the_key_and_the_papers_follow_a_change(build, tmp_path):
    build("--versions 2")
    first = load_build(out := tmp_path / "out").instances
    assert "2 already up to date" in build("--versions 3").out
    assert len(pages(out / "key.pdf")) == 3
    assert "can still be graded: B, C" in build("--versions 1").err
    assert len(pages(out / "key.pdf")) == 1 and load_build(out).instances["B"] == first["B"]
    (tmp_path / "exam.yaml").write_text(EXAM.replace("45", "50"))
    build("--versions 1 --no-pdf")
    assert "50 minutes" in (out / "handouts" / "A.tex").read_text()
    assert (out / "key.tex").exists() and not (out / "key.pdf").exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "either --roster"),
        ("--versions 2 --roster class.csv", "either --roster"),
        ("--versions 0", "from 1 to 26"),
        ("--versions 27", "from 1 to 26"),
        ("--versions 2 --copies 10", "Give --versions and --booklets"),
        ("--roster class.csv --booklets --copies 10", "Give --versions and --booklets"),
        ("--versions 4 --booklets --copies 3", "from 4"),
        ("--versions 4 --booklets --copies 2001", "to 2,000"),
        ("--versions 2 --booklets --no-pdf", "only as PDFs"),
    ],
)
def test_flags_that_do_not_fit_are_refused(build, tmp_path, flags, cause):
    run = build(flags)
    assert run.status and cause in run.err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("order", [1, -1])
def test_a_folder_holds_one_sort_of_build(build, tmp_path, order):
    first, second = ["--versions 2", "--roster class.csv"][::order]
    build(f"{first} --no-pdf")
    stored = (tmp_path / "out" / "instances.json").read_text()
    assert ("has_versions" in json.loads(stored)) == (order == 1)
    assert f"made with {first.split()[0]}" in build(f"{second} --no-pdf --redraw").err
    assert (tmp_path / "out" / "instances.json").read_text() == stored


@pytest.mark.parametrize(
    ("flags", "id", "count"), [("--versions 2 --copies 3", "A", 3), ("--roster class.csv", "s1", 1)]
)
def test_with_booklets_the_paper_says_to_answer_in_one(build, tmp_path, flags, id, count):
    run, out = build(f"{flags} --booklets"), tmp_path / "out"
    assert "booklets.pdf" in run.out and "booklets.json" in run.out.splitlines()[-1]
    text = " ".join(pages(out / "handouts" / f"{id}.pdf"))
    assert "in the answer booklet" in text and "text file" not in text
    sheets = (len(pages(out / "booklets" / f"{id}.pdf")) + 1) // 2
    assert len(pages(out / "booklets.pdf")) == 2 * sheets * count
