"""A document as LaTeX source that stands alone. The macros it uses are in `macros.tex.j2`."""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import assert_never

from grader.documents.model import Document
from grader.documents.render.characters import printable
from grader.documents.render.formulas import Atom, FormulaMarkup, scripts, with_names_set
from grader.documents.render.latex_text import MATH_SYMBOLS, escaped, literal, with_declarations
from grader.documents.render.markdown import Dialect
from grader.documents.render.measures import (
    LINE,
    LONGEST_UNBROKEN_LIST,
    fit,
    has_fraction,
    padding,
    room_for_work,
    typed_lines,
    width,
    with_ties,
)
from grader.documents.render.plots.drawing import Dot, Drawing, Mark, Pen, Point, Shape
from grader.documents.render.plots.painter import drawn
from grader.documents.render.templates import filled
from grader.notation import blocks
from grader.notation.blocks import Block, Bracketed, Cell, Math, Table

_HEADINGS = {1: "problemheading", 2: "partheading"}
_RAGGED = {"l": "raggedright", "c": "centering", "r": "raggedleft"}
_MATH_ESCAPES = MATH_SYMBOLS | {"{": r"\{", "}": r"\}", "…": r"\dots ", ":": r"\colon "}
# These two are not in `macros.tex.j2`, since an instructor's copy of it may lack them.
_OWN_MACROS = r"""\providecommand{\atmargin}[1]{\unskip\nobreak\hfil\penalty50\hskip1em\null\nobreak
  \hfill\mbox{\textcolor[gray]{0.33}{#1}}}
\providecommand{\together}[1]{\par\setbox0=\vbox{#1\par}%
  \ifdim\dimexpr\ht0+\dp0+\parskip\relax>\textheight #1\par\else\penalty0\vskip\parskip\box0 \fi}

"""


def to_latex(document: Document, templates: Path | None = None, body: str = "") -> str:
    """`body` is markup that takes the place of the document's blocks."""
    body = body or latex_blocks(document.blocks)
    macros = _OWN_MACROS if r"\together{" in body or r"\atmargin{" in body else ""
    return _source("document.tex.j2", templates, document, macros + body)


def latex_picture(document: Document, drawing: Drawing) -> str:
    return _source("plot.tex.j2", None, document, _tikz(drawing), drawing=drawing)


def latex_macros(document: Document) -> str:
    """The packages and commands that `latex_prose` relies on, beside `with_declarations`."""
    return _source("macros.tex.j2", None, document, "")


def latex_prose(content: blocks.Prose) -> str:
    return _DIALECT.prose(content)


def _source(name: str, folder: Path | None, document: Document, body: str, **values: object) -> str:
    title = printable(document.full_title).encode("utf-16-be").hex().upper()
    values["pdf_title"] = f"<FEFF{title}>"
    values["has_pictures"] = r"\begin{tikzpicture}" in body
    return with_declarations(filled(name, folder, document, escaped, body=body, **values))


def latex_blocks(parts: Sequence[Block]) -> str:
    return "\n\n".join(
        _block(block) + (r"\keepwithnext" if tied and not isinstance(block, blocks.Heading) else "")
        for block, tied in with_ties(parts)
    )


