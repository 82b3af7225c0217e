"""Posing an exercise, writing its blank and model sheets, and marking an answer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.language import Language, cached_by_language, current, tr, tr_later
from grader.marking.exercise import NONE, UNBOUNDED, Entry, Exercise, Task
from grader.marking.kinds import kind_named
from grader.marking.later_parts import without_earlier_answers
from grader.marking.report import Report
from grader.marking.review import marked_parts, with_unconfirmed
from grader.notation.blocks import Cell
from grader.notation.phrases import listed
from grader.notation.tables import cell_text
from grader.reading.answers.sheet import Answer
from grader.reading.fields.labels import word_replacer
from grader.reading.syntax.names import with_names
from grader.simplex.matrices import ZERO

# These also stand between the tables of a whole solve, where they are not entries.
_PIVOT_LABELS = (tr_later("enter"), tr_later("leave"))
# The empty lines that a blank sheet leaves for an entry, beyond one for each of its rows.
_ROOM = {"matrix": 1, "tableau": 3, "lines": 7, "iterations": 4, "working": 14}


@cached_by_language
def pose(exercise: Exercise) -> Task:
    """A student's papers and sheets all ask for the same task, and so share its solve."""
    exercise = replace(exercise, style=exercise.style.beside(exercise.problem))
    return without_earlier_answers(exercise, kind_named(exercise.kind).pose(exercise))


def entries(task: Task) -> list[Entry]:
    return [entry for part in task.parts for entry in part.entries]


def labels_of(task: Task) -> dict[str, tuple[str, ...]]:
    """Each English label, with its other spellings."""
    return {entry.label: entry.other_labels for entry in _with_fields(entries(task))}


def in_english(task: Task, answer: Answer) -> Answer:
    """The answer with each translated label and choice put back into English, for the parts."""
    if not (words := _shown_words(task)):
        return answer
    english = word_replacer({shown: word for word, shown in words.items()})
    lines = (line._replace(text=english(line.text)) for line in answer.lines)
    return replace(answer, lines=tuple(lines))


def _shown_words(task: Task) -> dict[str, str]:
    """Each English label and choice, with its translation. An answer in prose has none."""
    if current() == Language():
        return {}
    asked = entries(task)
    words = {word: tr(word) for word in (NONE, UNBOUNDED, *_PIVOT_LABELS)}
    for entry in _with_fields(asked):
        words |= dict(zip(entry.choices, entry.shown_choices)) | {entry.label: entry.shown_label}
    return {} if any(entry.is_prose for entry in asked) else words


def _with_fields(asked: Sequence[Entry]) -> list[Entry]:
    return [each for entry in asked for each in (entry, *entry.fields)]


def mark(exercise: Exercise, answer: Answer) -> Report:
    task = pose(exercise)
    worth = exercise.rubric.points / sum((part.weight for part in task.parts), ZERO)
    parts = ((part, part.weight * worth) for part in task.parts)
    # In Spanish, "r y s" lists two variables, even if a third is called y.
    conjunction = listed(["1", "2"]).strip("12 ")
    with with_names({*exercise.problem.variables, *exercise.style.listed_slacks} - {conjunction}):
        report = marked_parts(parts, in_english(task, answer), labels_of(task))
    return with_unconfirmed(replace(report, lines=answer.lines), answer.unconfirmed)


def model_answer(exercise: Exercise) -> str:
    task = pose(exercise)
    return translated(task, "\n".join(part.model().strip("\n") for part in task.parts)) + "\n"


def translated(task: Task, text: str) -> str:
    """Lines of a part's model answer, with their labels and choices in the student's language."""
    replaced = word_replacer(_shown_words(task))
    return "\n".join(map(replaced, text.split("\n")))


def blank_sheet(student: str, exercises: Sequence[Exercise], version: str = "") -> str:
    """A sheet to fill in. It explains a layout or a field only where that first comes up."""
    explained: set[str] = set()
    answers = [(each.id, blank_answer(each, explained)) for each in exercises]
    return sheet_text(student, answers, version)


def sheet_text(student: str, answers: Sequence[tuple[str, str]], version: str = "") -> str:
    """A whole sheet, from each problem's id and its answer. Only an exam has a `version`."""
    problems = (tr("problem") + f" {id}\n\n{text}" for id, text in answers)
    heading = tr("student") + f": {student}\n" + (version and tr("version") + f": {version}\n")
    return "\n".join([heading, *problems])


def blank_answer(exercise: Exercise, explained: set[str] | None = None) -> str:
    """`explained` holds the comments that earlier answers on the sheet have, and gains these."""
    explained = set() if explained is None else explained
    lines: list[str] = []
    for part in pose(exercise).parts:
        # The handout says what every field asks for, except those that end a whole solve.
        asked = part.entries
        is_solve = any(entry.shape in ("working", "iterations") for entry in asked)
        for entry in asked:
            lines += _blank(entry, explained, with_prompt=is_solve)
    return "\n".join(lines) + "\n"


def _blank(entry: Entry, explained: set[str], *, with_prompt: bool = False) -> Iterator[str]:
    prompt = "".join(cell_text(Cell(part)) for part in entry.prompt) if with_prompt else ""
    comments = _comments(entry, prompt)
    if (text := "\n".join(comments)) in explained and not entry.choices:
        # Working has no label, so its first comment shows where it goes.
        comments = comments[:1] if entry.shape == "working" else []
    explained.add(text)
    yield from (f"# {comment}".rstrip() for comment in comments)
    if entry.shape == "iterations":
        yield tr("iteration {number}", number=1)
        yield from (line for field in entry.fields for line in _blank(field, explained))
    elif entry.shape != "working":
        yield f"{entry.shown_label}:"
    if entry.shape in _ROOM:
        yield from [""] * (len(entry.rows) + _ROOM[entry.shape])


def _comments(entry: Entry, prompt: str) -> list[str]:
    if entry.choices:
        return [" | ".join(entry.shown_choices)]
    if "\n" in entry.example:
        replaced = word_replacer({label: tr(label) for label in _PIVOT_LABELS})
        lines = map(replaced, entry.example.splitlines())
        lead = prompt or tr("like this: {example}", example="")
        return [lead, *(f"  {line}" for line in lines)]
    example = entry.example and tr("like this: {example}", example=entry.example)
    comment = f"{prompt} ({example})" if prompt and example else prompt or example
    return [comment] if comment else []
