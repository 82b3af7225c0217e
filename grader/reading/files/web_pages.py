"""A web page, such as the online text of a course's site."""

import re
from html import unescape
from itertools import chain
from xml.etree.ElementTree import Element, SubElement

from grader.errors import InputError
from grader.language import tr
from grader.reading.files import markup
from grader.reading.files.equations import mathml
from grader.reading.files.line_builder import typed_lines, typed_pieces
from grader.reading.files.markup import Cell, Grid, Piece, Sign, Title, TypedText, span, visible
from grader.reading.files.plain import check_length
from grader.reading.lines import Line, numbered_in_order, picture
from grader.reading.patterns import regex

MAX_PAGE_TAGS = 200_000

# html.parser takes quadratic time on unclosed tags in the Python versions that we support.
TAG = regex(r"""<([/!?]?[a-z][\w:-]*+)((?:="[^"<]*+"|[^<>])*+)>""", re.IGNORECASE)

_ATTRIBUTE = regex(r"""(?<![\w-])([\w-]++)\s*+=\s*+(?:"([^"]*)"|'([^']*)'|([^\s"']+))""")
_RAW = regex(r"<(script|style)\b([^<>]*+)>(.*?)(?:</\1\s*>|\Z)|<!--.*?(?:-->|\Z)", re.I | re.S)
_BLOCKS = {"p", "div", "li", "pre", "blockquote", "ul", "ol", "dt", "dd", "hr", "caption"}
_BLOCKS |= {"section", "summary", "figure", "figcaption", "center"}
_EMPTY = {"br", "hr", "img", "col", "meta", "link", "input", "wbr", "base", "embed", "source"}
# Opening one of these closes an open tag of the first set, unless one of the second is nearer.
_IMPLIED = {
    **dict.fromkeys(("td", "th"), ({"td", "th"}, {"table"})),
    "tr": ({"tr"}, {"table"}),
    "table": ({"table"}, {"td", "th"}),
    "li": ({"li"}, {"ul", "ol", "table"}),
    "p": ({"p"}, {"table", "li", "div", "blockquote"}),
}
# These classes draw a formula whose source or MathML stands beside them.
_DRAWN_FORMULA = r"katex-html|MathJax(?!_Assistive)"
_DEEPEST = 60


def page_lines(html: str) -> list[Line]:
    if html.count("<") > MAX_PAGE_TAGS:
        raise InputError(tr("a web page may have at most {limit:,} tags.", limit=MAX_PAGE_TAGS))
    first, *rest = TAG.split(_RAW.sub(_script, html))
    check_length(len(first) + sum(len(text.strip()) for text in rest[2::3]))
    tree = TagTree()
    tree.text(_unescaped(first))
    for tag, attributes, text in zip(rest[::3], rest[1::3], rest[2::3]):
        tree.tag(tag, attributes)
        tree.text(_unescaped(text))
    return numbered_in_order(typed_lines(tree.pieces()))


def _script(match: re.Match[str]) -> str:
    """MathJax keeps a formula's source in a script. No other script is for reading."""
    if "math/tex" not in (match[2] or ""):
        return ""
    source = match[3].replace("&", "&amp;").replace("<", "&lt;")
    return f"\\[{source} \\,\\]" if "display" in match[2] else f"\\({source}\\)"


def _unescaped(source: str) -> str:
    # No character has so long a number, and `unescape` would raise.
    return unescape(re.sub(r"&#\d{10,}", "", source)).replace("\r", "")


