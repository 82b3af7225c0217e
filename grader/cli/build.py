"""The commands that make a build, audit it and pack it: `build`, `verify` and `export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from grader.cli.console import BuildFolder, Json, NoPdf, note, print_json, progress_bars
from grader.errors import InputError

if TYPE_CHECKING:
    from grader.course.build.instances import Build


def build(
    assignment: Annotated[Path, typer.Argument(help="The assignment's YAML file.")],
    out: Annotated[Path, typer.Option(help="The folder to build into.")],
    roster: Annotated[
        Path | None, typer.Option(help="The class: a CSV, spreadsheet or LMS export.")
    ] = None,
    versions: Annotated[
        int | None, typer.Option(help="Print an exam in this many versions, with no roster.")
    ] = None,
    booklets: Annotated[
        bool, typer.Option("--booklets", help="Also print answer booklets, which can be scanned.")
    ] = False,
    copies: Annotated[
        int | None, typer.Option(help="Print this many numbered booklets of the versions.")
    ] = None,
    no_pdf: NoPdf = False,
    engine: Annotated[
        Literal["typst", "latex"] | None,
        typer.Option(help="What makes the PDFs: typst, unless you override a LaTeX template."),
    ] = None,
    redraw: Annotated[
        bool, typer.Option("--redraw", help="Replace the problems that the assignment has changed.")
    ] = False,
) -> None:
    """Give each student their own problems, or print an exam in versions, with solutions."""
    from grader.course.build import papers
    from grader.course.build.assignment_files import load_assignment
    from grader.course.build.booklets import BOOKLETS_FILE, write_booklets
    from grader.course.build.versions import check_copies, lettered
    from grader.course.files import read_bytes
    from grader.course.roster import read_roster
    from grader.documents.render.templates import default_engine

    if (roster is None) == (versions is None):
        raise InputError("give either --roster FILE, for a class, or --versions N, for an exam.")
    if booklets and no_pdf:
        raise InputError("booklets exist only as PDFs. Leave out --no-pdf or --booklets.")
    if copies is not None:
        if roster or not booklets:
            raise InputError("--copies numbers an exam's booklets. Give --versions and --booklets.")
        check_copies(copies, len(lettered(versions or 0)))
    read = load_assignment(assignment)
    data = read_bytes(assignment)
    if b"\0" not in data and "\ufffd" in data.decode(errors="replace"):  # UTF-16 has nulls
        note(f"{assignment} is not UTF-8, so its encoding was guessed. Check any accents.")
    students, notes = (
        read_roster(read_bytes(roster), str(roster)) if roster else (lettered(versions or 0), ())
    )
    with progress_bars() as progress:
        built = papers.build(
            read,
            students,
            out,
            pdf=not no_pdf,
            engine=engine,
            redraw=redraw,
            has_versions=not roster,
            has_booklets=booklets,
            progress=progress,
        )
        if booklets:
            write_booklets(
                built.build, out, engine or default_engine(read.templates), copies, progress
            )
    if not booklets and (out / BOOKLETS_FILE).exists():
        note(
            f"the booklets in {out} were not printed again, and the papers no longer mention "
            "them. Give --booklets if you still use them."
        )
    for message in (*notes, *built.notes):
        note(message)
    current = len(built.build.instances) - built.written
    unchanged = f" ({current:,} already up to date)" if current else ""
    count, plural = len(students), "" if len(students) == 1 else "s"
    whom = f"for {count:,} student{plural}" if roster else f"in {count} version{plural}"
    print(f'Built "{read.title}" {whom}{unchanged}.\n')
    print(*_effort_table(built.build), sep="\n")
    print("", *_what_to_do(built.build, out, not no_pdf, booklets, copies), sep="\n")


def _what_to_do(
    built: "Build", out: Path, pdf: bool, booklets: bool, copies: int | None
) -> list[str]:
    from grader.course.build import booklets as answer_booklets
    from grader.course.build import papers
    from grader.course.build.instances import BUILD_FILE

    handouts, printed = out / "handouts", out / papers.PRINT_FILE
    private = [out / "solutions", out / BUILD_FILE]
    if built.has_versions:
        lines = [
            f"To print:     {printed}, or each version from {handouts}"
            if pdf
            else f"To compile:   {handouts}"
        ]
        private.insert(0, out / (papers.KEY_FILE if pdf else papers.KEY_SOURCE))
    else:
        lines = [f"To hand out:  {handouts} and {out / ('booklets' if booklets else 'sheets')}"]
        lines += [f"To print:     {printed}"] * pdf
    if booklets:
        how = (
            f"{copies:,} numbered copies: print it once"
            if copies
            else "one of each version, to photocopy"
        )
        how = how if built.has_versions else "one for each student"
        lines.append(f"Booklets:     {out / answer_booklets.PRINT_FILE} ({how})")
        private.append(out / answer_booklets.BOOKLETS_FILE)
    return [*lines, f"Keep private: {', '.join(map(str, private[:-1]))} and {private[-1]}"]


def _effort_table(built: "Build") -> list[str]:
    """The least, median and most arithmetic that each problem asks of a student."""
    from statistics import median_low

    rows = [("Problem", "Kind", "Effort: least, median, most")]
    for index, question in enumerate(built.assignment.questions):
        measured = (built.instances[student.id][index].effort for student in built.students)
        efforts = [effort for effort in measured if effort is not None]
        spread = efforts and f"{min(efforts)}, {median_low(efforts)}, {max(efforts)}"
        rows.append((question.id, question.kind, spread or "the same LP for everyone"))
    ids, kinds, _ = (max(map(len, column)) for column in zip(*rows))
    return [f"  {id:{ids}}  {kind:{kinds}}  {spread}" for id, kind, spread in rows]


def verify(build: BuildFolder, json: Json = False) -> None:
    """Audit every stored key with sympy. Exits with status 1 if any is wrong."""
    from grader.course.audit import audit
    from grader.course.build.instances import load_build

    stored = load_build(build)
    with progress_bars() as progress:
        faults = audit(stored, build.parent if build.is_file() else build, progress)
    keys = sum(map(len, stored.instances.values()))
    if json:
        print_json({"keys": keys, "faults": [fault._asdict() for fault in faults]})
    else:
        whose = "Version" if stored.has_versions else "Student"
        for student, problem, cause in faults:
            print(f"{whose} {student}, problem {problem}: {cause}")
        verdict = f"Wrong: {len(faults):,}." if faults else "All sound."
        print(f"Keys checked: {keys:,}. {verdict}")
    if faults:
        raise typer.Exit(1)


export = typer.Typer(help="Pack a build for another system.", no_args_is_help=True)


@export.command()
def gradescope(
    build: BuildFolder,
    out: Annotated[Path, typer.Option(help="The zip file to write.")] = Path("autograder.zip"),
    feedback: Annotated[
        Literal["verdict", "hint", "full"] | None,
        typer.Option(help="How much students are told, if not what the assignment says."),
    ] = None,
) -> None:
    """Make the autograder zip for a Gradescope programming assignment."""
    from dataclasses import replace

    from grader.course.build.instances import load_build
    from grader.course.files import write_whole
    from grader.course.gradescope.export import autograder_zip, cautions

    stored = load_build(build)
    if stored.has_versions:
        raise InputError(
            "this build holds an exam's versions, and an autograder needs each student's own "
            "problems. Build with --roster, or mark the exam with `grade`.",
            str(build),
        )
    if feedback:
        stored = replace(stored, assignment=replace(stored.assignment, feedback=feedback))
    path = out / "autograder.zip" if out.is_dir() else out
    write_whole(path, autograder_zip(stored))
    for message in cautions(stored):
        note(message)
    print(f"Upload {path} as the autograder. It holds the answers, so keep it from students.")
