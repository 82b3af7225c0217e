"""How the class did, and what the instructor should review."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from grader.course.assignment.model import Assignment
from grader.course.grade.grading import Grade, ProblemGrade, marks
from grader.course.grade.lookalikes import Lookalike
from grader.course.grade.matching import Unmatched
from grader.course.roster import Student
from grader.documents.feedback import hundredths
from grader.documents.model import Document
from grader.documents.papers import problem_labels, problem_name
from grader.notation.blocks import (
    Bar,
    Bars,
    Block,
    Cell,
    Heading,
    Items,
    Paragraph,
    Prose,
    Remark,
    Strong,
    Table,
    item_label,
)
from grader.simplex.matrices import ZERO, Rational

_LONGEST_LIST = 300
_MISCONCEPTIONS = 8
_STEPS = 8
# A cause's code is its name, but for these abbreviations.
_SPELT_OUT = {"rhs": "right-hand side", "b": "right-hand side", "eta": "eta matrix"}
_UNNAMED = {
    "setup": "Other slips in the set-up",
    "entering": "Other wrong entering variables",
    "leaving": "Other wrong leaving variables",
    "arithmetic": "Other slips in arithmetic",
    "conclusion": "Other wrong conclusions",
}


def class_report(
    assignment: Assignment,
    grades: Sequence[Grade],
    lookalikes: Sequence[Lookalike] = (),
    unmatched: Sequence[Unmatched] = (),
) -> Document:
    """`grades` has one for each student, the missing included."""
    settled = [grade for grade in grades if grade.is_settled]
    ids = [question.id for question in assignment.questions]
    labels = dict(zip(ids, problem_labels(assignment.questions)))
    missing = [_who(grade.student) for grade in grades if grade.status == "missing"]
    more = f"; and {len(missing) - _LONGEST_LIST:,} more" * (len(missing) > _LONGEST_LIST)
    blocks = [
        Paragraph((overview(grades),)),
        *_spread(settled, assignment.points),
        *_problems(assignment, settled, labels),
        *_misconceptions(grades, labels),
        *_review(grades, unmatched),
        *_lookalikes(grades, lookalikes),
        Heading("Missing", 1),
        Paragraph((f"{'; '.join(missing[:_LONGEST_LIST]) or 'Nobody'}{more}.",)),
        *_listed("For the record", [_about(g, g.notes) for g in grades if g.notes]),
    ]
    return Document(assignment.title, "Class report", blocks, assignment.paper, assignment.course)


def overview(grades: Sequence[Grade]) -> str:
    counts = Counter("marked" if grade.is_settled else grade.status for grade in grades)
    order = ("marked", "provisional", "unreadable", "missing", "excused")
    parts = ", ".join(f"{counts[status]:,} {status}" for status in order if counts[status])
    return f"{_students(len(grades))}: {parts}." if grades else "There are no students."


def _students(count: int) -> str:
    return f"{count:,} student{'s' * (count != 1)}"


def percent(share: Rational) -> str:
    return f"{hundredths(share, Rational(1))}%"


def _table(rows: Sequence[Sequence[str]], align: str) -> Table:
    cells = tuple(tuple(map(Cell, row)) for row in rows)
    return Table(cells, align, row_rules=(1,), header_rows=1)


def _spread(grades: Sequence[Grade], points: Rational) -> Iterator[Block]:
    scores = sorted(grade.score for grade in grades if grade.score is not None)
    if not scores or not points:
        return
    yield Heading("Spread of scores", 1)
    median = (scores[(len(scores) - 1) // 2] + scores[len(scores) // 2]) / 2
    figures = (scores[0], median, sum(scores, ZERO) / len(scores), scores[-1], points)
    names = ("Lowest", "Median", "Mean", "Highest", "Out of")
    yield _table([names, [marks(figure, points) for figure in figures]], "ccccc")
    tenths = Counter(int(10 * score / points) for score in scores)
    labels = {k: f"{10 * k}–{10 * k + 9}%" for k in range(10)} | {10: "Full marks"}
    yield Bars(tuple(Bar(labels[k], tenths[k], f"{tenths[k]:,}") for k in range(10, -1, -1)))


def _problems(
    assignment: Assignment, grades: Sequence[Grade], labels: Mapping[str, str]
) -> Iterator[Block]:
    answered: dict[str, list[ProblemGrade]] = defaultdict(list)
    for grade in grades:
        is_whole = _is_set_as_a_whole(grade)
        for problem in grade.problems:
            # A total that a person gave says nothing about a problem that was never marked.
            if not problem.unread and (problem.credits or problem.score or not is_whole):
                answered[problem.id].append(problem)
    if answered:
        yield Heading("Scores by problem", 1)
        if any(grade.penalty or _is_set_as_a_whole(grade) for grade in grades):
            yield Paragraph(("These come before any late penalty, or override of a total.",))
    for question in assignment.questions:
        if problems := answered[question.id]:
            label = labels[question.id]
            name = problem_name(label, question.kind, question.title)
            yield Heading(name if label == question.id else f"{name} ({question.id})")
            yield from _problem(problems, question.rubric.points)


def _is_set_as_a_whole(grade: Grade) -> bool:
    earned = sum((problem.score or ZERO for problem in grade.problems), ZERO)
    return grade.status == "overridden" and grade.score != earned - grade.penalty


def _mean(problems: Sequence[ProblemGrade], points: Rational) -> str:
    mean = sum((problem.score or ZERO for problem in problems), ZERO) / len(problems)
    return f"{marks(mean, points)} of {marks(points)}"


def _is_sum_of_parts(problem: ProblemGrade) -> bool:
    return sum((credit.earned for credit in problem.credits), ZERO) == (problem.score or ZERO)


def _part_shares(problems: Sequence[ProblemGrade]) -> dict[str, Rational]:
    """A mark of 0 that has no parts, as when nothing was submitted, is 0 in every part."""
    parts: dict[str, tuple[Rational, Rational]] = {}
    for name, earned, possible in (credit for problem in problems for credit in problem.credits):
        if possible:
            before = parts.get(name, (ZERO, ZERO))
            parts[name] = before[0] + earned, before[1] + possible
    with_parts = sum(bool(problem.credits) for problem in problems)
    return {
        name: earned / possible * with_parts / len(problems)
        for name, (earned, possible) in parts.items()
    }


def _problem(problems: Sequence[ProblemGrade], points: Rational) -> Iterator[Block]:
    """The bars of the parts always add up to a mean that the paragraph states."""
    perfect = sum(problem.score == points for problem in problems)
    summary = [
        f"The mean is {_mean(problems, points)}, and {perfect:,} of {len(problems):,} had full "
        "marks."
    ]
    summed = list(filter(_is_sum_of_parts, problems))
    if shares := _part_shares(summed):
        if others := len(problems) - len(summed):
            summary.append(
                f"The parts leave out {_students(others)} whose mark was overridden or is from an "
                f"earlier marking. The mean of the rest is {_mean(summed, points)}."
            )
        if blank := sum(not problem.credits for problem in summed):
            summary.append(f"Every part counts as 0 for {_students(blank)} with no marked work.")
        summary.append("Marks earned in each part:")
    yield Paragraph((" ".join(summary),))
    if shares:
        yield Bars(tuple(Bar(name, float(s), percent(s)) for name, s in shares.items()), full=1)
    yield from _slips(problems)


def _has_steps(problem: ProblemGrade) -> bool:
    """In any other problem than a solve, a mistake's `step` counts the lettered parts."""
    return any(credit.name == "pivots" for credit in problem.credits)


