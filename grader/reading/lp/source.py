"""The lines of an LP without comments or markup, and the program that it was written for."""

import re
from collections.abc import Iterator
from typing import Literal, TypeAlias

from grader.errors import InputError
from grader.language import tr
from grader.reading.files.encoding import numbered_lines
from grader.reading.files.plain import has_markdown
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.names import SOLVERS_NAME, is_odd_name

# A backslash starts a comment in CPLEX's format. These are the ones that show a text to be LaTeX.
_COMMAND = r"\\(?:[lg]eq?(?:slant)?|max|min|[dt]?frac|cdot|times|infty|in|q?quad|left)(?![a-zA-Z])"
_LATEX = regex(rf"[^\\]*+\\[a-z]+\*?\{{|\s*+[^\\\s][^\\]*+(?:{_COMMAND}|\\\\\s*$)")
_LATEX_WITHOUT_END = regex(
    rf"\s*+(?:{_COMMAND}|\\[\[(]|\\(?:[a-z]{{2,}}+ |[,;]).*[<>=≤≥])"
    r"|\s*+[^\\\s][^\\<>=≤≥]*+\\[a-z,;]"
)
_ACCENT = regex(r"\\(?:wide)?(?:hat|tilde)(?![a-zA-Z])|(?<![^\W\d]{2})[\u0302\u0303](?![a-z])")
_LISTED_FORMULA = regex(r"(?m)^ *+[-*+] \$[^$\n]++\$")
# On a line of its own, `> 6` ends a row and is no quotation.
_LONE_LIMIT = regex(r"(?m)^ *+> ++[-+]?[\d./]++;? *+$")
_BLANK = regex(r"\s*+(?:[-=_*─━]{3,}+\s*+)?")
_PUNCTUATION = str.maketrans("、。（）&~", ",.()\t ", "$€£¥•⎧⎨⎩⎪①②③④⑤⑥⑦⑧⑨⑩")

_WORD = regex(rf"(?<![^\s+-]){SOLVERS_NAME}(?=[\s:<>=+-]|$)")
_STAND_IN = regex(r"ꙮ\d+")
Format: TypeAlias = Literal["typed", "lp_solve", "LINDO", "LINGO", "CPLEX"]
Lines: TypeAlias = list[tuple[int, str]]

_END = regex(r"\s*+end\s*+(?:[\\!].*)?", re.IGNORECASE)
_CPLEX = regex(r"\s*+(?:[^\s:\\!#]++ ?:|bounds\s*$)", re.IGNORECASE)
_LP_SOLVE = regex(r"\s*+(?:/\*.*\*/\s*+)?(?:max|min)(?:imi[sz]e)? ?:", re.IGNORECASE)
_LINGO = regex(r"\s*+(?:model:\s*+)?(?:\[\w++\]\s*+)?(?:max|min)\s*+=", re.IGNORECASE)

# "Plant #2" and "x = # of doors" hold no comment.
_COMMENT = r"/\*|^\s*+%|(?<!\S)//|(?<=;)//|(?<!\S)(?<!= )(?:(?<![^\W\d]{3} )#|#(?!\d))"
_COMMENTS: dict[Format, str] = {
    "typed": rf"{_COMMENT}|(?<!\S)!(?!=)",
    "lp_solve": _COMMENT,
    "LINDO": rf"{_COMMENT}|(?<![^\W\d])!(?!=)|!(?!\S)",
    "LINGO": rf"{_COMMENT}|!",
    # Here a name may start with # or !.
    "CPLEX": r"/\*|(?<!\S)(?://|[#!](?!\S))|^\s*+(?:#|!(?!.*(?:[<>=]|free)))|(?<=\d\s)#[^<>=+#]*+$",
}

# LINGO's `@FREE(x)` and the list of variables that PuLP prints, as other formats have them.
_LINGO_FORMS = (
    (r"(?i)@free\s*+\(\s*+(\w++)\s*+\)", r"\1 free"),
    (r"(?i)@bnd\s*+\(([^,()]++),([^,()]++),([^,()]++)\)", r"\1 <= \2 <= \3"),
    (r"(?i)@(gin|bin)\s*+\(\s*+(\w++)\s*+\)", r"\1 \2"),
    (r"(?<![^\s;:])\[(\w++)\]", r"\1:"),
)
_PULP_FORMS = (
    (r"^VARIABLES$", "bounds"),
    (r"^(\S++) Continuous$", r"\1 >= 0"),
    (r" Continuous$", ""),
)


