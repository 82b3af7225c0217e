"""The formulas in sentences that use a parameter, as in "x = (2 + t, 6) for t in [0, 1]"."""

import re
from collections.abc import Sequence

from grader.reading.fields.tokens import normalized
from grader.reading.patterns import regex
from grader.reading.syntax.names import find_name

# What stands in place of a word. No formula runs across it.
GAP = "\x1f"
_UNSIGNED = r"(?<!\d)(?:\d++ (?=\d++/))?(?:\d*+\.)?\d++(?: ?/ ?\d++)?"
NUMBER = rf"(?:[-+] ?)?(?:∞|\(-?\d+(?:\+\d+)?/\d+\)|{_UNSIGNED})"
INTERVAL = rf"([\[\](]) ?({NUMBER}) ?[,;] ?({NUMBER}) ?([\[\])])"
LETTER = r"[^\W\d_]\d*"

_GREEK = {"lambda": "λ", "theta": "θ", "alpha": "α", "beta": "β", "mu": "μ", "delta": "Δ"}
_WORD = r"[^\W\d_]{2,}"
_JOIN = rf"(?:{_WORD}|[aye])"
_SPELLINGS = [
    (rf"(?i)(?<![^\W\d])({'|'.join(_GREEK)})(?![^\W\d_])", lambda m: _GREEK[m[1].lower()]),
    (r"(?i)\b(?:inf|infty|infinity|infinito|unendlich|oo)\b", "∞"),
    (r"<=|=<", "≤"),
    (r"=+>(?! ?-?\d+\b(?! ?[-+/]))|-+>|[⇒⟹→]", ":"),
    (r">=|=>", "≥"),
    (r"(?<=[^\W\d])_(?=\d|[ij]\b)", ""),
    (r"ᵀ|(?<=[^\W\d_])\^?\*(?= ?[=(∈:]| ?$)", ""),
    # A comma between digits is a decimal comma, unless it is all that separates a list.
    (r"[(\[][^()\[\];]*[)\]]", lambda m: m[0] if ", " in m[0] else m[0].replace(",", ", ")),
    (r"(?<=\d),(?=\d)", "."),
    (
        rf"\b({LETTER}) ?(?:∈|\b(?:is |lies )?(?:in|en|aus)\b) ?{INTERVAL}",
        lambda m: interval(*m.groups()),
    ),
    (
        rf"\b(?:[Ff]rom|[Dd]e|[Vv]on) ({LETTER}) ?= ?({NUMBER}) {_JOIN} \1 ?= ?({NUMBER})",
        r" \2 ≤ \1 ≤ \3 ",
    ),
    (rf"\b({LETTER}) (?:{_WORD} ){{1,3}}({NUMBER}) {_JOIN} ({NUMBER})", r" \2 ≤ \1 ≤ \3 "),
]


def interval(name: str, opener: str, low: str, high: str, closer: str) -> str:
    return f" {low} {'≤' if opener == '[' else '<'} {name} {'≤' if closer == ']' else '<'} {high} "


def respelt(text: str) -> str:
    """With one sign for each relation, and with intervals as inequalities."""
    text = normalized(text)
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)  # type: ignore[call-overload]
    return text


def without_words(text: str, names: Sequence[str]) -> str:
    """`GAP` in place of each word. "a", "y" and "e" are words unless they are computed with."""
    used = {c for c in "aye" if re.search(rf"[-+*=<>≤≥] ?{c}\b|\b{c} ?[+*=<>≤≥]", text)}

    def replaced(match: re.Match[str]) -> str:
        word = match[0]
        is_product = re.fullmatch("Σ?[α-ω][A-Za-z]", word)
        return word if word in used or is_product or find_name(word, names) else GAP

    text = re.sub(rf"(?<!\w)(?:{_WORD}(?:[-'_]{_WORD})*(?!\w)|[aye](?= ))", replaced, text)
    return re.sub(r"\.(?!\d)", GAP, text)


def split_outside_brackets(text: str, separators: str) -> list[str]:
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character in separators and (depth <= 0 or character == GAP):
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]


# Brackets round several entries, each of which may have brackets of its own.
_ENTRY = r"(?:[^()\[\],;\t]|\([^()\[\],;]*\))++"
VECTOR = regex(rf"[(\[]({_ENTRY}(?:[,;\t]{_ENTRY})+)[)\]]")


def entries_of(vector: re.Match[str]) -> list[str]:
    return [entry.strip() for entry in re.split("[,;\t]", vector[1])]
