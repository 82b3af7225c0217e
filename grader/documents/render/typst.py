"""A document as Typst source. The functions it calls are in `macros.typ.j2`.

Every piece of text goes in as a string literal, never as markup.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import assert_never

from grader.documents.model import Document
from grader.documents.render.characters import code_point, curled, printable
from grader.documents.render.formulas import Atom, FormulaMarkup, scripts, with_names_set
from grader.documents.render.markdown import Dialect
from grader.documents.render.measures import (
    LINE,
    LONGEST_UNBROKEN_LIST,
    fit,
    has_fraction,
    in_lines,
    is_short,
    padding,
    room_for_work,
    typed_lines,
    width,
    with_ties,
)
from grader.documents.render.plots.drawing import Dot, Drawing, Mark, Pen, Shape
from grader.documents.render.plots.painter import drawn
from grader.documents.render.templates import filled
from grader.documents.render.typesetter import UNUSUAL, can_set, can_show
from grader.notation import blocks
from grader.notation.blocks import Block, Bracketed, Cell, Math, Prose, Table
from grader.notation.tables import cell_text

_SIDES = {"l": "left", "c": "center", "r": "right"}
_INTEGER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_SYNONYMS = {r"\lvert": "|", r"\rvert": "|", r"\lVert": r"\|", r"\rVert": r"\|", r"\!": ""}
_CODE = re.compile(r"#(?!(?:none|true|false|left|right|center)\b|\()")
# These are not in `macros.typ.j2`, since an instructor's copy of it may lack them.
_WITH_ASIDE = "grid(columns: (1fr, auto), gutter: 1em)"
_UNBROKEN = "block(above: 2.2em, width: 100%, breakable: false)"
_UNBROKEN_IF_IT_FITS = """(body => block(above: 2.2em, layout(page => block(
  width: 100%, breakable: measure(body, width: page.width).height > page.height, body,
))))"""


def to_typst(document: Document, templates: Path | None = None, body: str = "") -> str:
    """`body` is markup that takes the place of the document's blocks."""
    return _source(
        "document.typ.j2", templates, document, body or typst_blocks(document.blocks, LINE)
    )


def typst_picture(document: Document, drawing: Drawing) -> str:
    return _source("plot.typ.j2", None, document, _canvas(drawing))


def typst_macros(document: Document) -> str:
    """The settings and functions that `typst_prose` relies on."""
    return _source("macros.typ.j2", None, document, "")


def typst_prose(content: Prose) -> str:
    return _DIALECT.prose(content)


def _source(name: str, folder: Path | None, document: Document, body: str) -> str:
    title = _string(printable(document.full_title))
    return filled(name, folder, document, _text, full_title=title, body=body)


def typst_blocks(parts: Sequence[Block], room: float) -> str:
    return "\n\n".join(
        f"#block(sticky: true, width: 100%)[{_block(block, room)}]"
        if tied and not isinstance(block, blocks.Heading)
        else _block(block, room)
        for block, tied in with_ties(parts)
    )


def _block(block: Block, room: float) -> str:
    match block:
        case blocks.Heading(text, level, aside):
            return f"#titled({min(level, 3)})[{_text(text)}][{_text(aside)}]"
        case blocks.Paragraph(content):
            return _DIALECT.prose(content)
        case blocks.Items(items, lettered):
            lines = "".join(f"[{_item(*each)}], " for each in block.with_asides())
            markup = f'enum({lines}numbering: "(a)")' if lettered else f"list({lines})"
            return f"#block(breakable: {str(len(items) > LONGEST_UNBROKEN_LIST).lower()}, {markup})"
        case blocks.Markdown(source):
            return _DIALECT.markdown(source)
        case blocks.Verbatim(text):
            return _verbatim(text)
        case blocks.Table():
            return _table(block, room) if block.rows and block.align else ""
        case blocks.Display(items):
            body = " thick ".join(map(_displayed, items))
            scale = min(1, room / (width(block) or 1))
            return f"#fitted({scale:.3f}, $ inline({body}) $)" if body else ""
        case blocks.Plot() | blocks.Graph():
            return f"#fitted(1, {_canvas(drawn(block))})"
        case blocks.Bars():
            bars = (f"([{_text(a)}], {b:.3f}, [{_text(c)}])" for a, b, c in block.scaled())
            return f"#chart({', '.join(bars)})"
        case blocks.Remark(title, content, tone):
            lead = _text(f"{title}. " if title else "")
            return f"#{tone}-remark[{lead}][{_DIALECT.prose(with_names_set(content))}]"
        case blocks.Annotated(parts, remarks):
            if (share := room_for_work(block)) is None:
                return typst_blocks([*parts, *remarks], room)
            work, words = typst_blocks(parts, share), typst_blocks(remarks, room)
            return f"#beside({share:.2f}em)[{work}][{words}]"
        case blocks.Abreast(parts):
            return "\n\n".join(_abreast(line, room) for line in in_lines(parts, room))
        case blocks.Together(parts):
            # Measuring doubles the time that Typst takes, so it is spared where there is no doubt.
            whole = _UNBROKEN if is_short(parts) else _UNBROKEN_IF_IT_FITS
            return f"#{whole}[{typst_blocks(parts, room)}]"
    assert_never(block)