class LPSource:
    """`lines` keep a wide gap as a tab, since it may part two statements.

    Names that only solvers allow, such as `D3T...BW`, have stand-ins that the grammar can read.
    They are known only in a file closed by `End`, so that a typing slip is not taken for one.
    """

    def __init__(self, text: str, *, is_answer: bool = False) -> None:
        lines = list(numbered_lines(text))
        self.format = _format_of(lines)
        self.is_answer, self.is_typed = is_answer, self.format == "typed"
        self.has_end = self.format in ("LINDO", "CPLEX")
        self._stand_ins: dict[str, str] = {}
        self._names: dict[str, str] = {}
        signs = [_LATEX] if self.has_end else [_LATEX, _LATEX_WITHOUT_END]
        is_latex = "\\" in text and any(sign.match(line) for sign in signs for _, line in lines)
        backslash = not is_latex and (self.has_end or not is_answer)
        kept = list(_without_comments(lines, self.format, backslash))
        # Hats and tildes are dropped with the markup, which would make one variable of two.
        if not is_answer and (accented := [n for n, line in kept if _ACCENT.search(line)]):
            message = tr("a name cannot have a hat or a tilde. Rename it.")
            raise InputError(message, line=accented[0])
        self.is_markdown = self._is_markdown("\n".join(line for _, line in kept))
        if is_latex or self.is_markdown:
            lines = _without_markup(text, is_markdown=self.is_markdown)
            kept = list(_without_comments(lines, self.format, backslash))
        is_pulp = any(line.endswith(" Continuous") for _, line in kept)
        forms = _PULP_FORMS if is_pulp else _LINGO_FORMS if self.format == "LINGO" else ()
        for pattern, common in forms:
            kept = [(number, re.sub(pattern, common, line)) for number, line in kept]
        self.lines = [(n, self._cleaned(line)) for n, line in kept if not _BLANK.fullmatch(line)]

    def restored(self, text: str) -> str:
        """`text` with the real names in place of their stand-ins."""
        return _STAND_IN.sub(lambda match: self._names.get(match[0], match[0]), text)

    def _is_markdown(self, text: str) -> bool:
        """A solver's names may hold the characters that Markdown takes for emphasis."""
        if not self.is_typed:
            return "```" in text
        text = _LONE_LIMIT.sub("", text)
        return has_markdown(text) or bool(_LISTED_FORMULA.search(text))

    def _cleaned(self, line: str) -> str:
        line = _WORD.sub(self._stand_in, line) if self.has_end else line
        line = re.sub(r"\s\s+", "\t", strip_markup(line.translate(_PUNCTUATION)).strip())
        return re.sub(r"(?<=[<>]) (?==)", "", line)

    def _stand_in(self, match: re.Match[str]) -> str:
        word = match[0]
        if word not in self._stand_ins:
            is_label = self.format == "LINDO" and word.endswith(")") and "(" not in word
            hidden = f"ꙮ{len(self._names)}" if is_odd_name(word) and not is_label else word
            self._stand_ins[word] = hidden
            self._names |= {hidden: word} if hidden != word else {}
        return self._stand_ins[word]


def _without_markup(text: str, *, is_markdown: bool) -> Lines:
    from grader.reading.files.line_builder import latex_lines
    from grader.reading.files.uploads import text_lines

    lines = text_lines(text) if is_markdown else latex_lines(text)
    if picture := next((line for line in lines if line.kind == "picture"), None):
        raise InputError(tr("a picture cannot be read as part of an LP."), line=picture.number)
    return [(line.number, line.text) for line in lines if line.kind != "comment"]


def _format_of(lines: Lines) -> Format:
    texts = [text for _, text in lines if text.strip()]
    is_closed = sum(text.count(";") for text in texts) > 1
    is_closed = is_closed and any(text.rstrip().endswith(";") for text in texts)
    if is_closed and any(map(_LINGO.match, texts)):
        return "LINGO"
    if any(map(_END.fullmatch, texts)):
        return "CPLEX" if any(map(_CPLEX.match, texts)) else "LINDO"
    return "lp_solve" if is_closed and any(map(_LP_SOLVE.match, texts)) else "typed"


def _without_comments(lines: Lines, format: Format, backslash: bool) -> Iterator[tuple[int, str]]:
    """With `backslash`, that character starts a comment too, as it does for CPLEX."""
    comment = re.compile(_COMMENTS[format] + r"|\\" * backslash)
    closers = {"/*": "*/", "!": ";"} if format == "LINGO" else {"/*": "*/"}
    closer, opened = "", 0
    for number, line in lines:
        kept, place = [], 0
        if closer == ";" and re.match(r"[^;!]*[<>=]", line):
            message = tr('this comment runs on into line {line}. End it with ";".', line=number)
            raise InputError(message, line=opened)
        while (place := line.find(closer, place)) >= 0:
            place += len(closer)
            match = comment.search(line, place)
            kept.append(line[place : match.start() if match else None])
            closer, opened = closers.get(match[0], "") if match else "", number
            if not match or not closer:
                break
            place = match.end()
        yield number, " ".join(kept)
    if closer:
        message = tr('this comment is never closed. End it with "{closer}".', closer=closer)
        raise InputError(message, line=opened)
