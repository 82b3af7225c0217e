"""Blocks as HTML with MathML and SVG: no script, no inline style, nothing fetched.

`templates.STYLESHEET` styles whatever stands inside an element of class `document`.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from html import escape, unescape
from pathlib import Path
from typing import TypeAlias, assert_never
from xml.etree.ElementTree import tostring

from grader.documents.model import Document
from grader.documents.render.characters import printable, printable_lines
from grader.documents.render.formulas import Atom, FormulaMarkup
from grader.documents.render.markdown import Dialect
from grader.documents.render.measures import ungrouped, with_footers
from grader.documents.render.plots.painter import drawn
from grader.documents.render.svg import to_svg
from grader.documents.render.templates import STYLESHEET, filled
from grader.language import tr
from grader.notation import blocks
from grader.notation.blocks import Bars, Block, Bracketed, Cell, Math, Table
from grader.notation.tables import cell_text

_ALIGNMENTS = {"l": "left", "c": "centre", "r": "right"}
_Around: TypeAlias = Mapping[tuple[int, int], tuple[str, str]]


def to_html(pieces: Iterable[Block], top: int = 2) -> str:
    """A fragment. Its highest headings are `<h{top}>`, and no level is skipped below them."""
    parts: list[str] = []
    open_levels: list[int] = []
    for block in with_footers(ungrouped(pieces)):
        if isinstance(block, blocks.Heading):
            open_levels = [*(level for level in open_levels if level < block.level), block.level]
        parts.append(_block(block, min(top + max(len(open_levels) - 1, 0), 6)))
    return '<div class="document">\n' + "\n".join(parts) + "\n</div>"


def html_page(document: Document, templates: Path | None = None) -> str:
    """A whole page that stands alone."""
    title, css = _text(document.full_title), STYLESHEET.read_text(encoding="utf-8")
    markup = {"full_title": title, "stylesheet": css, "body": to_html(document.blocks)}
    return filled("page.html.j2", templates, document, _text, **markup)


def _block(block: Block, depth: int) -> str:
    match block:
        case blocks.Heading(text, level, aside):
            return f'<h{depth} class="level-{level}">{_text(text)}{_aside(aside)}</h{depth}>'
        case blocks.Paragraph(content):
            return f"<p>{prose_html(content)}</p>"
        case blocks.Items(_, lettered):
            lines = "".join(f"<li>{prose_html(a)}{_aside(b)}</li>" for a, b in block.with_asides())
            return f'<ol type="a">{lines}</ol>' if lettered else f"<ul>{lines}</ul>"
        case blocks.Markdown(source):
            return _DIALECT.markdown(source)
        case blocks.Verbatim(text):
            return _verbatim(text)
        case blocks.Table():
            return table_html(block)
        case blocks.Display(items):
            body = "".join(map(_displayed, items))
            return _scrolling(f"<math><mrow>{body}</mrow></math>", tr("Formula"))
        case blocks.Plot() | blocks.Graph():
            return f'<div class="plot">{to_svg(drawn(block))}</div>'
        case blocks.Bars():
            return _bars(block)
        case blocks.Remark(title, content, tone):
            lead = f"<strong>{_text(title)}.</strong> " if title else ""
            return f'<p class="remark {tone}">{lead}{prose_html(content)}</p>'
        case blocks.Annotated(pieces, remarks):
            work, notes = ("".join(_block(b, depth) for b in side) for side in (pieces, remarks))
            return f'<div class="annotated"><div>{work}</div><div>{notes}</div></div>'
        case blocks.Abreast(pieces):
            return f'<div class="abreast">{"".join(_block(part, depth) for part in pieces)}</div>'
        case blocks.Together(pieces):
            return "".join(_block(part, depth) for part in pieces)
    assert_never(block)


def _aside(text: str) -> str:
    return f' <span class="aside">{_text(text)}</span>' if text else ""


@lru_cache(maxsize=1024)
def _text(text: str) -> str:
    return escape(printable(text))


def _verbatim(text: str) -> str:
    return '<pre tabindex="0">' + "\n".join(map(escape, printable_lines(text))) + "</pre>"


def _scrolling(markup: str, name: str) -> str:
    label = _text(name)
    return f'<div class="scroll" role="group" aria-label="{label}" tabindex="0">{markup}</div>'


def _scripted(base: str, below: str, above: str) -> str:
    tag = "m" + "sub" * bool(below) + "sup" * bool(above)
    return f"<{tag}>{base}{below}{above}</{tag}>" if below or above else base


def _atom(atom: Atom) -> str:
    text = escape(atom.text)
    if atom.role == "space":
        return f'<mspace width="{1 if len(text) > 1 else 0.3}em"></mspace>'
    if atom.role in ("sign", "symbol"):
        return f'<mo lspace="0" rspace="0" stretchy="false">{text}</mo>'
    tag = {"number": "mn", "letter": "mi", "word": "mtext"}.get(atom.role, "mo")
    return f"<{tag}>{text}</{tag}>"


def _displayed(item: Math | Bracketed) -> str:
    if isinstance(item, Math):
        return _FORMULAS.write(item.source)

    def entry(cell: Cell) -> str:
        body = _FORMULAS.write(cell_text(cell))
        if cell.mark:
            cross = "<mtext>✗</mtext>" if cell.mark == "wrong" else ""
            body = f'<mrow class="{cell.mark}">{body}{cross}</mrow>'
        return f"<mtd>{body}</mtd>"

    rows = "".join(f"<mtr>{''.join(map(entry, row))}</mtr>" for row in item.rows)
    return f'<mrow class="matrix"><mtable>{rows}</mtable></mrow>'


def table_html(table: Table, around: _Around | None = None) -> str:
    """`around` has markup, such as a button's tags, for before and after what some cells hold."""
    classes = [
        _ALIGNMENTS[side] + " ruled" * (k in table.column_rules)
        for k, side in enumerate(table.align)
    ]
    rows = [
        ('<tr class="ruled">' if row in table.row_rules else "<tr>")
        + "".join([_cell(table, classes[k], row, k, around or {}) for k in range(len(cells))])
        + "</tr>"
        for row, cells in enumerate(table.rows)
    ]
    if table.footer:
        span, footer = len(table.align) - 1, _DIALECT.inline(table.footer)
        rows.append(f'<tr><td></td><td colspan="{span}" class="right">{footer}</td></tr>')
    head, body = "".join(rows[: table.header_rows]), "".join(rows[table.header_rows :])
    kind = ' class="equations" role="presentation"' if table.equations else ""
    markup = f"<table{kind}>{head and f'<thead>{head}</thead>'}<tbody>{body}</tbody></table>"
    return _scrolling(markup, tr("Equations") if table.equations else tr("Table"))


