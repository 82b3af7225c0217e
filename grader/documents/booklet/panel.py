"""A panel: boxes and words that stay together, placed from their own top left corner."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from grader.documents.booklet.boxes import Box, BoxKind, Rect
from grader.documents.booklet.drawing import (
    BLACK,
    FAINT,
    MM_PER_POINT,
    QUIET,
    Align,
    Drawn,
    Stroke,
    Text,
    moved,
    moved_rect,
    outline,
)
from grader.documents.render.measures import inline_width
from grader.language import tr
from grader.notation.blocks import Inline, Prose

CELL_WIDTH, CELL_HEIGHT, NAME_WIDTH, TICK = 18.0, 14.0, 14.0, 4.5
SQUARE = 5.0
SMALL, LEADING = 8.0, 3.8

_NUMBERED = re.compile(r"([A-Za-z])[0-9]+")


def width_of(content: Prose, size: float) -> float:
    """A slight overestimate."""
    return sum(map(inline_width, content)) * size * MM_PER_POINT


def wrapped(content: Prose, size: float, room: float) -> Iterator[Prose]:
    line: list[Inline] = []
    for part in content:
        for word in re.findall(r" *[^ ]+| +", part) if isinstance(part, str) else [part]:
            is_punctuation = isinstance(word, str) and word[0] in ".,;:)?"
            if line and not is_punctuation and width_of((*line, word), size) > room:
                yield tuple(line)
                line = []
            if not isinstance(word, str):
                line.append(word)
            elif line and isinstance(line[-1], str):
                line[-1] += word
            elif text := word if line else word.lstrip():
                line.append(text)
    if line:
        yield tuple(line)


def common_stem(names: Sequence[str]) -> str:
    """The letter of x1, x2, …, if every name is that letter and a number."""
    stems = {match[1] if (match := _NUMBERED.fullmatch(name)) else "" for name in names}
    return stems.pop() if len(stems) == 1 else ""


@dataclass
class Panel:
    """It grows to hold what is put in it. Its boxes' ids start with its `group`.

    `title` starts each box's `place`. A panel that `leads` stays on the page of the next one, and
    one that `is_alone` has a line to itself.
    """

    problem: str = ""
    group: str = ""
    title: str = ""
    width: float = 0
    height: float = 0
    leads: bool = False
    is_alone: bool = False
    boxes: list[Box] = field(default_factory=list)
    drawn: list[Drawn] = field(default_factory=list)
    printed: list[Rect] = field(default_factory=list)

    def box(self, kind: BoxKind, key: str, rect: Rect, place: str = "") -> str:
        """Adds a box, and gives its id."""
        id, place = f"{self.group}/{key}", ", ".join(filter(None, [self.title, place]))
        self.boxes.append(Box(id, kind, rect, self.problem, self.group, place))
        self._reach(rect)
        return id

    def number(self, key: str, rect: Rect, place: str = "") -> str:
        id, middle = self.box("number", key, rect, place), rect.y + rect.height / 2
        side = min(3.6, rect.width / 5)
        sign = Rect(rect.x + 0.9, middle - side / 2, side, side)
        bar = Rect(rect.x + side + 1.9, middle - 0.1, rect.width - side - 3.4, 0.2)
        self.boxes[-1] = replace(self.boxes[-1], sign=sign, bar=bar)
        return id

    def name(self, key: str, rect: Rect, names: Sequence[str], place: str = "") -> str:
        id = self.box("name", key, rect, place)
        self.boxes[-1] = replace(self.boxes[-1], names=tuple(names), stem=common_stem(names))
        return id

    def tick(self, key: str, x: float, y: float, place: str = "") -> str:
        return self.box("tick", key, Rect(x, y, TICK, TICK), place)

    def tick_before(self, key: str, x: float, y: float, words: str) -> str:
        self.text(x + TICK + 1.5, y + 3.3, (words,), SMALL, grey=QUIET)
        return self.tick(key, x, y, words)

    def strike(self, right: float) -> str:
        """The tick, in the top right corner, that takes the whole panel out of the answer."""
        # Translators: beside a box that a student ticks so that a tableau is not marked.
        words = tr("strike out")
        self.text(right - TICK - 1.5, 3.3, (words,), SMALL, "right", QUIET)
        return self.tick("strike", right - TICK, 0, words)

    def text(
        self,
        x: float,
        y: float,
        content: Prose,
        size: float = 9,
        align: Align = "left",
        grey: float = BLACK,
        room: float = 0,
    ) -> float:
        """Adds one line, and gives the most that it can take up across the page."""
        across, em = width_of(content, size), size * MM_PER_POINT
        is_safe = across < 0.5 * room
        across = min(across, room or across)
        left = x - across * {"left": 0, "center": 0.5, "right": 1}[align]
        self.drawn.append(Text(x, y, content, size, align, grey, 0 if is_safe else room))
        self.printed.append(Rect(left - 0.3, y - em, across + 0.6, 1.4 * em))
        self._reach(Rect(left, y, across, 0.3 * em))
        return across

    def paragraph(self, x: float, y: float, content: Prose, room: float) -> float:
        """Small words, from `y` down. Gives the level at which they end."""
        for line in wrapped(content, SMALL, room):
            self.text(x, y + 2.8, line, SMALL, grey=QUIET, room=room)
            y += LEADING
        return y

    def rule(self, rect: Rect, width: float = 0.4) -> None:
        """A line along a rectangle that has no width, or no height."""
        x, y, across, down = rect
        self.drawn.append(Stroke(((x, y), (x + across, y + down)), width, BLACK))
        self.printed.append(Rect(x - width, y - width, across + 2 * width, down + 2 * width))

    def scratch(self, rect: Rect, *, is_squared: bool = False) -> None:
        """A place for ink that bears on no mark."""
        x, y, across, down = rect
        self.drawn.append(outline(rect, 0.15, FAINT))
        if is_squared:
            xs = (x + SQUARE * k for k in range(1, round(across / SQUARE)))
            ys = (y + SQUARE * k for k in range(1, round(down / SQUARE)))
            self.drawn += [Stroke(((at, y), (at, y + down)), 0.15, FAINT) for at in xs]
            self.drawn += [Stroke(((x, at), (x + across, at)), 0.15, FAINT) for at in ys]
        self.printed.append(rect)
        self._reach(rect)

    def add(self, other: "Panel", x: float, y: float) -> None:
        for box in other.boxes:
            sign, bar = (rect and moved_rect(rect, x, y) for rect in (box.sign, box.bar))
            self.boxes.append(replace(box, rect=moved_rect(box.rect, x, y), sign=sign, bar=bar))
        self.drawn += [moved(item, x, y) for item in other.drawn]
        self.printed += [moved_rect(rect, x, y) for rect in other.printed]
        self._reach(Rect(x, y, other.width, other.height))

    def _reach(self, rect: Rect) -> None:
        self.width = max(self.width, rect.x + rect.width)
        self.height = max(self.height, rect.y + rect.height)


def in_a_line(panels: Sequence[Panel], room: float, gap: float = 6.0) -> list[Panel]:
    """The panels side by side, in as many lines as they need. Each line is a panel."""
    lines: list[Panel] = []
    for panel in panels:
        last = lines[-1] if lines else None
        is_free = last and not (last.is_alone or panel.is_alone)
        if last and is_free and last.width + gap + panel.width <= room + 0.01:
            last.add(panel, last.width + gap, 0)
        else:
            lines.append(Panel(leads=panel.leads, is_alone=panel.is_alone))
            lines[-1].add(panel, 0, 0)
    return lines
