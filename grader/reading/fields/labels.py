"""Which field a line speaks of: by our label, by a label in other words, or in a sentence."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

from grader.reading.fields.choices import best_cues
from grader.reading.fields.clauses import NEGATIONS, NUMBER, FieldClause, clauses_of
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.labels import label_key, labelled, unpadded
from grader.reading.syntax.names import name_key

# Each label in the order asked, with its other spellings.
Labels: TypeAlias = tuple[tuple[str, tuple[str, ...]], ...]

_LETTER = regex(
    r"(?:(?i:part|parte|partie|teil) )?(?:\(?([a-z])\)[:.]?(?! ?=)|([a-z])[.:](?!\S))\s*(.*)"
)
_NUMBERED = regex(r"\(?\d[.)] +(.*)")
# A dash or an arrow may stand for the colon after a word, as in "objective - 17".
_DASH = regex(r"^([^\W\d]{3}[\w ]{,30}) (?:[-–—→⇒]|[-=]>) (?![^,;]*=)")
_HEAD = regex(r"([^:=?]{2,70})[:?]\s*(.*)")
_NEXT_LABEL = regex(r"(?:[,;.] ++|(?<=[)\]])\s++| and )(?=([^\s,;:=][^,;:=]{0,20}[:=]))")
_SHARED_VALUE = regex(r"\s*(\w\d?) ?= ?(\w\d?) ?= ?(I\b.*|[(\[].*)")
_CONTRARIES = NEGATIONS | {"nonbasic", "infeasible", "nondegenerate"}
_OUTCOMES = {"is", "math", "unknown", "unbounded", "optimal", "feasible", "degenerate"}
_MOST_PIECES = 12
# What stands between two separators, without a letter such as "(a)" before it or a final stop.
_PHRASE = regex(r'((?:^|[:=\t,;])[-*•|" ]*+(?:\(?\w[.)] ++)?)([^:=\t,;]*[^:=\t,;.|" ])')


def word_replacer(words: Mapping[str, str]) -> Callable[[str], str]:
    """It replaces `words` that stand alone or before one name: `estado: óptima`, `entra x1`."""
    known = {label_key(old): new for old, new in words.items() if old != new}

    def replaced(match: re.Match[str]) -> str:
        head, _, name = match[2].rpartition(" ")
        if word := known.get(label_key(match[2])):
            return match[1] + word
        word = known.get(label_key(head)) if re.fullmatch(NAME, name) else None
        return f"{match[1]}{word} {name}" if word else match[0]

    return lambda text: _PHRASE.sub(replaced, text) if known else text


def lettered(text: str) -> tuple[str, str]:
    """The handout's letter that a line starts with, if any, and the rest of the line."""
    if match := _LETTER.fullmatch(text):
        return match[1] or match[2], match[3]
    return "", match[1] if (match := _NUMBERED.fullmatch(text)) else text


def _is_closed(text: str) -> bool:
    return sum(map(text.count, "([{")) <= sum(map(text.count, ")]}"))


