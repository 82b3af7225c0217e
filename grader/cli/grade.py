"""`grade`: marks, feedback and a class report, from a folder or an LMS's zip."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from grader.cli.console import BuildFolder, NoPdf, note, progress_bars

_MOST_LINES = 20


def grade(
    build: BuildFolder,
    submissions: Annotated[Path, typer.Argument(help="A folder of sheets, or the LMS's zip.")],
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    no_pdf: NoPdf = False,
    gradebook: Annotated[
        Literal["canvas", "moodle", "blackboard", "brightspace"] | None,
        typer.Option(case_sensitive=False, help="Also write the files that this LMS imports."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The gradebook's column, if not the assignment's title.")
    ] = None,
    roster: Annotated[
        Path | None,
        typer.Option(
            help="A newer export from the LMS, or the class that sat an exam in versions."
        ),
    ] = None,
    overrides: Annotated[
        Path | None, typer.Option(help="Marks and extensions, besides those in OUT/overrides.csv.")
    ] = None,
) -> None:
    """Mark a class's answer sheets, and write grades, feedback and a class report.

    Later runs into the same folder remember --gradebook, --column, --roster and --overrides.
    """
    from grader.course.build.instances import load_build
    from grader.course.grade import class_grading
    from grader.course.grade.class_report import lookalike_note, overview
    from grader.course.grade.previous_run import Choices

    paths = [str(path.resolve()) if path else None for path in (overrides, roster)]
    choices = Choices(paths[0], paths[1], column, gradebook)
    stored = load_build(build)
    with progress_bars() as progress:
        graded = class_grading.grade_class(
            stored, submissions, out, choices, pdf=not no_pdf, progress=progress
        )
    for message in graded.notes:
        note(message)
    print(overview(graded.grades))
    concerns = [
        *(f"{g.student.id} ({g.status}): {g.review[0]}" for g in graded.grades if g.review),
        *(f"{file} (unmatched): {reason}" for file, reason in graded.unmatched),
        *(f"{each.student}: {lookalike_note(each, each.classmate)}" for each in graded.lookalikes),
    ]
    _list("To review", concerns, out / class_grading.REVIEW_FILE)
    if graded.changes == []:
        print("\nNo mark has changed since the last run.")
    changes = [f"{id}: {before} -> {after}" for id, before, after in graded.changes or ()]
    _list("Changed since the last run", changes, out / class_grading.CHANGES_FILE)
    print(f"\nGrades:       {out / class_grading.GRADES_FILE}")
    print(f"Feedback:     {out / class_grading.FEEDBACK_FOLDER}")
    print(f"Class report: {out / class_grading.REPORT_FILE}")
    for path in graded.uploads:
        print(f"For the LMS:  {path}")


def _list(title: str, lines: list[str], whole: Path) -> None:
    from grader.documents.render.characters import printable

    if lines:
        print(f"\n{title} ({len(lines):,}, all in {whole}):")
        print(*(f"  {printable(line)}" for line in lines[:_MOST_LINES]), sep="\n")