def _item(content: Prose, aside: str) -> str:
    words = _DIALECT.prose(content)
    return f"#{_WITH_ASIDE}[{words}][#text(luma(85))[{_text(aside)}]]" if aside else words


def _abreast(line: Sequence[Block], room: float) -> str:
    widths = _array(f"{min(width(block), room):.2f}em" for block in line)
    return f"#abreast({widths})" + "".join(f"[{_block(block, room)}]" for block in line)


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _showable(text: str) -> str:
    def shown(match: re.Match[str]) -> str:
        is_known = can_show(match[0], False) or can_show(match[0], True)
        return match[0] if is_known else code_point(match[0])

    return text if text.isascii() else UNUSUAL.sub(shown, text)


def _text(text: str) -> str:
    return f"#{_string(_showable(curled(printable(text))))};" if text else ""


def _formula(source: str) -> str:
    if _INTEGER.fullmatch(source):  # It looks the same as text, which is quicker to set.
        return _text(source.replace("-", "−"))
    return f"${markup}$" if (markup := _FORMULAS.write(source)) else ""


def _verbatim(text: str) -> str:
    lines = "\n".join(map(_showable, typed_lines(text)))
    return f"#typed({_string(lines)})"


def _row(parts: Iterable[str]) -> str:
    """Typst shows a space beside a string, so only letters and digits are set apart by one."""
    markup = ""
    for part in parts:
        markup += f" {part}" if markup[-1:].isalnum() and part[0].isalnum() else part
    return markup


def _atom(atom: Atom) -> str:
    if atom.role == "space":
        return "quad" if len(atom.text) > 1 else "thick"
    if atom.role == "word":
        return f"upright({_string(_showable(atom.text))})"
    if atom.role == "number" and "," in atom.text:
        return _string(atom.text)
    if atom.role == "sign":
        return f'class("normal", {atom.text})'
    if atom.text == "·":
        return "⋅"
    return f"\\{atom.text}" if atom.text.isascii() and not atom.text[0].isalnum() else atom.text


def _cell(cell: Cell) -> str:
    body = _DIALECT.inline(cell.content)
    return f"#{cell.mark}[{body}]" if cell.mark else body


def _displayed(item: Math | Bracketed) -> str:
    if isinstance(item, Math):
        return _FORMULAS.write(item.source)

    def entry(cell: Cell) -> str:
        formula = _FORMULAS.write(cell_text(cell)) or "zws"
        return f"{_cell(cell)} " if cell.mark else f"inline({formula})"

    rows = "; ".join(", ".join(f"thin {entry(cell)} med" for cell in row) for row in item.rows)
    gap = 0.45 if any(map(has_fraction, item.rows)) else 0.25
    return f"display(bracketed(row-gap: #{gap}em, {rows}))"


