"""Following every branch of a batch of candidates, until each ends or goes wrong."""

from typing import NamedTuple

import numpy as np

from generators.frontier import (
    ARTIFICIAL,
    TOO_FINE,
    Frontier,
    PathStats,
    cell_scores,
    first_tableaux,
)
from generators.moves import BIT, Moves, Progress, bits, legal_moves, progress_of
from generators.rng import Flags, Ints
from grader.simplex.requirements.plan import Plan
from grader.simplex.requirements.verify import ON_COUNTED_PATHS

# What a step of the whole batch costs beside its cells, and how many cells it may hold.
_OVERHEAD, _MOST_CELLS = 12_000, 2_000_000

# An artificial is still basic, at zero, when nothing improves.
ARTIFICIAL_REMAINS = 1 << len(BIT)


class Ends(NamedTuple):
    """Where the branches stopped. `excess` adds up the scores of the cells that break a limit."""

    stats: PathStats
    progress: Progress
    depth: Ints
    excess: Ints


def screened(data: Ints, plan: Plan) -> tuple[Ends, int]:
    """The end of every branch of every candidate, and the work that it took to get there."""
    frontier, stopped, work = first_tableaux(data, plan), [], 0
    excess = cell_scores(frontier, plan).sum((0, 1)) if plan.phase_one else 0 * frontier.stats.owner
    count, size = data.shape[2], frontier.cells[..., 0].size
    for depth in range(plan.lengths.stop):
        work += frontier.cells.size + _OVERHEAD
        progress, view = progress_of(frontier, plan, depth)
        _note_features(frontier, progress, plan)
        going = (excess < TOO_FINE) & _may_go_on(frontier.stats, progress, depth, plan)
        here = np.array([*frontier.stats, *progress, np.full_like(excess, depth), excess])
        owners, halted = frontier.stats.owner, progress.ends | ~going
        if depth < plan.lengths.start:
            # Once a candidate has failed on one branch, its other branches need not go on.
            has_failed = np.zeros(count, np.bool_)
            has_failed[owners[halted]] = True
            going &= ~has_failed[owners]
        moves = legal_moves(frontier, view, going, plan) if going.any() else None
        if moves and len(moves.source) * size > _MOST_CELLS:
            branches = np.bincount(owners[moves.source], minlength=count)[owners]
            crowded = branches > _MOST_CELLS // (size * count)
            moves, halted = moves.where(~crowded[moves.source]), halted | crowded
        stopped.append(here.compress(halted, 1))
        if not moves or not len(moves.source):
            break
        frontier, excess = _advanced(frontier, moves, progress.phase_one, plan)
    *lines, depths, excess = np.concatenate(stopped, 1)
    split = len(PathStats._fields)
    flags = Progress(lines[split], *(line > 0 for line in lines[split + 1 :]))
    return Ends(PathStats(*lines[:split]), flags, depths, excess), work


def barred_features(stats: PathStats, plan: Plan) -> Ints:
    barred = [bits(plan.forbidden), bits(plan.forbidden - ON_COUNTED_PATHS)]
    return stats.features & np.array(barred, np.int64).take(stats.off_rule)


def in_wrong_phase(stats: PathStats, progress: Progress, depth: Ints | int, plan: Plan) -> Flags:
    due = (depth < plan.pivots[0]) | (plan.request.outcome == "infeasible" and not plan.dual)
    wrong: Flags = (progress.phase_one != due) & (stats.off_rule == 0)
    return wrong


def _may_go_on(stats: PathStats, progress: Progress, depth: int, plan: Plan) -> Flags:
    going: Flags = barred_features(stats, plan) == 0
    if depth >= sum(plan.pivots):
        going &= (stats.off_rule > 0) & (depth < plan.lengths[-1])
    if plan.phase_one:
        going &= ~in_wrong_phase(stats, progress, depth, plan)
    return going


def _advanced(before: Frontier, moves: Moves, first: Flags, plan: Plan) -> tuple[Frontier, Ints]:
    """The tableaux after `moves`, and the score of the cells that changed in each."""
    frontier = before.taken(moves.source)
    stats = frontier.stats
    stats.features[:] |= moves.features
    stats.off_rule[:] |= moves.off_rule
    if "re-entry" in plan.required or "re-entry" in plan.forbidden:
        stats.features[:] |= (stats.pivoted >> moves.column & 1) * BIT["re-entry"]
        stats.pivoted[:] |= np.int64(1) << moves.column
    changed = frontier.pivot(moves.row, moves.column)
    score = cell_scores(frontier, plan) * changed
    counted = total = score.sum((0, 1))
    if plan.phase_one:
        score[:, :-1] *= frontier.names[frontier.rows :] < ARTIFICIAL
        score[-2] *= plan.phase_one == "big-m" or ~first[moves.source]
        counted = score.sum((0, 1))
    stats.effort[:] += counted & (TOO_FINE - 1)
    return frontier, total


def _note_features(frontier: Frontier, progress: Progress, plan: Plan) -> None:
    size, features = frontier.rows, frontier.stats.features
    body, rhs = frontier.cells[:size, :-1], frontier.cells[:size, -1]
    basic, real = frontier.names[:size], frontier.names[size:] < ARTIFICIAL
    asked = plan.required | plan.forbidden
    if "degenerate" in asked:
        features |= ~rhs.all(0) * BIT["degenerate"]
    level = ((frontier.cells[size, :-1] == 0) & real).any(0)
    features |= (level & progress.optimal) * BIT["multiple-optima"]
    if plan.phase_one and "artificial-at-zero" in asked:
        idle = ((rhs == 0) & (basic == ARTIFICIAL)).any(0)
        features[idle] |= BIT["artificial-at-zero"]
        features[idle & (progress.improving == 0)] |= ARTIFICIAL_REMAINS
    # Each of these is proved by a row or column with no positive entry.
    if "redundant-row" in asked:
        idle = (basic >= plan.request.variables) & ~((body > 0) & real).any(1) & (rhs > 0)
        shown = idle.any(0) & ~progress.phase_one | plan.dependent_equalities
        features |= shown * BIT["redundant-row"]
    if "unbounded-region" in plan.required:
        features[((body.max(0) <= 0) & real).any(0)] |= BIT["unbounded-region"]
