"""A label at the start of a line, as in `status: optimal`."""

import re
from functools import lru_cache

from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup

# A spreadsheet pads its lines with separators, and quotes some cells.
PADDING = ' \t,;|"'
_LABELLED = regex(r"([^:=\t,;]{1,60})(?:[:=\t,;](.*))?")


@lru_cache(maxsize=1024)
def unpadded(text: str) -> str:
    """A line without its padding, or the bullet before a word."""
    return re.sub(r"^[-*•] +(?=[^\W\d]{2})|^[*•] +", "", text.strip(PADDING))


@lru_cache(maxsize=1024)
def label_key(label: str) -> str:
    """What all spellings of a label share: `B^{-1}`, `B⁻¹` and `b^-1` are all `b-1`."""
    return re.sub(r"[\s_{}()^*\"]", "", strip_markup(label)).casefold()


@lru_cache(maxsize=512)
def labelled(text: str) -> tuple[str, str]:
    """The key of the label that a line starts with, and the rest of the line."""
    match = _LABELLED.fullmatch(unpadded(text).removeprefix("- "))
    if not match:
        return "", text
    value = (match[2] or "").strip(PADDING)
    return label_key(match[1]), value.replace('"', "")
