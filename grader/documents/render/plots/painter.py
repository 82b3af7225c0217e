"""The feasible region of a problem in two or three variables, drawn with a path through it."""

from collections.abc import Sequence
from itertools import pairwise
from math import atan2, dist
from operator import mul, truediv
from typing import NamedTuple

from grader.documents.render.plots.drawing import Canvas, Drawing, Pen, Point, between
from grader.documents.render.plots.graphs import drawn_graph
from grader.documents.render.plots.scenes import Scene, scene
from grader.errors import InputError
from grader.language import cached_by_language, tr, tr_later
from grader.notation.blocks import Graph, Plot
from grader.notation.numbers import write_number, write_vector
from grader.notation.programs import write_row
from grader.notation.solution.wording import maths
from grader.simplex.geometry import boundaries
from grader.simplex.matrices import ZERO, Vector, dot
from grader.simplex.problem import Constraint

MAX_PLOT_CONSTRAINTS = 40

_INK, _GREY, _PAPER = "000000", "555555", "FFFFFF"
_BLUE, _GREEN, _RED = "1F4E79", "1B6B3A", "A81F17"
_SHADES = ("C3D7EB", "D3E2F1", "E4EEF7")
_EDGE = Pen(_BLUE, 1.0)
_HIDDEN_EDGE = Pen(_BLUE, 0.5, (2, 2))
_CUT_EDGE = Pen("8FAECB", 0.5, (1, 1.5))
_SEGMENT = Pen(_BLUE, 2.5)
_PATH = Pen(_INK, 1.5)
_LONGEST_LABEL = 32
_MOST_LABELS = 8

# Where each axis of the window points on the page, and the direction of the viewer.
_AXES: dict[int, tuple[Point, ...]] = {
    2: ((240, 0), (0, 180)),
    3: ((-92, -62), (158, -26), (0, 150)),
}
_VIEWER = (1.0, 92 / 158, (62 + 26 * 92 / 158) / 150)


@cached_by_language
def drawn(plot: Plot | Graph) -> Drawing:
    if isinstance(plot, Graph):
        return drawn_graph(plot)
    size = len(plot.problem.variables)
    if size not in _AXES:
        raise InputError(f"a plot needs two or three variables, and this problem has {size}.")
    canvas = Canvas()
    if len(plot.problem.constraints) > MAX_PLOT_CONSTRAINTS:
        message = tr_later("No picture is drawn of more than {limit} constraints.")
        text = tr(message, limit=MAX_PLOT_CONSTRAINTS)
        canvas.label(text, (0, 0), _GREY)
        return canvas.finished(text)
    view = scene(plot)
    _Painter(plot, view, canvas).paint()
    return canvas.finished(_description(plot, view))


class _SeenFace(NamedTuple):
    """`ring` numbers the scene's corners that lie on the face, in order round it."""

    ring: list[int]
    normal: list[float]

    @property
    def is_visible(self) -> bool:
        return len(self.normal) == 2 or sum(map(mul, self.normal, _VIEWER)) > 0


