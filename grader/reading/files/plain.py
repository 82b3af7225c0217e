"""A sheet with no markup, and the tests for whether a text has any. No library is loaded here."""

import re
from collections.abc import Iterator

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.files.encoding import numbered_lines
from grader.reading.lines import Line
from grader.reading.patterns import regex

MAX_SHEET_CHARACTERS = 500_000
ONLY_PICTURES = tr_later(
    "this is a photo or a scan with no typed text, which only a person can mark. Type the working, "
    "and hand that in."
)

# A spreadsheet puts quotes round a comment that has a comma.
COMMENT = regex(r'(?m)^[ \t"]*+(?:#|%|//).*')
HTML_TAGS = (
    "a|b|i|u|s|p|em|strong|span|font|div|br|hr|sub|sup|mark|del|ins|strike|code|pre|kbd|tt|small"
    "|big|center|img|svg|table|caption|colgroup|col|thead|tbody|tfoot|tr|td|th|ul|ol|li|h[1-6]"
    "|details|summary|blockquote|figure|figcaption|style|script|math|section"
)

_LATEX = regex(r"\\(?:[A-Za-z]{2}|[\\(\[{_%&$,;])|_\{|\^\{")
_MARKDOWN = regex(
    r"\*(?:\*(?<![\w*]\*\*)[^\s*][^*\n]*+\*\*|(?<![^\s(]\*)[^\W\d][^*\n]*+(?<=\S)\*(?!\w))"
    r"|_(?<!\S_)_?[^\W_][^_\n]*+(?<=\S)_(?![^\s_.,:])"
    r"|`(?:``|(?<!``)[^`'\n]++`)|~(?<!~~)~(?:~\w*+\n|[^\s~][^~\n]*+~~)|!\[[^\[\]\n]*+\]\(|!\[\["
    rf"|\n {{0,3}}> |<(?:/(?:{HTML_TAGS})>|br ?/?>|img |!--)"
)
_DELIMITER = regex(r"\\.|\$\$?", re.DOTALL)
_CLOSERS = {
    "$": regex(r"(?<!\\)\$|(?<=\\\\)\$|\n[ \t>]*+\n"),
    "$$": regex(r"\$\$"),
    "\\[": regex(r"\\\]"),
    "\\(": regex(r"\\\)"),
}


def check_length(characters: int) -> None:
    if characters > MAX_SHEET_CHARACTERS:
        message = tr(
            "a sheet may have at most {limit:,} characters. Leave out all but the answers.",
            limit=MAX_SHEET_CHARACTERS,
        )
        raise InputError(message)


def plain_lines(text: str) -> list[Line]:
    return [plain_line(number, line) for number, line in numbered_lines(text)]


def plain_line(number: int, text: str) -> Line:
    start = text.lstrip(' \t"')
    if not start.startswith(("#", "%", "//")):
        return Line(number, text)
    if start.startswith("##") and (title := start.strip('# \t"')):
        return Line(number, title, "heading")
    return Line(number, text, "comment")


def without_comments(text: str) -> str:
    """`text` for the tests below: the examples in a blank sheet's prompts are not markup."""
    return COMMENT.sub(lambda line: line[0] if line[0].startswith("##") else "", text)


def has_latex(text: str) -> bool:
    if ("\\" in text or "{" in text) and _LATEX.search(text):
        return True
    return "$" in text and any(maths_spans(text))


def has_markdown(text: str) -> bool:
    return bool(_MARKDOWN.search(f"\n{text}"))


def maths_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each formula starts and ends, with its delimiters."""
    offset, closers = 0, dict(_CLOSERS)
    while opener := _DELIMITER.search(text, offset):
        offset = opener.end()
        if opener[0] not in closers:
            continue
        if not (closer := closers[opener[0]].search(text, offset)):
            del closers[opener[0]]
        elif _is_maths(text, opener, closer):
            offset = closer.end()
            yield opener.start(), offset
        elif opener[0] == "\\[":
            offset = closer.end()


def _is_maths(text: str, opener: re.Match[str], closer: re.Match[str]) -> bool:
    inside = text[opener.end() : closer.start()]
    before = text[max(opener.start() - 1, 0) : opener.start()]
    after = text[closer.end() : closer.end() + 1]
    if opener[0] == "\\[":  # Markdown writes a pivot [2] as \[2\].
        is_alone = before in "\n" and after in "\n"
        return is_alone or bool(re.search(r"[\\_^=<>\n]", inside))
    if opener[0] != "$":
        return True
    if closer[0] != "$" or inside[0] in ")/" or "\\(" in inside:
        return False
    if "\\" in inside and not re.match(r" ?\d[\d,.]* [^\W\d]{2}", inside):
        return True
    if "\n" in inside and not re.match(r"\s*[A-Za-z][_^ ]", inside):
        return False
    if before.isdigit() and inside[0] in " \t,.;":  # 5$ and 6$
        return False
    if re.match(r" ?-?\d", inside):  # $5 and $6
        is_open = inside[-1] in " \t(" and inside[0] != " " and not re.search("[_^]", inside)
        return not (after.isdigit() or is_open or re.search(r"[^\W\d_]{3}", inside))
    return not (after.isdigit() and inside.isupper() and inside.isalpha())  # a cell such as $B$2
