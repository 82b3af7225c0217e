"""How many empty steps, and spare columns, a solve is given.

A class shares one `Room` for each problem, and its steps come in threes. So it tells a student only
that there are enough.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from grader.marking.exercise import Entry, Exercise
from grader.marking.marker import pose
from grader.marking.revised.part import Iterations
from grader.marking.tableau.part import PivotSequence
from grader.simplex.methods import starting_form
from grader.simplex.requirements.legal_paths import LegalPaths, Reached
from grader.simplex.requirements.plan import Plan
from grader.simplex.requirements.request import Request
from grader.simplex.standard_form import PhaseOne
from grader.simplex.trace import Trace

MAX_BOOKLET_STEPS = 30

_PATHS_TRIED = 500
_USUAL_STEPS, _ROUND = 6, 3


class Room(NamedTuple):
    steps: int
    spare_columns: int = 0


def usual_room(exercise: Exercise, entry: Entry) -> Room:
    """What follows from the statement alone. Only a start that is not feasible needs more."""
    methods = entry.start.phase_ones
    spare = max((_added_columns(exercise, method) for method in methods), default=0)
    return Room(_USUAL_STEPS + _ROUND * bool(spare), spare)


def _added_columns(exercise: Exercise, method: PhaseOne) -> int:
    form, needed = starting_form(exercise.problem, method)
    return 0 if not needed else 1 if needed == "auxiliary" else form.units.count(None)


def room_for(papers: Iterable[Sequence[Exercise]]) -> Mapping[str, Room]:
    """For each problem that is a solve, room for any legal path on any of these papers."""
    rooms: dict[str, Room] = {}
    for exercise in (exercise for paper in papers for exercise in paper):
        for room in _needed(exercise):
            rooms[exercise.id] = Room(*map(max, room, rooms.get(exercise.id, room)))
    return rooms


def _needed(exercise: Exercise) -> Iterator[Room]:
    for part in pose(exercise).parts:
        if isinstance(part, PivotSequence | Iterations):
            key = part.key if isinstance(part, PivotSequence) else part.setting.key
            entry = part.entries[0]
            usual = usual_room(exercise, entry) if key.phase_one else Room(_USUAL_STEPS)
            # Any path may have a step struck out, and the usual path up to three.
            longest = max(_path_lengths(key, exercise.rule, entry.start.phase_ones))
            steps = max(usual.steps, longest + 1, len(key.steps) + 3)
            yield usual._replace(steps=min(-(-steps // _ROUND) * _ROUND, MAX_BOOKLET_STEPS))


def _path_lengths(key: Trace, rule: str, phase_ones: Sequence[PhaseOne]) -> Iterator[int]:
    """The number of tables on legal paths. A large problem has too many to try them all."""
    first = key.steps[0]
    is_dual = not key.phase_one and not first.tableau.is_feasible()
    for method in (phase_ones or [key.phase_one]) if key.phase_one else [None]:
        plan = Plan(Request(), (), rule, is_dual, method, (0, 0), frozenset(), frozenset())
        paths = LegalPaths(key.problem, plan)
        if not method:
            paths.start = Reached(2, first.system, first.tableau)
        yield from (len(path.tableaux) for path in islice(paths, _PATHS_TRIED))
