import re
from pathlib import Path

import pytest
import yaml

from grader.course.build.assignment_files import read_assignment
from grader.course.build.dealing import deal
from grader.marking.kinds import all_kinds
from grader.marking.marker import model_answer
from tests.marking.kinds.posing import is_right, marked, posed

DOCS = Path(__file__).parents[3] / "docs"
PATHS = [DOCS / "exercise-kinds.md", *sorted(DOCS.glob("kinds/*.md"))]
PAGE = "\n".join(path.read_text(encoding="utf-8") for path in PATHS)
EXAMPLES = re.findall(r"```text (\S+) ?([^\n]*)\n(.*?)---\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize(("kind", "ask", "lp", "answer"), EXAMPLES, ids=[e[0] for e in EXAMPLES])
def test_each_example_earns_full_marks(kind, ask, lp, answer):
    options = yaml.safe_load(ask) if ask.startswith("{") else {"ask": ask} if ask else {}
    exercise = posed(kind, lp, options)
    assert is_right(exercise, answer), marked(exercise, answer).findings


@pytest.mark.parametrize("text", re.findall(r"```yaml\n(title:.*?)```", PAGE, re.DOTALL))
def test_each_sample_assignment_can_be_dealt_and_answered(text):
    for exercise in deal(read_assignment(text, "sample.yaml"), "s001"):
        assert is_right(exercise, model_answer(exercise))


def test_the_table_gives_each_kind_that_it_lists_the_right_options():
    rows = re.findall(r"^\| \[`([\w-]+)`\].*\|([^|]*)\|$", PAGE, re.MULTILINE)
    listed = {kind: set(re.findall(r"`([\w-]+)`", options)) for kind, options in rows}
    assert listed
    assert listed == {name: set(all_kinds()[name].options) for name in listed}


MARKS = PAGE.split("## Marks for each part")[1].split("\n## ")[0]
POINTS = dict(re.findall(r"(?m)^\| `([\w-]+)` \| (.*) \|$", MARKS))


def points_of(exercise):
    """What the marker gives for each part, without the number in a name such as "range of b2"."""
    return [
        (re.sub(r"(?<=range of .)\d+", "", name), pytest.approx(float(possible), abs=0.0051))
        for name, _, possible in marked(exercise, model_answer(exercise)).credits
    ]


@pytest.mark.parametrize("kind", all_kinds())
def test_the_table_of_marks_has_the_markers_points_for_each_part(kind):
    needed = ", text: Why, options: {answer: No ratio limits it.}" if kind == "written" else ""
    text = f"title: Marks\nseed: heron\nproblems:\n  - {{id: p1, kind: {kind}{needed}}}"
    [exercise] = deal(read_assignment(text, "marks.yaml"), "s001")
    parts = [part.rsplit(" ", 1) for part in POINTS[kind].split("; ")]
    assert [(name, float(points)) for name, points in parts] == points_of(exercise)


def test_the_example_changes_the_marks_as_the_page_says():
    text = re.search(r"```yaml\n(.*?)```", MARKS, re.DOTALL)[1]
    assert [points_of(each) for each in deal(read_assignment(text, "marks.yaml"), "s001")] == [
        [("set-up", 2), ("pivots", 6), ("conclusion", 2)],
        [("dual", 6.25), ("dual solution", 3.75)],
        [("vertices", 4)],
        [("solution", 6)],
    ]
