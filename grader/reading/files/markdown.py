"""Markdown. Its maths is cut out before it is parsed, and goes on to the LaTeX reader.

Students mix Markdown with plain rows, so each line is read from the source, with its spacing. The
parser says which lines are headings, fences, tables, quotes and items, and reads the emphasis.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.token import Token

from grader.reading.files.line_builder import typed_lines, typed_pieces
from grader.reading.files.markup import Piece, Sign, TypedText
from grader.reading.files.plain import HTML_TAGS, maths_spans, plain_line
from grader.reading.files.web_pages import TAG, TagTree
from grader.reading.lines import Line, picture
from grader.reading.patterns import regex

_PLAIN = {"", "text", "plain", "plaintext", "txt", "none", "output", "csv", "tsv", "lp"}
_MATHS = {"math", "latex", "tex", "katex"}
# In a formula, ~~~ is only space.
_TIES = regex(r"(?m)^[ \t>]*+~{3,}+(?=[^\n\\=$]*+[\\=$])")
_TAGS = {"strong": "b", "em": "em", "s": "s"}
_KNOWN_TAG = regex(
    rf"</?(?:{HTML_TAGS}|m[a-z]{{1,9}}|semantics|annotation)(?:\s*/?>|\s[^=]*=)", re.IGNORECASE
)
_MAY_HAVE_MARKUP = regex(r"[*_`<&~\\]|\]\(")
_BULLET = regex(r"( *)([-+*]) +(?:\[[ xX]\] )?")
_TERM = regex(r"[(\[]?(?:[\d.¼-¾⅐-⅞]|[^\W\d](?![^\W\d_₀-₉])|\\)")
_CALLOUT = regex(r"^ *\[![\w-]+\][-+]? *")
# Unicode sets these three aside for a program's own use.
_OPEN, _CLOSE, _JOINED = "\ufdd0", "\ufdd1", "\ufdd2"
_MARK = regex(f"{_OPEN}([0-9]+){_CLOSE}")
_FRONT_MATTER = regex(r"---\n(?:[\w-]+:.*\n)(?:(?:[\w-]+:|[ \t#-]).*\n|\n)*?---(?:\n|$)")
_NOT_SHOWN = regex(r"<!--(?:(?!<!--).)*?-->|<style\b(?:(?!<style).)*?</style>", re.DOTALL)
_CODE_SPAN = regex(r"(?<!`)`[^`\n]*+`(?!`)")
_ENVIRONMENT = regex(r"\\(begin|end)\{([\w*]+)\}")
_STAR = regex(r"(?<![*\\])\*(?!\*)")
_NOT_EMPHASIS = regex(
    r"\\[\\{}$&%,;:()\[\]_ ]"  # LaTeX reads these
    r"|(?<=[A-Za-z0-9)\]])\*(?=[A-Za-z0-9(\[-])|(?<=[\d)])\*\*(?=\d)|(?<=[\^{])\*|_(?=[{\\])"
    r"|(?<=[\d\]]\])\((?=[-\d])"  # a product, and not a link
)
# Indented tables, rules of dashes and lines such as `[1]: x1 enters` are the student's work.
_LEFT_OUT = ["code", "hr", "lheading", "reference", "html_block", "newline", "autolink"]
_PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"]).disable(_LEFT_OUT)


def _blocks(text: str) -> list[Token]:
    tokens: list[Token] = []
    _PARSER.block.parse(text, _PARSER, {}, tokens)
    return tokens


def markdown_lines(text: str, *, has_titles: bool) -> list[Line]:
    """With `has_titles`, a line that starts with a single `#` is a heading, and not a comment."""
    source = _MaskedSource(_TIES.sub(lambda ties: ties[0].replace("~", " "), text), has_titles)
    for token in _blocks(source.text) if "```" in text or "~~~" in text else ():
        if token.type == "fence" and token.map:
            source.replace_fence(token, *token.map)
    return typed_lines(_BlockReader(source).pieces())


def _fence(fence: Token, first: int) -> list[Piece]:
    language = re.split(r"[\s,]", fence.info.strip().lower().strip("{}."))[0].rstrip("}")
    content = fence.content.removesuffix("\n")
    if language in _MATHS:
        has_text = re.search(r"\$|\\[(]|(?<!\\)\\\[|\\begin\{(?:doc|tab|enum|item)", content)
        pieces = typed_pieces(content, first)
        return pieces if has_text else [TypedText("$$ "), *pieces, Sign.BREAK, TypedText(" $$")]
    numbered = list(enumerate(content.split("\n"), start=first))
    if language in _PLAIN:
        lines = [plain_line(*line) for line in numbered]
        return [Sign.BLANK, *lines, lines[-1].number + 1, Sign.BLANK]
    return [Line(number, line, "code") for number, line in numbered]


def _is_item(line: str) -> bool:
    """Whether a line starts with a bullet that cannot be a sign, as one item of a list must."""
    bullet = _BULLET.match(line)
    if not bullet or re.match(r"[-+*] |$", rest := line[bullet.end() :]):
        return False
    return bullet[2] == "*" or not _TERM.match(rest)


class _MaskedSource:
    """Markdown's source, with a short mark in place of each part that the parser would damage."""

    def __init__(self, text: str, has_titles: bool) -> None:
        self.text = re.sub(f"[{_OPEN}-{_JOINED}\0]", "\ufffd", text)
        self.lines = self.text.removesuffix("\n").split("\n")
        self.has_titles = has_titles
        self.parts: list[tuple[str, list[Piece]]] = []

    def replace_fence(self, fence: Token, start: int, end: int) -> None:
        last = min(end, len(self.lines)) - 1
        if fence.info.strip() in ("md", "markdown"):
            self.lines[start] = ""
            self.lines[last] = self.lines[last].strip("`~ ")
        else:
            mark = self._mark("", _fence(fence, start + 2))
            self.lines[start:end] = [mark, *[_JOINED] * (last - start)]

    def cut(self) -> tuple[list[str], list[int]]:
        """The lines for the parser, and the number that each has in the file."""
        if matter := _FRONT_MATTER.match(self.text):
            # Front matter may say who the student is.
            for index in range(len(matter[0].rstrip().split("\n"))):
                if not self.lines[index].lower().startswith("student"):
                    self.lines[index] = ""
        text = "\n".join(self._line(*line) for line in enumerate(self.lines, start=1))
        text = _NOT_SHOWN.sub(lambda part: f"\n{_JOINED}" * part[0].count("\n"), text)
        text = self._without_maths(text)
        text = re.sub(r"!\[\[[^\[\]\n]*+\]\]", lambda _: self._mark("", [picture(0)]), text)
        lines: list[list[str]] = []
        numbers = []
        for number, line in enumerate(text.split("\n"), start=1):
            if line.startswith(_JOINED) and lines:
                lines[-1].append(line[1:])
            else:
                lines.append([line])
                numbers.append(number)
        return ["".join(parts) for parts in lines], numbers

    def protected(self, text: str) -> str:
        """`text` with marks for the stars and underscores that belong to its arithmetic."""
        text = _NOT_EMPHASIS.sub(self._literal, text)
        return "\n".join(
            _STAR.sub(self._literal, line) if len(_STAR.findall(line)) == 1 else line
            for line in text.split("\n")
        )

    def restored(self, text: str) -> Iterator[Piece]:
        for count, part in enumerate(_MARK.split(text)):
            yield from self.parts[int(part)][1] if count % 2 else [TypedText(part)] * bool(part)

    def as_written(self, text: str) -> str:
        return _MARK.sub(lambda mark: self.parts[int(mark[1])][0], text)

    def _mark(self, written: str, pieces: list[Piece]) -> str:
        self.parts.append((written, pieces))
        return f"{_OPEN}{len(self.parts) - 1}{_CLOSE}"

    def _literal(self, match: re.Match[str]) -> str:
        return self._mark(match[0], [TypedText(match[0])])

    def _line(self, number: int, line: str) -> str:
        is_title = self.has_titles and re.match(r" *# ", line)
        if plain_line(number, line).kind == "comment" and not is_title:
            return self._mark(line, [Sign.BREAK, TypedText(line), Sign.BREAK])
        line = re.sub(r"\$`([^`]*+)`\$", r"$\1$", line)  # GitHub's way to write a formula
        line = _CODE_SPAN.sub(lambda code: self._mark(code[0], [TypedText(code[0][1:-1])]), line)
        # Neither `>= 0` nor a pivot such as `>>1<<` is a quotation.
        return re.sub(r"^ *(?:>=|>+ ?[-\d./]+ ?<)", self._literal, line)

    def _without_maths(self, text: str) -> str:
        out: list[str] = []
        offset, number = 0, 1
        for start, end in sorted([*maths_spans(text), *_environments(text)]):
            if start < offset:
                continue
            before = text[offset:start]
            number += before.count("\n")
            written = text[start:end]
            if "\n" in written and text[text.rfind("\n", 0, start) + 1 : start].lstrip()[:1] == ">":
                written = re.sub(r"\n(?:[ \t]*>(?!=))+", "\n", written)
            written = self.as_written(written).replace(_JOINED, "")
            breaks = written.count("\n")
            pieces = typed_pieces(written, number)
            out += [before, self._mark(written, pieces), f"\n{_JOINED}" * breaks]
            offset, number = end, number + breaks
        return "".join(out) + text[offset:]


