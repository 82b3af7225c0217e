"""From the readings of a booklet to its sheet, and to the boxes that a person must look at.

No mark is lost on the machine's reading alone. The sheet is marked by the one marker, and staff
are asked in rounds. First come the unsure boxes, and those that a finding points at. If a loss
stands after that, they are asked about the boxes that it rests on.
"""

import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grader.course.grade.grading import marked_among, not_marked
from grader.documents.booklet.boxes import Box, Rect
from grader.documents.booklet.model import Layout
from grader.documents.booklet.sheet_lines import SheetLine, conflicting_boxes, sheet_lines
from grader.errors import InputError
from grader.marking.exercise import Exercise
from grader.marking.linked import formulation_for
from grader.marking.report import Report
from grader.marking.sheets import sheet_for
from grader.paper.confirming import FROM_IMAGE, Doubt, Why
from grader.paper.losses import MarkedBoxes
from grader.paper.readings import Reading
from grader.reading.answers.sheet import Answer
from grader.reading.answers.unconfirmed import unconfirmed_comment
from grader.reading.files.uploads import text_lines

__all__ = ["FROM_IMAGE", "Doubt", "Transcript", "transcribe"]

# The confidence that a reading needs if the marker finds it right. A misreading seldom happens to
# give the right value, so this can be low.
FOUND_RIGHT = 0.5
# The confidence that any other reading needs. An empty box that has it is plainly empty.
UNCHECKED = 0.95

_EMPTY = Reading("", 1)


class Transcript(NamedTuple):
    """`answers` has each problem's sheet text, with a comment for all that is unconfirmed.

    With no `doubts` left, every mark is final, except in the problems that are `for_a_person`:
    those lack a page, or have a box that is to be marked from the image. In an `empty` problem,
    no ink was found at all.
    """

    answers: dict[str, str]
    doubts: tuple[Doubt, ...]
    for_a_person: tuple[str, ...] = ()
    empty: tuple[str, ...] = ()


def transcribe(
    layout: Layout,
    exercises: Sequence[Exercise],
    readings: Mapping[str, Reading],
    confirmed: Mapping[str, str],
    *,
    missing_pages: Collection[int] = (),
    stray: Mapping[int, Sequence[Rect]] | None = None,
) -> Transcript:
    """`confirmed` has what a person gave for each doubt, by its box's id: a value, or `FROM_IMAGE`.

    `stray` has each page's ink outside the boxes. Pages count from 1. An unlisted box is empty.
    """
    # A problem that was added after the booklet was printed has no boxes in it.
    exercises = [each for each in exercises if each.id in layout.answers]
    script = _Script(layout, readings, confirmed, missing_pages, stray or {})
    values = script.values()
    lines = sheet_lines(layout, values)
    texts = {each.id: script.text(each.id, lines[each.id]) for each in exercises}
    reports = _reports(exercises, texts)
    marked = {id: MarkedBoxes(layout, id, values, lines[id], reports[id]) for id in texts}
    conflicts = conflicting_boxes(layout, values)
    answers, doubts, held, empty = {}, dict[str, Doubt](), [], []
    for exercise in exercises:
        first = formulation_for(exercise, exercises)
        # Until all the work has been read, a finding says little about the boxes.
        is_whole = all(script.is_whole(each.id) for each in (exercise, first) if each)
        own = script.doubts(marked[exercise.id], conflicts, is_whole=is_whole)
        if marked[exercise.id].has_loss:
            own += (d for d in script.areas(exercise.id) if d.box.id not in confirmed)
        gaps = script.gaps(exercise.id, has_loss=marked[exercise.id].has_loss)
        comments = map(unconfirmed_comment, [*gaps, *map(_described, own)])
        answers[exercise.id] = texts[exercise.id] + "".join(f"{line}\n" for line in comments)
        doubts |= {doubt.box.id: doubt for doubt in own if doubt.box.id not in doubts}
        held += [exercise.id] * bool(gaps)
        has_ink = texts[exercise.id].strip() or any(d.reading != _EMPTY for d in own)
        empty += [exercise.id] * (not has_ink and not gaps)
    return Transcript(answers, tuple(doubts.values()), tuple(held), tuple(empty))


def _reports(exercises: Sequence[Exercise], texts: Mapping[str, str]) -> dict[str, Report]:
    """Each answer is read by itself, so that a finding's line is a line of that answer."""
    answers, unread = dict.fromkeys(texts, Answer()), {}
    for each in exercises:
        try:
            answers[each.id] = sheet_for([each], text_lines(texts[each.id])).answers[each.id]
        except InputError as error:
            unread[each.id] = not_marked(each, str(error))
    return {each.id: marked_among(each, exercises, answers) for each in exercises} | unread


def _described(doubt: Doubt) -> str:
    text = doubt.reading.text
    if not text:
        said = "read as empty" if doubt.reading.confidence else "not read"
    else:
        said = "read as ticked" if doubt.box.kind == "tick" else f"read as {text}"
    return f"page {doubt.page}, {doubt.box.place}, {said}"


