"""The comment that marks a place in a scanned answer which a person must still confirm.

Its first word is English in every course, so that a sheet means the same wherever it is marked.
"""

import re

from grader.reading.lines import Line
from grader.reading.patterns import regex

# A spreadsheet may quote the line, and a document may have turned the comment into a heading.
_UNCONFIRMED = regex(r'[\s"\\#%/]*+unconfirmed\s*+:(.*)', re.IGNORECASE | re.DOTALL)


def unconfirmed_comment(place: str) -> str:
    return "# unconfirmed: " + " ".join(place.split())


def unconfirmed_place(line: Line) -> str | None:
    """The rest of such a comment, or None for any other line."""
    match = _UNCONFIRMED.match(line.text)
    return " ".join(match[1].strip(' \t",;').split()) if match else None