class _Painter:
    def __init__(self, plot: Plot, view: Scene, canvas: Canvas) -> None:
        self.plot, self.view, self.canvas = plot, view, canvas
        self.size = len(view.window)
        self.extents = [high - low for low, high in view.window]
        self.across, self.up = zip(*_AXES[self.size])
        self.places = list(map(self._at, view.corners))
        self.faces = [
            _SeenFace(self._around(corners), self._normal(outward))
            for corners, outward, _ in view.faces
        ]
        # Labels wait until every line is drawn, so that they can keep clear of them all.
        self.labels: list[tuple[str, list[Point], str, float]] = []

    def paint(self) -> None:
        if self.size == 2:
            self.canvas.line(self._outline(self._around(self.view.corners)), Pen(fill=_SHADES[1]))
            self._constraint_lines()
        else:
            self._faces()
        self._axes()
        self._edges()
        if self.size == 2 and self.plot.level_line and self.view.corners:
            self._level_line()
        self._path()
        for label in reversed(self.labels):
            self.canvas.label_near(*label)

    def _at(self, point: Vector) -> Point:
        shares = list(map(float, map(truediv, point, self.extents)))
        return sum(map(mul, shares, self.across)), sum(map(mul, shares, self.up))

    def _around(self, corners: Sequence[Vector]) -> list[int]:
        numbers = list(map(self.view.corners.index, corners))
        places = self._outline(numbers)
        x, y = (sum([place[k] for place in places]) / (len(places) or 1) for k in (0, 1))
        angles = {k: atan2(up - y, across - x) for k, (across, up) in zip(numbers, places)}
        return sorted(numbers, key=angles.__getitem__)

    def _outline(self, ring: Sequence[int]) -> list[Point]:
        return [self.places[corner] for corner in ring]

    def _normal(self, outward: Vector) -> list[float]:
        """The normal of a plane, after the window is scaled to a unit cube."""
        stretched = list(map(mul, outward, self.extents))
        length = sum(map(abs, stretched))
        return [float(a / length) for a in stretched]

    def _faces(self) -> None:
        for face in self.faces:
            if face.is_visible:
                shade = _SHADES[face.normal.index(max(face.normal))]
                self.canvas.line(self._outline(face.ring), Pen(fill=shade))

    def _edges(self) -> None:
        """Where the window cuts the region off, the edge is faint or absent."""
        visible: dict[tuple[int, int], bool] = {}
        for face in self.faces:
            ring, seen = face.ring, face.is_visible
            for a, b in zip(ring, ring[1:] + ring[:1]):
                edge = (a, b) if a < b else (b, a)
                visible[edge] = seen or visible.get(edge, False)
        cuts = [set(seen.ring) for seen, face in zip(self.faces, self.view.faces) if face.cut]
        solid = _EDGE if len(self.view.corners) > 2 else _SEGMENT
        for edge, seen in visible.items():
            ends = [self.places[end] for end in dict.fromkeys(edge)]
            if not any(cut.issuperset(edge) for cut in cuts):
                self.canvas.line(ends, solid if seen else _HIDDEN_EDGE)
            elif seen and self.size == 3:
                self.canvas.line(ends, _CUT_EDGE)
        for vertex in self.view.vertices:
            self.canvas.dot(self._at(vertex), 1.8 if solid is _EDGE else 3, Pen(fill=_BLUE))

    def _axes(self) -> None:
        for axis, (span, name) in enumerate(zip(self.view.window, self.plot.problem.variables)):
            ticks = span.ticks()
            start = span.low if self.size == 2 or span.low < -span.high / 8 else ZERO
            shares = [float(t / self.extents[axis]) for t in (start, span.high, *ticks)]
            places = [(share * self.across[axis], share * self.up[axis]) for share in shares]
            self.canvas.arrow(places[0], places[1], Pen(_GREY))
            is_upright = axis == self.size - 1
            for tick, (x, y) in zip(ticks, places[2:]):
                self.canvas.line([(x, y), (x - 2.5, y) if is_upright else (x, y - 2.5)], Pen(_GREY))
                if self.size == 2 or tick == ticks[-1]:
                    side = (-1, 0) if is_upright else (0, -1)
                    number = maths(write_number(tick, "decimals"))
                    self.canvas.label_beside(number, (x, y), side, _GREY, 6)
            side = (0, 1) if is_upright else (1 if places[1][0] > 0 else -1, 0)
            self.canvas.label_beside(maths(name), places[1], side, _INK, 3)

    def _constraint_lines(self) -> None:
        problem = self.plot.problem
        rows = boundaries(problem)
        for row in rows:
            ends = [self._at(end) for end in self.view.line(row)]
            is_axis = row.rhs == 0 and ZERO in row.coefficients and row not in problem.constraints
            if len(ends) != 2 or is_axis:
                continue
            self.canvas.line(ends, Pen(_BLUE, 0.4))
            if len(self.view.corners) < 3 and row.relation != "=":
                start = between(ends[0], ends[1], 0.3)
                self._pointer(start, row.coefficients, row.relation == ">=", _BLUE)
            words = write_row(row, problem.variables)
            if len(words) <= _LONGEST_LABEL and len(rows) <= _MOST_LABELS + 2:
                self.labels.append((maths(words), _along(ends), _BLUE, 2))
        if not self.view.corners:
            top = tuple(high * 3 / 4 for _, high in self.view.window)
            self.labels.append((tr("no feasible point"), [self._at(top)], _RED, 2))

    def _pointer(self, start: Point, gradient: Vector, rises: bool, ink: str) -> None:
        """A short arrow from a line, towards its feasible side or towards better values."""
        (width, _), (_, height) = _AXES[2]
        across, up = self._normal(gradient)
        scale = (13 if rises else -13) / dist((0, 0), (across / width, up / height))
        end = start[0] + scale * across / width, start[1] + scale * up / height
        self.canvas.arrow(start, end, Pen(ink))

    def _level_line(self) -> None:
        problem = self.plot.problem
        through = self.plot.path[-1:] or self.view.corners
        level = sum((dot(problem.costs, point) for point in through), ZERO) / len(through)
        ends = [self._at(end) for end in self.view.line(Constraint(problem.costs, "=", level))]
        if len(ends) == 2:
            self.canvas.line(ends, Pen(_GREEN, 0.8, (4, 2.5)))
            for start in (between(ends[0], ends[1], share) for share in (0.2, 0.8)):
                self._pointer(start, problem.costs, problem.sense == "max", _GREEN)
            value = maths(str(level + problem.constant))
            words = tr("objective = {value}", value=value) if self.plot.path else tr("level line")
            self.labels.append((words, _along(ends), _GREEN, 2))

    def _path(self) -> None:
        path, ray = self.plot.path, self.plot.ray
        for start, end in pairwise(path):
            self.canvas.arrow(self._at(start), self._at(end), _PATH, head_at=0.62)
        if (origin := path[-1:] or self.view.vertices[:1]) and ray and any(ray):
            ends = self._at(origin[0]), self._at(self.view.end_of_ray(origin[0], ray))
            self.canvas.arrow(*ends, _PATH._replace(dash=(5, 2)))
            words = tr("ray {direction}", direction=maths(write_vector(ray)))
            self.labels.append((words, [between(*ends, s) for s in (0.8, 0.6, 1)], _INK, 4))
        visited = dict.fromkeys(path)
        for point in visited:
            steps = [str(step) for step, each in enumerate(path) if each == point]
            is_inside = self.plot.problem.is_feasible(point)
            colour = _INK if is_inside else _RED
            if len(path) > 1:
                self.canvas.dot(self._at(point), 5.5, Pen(colour, 0.7, fill=_PAPER))
                self.canvas.label(maths(steps[0]), self._at(point), colour)
            else:
                self.canvas.dot(self._at(point), 3, Pen(fill=colour))
            coordinates = write_vector(point)
            words = maths(coordinates)
            if not is_inside:
                words = tr("{point} infeasible", point=words)
            if len(steps) > 1:
                numbers = ", ".join(steps[:4]) + ", …" * (len(steps) > 4)
                words = tr("steps {numbers}: {point}", numbers=numbers, point=words)
            is_plain_origin = not any(point) and is_inside and len(steps) == 1
            fits = len(visited) <= _MOST_LABELS and len(coordinates) <= _LONGEST_LABEL
            if fits and not is_plain_origin:
                self.labels.append((words, [self._at(point)], colour, 8))


