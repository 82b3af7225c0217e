"""The parts of a question on geometry, each of which may look back at earlier ones."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from grader.language import tr
from grader.marking.exercise import UNBOUNDED, Exercise, Listing
from grader.marking.fields import sets
from grader.marking.fields.combination import Combination
from grader.marking.fields.field import (
    FieldAnswers,
    FieldPart,
    Verdict,
    as_plain_text,
    asking,
    shown_value,
    without_copies,
)
from grader.marking.fields.numbers import Key, NumberQuestion, Values
from grader.marking.fields.program_faults import Standard, numbered_constraints
from grader.marking.fields.programs import ComparedProgram, Program
from grader.marking.fields.sets import NO, YES, Listed, Points, meant_point, or_none
from grader.marking.kinds.geometry import messages
from grader.marking.posing import plotted
from grader.marking.report import ROUNDING_NOTE, Finding
from grader.notation.blocks import Block, Math, Plot
from grader.notation.numbers import INFINITY, Written, write_combination, write_vector
from grader.notation.phrases import operand
from grader.notation.programs import write_row
from grader.notation.solution.wording import Writer, maths, points, sentences
from grader.notation.tables import bound_statements
from grader.reading.fields.regions import (
    claimed_optima,
    cone_as_constraints,
    letters_as_points,
    points_as_letters,
    said_of_optimum,
)
from grader.reading.fields.vectors import Numbers
from grader.simplex import geometry
from grader.simplex.geometry import Hull
from grader.simplex.matrices import ONE, ZERO, Vector, dot, times_vector, transposed, vector
from grader.simplex.problem import Problem
from grader.simplex.standard_form import rows_with_bounds

LETTERS = "ABCDE"


def _has_other_rows(compared: ComparedProgram) -> bool:
    """Whether most rows, and at least two, are not the model's rows or signs, even when scaled."""

    def directions(problem: Problem) -> list[Vector]:
        rows = (row.coefficients for row in problem.constraints)
        return [geometry.primitive(row) for row in rows if sum(map(bool, row)) > 1]

    right, own = directions(compared.model), directions(compared.own.problem)
    others = sum(row not in right and tuple(-a for a in row) not in right for row in own)
    return others > max(1, len(own) // 2)


@dataclass(frozen=True)
class Questions:
    """Each part is made when it is asked, or when a later one looks back at it."""

    exercise: Exercise
    problem: Problem
    hull: Hull
    writer: Writer

    def like(self, *numbers: int) -> str:
        return write_vector(vector(numbers[: len(self.problem.variables)]))

    @cached_property
    def vertices(self) -> FieldPart[Listed]:
        prompt = tr("All the vertices of the region.")
        example = f"{self.like(7, 1, 2)}, {self.like(5, 9, 4)}"
        # In the plane there are no more vertices than boundary lines. In space there may be many.
        names, lines = self.problem.variables, len(rows_with_bounds(self.problem)) + 2
        listing = Listing("points", names, lines) if len(names) == 2 else None
        labels = "extreme points", "corners"
        entry = asking("vertices", prompt, "text", *labels, example=example, listing=listing)
        hint = tr(
            "A vertex is where enough boundaries meet, and it satisfies every other constraint."
        )
        fault = partial(messages.why_not_vertex, self.problem)
        key, given = self.hull.points, self.lettered.values()
        part = Points(self.exercise, entry, key, hint, fault, quality="vertex", given=given).part()

        def picture(own: Listed) -> list[Block]:
            wrong = [point for point in own if point not in self.hull.points]
            return [Plot(self.problem, (point,), level_line=False) for point in wrong[:1]]

        part = part.reworded(self.as_points).pictured(picture)
        return part.explained(partial(messages.vertices, self.problem, self.writer), 5)

    def own_vertices(self, work: FieldAnswers) -> Listed:
        return work.carried(self.vertices) or {point: point for point in self.hull.points}

    @property
    def lettered(self) -> dict[str, Vector]:
        """The points that the statement names, if a part asks about them."""
        data = self.exercise.kind_data
        is_asked = {"basic", "feasible"} & set(data["ask"])
        return dict(zip(LETTERS, map(vector, data["points"]))) if is_asked else {}

    def as_points(self, text: str) -> str:
        return letters_as_points(self.lettered, text)

    def classified(self, label: str, prompt: str, hint: str, test: messages.Test) -> FieldPart[Any]:
        reasons = {letter: test(self.problem, point) for letter, point in self.lettered.items()}
        entry = asking(label, prompt, "text", example=or_none("P, Q"))
        plain = {name: (passes, as_plain_text(why)) for name, (passes, why) in reasons.items()}
        as_letters = partial(points_as_letters, self.lettered)
        part = sets.names(entry, plain, hint, label).reworded(as_letters)
        lines = [
            f"${n}$: {tr(YES if passes else NO)}. {why}" for n, (passes, why) in reasons.items()
        ]
        return part.explained(partial(points, lines), 2)

    @property
    def basic(self) -> FieldPart[Any]:
        prompt = tr("Which of the lettered points are basic solutions, whether feasible or not?")
        hint = tr(
            "At a basic solution, as many independent constraints are tight as there are variables."
        )
        return self.classified("basic", prompt, hint, messages.basic)

    @property
    def feasible(self) -> FieldPart[Any]:
        prompt = tr("Which of the lettered points are feasible?")
        hint = tr("Try each point in every constraint, and check its signs.")
        return self.classified("feasible", prompt, hint, messages.feasible)

    @property
    def degenerate(self) -> FieldPart[Listed]:
        key = [point for point in self.hull.points if geometry.is_degenerate(self.problem, point)]

        def follow(work: FieldAnswers) -> list[Vector]:
            return [point for point, meant in self.own_vertices(work).items() if meant in key]

        prompt = tr("The degenerate vertices, if there are any.")
        entry = asking("degenerate", prompt, "text", example=or_none(self.like(7, 1, 2)))
        hint = tr("At a degenerate vertex, more constraints are tight than there are variables.")
        fault = partial(messages.why_not_degenerate, self.problem)
        question = Points(self.exercise, entry, key, hint, fault, follow, quality="degenerate")
        part = question.part().reworded(self.as_points)
        return part.explained(partial(messages.degenerate, self.problem, key, self.writer))

    @cached_property
    def cone(self) -> FieldPart[ComparedProgram]:
        cone = self.problem.recession_cone()
        names, numbers = cone.variables, self.writer.style.numbers
        rows = [write_row(row, names, numbers) for row in cone.constraints] + bound_statements(cone)
        prompt = tr("The recession cone, as constraints on {names}.", names=maths(", ".join(names)))
        entry = asking("cone", prompt, "lines", "recession cone", example="d1 - 7 d2 <= 0\nd1 >= 0")
        hint = tr("Keep each constraint and each sign, with 0 for its right-hand side.")
        standard = Standard(numbered_constraints(cone), hint, has_objective=False)
        key, decimals = "\n".join(rows), self.exercise.rubric.decimals
        program = Program(entry, cone, key, standard, decimals, unsigned="free")

        def judge(text: str, work: FieldAnswers) -> Verdict[ComparedProgram]:
            """Any two cones are a few slips apart, so one with other rows earns nothing."""
            verdict = program.judge(cone_as_constraints(names, text), work)
            if verdict.findings and verdict.carried and _has_other_rows(verdict.carried):
                return replace(verdict, share=ZERO, carried=None)
            return verdict

        part = FieldPart(entry, key, judge)
        part = without_copies(part, lambda own: own.written.constraints == self.problem.constraints)
        return part.explained(partial(messages.cone, rows), 2)

    @cached_property
    def rays(self) -> FieldPart[Listed]:
        def follow(work: FieldAnswers) -> list[Vector] | None:
            compared = work.carried(self.cone)
            if compared is None or len(compared.renaming) != len(self.problem.variables):
                return None
            rays = geometry.extreme_rays(compared.own.problem)
            return [tuple(ray[old.column] for old in compared.renaming) for ray in rays] or None

        prompt = tr("The direction of each extreme ray of the region, if it has any.")
        example = or_none(self.like(7, 1, 2))
        entry = asking("rays", prompt, "text", "extreme rays", example=example)
        hint = tr("An extreme ray is an edge of the recession cone.")
        fault = partial(messages.why_not_ray, self.problem)
        key = self.hull.rays
        rays = Points(
            self.exercise, entry, key, hint, fault, follow, directions=True, quality="unbounded"
        )
        return rays.part().explained(partial(messages.rays, self.problem, key, self.writer), 2)

    @property
    def combination(self) -> FieldPart[None]:
        weights = vector(self.exercise.kind_data["weights"])
        vectors = [*self.hull.points, *self.hull.rays]
        point = times_vector(transposed(vectors), weights)
        key = write_combination(zip(weights, vectors), self.writer.style.numbers)

        def follow(work: FieldAnswers) -> Hull:
            """Only near misses count, or a student could list the point itself as a vertex."""
            corners = [p for p, meant in self.own_vertices(work).items() if meant and p != point]
            own_rays = work.carried(self.rays) or {}
            rays = [geometry.primitive(ray) for ray, meant in own_rays.items() if meant]
            return Hull([*self.hull.points, *corners], [*self.hull.rays, *rays], [])

        prompt = tr(
            "The point {point} as a convex combination of vertices, plus non-negative "
            "multiples of extreme rays if any are needed.",
            point=maths(self.writer.vector(point)),
        )
        example = f"1/5 {self.like(7, 1, 2)} + 4/5 {self.like(5, 9, 4)} + 3 {self.like(1, 6, 0)}"
        entry = asking("combination", prompt, "text", example=example)
        judge = Combination(point, self.hull, follow, self.exercise.rubric.decimals).judge
        part = FieldPart(entry, key, judge)
        return part.explained(partial(messages.combination, point, key, self.writer), 3)

    @cached_property
    def best(self) -> list[Vector]:
        """The optimal vertices; none if the problem is unbounded."""
        is_unbounded = any(map(self.problem.is_improving_ray, self.hull.rays))
        return [] if is_unbounded else geometry.best_of(self.problem, self.hull.points)

    def _judge_solution(self, text: str, work: FieldAnswers) -> Verdict[Vector]:
        """The answer `unbounded` is carried as an empty tuple."""
        problem, best, corners = self.problem, self.best, self.own_vertices(work)
        values = set(map(problem.objective_at, best))

        def is_optimal(point: Vector) -> bool:
            return problem.is_feasible(point) and problem.objective_at(point) in values

        own = geometry.best_of(problem, list(corners)) if best else []
        claimed = [
            (each, meant_point(each, [*best, *own], self.exercise.rubric.decimals))
            for each in claimed_optima(text, problem)
        ]
        # If several points are given, the worst one is marked.
        written, point = min(
            claimed, key=lambda pair: (is_optimal(pair[1]), pair[1] in own), default=((), ())
        )
        is_right = is_optimal(point) if point else not best
        value = Math(write_vector(point)) if point else tr(UNBOUNDED)
        if is_right or point in own:
            notes = [] if all(map(Written.is_exactly, written, point)) else [tr(ROUNDING_NOTE)]
            is_unique = len(best) == 1 and all(dot(problem.costs, ray) for ray in self.hull.rays)
            notes += messages.false_claims(said_of_optimum(text), point, is_unique) if best else []
            verdict = Verdict(ONE, point, (), tuple(notes), shown_value(value))
            return verdict if is_right else verdict.followed("solution")
        hint = tr("Slide a level line of the objective as far as the region allows.")
        finding = Finding("conclusion", messages.why_not_optimal(problem, point, best), hint)
        shown = (*shown_value(value, is_wrong=True), *(plotted(problem, point) if point else ()))
        carried = point if any(point) and point in corners else None
        return Verdict(ZERO, carried, (finding,), shown=shown)

    @cached_property
    def solution(self) -> FieldPart[Vector]:
        prompt = tr('An optimal solution, found from a sketch; or "unbounded".')
        example = self.like(7, 1, 2)
        listing = Listing("points", self.problem.variables, words=(UNBOUNDED,))
        labels = "optimal solution", "optimum"
        entry = asking("solution", prompt, "text", *labels, example=example, listing=listing)
        key = self.writer.vector(self.best[0]) if self.best else "unbounded"
        worked = partial(messages.solution, self.problem, self.hull, self.best, self.writer)
        part = FieldPart(entry, key, self._judge_solution).reworded(self.as_points)
        return part.explained(worked, 2)

    @property
    def objective(self) -> FieldPart[Values]:
        problem = self.problem

        def key(point: Vector) -> Key:
            terms = [f"{operand(c)}·{operand(x)}" for c, x in zip(problem.costs, point)]
            terms += [operand(problem.constant)] if problem.constant else []
            value = problem.objective_at(point)
            return Key([value], [" + ".join(terms)], (), point not in self.best)

        def others(work: FieldAnswers, written: Numbers) -> list[Key]:
            return [key(point)] if (point := work.carried(self.solution)) else []

        prompt = tr('The optimal value; or "unbounded".')
        labels, listing = (
            ("optimal value", "value", "objective value"),
            Listing("number", words=(UNBOUNDED,)),
        )
        entry = asking("objective", prompt, "text", *labels, listing=listing)
        right = key(self.best[0]) if self.best else Key([INFINITY])
        hint = tr("Put the optimal solution, if there is one, into the objective.")
        part = NumberQuestion(self.exercise, entry, right, hint, others, "conclusion").number()
        said = tr("The optimal value is {value}.", value=maths(part.key))
        return part.explained(
            partial(sentences, said if self.best else tr("There is no optimal value."))
        )