def _array(items: Iterable[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def _table(table: Table, room: float) -> str:
    widths, scale, flows = fit(table, room)
    pads = [padding(table, index) for index in range(len(widths) + 1)]
    cells = [f"[{_cell(cell)}]" for row in table.rows for cell in row]
    if table.footer:
        span = f"colspan: {len(widths) - 1}, align: right + horizon"
        footer = _DIALECT.inline(table.footer)
        cells += ["[]", f"table.cell({span}, inset: (right: {pads[-1]}em))[{footer}]"]
    if heads := table.header_rows * len(widths):
        cells[:heads] = [f"table.header({', '.join(cells[:heads])})"]
    is_measured = not UNUSUAL.search("".join(cell_text(c) for row in table.rows for c in row))
    columns = (f"{left + size + right:.2f}em" for left, size, right in zip(pads, widths, pads[1:]))
    heights = ("1.9em" if has_fraction(row) else "1.55em" for row in table.rows)
    # A cell is padded only on the side to which it is aligned, so that it does not wrap if its
    # width was underestimated.
    may_wrap = flows or not is_measured
    insets = (
        f"(y: 0.4em, x: {left}em)"
        if may_wrap
        else {"l": f"(left: {left}em)", "c": "(:)", "r": f"(right: {right}em)"}[side]
        for side, left, right in zip(table.align, pads, pads[1:])
    )
    settings = [
        f"columns: {_array(columns) if is_measured or flows else len(widths)}",
        f"rows: {'auto' if may_wrap else _array(heights)}",
        f"align: {_array(f'{_SIDES[side]} + horizon' for side in table.align)}",
        f"inset: {_array(insets)}",
        *(f"table.hline(y: {row})" for row in table.row_rules if row <= len(table.rows)),
        *(f"table.vline(x: {column})" for column in table.column_rules if column <= len(widths)),
    ]
    return f"#{'flowing' if flows else 'fitted'}({scale:.3f}, table({', '.join(settings + cells)}))"


def _canvas(drawing: Drawing) -> str:
    across, height, marks, description = drawing
    body = ", ".join(_mark(mark, height) for mark in marks)
    return f"canvas({across}pt, {height}pt, {_string(printable(description))}, {body})"


def _mark(mark: Mark, height: float) -> str:
    if isinstance(mark, Shape):
        first, *rest = (f"({x}pt, {height - y:.2f}pt)" for x, y in mark.points)
        moves = [f"curve.move({first})", *(f"curve.line({point})" for point in rest)]
        closing = ['curve.close(mode: "straight")'] if mark.pen.fill else []
        return f"place(top + left, curve({', '.join([_pen(mark.pen), *moves, *closing])}))"
    x, y = mark.centre[0], height - mark.centre[1]
    if isinstance(mark, Dot):
        corner = f"dx: {x - mark.radius:.2f}pt, dy: {y - mark.radius:.2f}pt"
        return f"place(top + left, {corner}, circle(radius: {mark.radius}pt, {_pen(mark.pen)}))"
    words = f'text(rgb("{mark.colour}"))[{_DIALECT.prose(mark.content)}]'
    return f"place(center + horizon, dx: {x:.2f}pt - 50%, dy: {y:.2f}pt - 50%, {words})"


def _pen(pen: Pen) -> str:
    dash = f", dash: {_array(f'{length}pt' for length in pen.dash)}" if pen.dash else ""
    stroke = f'(paint: rgb("{pen.stroke}"), thickness: {pen.width}pt, join: "round"{dash})'
    fill = f'rgb("{pen.fill}")' if pen.fill else "none"
    return f"stroke: {stroke if pen.stroke else 'none'}, fill: {fill}"


def _instructors_math(source: str, display: bool) -> str | None:
    from tex2typst import tex2typst  # type: ignore[import-untyped]

    try:
        body = tex2typst(source, custom_tex_macros=_SYNONYMS, frac_to_slash=False).strip()
    except ValueError:
        return None
    markup = f"$ {body} $" if display else f"${body}$"
    return markup if body and not _CODE.search(body) and can_set(markup) else None


def _instructors_table(rows: list[list[str]], align: str) -> str:
    head, *body = ("".join(f"[{cell}], " for cell in row) for row in rows)
    sides = _array(_SIDES[side] for side in align)
    return f"#data-table({sides}, table.header({head}), {''.join(body)})\n\n"


def _link(content: str, address: str) -> str:
    shown = _text(address)
    return content if content == shown else f'{content}#" (";{shown}#")";'


_FORMULAS = FormulaMarkup(_atom, "frac(%s, %s)", scripts("_(%s)", "^(%s)"), _row)
_DIALECT = Dialect(
    text=_text,
    formula=_formula,
    verbatim=lambda text: _verbatim(text) + "\n\n",
    math=_instructors_math,
    link=_link,
    numbered=lambda start, items: f"#enum(start: {start}){items}\n\n",
    table=_instructors_table,
    wrappers={
        "paragraph": "%s\n\n",
        "heading": "#block(sticky: true, strong[%s])\n\n",
        "em": "#emph[%s];",
        "strong": "#strong[%s];",
        "code_inline": "#code[%s];",
        "bullet_list": "#list%s\n\n",
        "list_item": "[%s]",
        "blockquote": "#pad(x: 2em)[%s]\n\n",
        "hardbreak": "#linebreak();",
        "hr": "#line(length: 100%, stroke: 0.4pt)\n\n",
    },
)