class _BlockReader:
    def __init__(self, source: _MaskedSource) -> None:
        self.source = source
        self.lines, self.numbers = source.cut()
        self.tree = TagTree()
        self.quotes = [0] * len(self.lines)
        self.headings: dict[int, str] = {}
        self.items: dict[int, int] = {}  # the first line of each item's list
        self.tables: dict[int, int] = {}
        lists: dict[int, int] = {}
        for token, following in pairwise(_blocks("\n".join(self.lines))):
            start, end = token.map or (0, 0)
            if token.type == "blockquote_open":
                self.quotes[start:end] = [depth + 1 for depth in self.quotes[start:end]]
            elif token.type == "heading_open":
                self.headings[start] = following.content
            elif token.type.endswith("list_open"):
                lists[token.level] = start
            elif token.type == "list_item_open":
                self.items[start] = lists[token.level - 1]
            elif token.type == "table_open":
                self.tables[start] = end
        self.bulleted = {first for k, first in self.items.items() if _is_item(self._unquoted(k))}

    def pieces(self) -> list[Piece]:
        index = 0
        while index < len(self.lines):
            self.tree.insert(Sign.BREAK, self.numbers[index])
            end = index + 1
            if index in self.headings:
                self.tree.tag("h1")
                self._inline(self.headings[index], index)
                self.tree.tag("/h1")
            elif index in self.tables:
                end = self._table(index)
            elif not self._line(index).strip():
                self.tree.insert(Sign.BLANK)
                while end < len(self.lines) and not self.lines[end].strip():
                    end += 1
            else:
                while self._continues(end):
                    end += 1
                self._inline("\n".join(map(self._line, range(index, end))), index)
            self.tree.end_paragraph()
            index = end
        return self.tree.pieces()

    def _continues(self, index: int) -> bool:
        if index == len(self.lines) or index in self.headings or index in self.tables:
            return False
        return index not in self.items and bool(self._line(index).strip())

    def _unquoted(self, index: int) -> str:
        line = self.lines[index]
        if depth := self.quotes[index]:
            line = _CALLOUT.sub("", re.sub(rf"^(?: *(?:[-*] +)?> ?){{0,{depth}}}", "", line))
        return line

    def _line(self, index: int) -> str:
        line = self._unquoted(index)
        if self.items.get(index) in self.bulleted and (bullet := _BULLET.match(line)):
            line = line[bullet.end() :]
        return line if line.endswith("\\\\") else line.removesuffix("\\")

    def _table(self, start: int) -> int:
        """The parser would cut a row to its header's width, and take the next sentence as a row."""
        end = start + 2
        while end < self.tables[start] and "|" in self.lines[end]:
            end += 1
        self.tree.tag("table")
        for index in (start, *range(start + 2, end)):
            line = self._line(index).strip()
            if re.fullmatch(r"[|: ]*+---[-|: ]*", line):
                continue
            self.tree.tag("tr")
            self.tree.insert(self.numbers[index])
            for cell in re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|")):
                self.tree.tag("td")
                self._inline(cell.strip(), index)
        self.tree.tag("/table")
        return end

    def _inline(self, text: str, index: int) -> None:
        tokens = [Token("text", "", 0, content=text)]
        if _MAY_HAVE_MARKUP.search(text):
            tokens = _PARSER.parseInline(self.source.protected(text))[0].children or []
        for token in tokens:
            name, _, side = token.type.partition("_")
            if name in _TAGS:
                self.tree.tag("/" * (side == "close") + _TAGS[name])
            elif name == "image":
                self.tree.insert(picture(0))
            elif name == "code":
                self.tree.insert(TypedText(self.source.as_written(token.content)))
            elif name == "html" and _KNOWN_TAG.match(token.content):
                if tag := TAG.match(self.source.as_written(token.content)):
                    self.tree.tag(tag[1], tag[2])
                index += token.content.count("\n")
            else:
                index = self._text(token.content, index)

    def _text(self, text: str, index: int) -> int:
        for count, line in enumerate(text.split("\n")):
            if count:
                index = min(index + 1, len(self.lines) - 1)
                self.tree.insert(Sign.BREAK, self.numbers[index])
            if any(node.tag == "math" for node in self.tree.open):
                self.tree.text(self.source.as_written(line))
            elif line:
                self.tree.insert(*self.source.restored(line.replace("\xa0", " ")))
        return index


def _environments(text: str) -> Iterator[tuple[int, int]]:
    opened = defaultdict[str, list[int]](list)
    for match in _ENVIRONMENT.finditer(text):
        if match[1] == "begin":
            opened[match[2]].append(match.start())
        elif opened[match[2]]:
            yield opened[match[2]].pop(), match.end()