class AskedFields:
    """The fields of one task."""

    def __init__(self, labels: Labels) -> None:
        self.labels = [label for label, _ in labels]
        self._known = {label_key(s): label for label, others in labels for s in (*others, label)}
        stems = {label: label.rstrip("0123456789") for label in self.labels}
        self._cues = {label: CUES[stem] for label, stem in stems.items() if stem in CUES}

    def pieces(self, line: Line) -> Iterator[Line]:
        """`enter: x1, leave: x5` is two lines, and so is `a) x1  b) x5`."""
        letter, rest = lettered(line.text.strip())
        following = chr(ord(letter) + 1) if "a" <= letter < "z" else ""
        next_letter = re.search(rf"(?:\s\(?{following}\)|(?<=[;,]) {following}\.) ", rest)
        if following and next_letter and _is_closed(rest[: next_letter.start()]):
            cut = line.text.rindex(rest) + next_letter.start()
            yield Line(line.number, line.text[:cut])
            yield from self.pieces(Line(line.number, line.text[cut:]))
            return
        start = 0
        for gap, _ in zip(_NEXT_LABEL.finditer(line.text), range(_MOST_PIECES)):
            before = line.text[start : gap.start()]
            first, second = self.by_label(unpadded(before)), self.by_label(gap[1])
            if _is_closed(before) and first and second and first[0] != second[0]:
                yield from self._unchained(Line(line.number, before))
                start = gap.end()
        yield from self._unchained(Line(line.number, line.text[start:]) if start else line)

    def _unchained(self, line: Line) -> list[Line]:
        """`P = Q = I` answers two fields."""
        chain = _SHARED_VALUE.fullmatch(line.text)
        if chain and {chain[1], chain[2]} <= set(self.labels) and _is_closed(chain[3]):
            return [Line(line.number, f"{label} = {chain[3]}") for label in chain.group(1, 2)]
        return [line]

    def by_label(self, text: str) -> tuple[str, str] | None:
        """The label that a line starts with, and its value."""
        for rest in dict.fromkeys((lettered(text)[1], text)):
            key, value = labelled(_DASH.sub(r"\1:", rest.replace("：", ":")))
            # In "Optimal, since no variable improves" the first word is an answer.
            if key in self._known and not re.match(r"[^:=\t,;]*[,;] [^\W\d]{2}", rest):
                return self._known[key], value
        return None

    def by_other_words(self, text: str) -> tuple[str, str] | None:
        """As in "Precios sombra: …", "Is it feasible? …", or the heading "Extreme rays"."""
        text = strip_markup(lettered(text)[1].replace("：", ":").replace("？", "?"))
        match = _HEAD.fullmatch(text)
        head, value = (match[1], match[2]) if match else (text, "")
        said = clauses_of(head) if len(head) <= 70 else ()
        if not said or said[0].meanings & _CONTRARIES:
            return None
        # With no colon, "Optimal" is an answer, and "x1 enters" a sentence.
        is_heading = not said[0].meanings & _OUTCOMES or "solution" in said[0].meanings
        if not match and (not is_heading or NUMBER.search(head) or any(c.items() for c in said)):
            return None
        named = self.named_in(said[0])
        # In "The base is optimal: no cost improves", what stands before the colon is the answer.
        is_claim = "is" in said[0].meanings and "?" not in text
        if is_claim and said[0].tokens[-1].meaning not in ("is", "plain"):
            return None
        return (named[0], value) if len(named) == 1 else None

    def named_in(self, clause: FieldClause, by_symbols: bool = False) -> list[str]:
        """The fields that a clause speaks of. `by_symbols`, `z = 36` speaks of the objective."""
        items = clause.items()
        subjects = {item.subject for item in items}
        names = {name_key(n).lstrip("δ") for item in items for n in re.findall(NAME, item.text)}
        is_value = clause.meanings & {"value", "objective"} and clause.meanings & {"to", "optimal"}
        if is_value and not re.search(r"[<>≤≥∈\[]", clause.text):
            names.clear()  # "The new value, with b1 = 5" is not the range of b1.
        named = [each for each in self.labels if " " in each and each.split()[-1] in names]
        leading = {name_key(item.text) for item in items[:1]}
        named += [e for e in self.labels if len(e) < 3 and e.lower() in subjects | leading]
        named = named or best_cues(clause.meanings, self._cues)
        if named or not by_symbols:
            return named
        given = {item.subject.rstrip("0123456789") for item in items if NUMBER.search(item.end)}
        return [each for each in self.labels if given & {*SYMBOLS.get(each, "").split()}]

    def told_in(self, text: str, by_symbols: bool) -> dict[str, str]:
        """For each field that a line speaks of, the clauses that go with it."""
        told: dict[str, list[str]] = {}
        labels: list[str] = []
        before: list[str] = []
        for clause in clauses_of(text):
            named = self.named_in(clause, by_symbols) if clause.role != "reason" else []
            if not named and labels == ["objective"] and "at" in clause.meanings:
                named = [each for each in self.labels if each == "solution"]
            labels = named or labels
            for label in labels:
                told.setdefault(label, list(before)).append(clause.text)
            before += [] if labels else [clause.text]
        if len(told) == 1:
            return dict.fromkeys(told, text)
        return {label: ", ".join(texts) for label, texts in told.items()}


# The meanings, from the files in `grader/reading/words`, that together name a field. A label's
# number is left off: "range of b" for b2.
CUES = {
    "vertices": "vertex, basic+feasible+solution",
    "basic": "basic, basic+solution",
    "feasible": "feasible, infeasible, feasible+solution, feasible+basic",
    "degenerate": "degenerate, nondegenerate, degenerate+vertex, degenerate+solution",
    "cone": "cone",
    "optimal set": "many, combination, many+vertex, combination+vertex",
    "rays": "ray, ray+cone, ray+direction, direction",
    "combination": "combination, combination+vertex, combination+solution, combination+vertex+ray",
    "solution": "optimal+solution, optimal+vertex, greatest+solution, least+solution, solution",
    "objective": "value, objective, greatest, least",
    "direction": "direction",
    "reduced cost": "reduced, cost",
    "step": "step, ratio, mistake+table",
    "new point": "solution, vertex",
    "status": "status, optimal, unbounded, neither",
    "optimal": "optimal",
    "enter": "enters, pivot+column",
    "leave": "leaves, pivot+row",
    "mistake": "mistake",
    "tableau": "to+table",
    "dictionary": "to+table",
    "dual": "dual",
    "zero prices": "zero+price, zero+dual, slack, slack+row",
    "tight rows": "tight, tight+dual",
    "dual solution": "dual+solution, dual+optimal, dual+value, price",
    "shadow prices": "price, dual, dual+value, price+value",
    "range of b": "range+rhs, range+row",
    "range of c": "range+cost",
    "new value": "value, objective, optimal+to",
    "proof": "dual, dual+optimal, price, multiple, improve+solution, infeasible+row",
    "feasible point": "solution",
    "improving ray": "ray, direction",
    "unbounded": "unbounded",
    "eta": "eta",
    "y": "multiple, price",
    "d": "direction",
}

# The symbols that stand for a field's value, as in "z = 36".
SYMBOLS = {
    "solution": "x",
    "objective": "z f zmax zmin maxz minz",
    "direction": "d",
    "reduced cost": "c̄ c̄j cbar cd",
    "step": "θ theta t θmax",
    "new point": "x' y xnew x+θd",
    "dual solution": "y",
    "shadow prices": "y π",
    "proof": "y π",
    "feasible point": "x",
    "improving ray": "d r",
    "new value": "z z' znew",
    "y": "y π",
    "d": "d",
}


def symbols_of(label: str) -> list[str]:
    return SYMBOLS.get(label, label).split()
