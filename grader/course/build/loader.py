"""From an assignment file's settings to its questions, refusing what cannot work together."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias
from zoneinfo import ZoneInfo

from grader.course.assignment.errors import checked
from grader.course.assignment.model import Assignment, LatePolicy, Question
from grader.course.assignment.schema import (
    MAX_PROBLEMS,
    AssignmentFile,
    PartSection,
    ProblemSection,
)
from grader.course.assignment.style import require_enough_names, style_of
from grader.course.assignment.values import advice
from grader.course.assignment.wording import (
    language_named,
    own_catalogue,
    reworded,
    with_stock_words,
)
from grader.course.assignment.yaml_data import Node, read_yaml, spelling, write_yaml
from grader.course.build.dealing import draw
from grader.course.build.families import family_named
from grader.course.build.parts import LETTERS, linked, shared_defaults
from grader.course.build.texts import check_texts
from grader.course.files import errors_in, read_bytes
from grader.errors import InputError
from grader.language import Language
from grader.marking.exercise import NO_LP, WRITTEN, Kind, KindData, Rubric, Shares
from grader.notation.numbers import shortened
from grader.reading.files.encoding import decode
from grader.reading.lp.mps import read_problem
from grader.reading.lp.text import write_problem
from grader.simplex.problem import Problem
from grader.simplex.requirements.plan import plan_of
from grader.simplex.requirements.request import Request, request_for
from grader.simplex.requirements.verify import check_request

# An exercise is worked by hand, and printed on a page.
MAX_OWN_ROWS = 30
MAX_OWN_VARIABLES = 40

# A question's id, its settings, and where they stand in the file.
_Part: TypeAlias = tuple[str, PartSection, Node]


def read(text: str, source: str, folder: Path | None) -> Assignment:
    root = read_yaml(text)
    if language := _language(file := checked(root), root, folder):
        file = checked(root := with_stock_words(root, language))
    problems = [_questions(file, root, index, folder) for index in range(len(file.problems))]
    questions = tuple(chain(*problems))
    if len(questions) > MAX_PROBLEMS:
        raise questions[MAX_PROBLEMS].refusal(
            f"an assignment may have at most {MAX_PROBLEMS} problems, counting each part. Split it."
        )
    first: dict[str, Question] = {}
    wholes = (
        replace(parts[0], id=own.id) for own, parts in zip(file.problems, problems) if own.parts
    )
    for question in (*questions, *wholes):
        if (other := first.setdefault(question.id.casefold(), question)) is not question:
            raise question.refusal(f"line {other.line} has the same id. Give each its own.")
    for question in questions:
        # This refuses an LP that does not suit the kind, or a written problem that lacks its words.
        if question.problem:
            draw(question, file.seed, "")
        elif question.kind == WRITTEN:
            draw(replace(question, problem=NO_LP, request=None), file.seed, "")
    return Assignment(
        file.title,
        file.course,
        file.seed,
        file.instructions,
        file.timezone or "UTC",
        file.paper,
        file.feedback,
        _standing_alone(text, root, [parts[0] for parts in problems]),
        _due(file, root),
        LatePolicy(**file.late.said()) if file.late else None,
        questions,
        _templates(file, root, folder),
        source,
        language,
        file.minutes,
    )


def _language(file: AssignmentFile, root: Node, folder: Path | None) -> Language | None:
    if not (file.language or file.translations or file.wording):
        return None
    node = root.find(["language"])
    try:
        language = language_named(file.language or "en", has_catalogue=bool(file.translations))
        if file.translations:
            node = root.find(["translations"])
            if folder is None:
                raise InputError('no file can be read from here. Use "wording", or upload a build.')
            own = own_catalogue(folder / file.translations.replace("\\", "/"), language.locale)
            language = Language(language.locale, own)
        for index, change in enumerate(file.wording):
            node = root.find(["wording", index])
            language = reworded(language, change.replace, change.by)
    except InputError as error:
        raise error if error.source else error.at(line=node.line) from None
    return language


def _due(file: AssignmentFile, root: Node) -> datetime | None:
    if file.due is None:
        if file.late:
            message = '"late" needs a deadline. Add a line such as "due: 2027-02-05 17:00".'
            raise root.find(["late"]).refusal(message)
        return None
    if file.due.tzinfo is None and file.timezone is None:
        message = '"due" needs a time zone. Add a line such as "timezone: Europe/London".'
        raise root.find(["due"]).refusal(message)
    zone = ZoneInfo(file.timezone or "UTC")
    return file.due.replace(tzinfo=file.due.tzinfo or zone).astimezone(UTC).astimezone(zone)


def _templates(file: AssignmentFile, root: Node, folder: Path | None) -> Path | None:
    if file.templates is None or folder is None:
        return None
    path = folder / file.templates
    with suppress(OSError):
        if path.is_dir():
            return path.resolve()
    message = f'there is no folder "{shortened(file.templates)}" beside this file. Make it first.'
    raise root.find(["templates"]).refusal(message)


def _questions(file: AssignmentFile, root: Node, index: int, folder: Path | None) -> list[Question]:
    """A problem is one question, or one for each of its parts."""
    own, node = file.problems[index], root.find(["problems", index])
    assert isinstance(root.value, dict) and isinstance(node.value, dict)
    node = node._replace(value=root.value | node.value)
    try:
        parts = _parts(own, node)
        questions = _on_one_lp(file, own, node, parts, folder)
    except InputError as error:
        message = f'problem "{own.id}": {error.message}'
        raise InputError(message, error.source, error.line or node.line) from None
    for question, (_, _, at) in zip(questions, parts):
        check_texts(
            question, [node.find(["text"]), at.find(["text"]), at.find(["options", "answer"])]
        )
    return linked(own.id, questions) if own.parts else questions


def _parts(own: ProblemSection, node: Node) -> list[_Part]:
    """A problem's own title and text go before those of its first part."""
    if not own.parts:
        if not own.kind:
            raise InputError('"kind" is missing. Add it: the kind of exercise, such as "tableau".')
        return [(own.id, PartSection.model_construct(**own.said()), node)]
    total = sum(part.points or Rubric().points for part in own.parts)
    for name in ("kind", "options", *["points"] * (own.points != total)):
        if getattr(own, name):
            raise node.find([name]).refusal(f'it has "parts", so give each part its own "{name}".')
    first, *rest = own.parts
    title = ": ".join(filter(None, [own.title, first.title]))
    text = "\n\n".join(filter(None, [own.text, first.text]))
    parts = enumerate([first.model_copy(update={"title": title, "text": text}), *rest])
    return [(own.id + LETTERS[k], part, node.find(["parts", k])) for k, part in parts]


