"""An answer sheet: whose it is, and which of its lines stand under which problem's heading."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.answers.parts import Heading, PartFinder, Parts, problem_names
from grader.reading.answers.prose.claims import conclusion_label
from grader.reading.answers.prose.stated import OUTCOMES
from grader.reading.answers.unconfirmed import unconfirmed_place
from grader.reading.answers.unplaced import ANYTHING, Unplaced, holds_data
from grader.reading.answers.version_line import is_version_letter
from grader.reading.files.uploads import text_lines
from grader.reading.lines import Line, numbered_in_order, row
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.labels import PADDING, labelled, unpadded
from grader.reading.vocabulary import means, mentions, simplified
from grader.simplex.problem import Problem

MAX_SHEET_LINES = 10_000
MAX_LINE = 5_000

_STUDENT = regex(r"([^\W\d_]+?)(?:[ _-]?(?:id|number|no\.?))?\s*[:=\t,;](.*)", re.IGNORECASE)
_MAY_BE_HEADING = regex(r"[\s,;|\"#%/*(\[-]*+(?:[^\W\d]{3}|[qQ]|[eE]x|\d+[.)]\s*$|[^\0-\x7f])")
_HEADING = regex(
    r"([^\W\d]+?)[\s,;:#.\"]*(?:n[o°º]\.? ?)?"
    r"((?<![^\W\d])[\w.-]*\w|\d(?:[\w.-]*\w)?)(?![\w/])(.*)"
)
_WORD = regex(r"(?<!\S)\S")
# A line as our own sheets write it is no heading, and has nothing to fold.
_USUAL = regex(
    r"(?:(?:basis|enter|status:|objective:|solution:|[xswz]\d*+ )[-\w |/=,+]{0,300}(?<! ))?",
    re.ASCII,
)
# So is a field of the revised method or a row of a matrix, unless it could head a lettered part.
_USUAL_FIELD = regex(
    r"(?:(?:y|d|x_B|B\^-1|eta|ratio|reduced costs|enter|leave):|[- ]{1,40}+\d| z =)"
    r"[-+\d x/=,()]{0,300}(?<! )",
    re.ASCII,
)
_UNFILLED = regex(r"[^:=]{1,60}:|iteration \d+|", re.IGNORECASE)
_LIKE_WORK = regex(r"[=≤≥|\[(].*\d|(?<![\w/.-])-?\d[\d./]*+(?:\W++-?\d[\d./]*+){2}")
_DATE_LINE = regex(r"(?:date|fecha|data|datum|sep)\b", re.IGNORECASE)
_TITLE = regex(r"\W*(?:\d{1,2}[.)](?: |$)|\w+ 1\W*$)")
_WORK = regex(r"(?<![\w(,])-?\d[\d./]*+(?:[\s|&;]++-?\d[\d./]*+){2}|=.*[-+] ?[\d/. ]*[a-z]\d")
_LONGEST_HEADING = 80


@dataclass(frozen=True, slots=True)
class Answer:
    """The lines that answer one problem. Comments, code and pictures are left as empty lines.

    `unplaced` are the lines that no marker is shown, but that may be part of the answer.
    `unconfirmed` names the places of a scan whose reading a person must still confirm.
    """

    lines: tuple[Line, ...] = ()
    unplaced: tuple[Unplaced, ...] = ()
    unconfirmed: tuple[str, ...] = ()

    @property
    def is_blank(self) -> bool:
        """Whether it holds no more than a blank sheet does."""
        heading = tr("iteration {number}", number=1)
        texts = (unpadded(line.text) for line in self.lines)
        is_unfilled = all(text == heading or _UNFILLED.fullmatch(text) for text in texts)
        return (
            is_unfilled and not self.unconfirmed and all(each.elsewhere for each in self.unplaced)
        )


@dataclass(frozen=True, slots=True)
class Sheet:
    """`stray` holds the lines under no problem that could be work."""

    student: str | None
    answers: dict[str, Answer]
    stray: tuple[Line, ...]


@dataclass(slots=True)
class Section:
    """The lines under one heading. `problem` is the one that the heading names, if it names one."""

    problem: str | None
    lines: list[Line]


def read_sections(
    source: Sequence[Line],
    problems: Sequence[str],
    parts: Parts | None = None,
    prose: Collection[str] = (),
) -> tuple[str | None, list[Section]]:
    """The student's id, and the sheet cut at each heading that names a problem by id or number.

    With a single problem, no heading is needed, and any heading will do. The problems in `prose`
    are answered in words, which may speak of other problems.
    """
    finder = PartFinder(problem_names(problems, parts or {}), parts or {})
    only = problems[0] if len(problems) == 1 else None
    student, sections = None, [Section(only, [])]
    source = numbered_in_order(source) if _is_run_together(source) else source
    for count, line in enumerate(source):
        if count >= MAX_SHEET_LINES and not line.text.strip(PADDING):
            continue  # A spreadsheet may end in any number of empty rows.
        is_usual = _USUAL.fullmatch(line.text) or (not parts and _USUAL_FIELD.fullmatch(line.text))
        if is_usual and count < MAX_SHEET_LINES and line.kind == "text":
            sections[-1].lines.append(line)
            continue
        _check_size(count, line)
        if unconfirmed_place(line) is not None:
            sections[-1].lines.append(Line(line.number, line.text, "comment"))
            continue
        text = unpadded(line.text.lstrip("#%/ "))
        may_be_heading = _MAY_BE_HEADING.match(line.text) or line.kind == "heading"
        match = _STUDENT.fullmatch(text) if may_be_heading else None
        if match and _is_word(match[1], tr_later("student")):
            student = student or match[2].strip(PADDING + ":") or None
            continue
        if len(sections) == 1 and may_be_heading and is_version_letter(line):
            continue
        found = _part_heading(text, line, finder)
        is_open = not found and may_be_heading and line.kind != "code"
        if is_open and (heading := _heading(text, line, finder.names)):
            found = Heading(finder.names.get(heading[0], only), heading[1], is_part=False)
        if found and sections[-1].problem in prose:
            is_answered = found.id in (None, only, *finder.seen)
            found = None if _is_sentence(found.rest, line, is_answered) else found
        if found:
            finder.enter(found)
            sections.append(Section(found.id, []))
            rest = found.rest.strip(PADDING + ":.)-")
            if found.is_part:
                rest = found.rest.lstrip(PADDING + ":.)")
            is_kept = found.id in prose or found.is_bare or _says_more(rest)
            line = Line(line.number, (rest if is_kept else "") if found.id else text)
        elif parts and could_be_work(line):
            finder.begin_work()
        sections[-1].lines.append(_folded(line))
    return student, sections


def _part_heading(text: str, line: Line, finder: PartFinder) -> Heading | None:
    if not finder.parts or line.kind in ("code", "picture"):
        return None
    found = finder.heading(strip_markup(text).strip("* "))
    # A blank sheet's comments may list the lettered fields of a part.
    return None if found and found.is_bare and found.rest and line.kind == "comment" else found


def _is_word(text: str, word: str) -> bool:
    """Whether it is a blank sheet's `word`, in English or in the course's language."""
    return text.casefold() in (word, tr(word).casefold())


def _names_problem(word: str) -> bool:
    return means(word, "problem") or _is_word(word, "problem")


def _is_run_together(lines: Sequence[Line]) -> bool:
    """Whether several tables share a line number, so that the numbers cannot order them."""
    tables = [b.number for a, b in pairwise(lines) if b.kind == "row" != a.kind]
    return len(set(tables)) < len(tables)


def _check_size(count: int, line: Line) -> None:
    if count >= MAX_SHEET_LINES:
        message = tr("a sheet may have at most {limit:,} lines.", limit=MAX_SHEET_LINES)
        raise InputError(message, line=line.number)
    if len(line.text) > MAX_LINE:
        message = tr("a line may have at most {limit:,} characters.", limit=MAX_LINE)
        raise InputError(message, line=line.number)


def _heading(text: str, line: Line, ids: Mapping[str, str]) -> tuple[str, str] | None:
    """The problem that a heading names, and the rest of its line."""
    if line.kind == "heading" and (name := text.strip(".) ").casefold()) in ids:
        return name, ""
    start = strip_markup(text[: 4 * _LONGEST_HEADING])
    matches = (_HEADING.fullmatch(start, word.start()) for word in islice(_WORD.finditer(start), 4))
    if not (match := next((m for m in matches if m and _names_problem(m[1])), None)):
        return None
    name, rest = match[2].casefold(), match[3].strip(PADDING + ":.)-")
    is_variable = len(match[1]) < 3 and re.match(r"[\s|&,;]*(?:[=<>≤≥+*/]|-? ?\d)", match[3])
    if is_variable or (name not in ids and not any(map(str.isdigit, name))):
        return None
    # "Problem 2 is unbounded" is a sentence, and "by problem 1 we know" only refers to one.
    is_title = len(rest.split()) < 3 or match[3].lstrip()[:1] in ":.)-(" or line.kind == "heading"
    is_lead_in = match.start(1) > 0 and (rest or not mentions(simplified(text), "solution"))
    if is_lead_in or (not is_title and name not in ids):
        return None
    return name, text[match.start(3) :]


def _says_more(rest: str) -> bool:
    """Whether what follows a heading on its line is work, and not just a title."""
    rest = strip_markup(rest).strip(PADDING + ":.)-")
    return bool(re.search(r"[=:]|\d", rest)) or _names_outcome(rest)


def _is_sentence(rest: str, line: Line, is_answered: bool) -> bool:
    """Whether a line of prose only speaks of a problem, as "Problem 1 has no optimum" does."""
    words = rest.lstrip(" ,'’")
    if line.kind == "heading" or not words[:1].isalpha():
        return False
    is_title = len(words.split()) < 5 and not words.rstrip().endswith(".")
    return is_answered or (words[0].islower() and not is_title and not re.search("[=≤≥:]", words))


def cut_at_boundaries(
    lines: Sequence[Line], problems: Sequence[Problem], first_labels: Collection[str]
) -> list[list[Line]]:
    """Cut at each title, first field and first table, and where work goes on after a conclusion."""
    cuts, start, is_concluded = {0}, 0, False
    for index, line in enumerate((*lines, Line(0, ""))):
        is_title = line.kind == "heading" or _TITLE.match(line.text)
        if not line.text or line.kind == "comment":
            paragraph = " ".join(each.text for each in lines[start:index])
            if paragraph and any(holds_data(paragraph, problem) for problem in problems):
                cuts.add(start)
            start = index + 1
        elif is_title or labelled(line.text)[0] in first_labels:
            cuts.add(index)
        elif conclusion_label(line.text) or _names_outcome(line.text, OUTCOMES):
            start, is_concluded = index + 1, True
        elif is_concluded and _WORK.search(line.text):
            cuts.add(start)
            is_concluded = False
    return [list(lines[start:end]) for start, end in pairwise([*sorted(cuts), len(lines)])]


def _names_outcome(text: str, outcomes: Sequence[str] = ("unbounded", "infeasible")) -> bool:
    return any(mentions(simplified(text), each) for each in outcomes)


def _folded(line: Line) -> Line:
    if line.kind == "row":
        return row(line.number, map(strip_markup, line.cells))
    text = strip_markup(line.text.lstrip("# ") if line.kind == "heading" else line.text).rstrip(" ")
    return line if text == line.text else line._replace(text=text)


def answer_of(lines: Sequence[Line], elsewhere: Sequence[Line] = ()) -> Answer:
    """`elsewhere` are lines of the sheet that may belong here, though they stand apart."""
    if not elsewhere and all(line.kind == "text" for line in lines):
        return Answer(tuple(lines))
    unseen = [line for line in lines if line.kind in ("picture", "code")]
    return Answer(
        tuple(Line(n.number, "") if n.kind in ("picture", "code", "comment") else n for n in lines),
        (
            *(Unplaced(line, (*ANYTHING, "step")) for line in unseen if could_be_work(line)),
            *(Unplaced(line, elsewhere=True) for line in elsewhere),
        ),
        tuple(place for line in lines if (place := _place_in(line)) is not None),
    )


def _place_in(line: Line) -> str | None:
    return unconfirmed_place(line) if line.kind == "comment" else None


def could_be_work(line: Line) -> bool:
    """Whether a line is more than a name, a date or a title."""
    if line.kind in ("picture", "comment"):
        return line.kind == "picture"
    if _DATE_LINE.match(unpadded(line.text)):
        return False
    is_field = re.match(r"[^\W\d][\w ]{0,30}: ?[-\d(\[]", unpadded(line.text))
    return bool(_LIKE_WORK.search(line.text) or is_field) or _names_outcome(line.text)


def sheet_of(student: str | None, sections: Sequence[Section], problems: Sequence[str]) -> Sheet:
    lines: dict[str | None, list[Line]] = {name: [] for name in (*problems, None)}
    for section in sections:
        lines[section.problem] += section.lines
    stray = tuple(filter(could_be_work, lines[None]))
    # What is unconfirmed under no problem may bear on any of them.
    shared = [line for line in lines[None] if _place_in(line) is not None]
    answers = {name: answer_of([*shared, *lines[name]], stray) for name in problems}
    return Sheet(student, answers, stray)


def read_sheet(
    source: Sequence[Line],
    problems: Sequence[str],
    parts: Parts | None = None,
    prose: Collection[str] = (),
) -> Sheet:
    """A sheet shared among `problems` by its headings alone."""
    return sheet_of(*read_sections(source, problems, parts, prose), problems)


def read_answer(source: str | Sequence[Line]) -> Answer:
    """A sheet that answers a single problem."""
    return read_sheet(text_lines(source) if isinstance(source, str) else source, ["1"]).answers["1"]