def _slips(problems: Sequence[ProblemGrade]) -> Iterator[Block]:
    """How many students went wrong at each step of a solve, or in each lettered part."""
    has_steps = any(map(_has_steps, problems))
    places = ({m.step for m in problem.mistakes if m.step is not None} for problem in problems)
    if has_steps:
        places = ({min(step, _STEPS) for step in own} for own in places)
    if not (slips := Counter(place for own in places for place in own)):
        return
    shown = range(0 if has_steps else 1, max(slips) + 1)
    if has_steps:
        names = ["Step", *(f"{k}{'+' * (k == _STEPS)}" if k else "start" for k in shown)]
    else:
        names = ["Part", *(item_label(k - 1) for k in shown)]
    counts = ["Students who went wrong", *(f"{slips[k]:,}" for k in shown)]
    yield _table([names, counts], "l" + "c" * len(shown))


def _place(problem: ProblemGrade, step: int | None) -> str:
    if not step:
        return ""
    return f", step {step}" if _has_steps(problem) else f", part {item_label(step - 1)}"


def _misconceptions(grades: Sequence[Grade], labels: Mapping[str, str]) -> Iterator[Block]:
    students: dict[str, set[str]] = defaultdict(set)
    examples: dict[str, Prose] = {}
    for grade in grades:
        for problem in (each for each in grade.problems if not each.unread):
            for code, cause, step, message in problem.mistakes:
                words = (_SPELT_OUT.get(word, word) for word in (cause or "").split("-"))
                name = " ".join(words).capitalize() if cause else _UNNAMED[code]
                students[name].add(grade.student.id)
                where = f"problem {labels[problem.id]}{_place(problem, step)}"
                example = ("For example (", Strong(grade.student.id), f", {where}): {message}")
                examples.setdefault(name, example)
    if students:
        yield Heading("Commonest mistakes", 1)
    ranked = sorted(students, key=lambda name: (name in _UNNAMED.values(), -len(students[name])))
    for name in ranked[:_MISCONCEPTIONS]:
        yield Remark(f"{name}: {_students(len(students[name]))}", examples[name])


