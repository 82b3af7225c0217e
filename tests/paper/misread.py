"""Scripts with known slips, a reader that errs at random, and a person who answers truthfully."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from grader.course.grade.grading import grade_sheet
from grader.documents.booklet.answers import Field, boxes_of
from grader.documents.booklet.layout import lay_out
from grader.documents.booklet.sheet_lines import sheet_lines
from grader.marking.marker import sheet_text
from grader.notation.styles import PRESETS
from grader.paper.doubts import transcribe
from grader.paper.readings import Reading
from tests.marking.kinds.posing import generated, posed
from tests.paper.written import model_values, values_for
from tests.simulation import students


class Script(NamedTuple):
    """`values` are what the student wrote, and `right` what they would have without their slips."""

    exercises: list
    layout: object
    values: dict
    right: dict

    def readings(self, changed=None, confidence=1):
        exact = {box: Reading("", 1) for box in self.layout.boxes}
        exact |= {box: Reading(value, confidence) for box, value in self.values.items()}
        return exact | (changed or {})

    def transcript(self, readings, confirmed=None, **more):
        return transcribe(self.layout, self.exercises, readings, confirmed or {}, **more)

    def reports(self, answers):
        sheet = sheet_text("s1", list(answers.items()))
        return [report for _, report in grade_sheet(self.exercises, sheet).reports]

    def typed(self):
        lines = sheet_lines(self.layout, self.values)
        return self.reports({id: "".join(f"{e.text}\n" for e in lines[id]) for id in lines})

    def confirming(self, readings):
        """The transcript of each round, until no doubt is left."""
        confirmed, rounds = {}, [self.transcript(readings)]
        while doubts := rounds[-1].doubts:
            confirmed |= {doubt.box.id: self.values.get(doubt.box.id, "") for doubt in doubts}
            rounds.append(self.transcript(readings, confirmed))
        return rounds


def right_script(*exercises):
    layout = lay_out(exercises)
    values = model_values(layout, exercises)
    return Script(list(exercises), layout, values, values)


@cache
def generated_script(kind, style="z-bottom", seed="0"):
    return right_script(generated(kind, {}, seed, PRESETS[style]))


def other_value(box, value, random):
    if box.kind == "tick":
        return "" if value else "x"
    if box.kind == "name":
        return random.choice([name for name in box.names if name != value])
    signed = value[1:] if value.startswith("-") else f"-{value or 1}"
    return random.choice([each for each in (signed, "1", "7", "3/2", "") if each != value])


def with_slips(script, random):
    """Wrong boxes, or a step or a field that is left out or struck out, with no follow-through."""
    values, [pieces] = dict(script.values), script.layout.answers.values()
    written = [piece for piece in pieces if any(map(values.get, boxes_of(piece)))]
    for _ in range(random.choice([1, 1, 2])):
        piece, luck = random.choice(written), random.random()
        boxes = [box for box in boxes_of(piece) if script.layout.boxes[box].kind != "writing"]
        if luck < 0.15:
            values |= dict.fromkeys(boxes, "")
        elif luck < 0.25 and not isinstance(piece, Field):
            values[piece.strike] = "x"
        elif boxes := [box for box in boxes if box in values]:
            box = random.choice(boxes)
            values[box] = other_value(script.layout.boxes[box], values[box], random)
    return script._replace(values=values)


def _text(sheet):
    def table(own):
        labels = [*(own.names[j] for j in own.labels or own.basis), "z"]
        rows = [*own.rows[:-1], [-Fraction(cell) for cell in own.rows[-1]]]
        cells = (f"{k} | {' '.join(map(str, r[:-1]))} | {r[-1]}" for k, r in zip(labels, rows))
        return "\n".join([f"basis | {' '.join(own.names)} | rhs", *cells])

    return "\n\n".join([*map(table, sheet.tables), sheet.conclusion]) + "\n"


def followed_through(random):
    """A student who makes one slip or one known mistake, and goes on faultlessly from it."""
    while True:
        honest = students.honest(random, "primal")
        honest = replace(honest, hand=replace(honest.hand, style="z-bottom"))
        if honest.lp.sense != "max" or honest.lp.letters or honest.tables[0].names[-1][0] != "x":
            continue
        sheet = random.choice([students.slipped, students.misconceived])(honest, random)
        if sheet and max(len(sheet.tables), len(honest.tables)) <= 6:
            exercise = posed("tableau", sheet.lp.text)
            layout = lay_out([exercise])
            own, right = (values_for(layout, "p", _text(each)) for each in (sheet, honest))
            return Script([exercise], layout, own, right)


def misreadings(script, random):
    """A few errors, most of them confident. The worst read a slip as the right value."""
    boxes, values, changed = script.layout.boxes, script.values, {}
    slips = [box for box in boxes if values.get(box, "") != script.right.get(box, "")]
    inked = [box for box, value in values.items() if value and boxes[box].kind != "writing"]
    ticks = [box for box in boxes if boxes[box].kind == "tick"]
    [pieces] = script.layout.answers.values()
    for _ in range(random.randint(1, 4)):
        confidence, luck = random.choice([1, 1, 0.97, 0.6, 0.2]), random.random()
        if luck < 0.3 and slips:
            box = random.choice(slips[:3] if luck < 0.2 else slips)
            changed[box] = Reading(script.right.get(box, ""), confidence)
        elif luck < 0.4:
            piece = random.choice(pieces)
            changed |= dict.fromkeys(set(boxes_of(piece)) & set(inked), Reading("", confidence))
        elif chosen := ticks if luck < 0.55 else [*boxes] if luck < 0.6 else inked:
            box = boxes[random.choice(chosen)]
            if box.kind != "writing":
                text = other_value(box, values.get(box.id, ""), random)
                changed[box.id] = Reading(text, confidence)
    writing = (box for box in values if boxes[box].kind == "writing")
    return changed | dict.fromkeys(writing, Reading("", 0))