def _block(block: Block) -> str:
    match block:
        case blocks.Heading(text, level, aside):
            return rf"\{_HEADINGS.get(level, 'stepheading')}{{{escaped(text)}}}{{{escaped(aside)}}}"
        case blocks.Paragraph(content):
            return _DIALECT.prose(content)
        case blocks.Items(items, lettered):
            lines = (
                rf"\item{f'[{blocks.item_label(k)}]' if lettered else ''} {_DIALECT.prose(item)}"
                + (aside and rf"\atmargin{{{escaped(aside)}}}")
                for k, (item, aside) in enumerate(block.with_asides())
            )
            joint = "\n" if len(items) > LONGEST_UNBROKEN_LIST else "\\keepwithnext\n"
            return _environment("itemize", joint.join(lines)) if items else ""
        case blocks.Markdown(source):
            return _DIALECT.markdown(source).strip()
        case blocks.Verbatim(text):
            return _verbatim(text)
        case blocks.Table():
            return _table(block) if block.rows and block.align else ""
        case blocks.Display(items):
            body = r"\;".join(map(_displayed, items))
            return rf"\fitted{{${body or '{}'}$}}"
        case blocks.Plot() | blocks.Graph():
            return f"\\fitted{{{_tikz(drawn(block))}}}"
        case blocks.Bars():
            return "\n".join(
                rf"\chartbar{{{escaped(label)}}}{{{share:.3f}}}{{{escaped(note)}}}"
                for label, share, note in block.scaled()
            )
        case blocks.Remark(title, content, tone):
            lead = escaped(f"{title}. " if title else "")
            return rf"\{tone}remark{{{lead}}}{{{_DIALECT.prose(with_names_set(content))}}}"
        case blocks.Annotated(parts, remarks):
            if (room := room_for_work(block)) is None:
                return latex_blocks([*parts, *remarks])
            return (
                f"\\beside{{{room / LINE:.3f}}}{{{latex_blocks(parts)}}}{{{latex_blocks(remarks)}}}"
            )
        case blocks.Abreast(parts):
            pieces = (rf"\piece{{{min(width(b), LINE):.2f}em}}{{{_block(b)}}}" for b in parts)
            return _environment("abreast", "\n".join(pieces))
        case blocks.Together(parts):
            return f"\\together{{%\n{latex_blocks(parts)}\n}}"
    assert_never(block)


def _environment(name: str, body: str, arguments: str = "") -> str:
    return f"\\begin{{{name}}}{arguments}\n{body}\n\\end{{{name}}}"


def _verbatim(text: str) -> str:
    lines = (literal(line).replace(" ", "\\ ") for line in typed_lines(text))
    return _environment("typed", "\n".join(rf"\strut {line}\par" for line in lines))


def _atom(atom: Atom) -> str:
    if atom.role == "space":
        return r"\quad " if len(atom.text) > 1 else r"\;"
    if atom.role == "word":
        return rf"\text{{{literal(atom.text)}}}"
    if atom.role == "number":
        return atom.text.replace(",", "{,}")
    markup = _MATH_ESCAPES.get(atom.text, atom.text)
    return f"{{{markup}}}" if atom.role == "sign" else markup


@lru_cache(maxsize=8192)
def _cell(cell: Cell) -> str:
    body = _DIALECT.inline(cell.content)
    return rf"\{cell.mark}{{{body}}}" if cell.mark else body


def _line(row: Sequence[Cell]) -> str:
    return (r"\tall " if has_fraction(row) else "") + " & ".join(map(_cell, row)) + r" \\"


def _displayed(item: Math | Bracketed) -> str:
    if isinstance(item, Math):
        return _FORMULAS.write(item.source)
    columns = "r" * max([1, *map(len, item.rows)])
    return f"\\bracketed{{{columns}}}{{{' '.join(map(_line, item.rows))}}}"


def _table(table: Table) -> str:
    widths, scale, flows = fit(table)
    columns = [
        rf">{{\{_RAGGED[side]}\arraybackslash}}p{{{size:.2f}em}}" if flows else side
        for side, size in zip(table.align, widths)
    ]
    layout = "".join(_boundary(table, k) + column for k, column in enumerate([*columns, ""]))
    lines = [
        ("\\hline " if index in table.row_rules else "") + _line(row)
        for index, row in enumerate(table.rows)
    ]
    if table.footer:
        footer = _DIALECT.inline(table.footer)
        lines.append(rf"& \multicolumn{{{len(widths) - 1}}}{{@{{}}r@{{}}}}{{{footer}}} \\")
    if len(table.rows) in table.row_rules:
        lines.append(r"\hline")
    if not flows:
        return "\\fitted{" + _environment("tabular", "\n".join(lines), f"{{{layout}}}") + "}"
    if table.header_rows:
        lines.insert(table.header_rows, r"\endhead")
    return _environment("flowing", "\n".join(lines), f"{{{scale:.3f}}}{{{layout}}}")


