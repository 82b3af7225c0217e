"""The examples in the README and the guides run, and say what is so."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from grader import check, parse_problem, solve
from grader.marking.exercise import Exercise
from grader.marking.steps.mistakes import MISTAKES
from grader.marking.tableau.mistakes import ROW
from grader.notation.styles import PRESETS
from grader.notation.tables import state_table, table_text
from grader.reading.answers.sheet import read_answer

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?) *```", page(name), re.DOTALL)


[WORKSHOP] = map(parse_problem, examples("docs/students.md", "lp"))
[SHEET] = examples("docs/students.md", "sheet")


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "docs/guide/first-homework.md",
        "docs/guide/your-own-course.md",
        "docs/marking.md",
    ],
)
def test_the_commands_run(name, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "assignments/samples", "assignments/samples")
    shutil.copy("assignments/samples/workshop.lp", ".")
    for line in "".join(examples(name, "console")).splitlines():
        _, command, *arguments = shlex.split(line)
        if command == "build":
            Path("roster.csv").write_text("id\ns1\n")
        if command == "grade":
            Path("submissions").mkdir()
            shutil.copy(f"{arguments[0]}/solutions/s1.txt", "submissions")
        assert cli(command, *arguments).status == 0, line
        assert command != "grade" or Path("results/feedback/s1.pdf").exists()


@pytest.mark.parametrize("name", ["first-homework", "paper-exam", "your-own-course"])
def test_each_assignment_in_a_guide_builds(name, cli, tmp_path):
    texts = examples(f"docs/guide/{name}.md", "yaml")
    assert texts
    for number, text in enumerate(texts):
        (source := tmp_path / f"{number}.yaml").write_text(text, encoding="utf-8")
        run = cli("build", source, "--versions", 1, "--no-pdf", "--out", tmp_path / str(number))
        assert run.status == 0, run.err


def test_the_python_session_runs():
    results = doctest.testfile(
        str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8"
    )
    assert (results.failed, bool(results.attempted)) == (0, True)


@pytest.mark.parametrize(
    ("right", "wrong", "row"),
    [
        ("student", "student", None),
        ("x4    |  1  3", "x4    |  1  7", "One mistake in the first table"),
        ("leave x3", "leave x4", "A wrong entering or leaving variable"),
        ("1 |   4\nz", "1 |   9\nz", "One mistake in a later table"),
        ("objective: 34/5", "objective: 7", "A wrong or missing value"),
        ("status: optimal", "status: unbounded", "A wrong outcome"),
    ],
)
def test_the_students_sheet_earns_all_and_each_mistake_costs_what_is_stated(right, wrong, row):
    cost = re.search(rf"\| {row}.*\| ([\d.]+) \|", page("docs/marking.md"))[1] if row else 0
    score = check(WORKSHOP, SHEET.replace(right, wrong)).score
    assert round(float(100 - score), 2) == float(cost)


def test_each_preset_that_is_shown_prints_so():
    shown = dict(re.findall(r"## `(\S+)`.*?```text\n(.*?)\n```", page("docs/styles.md"), re.DOTALL))
    steps = {
        name: solve(style.named(WORKSHOP), naming=style.naming).steps[1]
        for name, style in PRESETS.items()
    }
    assert len(shown) >= 6
    assert shown == {
        name: table_text(state_table(step.tableau, PRESETS[name], step.system.costs))
        for name, step in steps.items()
        if name in shown
    }


def test_the_added_diagnosis_is_named(monkeypatch):
    monkeypatch.setitem(MISTAKES, ROW, list(MISTAKES[ROW]))
    exec(examples("docs/architecture.md", "python")[0], {})
    sheet = SHEET.replace("1  1/2  1/2  0 |   2", "1 0 0 -1 | 3")
    assert check(WORKSHOP, sheet).findings[0].cause == "pivot-subtracted"


def test_the_added_kind_marks_an_answer():
    module = {}
    exec(examples("docs/architecture.md", "python")[1], module)
    [part] = module["KINDS"][0].pose(Exercise("p", "outcome", WORKSHOP)).parts
    answers = (read_answer(f"status: {word}") for word in ("optimal", "unbounded"))
    assert [part.mark(answer, {"status": ()}).score for answer in answers] == [1, 0]


@pytest.mark.parametrize("source", PAGES, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_every_link_leads_somewhere(source):
    text = source.read_text(encoding="utf-8")
    for target, anchor in re.findall(r'(?:\]\(|src=")(?!http)([\w./-]*)(?:#([\w-]+))?[)"]', text):
        path = source.parent / target if target else source
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