def _who(student: Student) -> str:
    return f"{student.name} ({student.id})" if student.name else student.id


def _about(grade: Grade, sentences: Sequence[str]) -> Prose:
    return Strong(_who(grade.student)), ". ", " ".join(sentences)


def _listed(title: str, items: Sequence[Prose], lead: str = "") -> Iterator[Block]:
    if not items:
        return
    yield Heading(title, 1)
    if lead:
        yield Paragraph((lead,))
    yield Items(tuple(items[:_LONGEST_LIST]))
    if len(items) > _LONGEST_LIST:
        yield Paragraph((f"And {len(items) - _LONGEST_LIST:,} more.",))


def _standing(grade: Grade) -> str:
    if grade.status == "provisional":
        return f"{'About' if grade.is_unconfirmed else 'At least'} {grade.shown}; held back."
    return "No mark yet." if grade.status == "unreadable" else f"Marked {grade.shown}."


def _review(grades: Sequence[Grade], unmatched: Sequence[Unmatched]) -> Iterator[Block]:
    waiting = sorted((grade for grade in grades if grade.review), key=lambda g: g.is_settled)
    items = [_about(g, [_standing(g), *g.review]) for g in waiting]
    lead = "A mark that is held back reaches no gradebook until you set it with an override."
    yield from _listed("Review list", items, lead * any(not g.is_settled for g in waiting))
    if not items:
        yield from (Heading("Review list", 1), Paragraph(("No sheet needs review.",)))
    files = [(Strong(each.file), ". ", each.reason) for each in unmatched]
    yield from _listed("Files that match no student", files)


def lookalike_note(found: Lookalike, classmate: str) -> str:
    return (
        f"The work on problem {found.problem} earns {percent(found.own_share)} on the student's "
        f"own problem, and would earn {percent(found.other_share)} on that of {classmate}."
    )


def _lookalikes(grades: Sequence[Grade], lookalikes: Sequence[Lookalike]) -> Iterator[Block]:
    who = {grade.student.id: _who(grade.student) for grade in grades}
    items = [
        (Strong(who[each.student]), ". ", lookalike_note(each, who[each.classmate]))
        for each in lookalikes
    ]
    lead = (
        "This can have an innocent cause, such as a swapped handout or the wrong file, so it is "
        "worth asking. No mark has been changed because of it."
    )
    yield from _listed("Work that fits a classmate's problem", items, lead)