def _boundary(table: Table, index: int) -> str:
    if index in table.column_rules:
        return "|"
    if not table.equations:
        return ""
    gap = padding(table, index)
    return rf"@{{\hspace{{{2 * gap:g}em}}}}" if 0 < index < len(table.align) else "@{}"


def _tikz(drawing: Drawing) -> str:
    frame = rf"\useasboundingbox (0,0) rectangle ({drawing.width},{drawing.height});"
    options = r"[x=1pt, y=1pt, line join=round, inner sep=0pt, font=\fontsize{8}{9}\selectfont]"
    return _environment("tikzpicture", "\n".join([frame, *map(_mark, drawing.marks)]), options)


def _mark(mark: Mark) -> str:
    if isinstance(mark, Shape):
        route = " -- ".join(map(_point, mark.points))
        return rf"\path[{_pen(mark.pen)}] {route}{' -- cycle' if mark.pen.fill else ''};"
    at = _point(mark.centre)
    if isinstance(mark, Dot):
        return rf"\path[{_pen(mark.pen)}] {at} circle[radius={mark.radius}];"
    return rf"\node[text={_colour(mark.colour)}] at {at} {{{_DIALECT.prose(mark.content)}}};"


@lru_cache(maxsize=256)
def _point(point: Point) -> str:
    return f"({point[0]},{point[1]})"


@cache
def _pen(pen: Pen) -> str:
    options = [f"draw={_colour(pen.stroke)}, line width={pen.width}pt"] if pen.stroke else []
    options += [f"fill={_colour(pen.fill)}"] if pen.fill else []
    options += ["dash pattern=on {}pt off {}pt".format(*pen.dash)] if pen.dash else []
    return ", ".join(options)


@cache
def _colour(hexadecimal: str) -> str:
    return "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(hexadecimal))


def _instructors_math(source: str, display: bool) -> str:
    body = "".join(MATH_SYMBOLS.get(c, c) for c in source)
    return rf"\fitted{{$\displaystyle {body}$}}" if display else f"${{{body}}}$"


def _instructors_table(rows: list[list[str]], align: str) -> str:
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    lines = "\n".join([r"\hline", head, r"\hline", *body, r"\hline"])
    return "\\fitted{" + _environment("tabular", lines, f"{{{align}}}") + "}\n\n"


def _link(content: str, address: str) -> str:
    shown = literal(printable(address))
    return content if content == shown else rf"{content} (\texttt{{{shown}}})"


_FORMULAS = FormulaMarkup(_atom, r"\frac{%s}{%s}", scripts("_{%s}", "^{%s}"))
_DIALECT = Dialect(
    text=escaped,
    formula=lambda source: f"${markup}$" if (markup := _FORMULAS.write(source)) else "",
    verbatim=lambda text: _verbatim(text) + "\n\n",
    math=_instructors_math,
    link=_link,
    numbered=lambda start, items: _environment("numbered", items, f"{{{start}}}") + "\n\n",
    table=_instructors_table,
    wrappers={
        "paragraph": "%s\n\n",
        "heading": "\\stepheading{%s}{}\n\n",
        "em": r"\emph{%s}",
        "strong": r"\textbf{%s}",
        "code_inline": r"\texttt{%s}",
        "bullet_list": _environment("itemize", "%s") + "\n\n",
        "list_item": r"\item %s",
        "blockquote": _environment("quote", r"\relax %s") + "\n\n",
        "hardbreak": "\\leavevmode\\newline\n",
        "hr": "\\noindent\\hrulefill\n\n",
    },
)