def _along(ends: Sequence[Point]) -> list[Point]:
    """Places on a line for its label, from its upper end, where there is usually room."""
    low, high = sorted(ends, key=lambda end: (round(end[1]), end[0]))
    return [between(high, low, share) for share in (0.08, 0.92, 0.2, 0.8, 0.35, 0.65, 0.5, 0, 1)]


def _description(plot: Plot, view: Scene) -> str:
    problem = plot.problem
    if not view.corners:
        shape = tr_later("The feasible region in {names} is empty.")
    elif any(face.cut for face in view.faces):
        shape = tr_later("The feasible region in {names} is unbounded.")
    else:
        shape = tr_later("The feasible region in {names} is bounded.")
    sentences = [tr(shape, names=", ".join(problem.variables))]
    outside = [point for point in dict.fromkeys(plot.path) if not problem.is_feasible(point)]
    for message, points in (
        (tr_later("Its vertices: {points}."), sorted(view.vertices)),
        (tr_later("The path, in order: {points}."), plot.path),
        (tr_later("Outside the region: {points}."), outside),
    ):
        sentences += [tr(message, points=", ".join(map(write_vector, points)))] if points else []
    if plot.ray:
        sentences.append(tr("A ray goes on in the direction {ray}.", ray=write_vector(plot.ray)))
    return " ".join(sentences)
