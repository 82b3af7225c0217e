"""The text of a web page or a word processor's document: a line for each paragraph or table row."""

import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element

from grader.errors import InputError
from grader.notation import office

_BLOCKS = {"p", "div", "li", "pre", "tr", "table", "blockquote", *(f"h{k}" for k in range(1, 7))}
_UNSEEN = {"script", "style", "title"}
# A line that no reader accepts, so that work which we cannot see goes to a person.
PICTURE = "[a picture, which cannot be read]"


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.inside = dict.fromkeys(("pre", "tr", *_UNSEEN), 0)
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _BLOCKS:
            self._end_line(tag)
        if tag in self.inside:
            self.inside[tag] = 1
        if tag == "br":
            self.pieces.append(" " if self.inside["tr"] else "\n")
        elif tag in ("td", "th"):
            self.pieces.append("\t" if self.cells else "")
            self.cells += 1
        elif tag == "sup":
            self.pieces.append("^")
        elif tag == "img":
            # Canvas keeps an equation's LaTeX beside its picture.
            self.pieces.append(dict(attrs).get("data-equation-content") or f"\n{PICTURE}\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in self.inside:
            self.inside[tag] = 0
        if tag == "table":
            self.inside["tr"] = 0
        if tag in _BLOCKS:
            self._end_line(tag)
        if tag == "table":
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if any(self.inside[tag] for tag in _UNSEEN):
            return
        if self.inside["tr"]:
            data = re.sub(r"\s+", " ", data)
        elif not self.inside["pre"]:
            data = re.sub(r"(?<![ \t\n])[ \t\n]*\n[ \t\n]*", " ", data)
        if data and (data != " " or not self._at_start()):
            self.pieces.append(data)

    def _at_start(self) -> bool:
        return not self.pieces or self.pieces[-1].endswith("\n")

    def _end_line(self, tag: str) -> None:
        if tag == "tr":
            self.cells = 0
        if (tag in ("tr", "table") or not self.inside["tr"]) and not self._at_start():
            self.pieces.append("\n")


def page_text(html: str) -> str:
    page = _Page()
    try:
        page.feed(html)
        page.close()
    except AssertionError:  # html.parser's way of refusing a malformed declaration
        raise InputError("the web page is damaged. Hand in the sheet as plain text.") from None
    lines = "".join(page.pieces).replace("\xa0", " ").split("\n")
    return "\n".join("\t".join(cell.strip(" ") for cell in line.split("\t")) for line in lines)


def word_text(part: bytes) -> str:
    """The text of a docx file's `document.xml`, or of an odt file's `content.xml`."""
    try:
        return "".join(_written(body) for body in office.parse(part).findall("body"))
    except RecursionError:
        raise InputError(office.DAMAGED) from None


def _written(node: Element) -> str:
    tag = node.tag
    if tag in ("del", "moveFrom", "pPr", "instrText", "tracked-changes", "annotation"):
        return ""
    if tag in ("drawing", "pict", "object", "frame"):
        return f"\n{PICTURE}\n"
    if tag in ("tr", "table-row", "mr"):
        cells = (cell for cell in node if cell.tag in ("tc", "table-cell", "e"))
        return "\t".join(" ".join(_written(cell).split()) for cell in cells) + "\n"
    inner = (node.text or "") + "".join(_written(child) + (child.tail or "") for child in node)
    if tag in ("num", "den"):
        inner = inner if inner.isalnum() else f"({inner})"
    before = {"den": "/", "sup": "^", "m": "\n"}.get(tag, "")
    ends_line = tag in ("p", "h", "br", "line-break", "tbl", "table")
    after = "\n" if ends_line else {"tab": "\t", "s": " ", "noBreakHyphen": "-"}.get(tag, "")
    # A stacked fraction after a digit is a mixed number: 1 1/2, never 11/2.
    return (" " if tag == "f" else before) + inner + after
