"""Documents as PDFs, by Typst or by pdflatex, and many PDFs as one for the printer."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from grader.documents.model import Document, Engine
from grader.documents.render.templates import default_engine, overrides
from grader.errors import InputError

MAX_LATEX_SECONDS = 120

_PDFLATEX_OPTIONS = ("-no-shell-escape", "-interaction=batchmode", "-halt-on-error")
_TEX_ERROR = re.compile(r"^! (.*)(?s:.*?^l\.(\d+) )?", re.MULTILINE)


def to_pdf(
    document: Document, engine: Engine | None = None, templates: Path | None = None
) -> bytes:
    """The same document always gives the same bytes."""
    if (engine or default_engine(templates)) == "latex":
        from grader.documents.render.latex import to_latex

        return run_pdflatex(to_latex(document, templates), templates)
    from grader.documents.render.typst import to_typst

    return run_typst(to_typst(document, templates), typst_folder(templates))


def typst_folder(templates: Path | None) -> Path | None:
    """Typst may read the instructor's folder only if that overrides one of its templates."""
    return templates if any(name.endswith(".typ.j2") for name in overrides(templates)) else None


def run_typst(source: str, templates: Path | None = None) -> bytes:
    from typst import TypstError

    from grader.documents.render.typesetter import compiled

    try:
        return compiled(source, templates)
    except TypstError as error:
        if templates is None:
            raise
        lines = re.findall(r"^\s*\d+ │ (.*)", error.diagnostic, re.MULTILINE)
        raise _failure("Typst", error.message, lines[0] if lines else "", templates) from None


def run_pdflatex(source: str, templates: Path | None = None) -> bytes:
    """Runs pdflatex once, with no shell escape. It may read a logo or the like from `templates`."""
    if not (program := shutil.which("pdflatex")):
        remedy = "Install TeX Live or MiKTeX, or use --engine typst."
        raise InputError(f"pdflatex was not found. {remedy}")
    command = [program, *_PDFLATEX_OPTIONS, "document.tex"]
    settings = {
        "SOURCE_DATE_EPOCH": "0",
        "openin_any": "p",
        "openout_any": "p",
        "max_print_line": "1000",
    }
    if templates:
        folders = ".", str(templates.resolve()), os.environ.get("TEXINPUTS", "")
        settings["TEXINPUTS"] = os.pathsep.join(folders)
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "document.tex").write_bytes(source.encode())
        try:
            run = subprocess.run(
                command,
                cwd=folder,
                env=os.environ | settings,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=MAX_LATEX_SECONDS,
            )
        except subprocess.TimeoutExpired:
            cause = f"it was still running after {MAX_LATEX_SECONDS} seconds, the limit"
            raise _failure("pdflatex", cause, "", templates) from None
        if run.returncode == 0 and (folder / "document.pdf").exists():
            return (folder / "document.pdf").read_bytes()
        log = folder / "document.log"
        report = (log.read_bytes() if log.exists() else run.stderr).decode(errors="replace")
    error = _TEX_ERROR.search(report)
    line = source.split("\n")[int(error[2]) - 1 :][:1] if error and error[2] else []
    raise _failure("pdflatex", error[1] if error else "it wrote no pages", "".join(line), templates)


def _failure(program: str, cause: str, source_line: str, templates: Path | None) -> InputError:
    """An error that names the template and line from which `source_line` came, if there is one."""
    source_line = source_line.strip()
    problem = f"{program} failed: {cause.rstrip('.')}"
    suffix = ".typ.j2" if program == "Typst" else ".tex.j2"
    for name, text in overrides(templates).items():
        for number, line in enumerate(text.splitlines(), start=1):
            fixed = re.split("<<.*?>>", line.strip())
            pattern = ".*".join(map(re.escape, fixed))
            if name.endswith(suffix) and any(fixed) and re.fullmatch(pattern, source_line):
                return InputError(f"{problem}.", str(Path(templates or "", name)), number)
    where = f', at "{source_line[:80]}"' if source_line else ""
    if templates:
        return InputError(f"{problem}{where}. Check the templates.", str(templates))
    return InputError(f"{problem}{where}. Check your TeX packages, or use --engine typst.")


def merged(pdfs: Iterable[bytes], title: str = "Papers for printing") -> bytes:
    """One PDF in which each starts on a new sheet of paper, even when printed on both sides."""
    from pypdf import PdfReader, PdfWriter

    writer = PdfWriter()
    for pdf in pdfs:
        # Strict reading is quicker, as it looks for no damage to repair.
        pages = PdfReader(BytesIO(pdf), strict=True).pages
        for page in pages:
            writer.add_page(page, excluded_keys=["/StructParents"])
        if len(pages) % 2:
            writer.add_blank_page(pages[-1].mediabox.width, pages[-1].mediabox.height)
    writer.add_metadata({"/Title": title})
    output = BytesIO()
    writer.write(output)
    return output.getvalue()