def _cell(table: Table, classes: str, row: int, column: int, around: _Around) -> str:
    content, mark = table.rows[row][column]
    body = _DIALECT.inline(content)
    if mark:
        # Translators: a screen reader says this after a marked cell.
        spoken = _text(tr("pivot") if mark == "pivot" else tr("wrong"))
        body = f'<span class="{mark}">{body}<span class="unseen"> ({spoken})</span></span>'
    if body and (row < table.header_rows or column < table.header_columns):
        scope = "col" if row < table.header_rows else "row"
        if isinstance(content, Math) and not mark:
            # Not every screen reader names a column by its MathML.
            body = f'<span aria-hidden="true">{body}</span>'
            body += f'<span class="unseen">{_text(content.source)}</span>'
        return f'<th scope="{scope}" class="{classes}">{body}</th>'
    before, after = around.get((row, column), ("", ""))
    return f'<td class="{classes}">{before}{body}{after}</td>'


def _bars(chart: Bars) -> str:
    rows = "".join(
        f'<tr><th scope="row">{_text(label)}</th><td><svg aria-hidden="true" width="100%" '
        f'height="14"><rect width="{share:.1%}" height="14"/></svg></td><td>{_text(note)}</td></tr>'
        for label, share, note in chart.scaled()
    )
    return f'<table class="bars"><tbody>{rows}</tbody></table>'


def _instructors_math(source: str, display: bool) -> str | None:
    from latex2mathml.converter import convert_to_element

    try:
        root = convert_to_element(source, display="block" if display else "inline")
    except Exception:  # latex2mathml's errors have no common base class.
        return None
    del root.attrib["xmlns"]
    # The library's own serializer unescapes everything, `<` included.
    for element in root.iter():
        element.text = element.text and unescape(element.text)
        element.attrib.pop("style", None)
    markup = tostring(root, encoding="unicode", short_empty_elements=False)
    return f'<span class="scroll" tabindex="0">{markup}</span>' if display else markup


def _instructors_table(rows: list[list[str]], align: str) -> str:
    def line(cells: list[str], tag: str, scope: str = "") -> str:
        return "".join(
            f'<{tag}{scope} class="{_ALIGNMENTS[side]}">{cell}</{tag}>' if cell else "<td></td>"
            for cell, side in zip(cells, align)
        )

    head = line(rows[0], "th", ' scope="col"')
    body = "".join(f"<tr>{line(row, 'td')}</tr>" for row in rows[1:])
    markup = f'<table class="data"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    return _scrolling(markup, tr("Table"))


def _link(content: str, address: str) -> str:
    is_web = address.lower().startswith(("https://", "http://", "mailto:"))
    return f'<a href="{escape(address)}" rel="noreferrer">{content}</a>' if is_web else content


_FORMULAS = FormulaMarkup(
    _atom, "<mfrac>%s%s</mfrac>", _scripted, lambda parts: f"<mrow>{''.join(parts)}</mrow>"
)
_DIALECT = Dialect(
    text=_text,
    formula=lambda source: f"<math>{_FORMULAS.write(source)}</math>",
    verbatim=_verbatim,
    math=_instructors_math,
    link=_link,
    numbered=lambda start, items: f'<ol start="{start}">{items}</ol>',
    table=_instructors_table,
    wrappers={
        "paragraph": "<p>%s</p>",
        "heading": "<p><strong>%s</strong></p>",
        "em": "<em>%s</em>",
        "strong": "<strong>%s</strong>",
        "code_inline": "<code>%s</code>",
        "bullet_list": "<ul>%s</ul>",
        "list_item": "<li>%s</li>",
        "blockquote": "<blockquote>%s</blockquote>",
        "hardbreak": "<br>",
        "hr": "<hr>",
    },
)
prose_html = _DIALECT.prose
