"""A class's booklets on disk, and what stays known when it is built again."""

import json

import pypdfium2
import pytest
import zxingcpp

from grader.course.build.assignment_files import load_assignment
from grader.course.build.booklets import load_booklets, write_booklets
from grader.course.build.papers import build
from grader.course.roster import Student
from grader.documents.booklet.boxes import read_page_code
from grader.errors import InputError
from grader.paper.doubts import transcribe

YAML = """title: Quiz
seed: 1
problems:
  - id: p1
    kind: tableau
    lp: "max 3 x1 + 5 x2; x1 <= 4; x1 + x2 <= 6"
"""
MORE = YAML.partition("problems:\n")[2].replace("p1", "p2")


def built(folder, text=YAML, **options):
    (folder / "quiz.yaml").write_text(text, encoding="utf-8")
    assignment, students = load_assignment(folder / "quiz.yaml"), [Student("A"), Student("B")]
    return build(assignment, students, folder / "out", pdf=False, **options).build


def codes(path):
    images = (page.render(2, grayscale=True).to_pil() for page in pypdfium2.PdfDocument(path))
    return [read_page_code(found.text) for found in map(zxingcpp.read_barcode, images) if found]


def test_each_printed_code_leads_to_its_owner_and_a_shared_layout(tmp_path):
    out = tmp_path / "out"
    assert write_booklets(built(tmp_path), out) == 2
    booklets = load_booklets(out)
    first, second = booklets.values()
    assert first.layout is second.layout
    numbers = range(1, len(first.layout.pages) + 1)
    assert codes(out / "booklets" / "B.pdf") == [second.code(0, page) for page in numbers]
    owners = [booklets[code.booklet].owner for code in codes(out / "booklets.pdf")]
    assert owners == [owner for owner in "AB" for _ in numbers]
    stored = json.loads((out / "booklets.json").read_text(encoding="utf-8"))
    assert len(stored["parts"]) == len(numbers) + 1


def test_copies_are_numbered_with_the_versions_in_turn(tmp_path):
    out = tmp_path / "out"
    assert write_booklets(built(tmp_path, has_versions=True), out, copies=3) == 3
    booklets = load_booklets(out)
    firsts = [code for code in codes(out / "booklets.pdf") if code.page == 1]
    assert [(booklets[c.booklet].owner, c.copy) for c in firsts] == [("A", 1), ("B", 2), ("A", 3)]
    assert all(booklet.layout.is_for_version for booklet in booklets.values())


@pytest.mark.parametrize(
    ("text", "is_redrawn"),
    [
        (YAML + "    points: 4\npaper: letter\n", False),
        (YAML + MORE, False),
        (YAML.replace("<= 6", "<= 7"), True),
    ],
    ids=["other paper", "another problem", "another LP"],
)
def test_earlier_booklets_stay_known_while_their_problems_stand(tmp_path, text, is_redrawn):
    out = tmp_path / "out"
    write_booklets(built(tmp_path), out)
    earlier = load_booklets(out)
    write_booklets(built(tmp_path, text, redraw=True), out)
    booklets = load_booklets(out)
    assert len(booklets) == 4
    for token, booklet in booklets.items():
        assert booklet.is_redrawn == (is_redrawn and token in earlier)
    assert all(booklets[token].layout == earlier[token].layout for token in earlier)


def test_a_booklet_can_be_read_after_a_problem_is_added(tmp_path):
    write_booklets(built(tmp_path), tmp_path / "out")
    exercises = built(tmp_path, YAML + MORE).exercises("A")
    booklet, _ = load_booklets(tmp_path / "out").values()
    assert list(transcribe(booklet.layout, exercises, {}, {}).answers) == ["p1"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "--booklets"),
        ("[", "damaged"),
        ('{"version": 1, "booklets": {"A": {}}, "parts": {}}', "damaged"),
        ('{"version": 2}', "newer"),
    ],
)
def test_a_record_that_cannot_be_used_is_explained(tmp_path, content, words):
    built(tmp_path)
    if content:
        (tmp_path / "out" / "booklets.json").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load_booklets(tmp_path / "out")
