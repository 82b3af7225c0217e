"""The line of an answer sheet that names the version of the exam, such as `version: B`."""

from collections.abc import Iterable

from grader.language import tr
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.labels import PADDING

_LINE = regex(r"([^\W\d_]+)\"?(?:\s*[:=\t,;|](.*)| +(\w)\.?)")
_LONGEST = 200


def version_in(line: Line) -> str | None:
    """What the line gives as the version, which may be empty. None if it is some other line."""
    if len(line.text) > _LONGEST or line.kind in ("code", "picture"):
        return None
    match = _LINE.fullmatch(strip_markup(line.text).strip().lstrip('#%/" '))
    # Translators: the label of the line "version: B" on the answer sheet of an exam.
    if not match or match[1].casefold() not in ("version", tr("version").casefold()):
        return None
    return (match[2] or match[3] or "").strip(PADDING + ":.")


def is_version_letter(line: Line) -> bool:
    """Whether it gives a letter, or is still to be filled in. Such a line is no answer."""
    version = version_in(line)
    return version is not None and len(version) <= 1


def versions_in(lines: Iterable[Line]) -> set[str]:
    """Letters are in capitals. If any line gives a letter, longer words are taken for prose."""
    given = {version for line in lines if (version := version_in(line))}
    return {each.upper() for each in given if len(each) == 1} or given
