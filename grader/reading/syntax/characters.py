"""Removing the markup and the Unicode look-alikes that are left in a line of mathematics."""

import re
import unicodedata
from functools import cache

from grader.reading.patterns import regex

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᵗ⊤⊺ᵏⁿ", "0123456789+-()TTTTkn")
_SCRIPT = regex("\\^?([⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᵗ⊤⊺ᵏⁿ]+)")
_VULGAR = regex(r"((?<![\w./])\d{1,9})?([¼-¾⅐-⅞])")
_RAISED_FRACTION = regex(r"(?<![\w./)\]])(\d{1,9})?\^(\d++)/_?(\d+)")
_BRACED_SUBSCRIPT = regex(r"_ ?\{ ?(\w+) ?\}")
# The parts x⁺ and x⁻ of a free variable.
_SIGNED_PART = regex(r"\^ ?\{? ?([-+])(?![\d.T])(?: ?\})?")

BAR = "\u0304"
_SAME = {
    "-": "−–—‐‑‒﹣",
    "*": "×·⋅∙∗⋆",
    "/": "⁄∕÷",
    " ": "\u00a0\u2009\u202f\u2007\u2002\u2003\u2005\u200a\u3000~",
    "": "$\u200b\ufeff\u200e\u200f\u2061\u2062\u0302\u0303",
    "'": "′’",
    "''": "″",
    "|": "│┃║¦∣",
    "≤": "⩽≦",
    "≥": "⩾≧",
    "Δ": "∆△",
    "θ": "ϑ",
    BAR: "\u0305",
    ", ": "，、",
    ". ": "。",
    "; ": "；",
    ": ": "：",
}


@cache
def _table() -> dict[int, str]:
    """Styled letters and digits, full-width forms and subscripts, and then the signs above."""
    styled = (*range(0x1D400, 0x1D800), *range(0xFF01, 0xFF5E), *range(0x2080, 0x208A), 0x210E)
    table = {code: unicodedata.normalize("NFKC", chr(code)) for code in styled}
    table |= {ord(letter): "_" + unicodedata.normalize("NFKC", letter) for letter in "ᵢⱼₖₙ"}
    table |= {ord(letter): unicodedata.normalize("NFD", letter) for letter in "āȳūēōī"}
    return table | {ord(odd): usual for usual, odds in _SAME.items() for odd in odds}


def strip_markup(text: str) -> str:
    """`text` with `𝑥₁` and `x_{1}` as `x1`, `B⁻¹` as `B^-1`, `½` as `1/2` and `x⁺` as `x'`."""
    if not text.isascii():
        text = _SCRIPT.sub(lambda match: "^" + match[1].translate(_SUPERSCRIPTS), text)
        text = _VULGAR.sub(lambda m: _mixed(m[1], unicodedata.normalize("NFKC", m[2])), text)
        text = text.translate(_table())
    elif "$" in text or "~" in text:
        text = text.replace("$", "").replace("~", " ")
    if "_" in text and "{" in text:
        text = _BRACED_SUBSCRIPT.sub(lambda m: m[1] if m[1].isdigit() else f"_{m[1]}", text)
    if " '" in text:
        text = re.sub(r"(?<=\b[^\W\d]) '(?![\w-])", "'", text)
    if "^" in text:
        text = _RAISED_FRACTION.sub(lambda m: _mixed(m[1], f"{m[2]}/{m[3]}"), text)
        text = _SIGNED_PART.sub(lambda match: "'" if match[1] == "+" else "''", text)
    if text.count('"') % 2:
        text = re.sub(r"(?<=\w)\"(?![\w,;])", "''", text)
    return text


def _mixed(whole: str | None, fraction: str) -> str:
    return f"({whole}+{fraction})" if whole else fraction
