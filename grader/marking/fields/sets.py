"""Parts whose answers are chosen: one of some words, some of some names, or a set of points."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from grader.language import tr, tr_later
from grader.marking.exercise import NONE, Entry, Exercise, Listing
from grader.marking.fields.field import FieldAnswers, FieldPart, Verdict, asking, shown_value
from grader.marking.report import ROUNDING_NOTE, Finding, WrongCell
from grader.notation.blocks import Block, Cell, Math, Paragraph, Table
from grader.notation.numbers import Decimals, write_vector
from grader.notation.phrases import joined, listed
from grader.reading.fields.choices import read_option, read_yes_or_no
from grader.reading.fields.clauses import MathItem
from grader.reading.fields.members import read_members, read_vectors
from grader.reading.fields.values import names_in
from grader.reading.fields.vectors import Numbers
from grader.simplex.bigm import split
from grader.simplex.geometry import primitive
from grader.simplex.matrices import ONE, ZERO, Rational, Vector

YES, NO = tr_later("yes"), tr_later("no")
_LEFT_OUT, _DOES_NOT_BELONG = tr_later("You left out {names}."), tr_later("{name} does not belong.")

# Each point that the student listed, with the right one that it is, or is a slip for.
Listed: TypeAlias = Mapping[Vector, Vector | None]


def choice(
    entry: Entry,
    right: Sequence[str],
    hint: str,
    reason: str,
    read: Callable[[str], str] | None = None,
) -> FieldPart[str]:
    """One of the entry's choices, of which any in `right` is right. Only `reason` may say why.

    `read` gives the choice that a text makes. Without it, the student must quote the choice.
    """

    def judge(text: str, work: FieldAnswers) -> Verdict[str]:
        chosen = read(text) if read else read_option(text, entry.choices, {})
        if chosen in right:
            return Verdict(ONE, chosen, shown=(Paragraph((tr(chosen),)),))
        offered = listed([tr(each) for each in right if each in entry.choices], "or")
        own = tr(chosen)
        cell = WrongCell(entry.label, "", own, tr(right[0]))
        message = tr("You answered {own}, but the answer is {right}.", own=own, right=offered)
        finding = Finding("conclusion", f"{message} {reason}".strip(), hint, cells=(cell,))
        return Verdict(ZERO, chosen, (finding,), shown=shown_value(own, is_wrong=True))

    solution = f"{capitalized(tr(right[0]))}. {reason}"
    return FieldPart(entry, right[0], judge, lambda: [Paragraph((solution,))])


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the capitals of German nouns alone."""
    return text[:1].upper() + text[1:]


def yes_or_no(label: str, prompt: str, holds: bool, reason: str) -> FieldPart[str]:
    """Whether something has the quality that `label` names, such as "feasible"."""
    entry = asking(label, prompt, "choice", choices=(YES, NO))
    read = partial(read_yes_or_no, quality=label)
    return choice(entry, [YES if holds else NO], reason, reason, read)


def names(
    entry: Entry,
    reasons: Mapping[str, tuple[bool | None, str]],
    hint: str,
    quality: str,
    read: Callable[[MathItem, FieldAnswers], Sequence[str]] | None = None,
) -> FieldPart[frozenset[str]]:
    """Some names. `reasons` has, for each, whether it belongs and a sentence that says why.

    With None, a name may be listed or not. The share is the fraction of the members that are listed
    minus the fraction of the others, so listing everything earns nothing. `quality` is what the
    members are, as a meaning in the word lists.
    """
    members = [name for name, (belongs, _) in reasons.items() if belongs]
    others = [name for name, (belongs, _) in reasons.items() if belongs is False]

    def judge(text: str, work: FieldAnswers) -> Verdict[frozenset[str]]:
        def named(item: MathItem) -> Sequence[str]:
            return read(item, work) if read else names_in(item.text, list(reasons))

        chosen = frozenset(read_members(text, list(reasons), quality, named))
        missed = [name for name in members if name not in chosen]
        extra = [name for name in others if name in chosen]
        cells = [Cell(Math(n), "wrong" if n in extra else None) for n in reasons if n in chosen]
        if not missed and not extra:
            return Verdict(ONE, chosen, shown=(_row(cells),))
        lost = Rational(len(missed), len(members) or 1) + Rational(len(extra), len(others) or 1)
        sentences = [f"{tr(_LEFT_OUT, names=name)} {reasons[name][1]}" for name in missed]
        sentences += [f"{tr(_DOES_NOT_BELONG, name=name)} {reasons[name][1]}" for name in extra]
        finding = Finding("conclusion", " ".join(sentences), hint)
        carried = chosen if len(missed + extra) == 1 else None
        share = max(1 - lost, ZERO) if members else ZERO
        return Verdict(share, carried, (finding,), shown=(_row(cells),), is_list=True)

    entry = replace(entry, listing=Listing("members", tuple(reasons), words=(NONE,)))
    return FieldPart(entry, ", ".join(members) or NONE, judge)


def or_none(example: str) -> str:
    return tr("{example}, or none", example=example)