class TagTree:
    """Builds a tree from tags that may not be balanced."""

    def __init__(self) -> None:
        self.open = [Element("root")]
        self.inserted: dict[Element, list[Piece]] = {}
        self.length = 0

    def tag(self, name: str, attributes: str = "") -> None:
        name = name.lower()
        if name.startswith("/"):
            self._close({name[1:].rpartition(":")[2]}, set() if name == "/table" else {"table"})
        elif name[0] not in "!?":
            name = name.rpartition(":")[2]
            if name in _IMPLIED:
                self._close(*_IMPLIED[name])
            found = _ATTRIBUTE.findall(attributes)
            values = {key.lower(): _unescaped("".join(value)) for key, *value in found}
            node = SubElement(self.open[-1], name, values)
            if name not in _EMPTY and not attributes.endswith("/") and len(self.open) < _DEEPEST:
                self.open.append(node)

    def text(self, text: str) -> None:
        if text:
            SubElement(self.open[-1], "#text").text = text

    def insert(self, *pieces: Piece) -> None:
        self.inserted[SubElement(self.open[-1], "#pieces")] = list(pieces)

    def end_paragraph(self) -> None:
        """Emphasis that was never closed must not strike out the rest of the file."""
        self._close({"s", "del", "strike", "sub", "sup"}, {"table"})

    def pieces(self) -> list[Piece]:
        return self._children(self.open[0])

    def _close(self, names: set[str], bounds: set[str]) -> None:
        for depth in range(len(self.open) - 1, 0, -1):
            if self.open[depth].tag in names:
                del self.open[depth:]
                return
            if self.open[depth].tag in bounds:
                return

    def _children(self, node: Element, as_typed: bool = False) -> list[Piece]:
        pieces: list[Piece] = []
        start = node.get("start", "")
        count = int(start) if re.fullmatch("[0-9]{1,6}", start) else 1
        for child in node:
            own = self._node(child, as_typed)
            if node.tag == "ol" and child.tag == "li":
                first = next((k for k, piece in enumerate(own) if visible([piece])), 0)
                own.insert(first, TypedText(f"{count}. "))
                count += 1
            at_start = pieces[-1] is Sign.BREAK if pieces else node.tag in _BLOCKS | {"root"}
            if child.tag == "#text" and at_start and not as_typed and isinstance(own[0], str):
                own = [TypedText(text)] if (text := own[0].lstrip(" ")) else []
            pieces += own
        return pieces

    def _node(self, node: Element, as_typed: bool = False) -> list[Piece]:
        tag, style = node.tag, node.get("style", "")
        if tag == "#text":
            return _text(node.text or "", as_typed)
        if tag == "#pieces":
            return self.inserted[node]
        is_unseen = tag in ("title", "script", "style", "s", "del", "strike", "mjx-math")
        if is_unseen or "line-through" in style or re.search(_DRAWN_FORMULA, node.get("class", "")):
            return []
        if tag == "math":
            return _formula(node)
        if tag in ("img", "svg", "canvas", "object", "embed", "iframe"):
            return _image(node)
        if tag == "table":
            return self._table(node)
        if tag == "br":
            return [Sign.BREAK]
        inside = self._children(node, as_typed or tag == "pre")
        if re.fullmatch("h[1-6]", tag):
            return [Sign.BREAK, Title(inside), Sign.BREAK]
        if tag in ("sub", "sup"):
            return [(markup.subscript if tag == "sub" else markup.superscript)(inside)]
        if tag in ("b", "strong", "em", "u", "mark", "font") or re.search("color|bold", style):
            inside = markup.marked(inside)
        if tag == "p" and not visible(inside):
            return [*inside, Sign.BLANK, Sign.BREAK]
        return [Sign.BREAK, *inside, Sign.BREAK] if tag in _BLOCKS else inside

    def _table(self, table: Element) -> list[Piece]:
        outside: list[Piece] = []
        after: list[Piece] = []
        rows: list[list[Cell]] = []
        covered: dict[int, int] = {}  # the last row that a merged cell reaches in each column
        groups = [part if part.tag in ("thead", "tbody", "tfoot") else [part] for part in table]
        for line in chain(*groups):
            if line.tag != "tr":
                own = self._node(line)
                kept = own if visible(own) else [each for each in own if isinstance(each, int)]
                (after if rows else outside).extend(kept)
                continue
            cells: list[Cell] = []
            place: list[Piece] = []
            for cell in line:
                own = self._node(cell)
                if cell.tag not in ("td", "th"):
                    outside += own if visible(own) else []
                    place += [piece for piece in own if isinstance(piece, int)]
                    continue
                while covered.get(len(cells), -1) >= len(rows):
                    cells.append([])
                for count in range(span(cell.get("colspan")) or 1):
                    covered[len(cells)] = len(rows) + (span(cell.get("rowspan")) or 1) - 1
                    cells.append([] if count else [*place, *own])
                place = []
            while covered.get(len(cells), -1) >= len(rows):
                cells.append([])
            self.length += len(cells)
            check_length(self.length)
            rows.append(cells)
        return [*outside, Sign.BREAK, Grid("table", rows), Sign.BREAK, *after]


def _text(text: str, as_typed: bool) -> list[Piece]:
    text = text if as_typed else re.sub(r"(?<![ \t\n])[ \t]*\n[ \t\n]*", " ", text)
    text = text.replace("\xa0", " ")
    pieces = typed_pieces(text) if "\n" in text else [TypedText(text)]
    return [piece for piece in pieces if not isinstance(piece, int)]


def _formula(node: Element) -> list[Piece]:
    source = node.find(".//annotation[@encoding='application/x-tex']")
    for parent in list(node.iter()):
        if parent.tag not in ("mi", "mn", "mo", "mtext", "ms", "annotation"):
            parent[:] = [child for child in parent if child.tag != "#text"]
    inside: list[Piece] = mathml(node) if source is None else [_latex("".join(source.itertext()))]
    return [Sign.BREAK, *inside, Sign.BREAK] if node.get("display") == "block" else inside


def _image(node: Element) -> list[Piece]:
    # Canvas and Moodle keep an equation's LaTeX beside its picture.
    is_formula = re.search("equation|texrender|latex|math", node.get("class", ""))
    source = node.get("data-equation-content") or (is_formula and node.get("alt"))
    return [_latex(source.removeprefix("LaTeX:"))] if source else [picture(0)]


def _latex(source: str) -> TypedText:
    return TypedText(f"\\({source} \\)")
