"""The commands for one LP: `solve` works it in full, and `check` marks an answer to it."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from grader.cli.console import Json, print_json
from grader.errors import InputError
from grader.language import in_language, tr

if TYPE_CHECKING:
    from grader.marking.report import Finding, Report
    from grader.simplex.problem import Problem


def _set_language(context: typer.Context, name: str | None) -> None:
    if name:
        from grader.course.assignment.wording import language_named

        context.with_resource(in_language(language_named(name)))


_Language = Annotated[
    str | None, typer.Option(callback=_set_language, help="The language to write in: en, es or de.")
]


def solve(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="LP text or MPS; - reads stdin.")],
    method: Annotated[
        str, typer.Option(help="tableau, dictionary, revised, eta, lu or dual.")
    ] = "tableau",
    style: Annotated[
        str | None,
        typer.Option(help="A textbook's layout, such as z-bottom, cj-zj or dictionary."),
    ] = None,
    rule: Annotated[
        str, typer.Option(help="dantzig, bland, greatest-improvement, lexicographic or random.")
    ] = "dantzig",
    phase_one: Annotated[str | None, typer.Option(help="auxiliary, artificial or big-m.")] = None,
    pivots: Annotated[
        str | None,
        typer.Option(help="Pivots to make before the rule goes on, as entering:leaving,…"),
    ] = None,
    basis: Annotated[
        str | None, typer.Option(help="Show this basis, as x1,x2,…; with --pivots, go on from it.")
    ] = None,
    seed: Annotated[str, typer.Option(help="The seed of the random rule.")] = "0",
    refactor_every: Annotated[
        int, typer.Option(metavar="K", help="With --method lu, factorize afresh every K pivots.")
    ] = 5,
    update: Annotated[
        str, typer.Option(help="How --method lu follows a pivot: eta, refactor or bartels-golub.")
    ] = "eta",
    steps: Annotated[bool, typer.Option(help="Show the working, or only the answer.")] = True,
    json: Json = False,
    latex: Annotated[Path | None, typer.Option(metavar="FILE", help="Write LaTeX source.")] = None,
    pdf: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a PDF.")] = None,
    engine: Annotated[str, typer.Option(help="What makes the PDF: typst or latex.")] = "typst",
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the path, as .svg, .pdf or .tex.")
    ] = None,
    language: _Language = None,
) -> None:
    """Solve an LP exactly, and explain every step."""
    from grader.course.files import write_whole
    from grader.documents.worked_solution import Options, worked_solution
    from grader.notation.trace_json import json_lines

    if engine not in ("typst", "latex"):
        raise InputError(f'there is no engine "{engine}". Choose from typst, latex.')
    _check_outputs([path for path in (latex, pdf, plot) if path], file)
    options = Options(method, style, rule, phase_one, pivots, basis, seed, refactor_every, update)
    solution = worked_solution(_load_problem(file), options)
    exports: dict[Path, str | bytes] = {}
    if latex or pdf:
        from grader.documents.model import Document
        from grader.documents.pdf import to_pdf
        from grader.documents.render.latex import to_latex

        blocks = solution.blocks(steps=steps)
        document = Document(tr("Worked solution"), file.name.removeprefix("-"), blocks)
        if latex:
            exports[latex] = to_latex(document)
        if pdf:
            exports[pdf] = to_pdf(document, "latex" if engine == "latex" else "typst")
    if plot:
        from grader.documents.plot_files import plot_file

        exports[plot] = plot_file(solution.plot, plot.suffix)
    for path, content in exports.items():
        write_whole(path, content)
    if json:
        print(json_lines(solution.json(steps=steps)))
    else:
        from grader.documents.render.text import to_text

        print(to_text(solution.blocks(steps=steps)), end="")


def _load_problem(file: Path) -> "Problem":
    """LP text or MPS, from a file or, for `-`, from standard input."""
    from grader.course.files import MAX_FILE_BYTES, errors_in, read_bytes
    from grader.reading.files.encoding import decode
    from grader.reading.lp.mps import read_problem

    piped = str(file) == "-"
    with errors_in("standard input" if piped else str(file)):
        data = sys.stdin.buffer.read(MAX_FILE_BYTES) if piped else read_bytes(file)
        return read_problem(decode(data))


def _check_outputs(paths: list[Path], source: Path) -> None:
    places = [path.resolve() for path in paths]
    if source.resolve() in places:
        raise InputError("the output would replace the LP. Choose another name.", str(source))
    for path in paths:
        if places.count(path.resolve()) > 1:
            raise InputError("two outputs have this name. Give each its own.", str(path))


def check(
    problem: Annotated[Path, typer.Argument(metavar="PROBLEM", help="LP text or MPS.")],
    answer: Annotated[
        Path,
        typer.Argument(
            metavar="ANSWER", help="Text, Markdown, LaTeX, Word, a spreadsheet or a typed PDF."
        ),
    ],
    style: Annotated[
        str | None, typer.Option(help="The course's style; else it is inferred.")
    ] = None,
    rule: Annotated[
        str, typer.Option(help="any, dantzig, bland, greatest-improvement or lexicographic.")
    ] = "any",
    decimals: Annotated[
        Literal["rounded", "exact"],
        typer.Option(help="rounded accepts 0.33 for 1/3; exact does not."),
    ] = "rounded",
    integer_rows: Annotated[
        bool, typer.Option("--integer-rows", help="Accept rows kept as integer multiples.")
    ] = False,
    level: Annotated[
        Literal["verdict", "hint", "full"], typer.Option(help="How much the feedback tells.")
    ] = "full",
    echo: Annotated[bool, typer.Option("--echo", help="Show how the sheet was read.")] = False,
    validate: Annotated[
        bool, typer.Option("--validate", help="Say whether the sheet can be read; give no marks.")
    ] = False,
    json: Json = False,
    language: _Language = None,
) -> None:
    """Mark one answer step by step, and say what went wrong."""
    from dataclasses import replace

    from grader.course.files import errors_in, read_bytes
    from grader.documents.feedback import feedback_blocks, score_line
    from grader.documents.reading import reading_blocks
    from grader.documents.render.text import to_text
    from grader.marking import checking
    from grader.notation.styles import style_named
    from grader.reading.files.uploads import file_lines
    from grader.simplex.rules import rule_named

    rule, style = rule_named(rule).name, style and style_named(style).preset
    lp = _load_problem(problem)
    with errors_in(str(answer)):
        sheet = file_lines(read_bytes(answer), answer.name)
        report = checking.check(
            lp, sheet, style=style, rule=rule, decimals=decimals, integer_rows=integer_rows
        )
    # The echo lists comments and headings too, which the report's own lines leave out.
    reading = to_text(reading_blocks(replace(report, lines=tuple(sheet)))) if echo else ""
    unread = [finding for finding in report.findings if finding.code == "unreadable"]
    if json:
        result = _report_json(report, level)
        if validate:
            result = {"readable": not unread, "findings": [_finding_json(f, level) for f in unread]}
        result["review_reasons"] = list(report.review_reasons)
        print_json(result | ({"echo": reading} if echo else {}))
    elif validate:
        print(f"{reading}\n" if echo else "", end="")
        print("\n".join(report.review_reasons) or tr("The sheet can be read."))
    else:
        if echo:
            print(tr("The sheet was read like this."), reading, sep="\n\n")
        print(score_line(report), end="\n\n")
        print(to_text(feedback_blocks(report, level)), end="")


def _report_json(report: "Report", level: str) -> dict[str, object]:
    return {
        "score": float(report.score),
        "max_score": float(report.max_score),
        "findings": [_finding_json(finding, level) for finding in report.findings],
        "notes": list(report.notes),
        "marks": [
            {"name": name, "score": float(earned), "max_score": float(possible)}
            for name, earned, possible in report.credits
        ],
        "needs_review": report.needs_review,
    }


def _finding_json(finding: "Finding", level: str) -> dict[str, object]:
    result: dict[str, object] = {"code": finding.code, "step": finding.step, "line": finding.line}
    if level != "verdict":
        result |= {"cause": finding.cause, "follows": finding.follows, "hint": finding.hint}
    if level == "full":
        result |= {"message": finding.message, "cells": [cell._asdict() for cell in finding.cells]}
    return result