@dataclass(frozen=True, slots=True)
class Points:
    """A set of points in any order, or of `directions`, whose lengths do not matter either.

    `fault` gives the cause, if one is known, and a sentence on why a point is wrong. `follow`
    gives the set that follows from the student's earlier answers. Each point listed beyond the
    right number cancels a right one. A list earns nothing if its only right point is the origin, or
    if it is incomplete and only repeats points that are `given` in the question.
    """

    exercise: Exercise
    entry: Entry
    key: Sequence[Vector]
    hint: str
    fault: Callable[[Vector], tuple[str | None, str]]
    follow: Callable[[FieldAnswers], Sequence[Vector] | None] = lambda work: None
    directions: bool = False
    quality: str = ""  # what the points are, as a meaning in the word lists
    given: Collection[Vector] = ()

    def part(self) -> FieldPart[Listed]:
        key = ", ".join(write_vector(point, self.exercise.style.numbers) for point in self.key)
        return FieldPart(self.entry, key or NONE, self._judge)

    def _judge(self, text: str, work: FieldAnswers) -> Verdict[Listed]:
        written = read_vectors(text, len(self.exercise.problem.variables), self.quality)
        verdict, followed = self._against(written, self.key), self.follow(work)
        if followed is None or (other := self._against(written, followed)).share <= verdict.share:
            return verdict
        return other.followed(self.entry.label)

    def _against(self, written: Sequence[Numbers], key: Sequence[Vector]) -> Verdict[Listed]:
        decimals = self.exercise.rubric.decimals
        meant = [meant_point(each, key, decimals, self.directions) for each in written]
        own = list(dict.fromkeys(meant))
        missed, wrong = [p for p in key if p not in own], [p for p in own if p not in key]
        right = len(key) - len(missed) - max(len(own) - len(key), 0)
        share = Rational(max(right, 0), len(key)) if key else Rational(not own)
        is_copy = all(point in self.given or not any(point) for point in own)
        is_bare = not any(any(point) for point in own if point in key)
        is_near = 2 * share >= 1
        share = ZERO if share < 1 and (is_copy or is_bare) else share
        stands_for: dict[Vector, Vector | None] = {point: point for point in own}
        findings = []
        for point in wrong:
            intended = next((p for p in missed if sum(a != b for a, b in zip(p, point)) == 1), None)
            missed = [p for p in missed if p != intended]
            stands_for[point] = intended
            findings.append(self._wrong_point(point, intended))
        if missed:
            message = f"{tr(_LEFT_OUT, names=listed(map(said_point, missed)))} {self.hint}"
            hint = joined(tr("Your list is not complete."), self.hint)
            findings.append(Finding("missing", message, hint))
        is_rounded = any(
            n.places and not n.is_exactly(v) and not self.directions
            for numbers, point in zip(written, meant)
            for n, v in zip(numbers, point)
        )
        cells = [Cell(Math(write_vector(p)), "wrong" if p in wrong else None) for p in own]
        carried = stands_for if is_near else None
        notes = (tr(ROUNDING_NOTE),) * is_rounded
        return Verdict(share, carried, tuple(findings), notes, (_row(cells),), is_list=True)

    def _wrong_point(self, point: Vector, intended: Vector | None) -> Finding:
        cause, reason = self.fault(point)
        verdict = tr(_DOES_NOT_BELONG, name=said_point(point))
        message, right = f"{verdict} {reason}", ""
        if intended:
            right = write_vector(intended)
            message += " " + tr("The list should have {point}.", point=said_point(intended))
        cell = WrongCell(self.entry.label, "", write_vector(point), right)
        return Finding("arithmetic", message, f"{verdict} {self.hint}", cause, cells=(cell,))


def meant_point(
    written: Numbers, known: Collection[Vector], decimals: Decimals, direction: bool = False
) -> Vector:
    """The one of `known` that is written, perhaps rounded; otherwise just what is written."""
    exact = tuple(split(number.value)[1] for number in written)

    def forms(point: Vector) -> Iterable[Vector]:
        if not direction:
            return [point]
        # A rounded direction is known by an entry that is exact, or by having length 1.
        scales = [a / b for a, b in zip(exact, point) if a * b > 0]
        scales.append(Rational(float(sum(entry * entry for entry in point)) ** -0.5))
        return [tuple(scale * entry for entry in point) for scale in scales]

    if (same := primitive(exact) if direction else exact) in known:
        return same
    for point in known:
        if any(all(n.stands_for(v, decimals) for n, v in zip(written, f)) for f in forms(point)):
            return point
    return exact


def said_point(point: Vector) -> str:
    return write_vector(point).replace("-", "−")


def _row(cells: Sequence[Cell]) -> Block:
    """Lines of a few cells, so that a long list keeps to the page."""
    width = min(len(cells), 5) or 1
    padded = [*(cells or [Cell(tr(NONE))]), *[Cell()] * (-len(cells) % width)]
    return Table(tuple(zip(*[iter(padded)] * width)), "c" * width)