def _on_one_lp(
    file: AssignmentFile, own: ProblemSection, node: Node, parts: list[_Part], folder: Path | None
) -> list[Question]:
    """The problem's own settings go over those of the assignment."""
    said = file.said() | own.said()
    if own.lp and own.generate:
        raise InputError('it has both "lp" and "generate". Keep one.')
    kinds = [part.kind for _, part, _ in parts]
    options = [_options(p.kind, at.find(["options"])) if p.options else {} for _, p, at in parts]
    wishes = [(kind.name, kind.generator_defaults(each)) for kind, each in zip(kinds, options)]
    defaults: dict[str, Any] = {"family": "random", "rule": "any"}
    defaults |= shared_defaults(wishes) if own.parts else wishes[0][1]
    rule = said["rule"].name if "rule" in said else defaults["rule"]
    phase_one = defaults.get("phase_one") or said.get("phase_one")
    if own.phase_one not in (None, phase_one):
        message = f'its kind always has the phase one "{phase_one}". Delete this line.'
        raise node.find(["phase-one"]).refusal(message)
    asked = own.generate.said() if own.generate else {}
    asked = {"rule": rule, "phase_one": phase_one, **asked}
    family = asked.pop("family", defaults.pop("family"))
    problem = _own_problem(node.find(["lp"]), folder) if own.lp else None
    if not (own.lp or own.generate) and all(kind.name == WRITTEN for kind in kinds):
        problem = NO_LP
    request = None if problem else _request(defaults, asked, family, node.find(["generate"]))
    # A request is met under one form of phase one, so students are asked for that form.
    phase_one = phase_one or (plan_of(request).phase_one if request else None)
    style = style_of([file.style, own.style], node.find(["style"]))
    if request:
        require_enough_names(style, request.variables, node.find(["style"]))
    said.pop("points", None)
    return [
        Question(
            *(id, part.kind.name, part.title, part.text, style, rule, phase_one),
            _rubric(said | part.said(), node.find(["shares"])),
            *(chosen, problem, family, request, at.line),
        )
        for (id, part, at), chosen in zip(parts, options)
    ]


