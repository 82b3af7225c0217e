"""Any text, as LaTeX that pdflatex can set with the fonts of a small installation."""

import re
import unicodedata
from functools import lru_cache

from grader.documents.render.characters import code_point, curled, printable

_ESCAPES = str.maketrans({character: f"\\{character}" for character in "&%_#${}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    '"': r"\textquotedbl{}", "`": r"\textasciigrave{}", "[": "{[}", "]": "{]}", "*": "{*}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\u00a0": "~",
})  # fmt: skip
_STAND_INS = {
    "✗": r"\ensuremath{\times}", "✓": r"\ensuremath{\checkmark}",
    "′": r"\ensuremath{{}^\prime}", "‑": "-", "‐": "-",
}  # fmt: skip
_ASCII = bytes(range(128))
_CLASS = re.compile(r"^\\documentclass[^{]*\{.*\n", re.MULTILINE)
# What LaTeX's own UTF-8 support sets in the T1 and TS1 encodings.
_NATIVE = re.compile("(?![ĦħĸĿŀŉŦŧſ])[ -~¡-ſȘ-ț–—‘’‚“”„†‡•…‰‹›€™]")
_GREEK = """
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu
    ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta
    ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega
"""
_SIGNS = """
    ≤le ≥ge ≠ne ≈approx ≡equiv →to ←gets ↔leftrightarrow ⇒Rightarrow ⇔Leftrightarrow ↑uparrow
    ↓downarrow ∞infty ·cdot ⋅cdot ×times ÷div ±pm ∈in ∉notin ∑sum ∅emptyset ∗ast ⊤top √surd
"""
MATH_SYMBOLS = (
    {entry[0]: f"\\{entry[1:]} " for entry in (_GREEK + _SIGNS).split()}
    | {greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX")}
    | {"ο": "o", "−": "-", "′": r"\prime "}
)
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvdck"))
_ALPHABET = "абвгдезийклмнопрстуфхцчшщъыьэюяжёіјљњџєђћѕ"
# Where the AMS's Cyrillic fonts keep each small letter, and then each capital.
_SLOTS = (
    b"abvgdezi\x1aklmnoprstufhcqxw\x7fy~\x0b\x18\x1f\x19\x1b\x0cj\x09\x08\x0a\x0d\x0e\x0f\x1e"
    b"ABVGDEZI\x12KLMNOPRSTUFHCQXW_Y^\x03\x10\x17\x11\x13\x04J\x01\x00\x02\x05\x06\x07\x16"
)
_CYRILLIC = dict(zip(_ALPHABET + _ALPHABET.upper(), _SLOTS))
_SCRIPTS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
_LIGATURES = re.compile(r"([-,'])(?=\1)")


@lru_cache(maxsize=1024)
def escaped(text: str) -> str:
    return literal(curled(printable(text)))


def literal(text: str) -> str:
    """`text`, character for character. Those beyond ASCII rely on `with_declarations`."""
    return _LIGATURES.sub(r"\1{}", text.translate(_ESCAPES))


def with_declarations(source: str) -> str:
    """Adds to `source` a declaration for each character that LaTeX does not know.

    The declarations come first, so that a package which an instructor loads can replace them.
    """
    beyond = source.encode(errors="surrogatepass").translate(None, _ASCII)
    unusual = sorted(c for c in set(beyond.decode(errors="surrogatepass")) if not _NATIVE.match(c))
    lines = "".join(map(_declaration, unusual))
    return _CLASS.sub(lambda line: line[0] + lines, source, count=1)


@lru_cache(maxsize=4096)
def _declaration(character: str) -> str:
    markup = _known(character) or rf"\unknown{{{code_point(character)}}}"
    if character.isalpha() or not _known(character):
        markup = rf"\standsfor{{{character.encode('utf-16-be').hex().upper()}}}{{{markup}}}"
    return f"\\DeclareUnicodeCharacter{{{ord(character):04X}}}{{{markup}}}\n"


def _known(character: str) -> str | None:
    if character in _STAND_INS:
        return _STAND_INS[character]
    if character in MATH_SYMBOLS:
        return rf"\ensuremath{{{MATH_SYMBOLS[character].strip()}}}"
    if _NATIVE.fullmatch(character):
        return literal(character)
    if character in _CYRILLIC:
        return rf"\cyrillic{{{_CYRILLIC[character]}}}"
    return _composed(character)


def _composed(character: str) -> str | None:
    """A letter with an accent, a raised or lowered character, or a ligature, from its parts."""
    codes = unicodedata.decomposition(character).split()
    form = codes.pop(0) if codes and codes[0].startswith("<") else ""
    parts = [chr(int(code, 16)) for code in codes]
    if not form and len(parts) == 2 and parts[1] in _ACCENTS and (base := _known(parts[0])):
        accent = _ACCENTS[parts[1]]
        if parts[0].isascii() or accent in "dck":
            return rf"\{accent}{{{base}}}"
        return rf"\accented{{\{accent}{{}}}}{{{base}}}"
    known = [_known(part) for part in parts]
    if not known or None in known:
        return None
    return f"{_SCRIPTS.get(form, '')}{{{''.join(filter(None, known))}}}"