@dataclass(frozen=True, slots=True)
class _Script:
    layout: Layout
    readings: Mapping[str, Reading]
    confirmed: Mapping[str, str]
    missing_pages: Collection[int]
    stray: Mapping[int, Sequence[Rect]]

    def values(self) -> dict[str, str]:
        read = {box: reading.text for box, reading in self.readings.items()}
        given = {box: value for box, value in self.confirmed.items() if value != FROM_IMAGE}
        return {box: value for box, value in (read | given).items() if box in self.layout.boxes}

    def text(self, problem: str, lines: Sequence[SheetLine]) -> str:
        """What a person typed for one of the `areas` follows the rest of the answer."""
        typed = (self.confirmed.get(doubt.box.id, "") for doubt in self.areas(problem))
        more = (f"\n{text}\n" for text in typed if text not in ("", FROM_IMAGE))
        return "".join([*(f"{line.text}\n" for line in lines), *more])

    def boxes(self, problem: str) -> list[Box]:
        return [box for box in self.layout.boxes.values() if box.problem == problem]

    def confidence(self, box: Box) -> float:
        return self.readings.get(box.id, _EMPTY).confidence

    def gaps(self, problem: str, *, has_loss: bool) -> list[str]:
        """The places that keep a mark provisional, whatever else is confirmed."""
        places = [(self.layout.page_of(box.id), box) for box in self.boxes(problem)]
        missing = sorted({page for page, _ in places if page in self.missing_pages})
        places += [(doubt.page, doubt.box) for doubt in self.areas(problem) if has_loss]
        left = [(page, box) for page, box in places if self.confirmed.get(box.id) == FROM_IMAGE]
        return [
            *(f"page {page} is missing" for page in missing),
            *(f"page {page}, {box.place}, to be marked from the image" for page, box in left),
        ]

    def is_whole(self, problem: str) -> bool:
        """Whether a problem has all its pages, and all its free writing has been typed out."""
        writing = (box for box in self.boxes(problem) if box.kind == "writing")
        is_typed = all(b.id in self.confirmed or self.confidence(b) >= UNCHECKED for b in writing)
        return is_typed and not self.gaps(problem, has_loss=False)

    def doubts(self, marked: MarkedBoxes, conflicts: set[str], *, is_whole: bool) -> list[Doubt]:
        """This round's doubts about one problem."""
        boxes = [box for box in self.boxes(marked.problem) if box.id not in self.confirmed]
        boxes = [box for box in boxes if self.layout.page_of(box.id) not in self.missing_pages]
        struck, right, in_use = marked.struck_out(), marked.found_right(), marked.in_use()
        counted = [box for box in boxes if box.id not in struck]
        unsure = conflicts | {b.id for b in counted if self.confidence(b) < FOUND_RIGHT}
        unsure |= {b.id for b in counted if b.kind == "writing" and self.confidence(b) < UNCHECKED}
        unsure |= marked.overlooked({box for box, reading in self.readings.items() if reading.text})
        # At full marks, a box that gave no line cannot have cost anything.
        relevant = counted if marked.has_loss else [box for box in counted if box.id in in_use]
        unchecked = {b.id for b in relevant if b.id not in right and self.confidence(b) < UNCHECKED}
        rounds = [unsure]
        if is_whole:
            rounds = [unsure | marked.pointed_at() | (unchecked if marked.is_followed else set())]
            rounds += marked.rested_on() if marked.has_loss else ()
            # Work that could not be followed may be found right once a label has been corrected.
            rounds[1:] = [*(each | unchecked for each in rounds[1:]), unchecked]
        asked = next(filter(None, ([b for b in boxes if b.id in each] for each in rounds)), [])
        return [
            self._doubt(box, is_unsure=box.id in unsure or box.id in unchecked) for box in asked
        ]

    def _doubt(self, box: Box, *, is_unsure: bool) -> Doubt:
        reading = self.readings.get(box.id, _EMPTY)
        why: Why = "unsure" if is_unsure else "loss"
        if not (reading.text or reading.confidence):
            why = "writing" if box.kind == "writing" else "unread"
        return Doubt(box, reading, why, self.layout.page_of(box.id))

    def areas(self, problem: str) -> Iterator[Doubt]:
        """The places, other than boxes, that a person looks at if the problem loses marks.

        One is the start of an answer that seems empty, since faint pencil may have been missed. The
        others are each page's ink outside the boxes. A page with no problem may concern any.
        """
        boxes = self.boxes(problem)
        if boxes and all(self.readings.get(box.id, _EMPTY).text == "" for box in boxes):
            yield from self._empty_start(problem, boxes)
        for page, rects in sorted(self.stray.items()):
            problems = {box.problem for box in self.layout.pages[page - 1].boxes} - {""}
            if rects and (problem in problems or not problems):
                yield Doubt(_stray_box(problem, page, rects), Reading("", 0), "stray", page)

    def _empty_start(self, problem: str, boxes: Sequence[Box]) -> Iterator[Doubt]:
        page, id = self.layout.page_of(boxes[0].id), f"{problem}/empty"
        is_plain = all(self.confidence(box) >= UNCHECKED for box in boxes if box.kind == "writing")
        if is_plain and page not in self.missing_pages:
            rect = _around([box.rect for box in boxes if self.layout.page_of(box.id) == page])
            start = Box(id, "writing", rect, problem, id, "an answer that seems empty")
            yield Doubt(start, _EMPTY, "loss", page)


def _around(rects: Sequence[Rect]) -> Rect:
    left, top = min(rect.x for rect in rects), min(rect.y for rect in rects)
    right, bottom = max(r.x + r.width for r in rects), max(r.y + r.height for r in rects)
    return Rect(left, top, right - left, bottom - top)


def _stray_box(problem: str, page: int, rects: Sequence[Rect]) -> Box:
    """The id depends on where the ink is, so that new ink on a rescanned page is looked at."""
    places = sorted([round(length) for length in rect] for rect in rects)
    id = f"{problem}/stray/{page}/{zlib.crc32(repr(places).encode()):08x}"
    return Box(id, "writing", _around(rects), problem, id, "writing outside the boxes")