def _options(kind: Kind, node: Node) -> KindData:
    assert isinstance(node.value, dict)
    known = {spelling(name): name for name in kind.options}
    for name, option in node.value.items():
        if name not in known:
            remedy = advice(name, known) if known else "It has none."
            message = f'the kind "{kind.name}" has no option "{shortened(name)}". {remedy}'
            raise option.refusal(message)
    return {known[name]: option.plain() for name, option in node.value.items() if option.value}


def _request(
    defaults: Mapping[str, Any], asked: Mapping[str, Any], family: str, node: Node
) -> Request:
    """The instructor's settings override the kind's defaults. Features of both are kept."""
    settings = {**defaults, **asked}
    for name, opposite in (("features", "forbid"), ("forbid", "features")):
        kept = [word for word in defaults.get(name, ()) if word not in asked.get(opposite, ())]
        settings[name] = tuple(sorted({*kept, *asked.get(name, ())}))
    if asked.get("relations") and "constraints" not in asked:
        settings["constraints"] = len(asked["relations"])
    usual = len(defaults.get("relations", ()))
    if usual > 1 and "relations" not in asked and asked.get("constraints", usual) != usual:
        del settings["relations"]
    with errors_in(line=node.line):
        check_request(request := request_for(settings))
        family_named(family)
    return request


def _rubric(said: Mapping[str, Any], node: Node) -> Rubric:
    shares = Shares(**said["shares"].said()) if "shares" in said else Shares()
    if not any(shares):
        raise node.refusal('the "shares" are all zero. The usual ones are 15, 65 and 20.')
    rest = {name: said[name] for name in ("points", "decimals", "integer_rows") if name in said}
    return Rubric(shares=shares, **rest)


def _is_file_name(lp: str) -> bool:
    """An LP on one line has a relation, or is just an objective."""
    lp = lp.strip()
    return not set(lp) & set("\n<>=≤≥") and not lp.lower().startswith(("max ", "min "))


def _own_problem(node: Node, folder: Path | None) -> Problem:
    assert isinstance(node.value, str)
    if node.is_folded:
        message = 'these lines would run together. Write "lp: |" above an LP of several lines.'
        raise node.refusal(message)
    if _is_file_name(node.value):
        problem = _problem_in_file(node.value.strip(), folder, node)
    else:
        try:
            problem = read_problem(node.value)
        except InputError as error:
            raise InputError(error.message, line=node.text_line + (error.line or 1) - 1) from None
    if len(problem.constraints) > MAX_OWN_ROWS or len(problem.variables) > MAX_OWN_VARIABLES:
        raise node.refusal(
            f"an exercise may have at most {MAX_OWN_ROWS} constraints and {MAX_OWN_VARIABLES} "
            "variables. Use a smaller LP."
        )
    return problem


def _problem_in_file(name: str, folder: Path | None, node: Node) -> Problem:
    if folder is None:
        message = 'no file can be read from here. Write "lp: |" and the LP itself under it.'
        raise node.refusal(message)
    path = folder / name.replace("\\", "/")
    try:
        data = read_bytes(path, remedy="Name a file beside this one, or type the LP.")
    except InputError as error:
        raise node.refusal(f'"{shortened(name)}" {error.message}') from None
    with errors_in(str(path), 1):
        return read_problem(decode(data))


def _standing_alone(text: str, root: Node, questions: list[Question]) -> str:
    """The text itself, unless it names files: then its settings, with their LPs written in."""
    data = root.plain()
    named = [
        (problem, question.problem)
        for problem, question in zip(data["problems"], questions)
        if question.problem and question.problem is not NO_LP and _is_file_name(problem["lp"])
    ]
    for problem, own in named:
        problem["lp"] = write_problem(own)
    return write_yaml(data) if named else text
