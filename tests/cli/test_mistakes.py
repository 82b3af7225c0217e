"""Slips in a command's paths: one message, with the remedy."""

import shlex

import pytest


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("build hw.yml --roster class.csv --out b", 'Did you mean "hw.yaml"?'),
        (
            "build hw.yaml --roster class.csv --out b",
            'line 3: the id "ab" is already used on line 2 as "Ab"',
        ),
        ("solve nowhere/shop.lp", "Check its name and its folder."),
        ("solve folder", "Name a file, not a folder."),
        ("solve shop.lp --latex folder", "it is a folder. Give a file's name."),
        ("solve shop.lp --latex class.csv/a/b.tex", "class.csv is a file, not a folder."),
        ("solve shop.lp --latex a.tex --plot ./a.tex", "a.tex: two outputs have this name."),
        (f"demo --out {'n' * 300}", "another place."),
        ("grade hw.yaml folder --out results", "hw.yaml: this is not a build. Give the folder"),
    ],
)
def test_a_slip_gets_its_remedy_and_writes_nothing(cli, tmp_path, monkeypatch, command, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hw.yaml").write_text("title: T\nseed: s\nproblems: [{id: p1, kind: tableau}]")
    (tmp_path / "class.csv").write_text("id\nAb\nab\n")
    (tmp_path / "shop.lp").write_text("max x + y\nst\nx + y <= 1")
    (tmp_path / "folder").mkdir()
    before = set(tmp_path.rglob("*"))
    run = cli(*shlex.split(command))
    assert run.status == 2 and message in run.err
    assert set(tmp_path.rglob("*")) == before


def test_help_gives_every_summary_whole(cli):
    commands = " ".join(cli("--help").out.partition("Commands:")[2].split())
    assert "..." not in commands
    assert "feedback and a class report. solve" in commands
