"""A second opinion on generated problems, in `Fraction`s, sharing no code with the product.

Every tableau is worked out from its basis alone, by inverting B.
"""

from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

M = 10**9


class Path(NamedTuple):
    status: str
    pivots: tuple  # (phase, entering, leaving)
    seen: frozenset

    def count(self, phase):
        return sum(pivot[0] == phase for pivot in self.pivots)


def exact(value):
    return Fraction(str(value))


def inverse(matrix):
    size = len(matrix)
    rows = [[*row, *(Fraction(i == k) for k in range(size))] for i, row in enumerate(matrix)]
    for k in range(size):
        lead = next((i for i in range(k, size) if rows[i][k]), None)
        if lead is None:
            return None
        rows[k], rows[lead] = rows[lead], rows[k]
        rows[k] = [value / rows[k][k] for value in rows[k]]
        for i in set(range(size)) - {k}:
            rows[i] = [a - rows[i][k] * b for a, b in zip(rows[i], rows[k])]
    return [row[size:] for row in rows]


def dot(left, right):
    return sum((a * b for a, b in zip(left, right) if a and b), Fraction())


def best(values, pick=max):
    top = pick(values.values(), default=None)
    return [key for key, value in values.items() if value == top]


class Oracle:
    """`paths` holds every branch that `rule` leaves open, and `numbers` all that they write."""

    def __init__(self, problem, rule="dantzig", method="auxiliary"):
        self.rule, self.method = rule, method
        self.numbers, self.paths, self._tableaux = set(), [], {}
        self._set_up(problem)
        self._walk(1 if self.artificials else 2, tuple(self.start), (), frozenset(), ())

    def _set_up(self, problem):
        by_row = self.method in ("artificial", "big-m")
        rows = []
        for row in problem.constraints:
            line = [*map(exact, row.coefficients), exact(row.rhs)]
            slack = {"<=": 1, ">=": -1, "=": 0}[row.relation]
            if by_row:
                sign = -1 if line[-1] < 0 else 1
                rows.append(([sign * a for a in line], sign * slack))
            else:
                rows += [([sign * a for a in line], 1) for sign in ([slack] if slack else [1, -1])]
        self.b = [line[-1] for line, _ in rows]
        self.columns = [list(column) for column in zip(*(line[:-1] for line, _ in rows))]
        self.start = [None] * len(rows)
        for i, (_, slack) in enumerate(rows):
            if slack:
                self.start[i] = len(self.columns) if slack > 0 else None
                self.columns.append([Fraction(slack * (k == i)) for k in range(len(rows))])
        self.real = len(self.columns)
        for i in [i for i, column in enumerate(self.start) if column is None]:
            self.start[i] = len(self.columns)
            self.columns.append([Fraction(k == i) for k in range(len(rows))])
        if self.method == "auxiliary" and min(self.b) < 0:
            self.columns.append([Fraction(-1)] * len(rows))
        self.artificials = set(range(self.real, len(self.columns)))
        sign = 1 if problem.sense == "max" else -1
        self.c = [sign * exact(cost) for cost in problem.costs]
        self.c += [0] * (len(self.columns) - len(self.c))

    def _tableau(self, phase, basis):
        if (phase, basis) not in self._tableaux:
            inv = inverse([[self.columns[j][i] for j in basis] for i in range(len(basis))])
            used = (
                self.columns if phase == 1 or self.method == "big-m" else self.columns[: self.real]
            )
            body = [[dot(row, column) for row in inv] for column in used]
            rhs = [dot(row, self.b) for row in inv]
            penalty = [-(j in self.artificials) for j in range(len(self.columns))]
            parts = [(M, penalty), (1, self.c)]
            if self.method != "big-m":
                parts = [(1, penalty if phase == 1 else self.c)]
            reduced = [0] * len(used)
            for weight, costs in parts:
                own = [costs[j] for j in basis]
                row = [costs[j] - dot(own, column) for j, column in enumerate(body)]
                reduced = [total + weight * part for total, part in zip(reduced, row)]
                self.numbers.update(row, [dot(own, rhs)], [dot(own, y) for y in zip(*inv)])
            self.numbers.update(rhs, *body, *inv)
            self._tableaux[phase, basis] = body, rhs, reduced
        return self._tableaux[phase, basis]

    def _walk(self, phase, basis, pivots, seen, visited):
        body, rhs, reduced = self._tableau(phase, basis)
        if (phase, set(basis)) in visited:
            self.paths.append(Path("cycle", pivots, seen))
            return
        left = [i for i, j in enumerate(basis) if j in self.artificials]
        positive = any(rhs[i] for i in left)
        seen |= {"degenerate"} if 0 in rhs else set()
        seen |= {"artificial-at-zero"} if any(not rhs[i] for i in left) else set()
        if self.method == "dual":
            status, moves = self._dual(basis, body, rhs, reduced)
        elif min(rhs) < 0:
            rows = best(dict(enumerate(rhs)), min)
            status, moves = None, [(i, self.real, {"tie"} if rows[1:] else set()) for i in rows]
        else:
            status, moves = self._primal(basis, body, rhs, reduced)
        if status == "optimal" and positive:
            status = "infeasible"
        if status == "optimal" and phase == 1 and self.method != "big-m":
            status = None
            moves = [(i, j, set()) for i in left for j in range(self.real) if body[j][i]]
            if not moves:
                self._walk(2, basis, pivots, seen, visited)
        if status == "optimal" and any(not reduced[j] for j in set(range(self.real)) - set(basis)):
            seen |= {"multiple-optima"}
        if status:
            self.paths.append(Path(status, pivots, seen))
        counted = 2 - positive if self.method == "big-m" else phase
        for i, j, met in moves:
            self.numbers.update(-a / body[j][i] for k, a in enumerate(body[j]) if k != i)
            self.numbers.update([1 / body[j][i], rhs[i] / body[j][i]])
            met = met | ({"re-entry"} if any(j == pivot[2] for pivot in pivots) else set())
            after = (*basis[:i], j, *basis[i + 1 :])
            made = (*pivots, (counted, j, basis[i]))
            self._walk(phase, after, made, seen | met, (*visited, (phase, set(basis))))

    def _chosen(self, gains, steps, order):
        if self.rule == "bland":
            return sorted(gains, key=order)[:1]
        if self.rule == "greatest-improvement":
            return best(
                {k: gain * min(steps[k].values(), default=M**3) for k, gain in gains.items()}
            )
        return list(gains) if self.rule == "any" else best(gains)

    def _primal(self, basis, body, rhs, reduced):
        gains = {j: cost for j, cost in enumerate(reduced) if cost > 0}
        ratios = {j: {i: rhs[i] / a for i, a in enumerate(body[j]) if a > 0} for j in gains}
        columns, moves = self._chosen(gains, ratios, int), []
        for j in columns:
            rows = best(ratios[j], min)
            met = {"tie"} if rows[1:] else set()
            met |= {"entering-tie"} if columns[1:] and self.rule != "any" else set()
            if any(a < 0 and not value for a, value in zip(body[j], rhs)):
                met |= {"zero-over-negative"}
            if self.method == "auxiliary" and any(basis[i] in self.artificials for i in rows):
                rows = [basis.index(self.real)]
            elif self.rule == "bland":
                rows = sorted(rows, key=basis.__getitem__)[:1]
            moves += [(i, j, met | (set() if rhs[i] else {"zero-pivot"})) for i in rows]
        return "optimal" if not gains else None if all(ratios.values()) else "unbounded", moves

    def _dual(self, basis, body, rhs, reduced):
        assert max(reduced) <= 0
        gains = {i: -value for i, value in enumerate(rhs) if value < 0}
        ratios = {i: {j: reduced[j] / a[i] for j, a in enumerate(body) if a[i] < 0} for i in gains}
        rows, moves = self._chosen(gains, ratios, basis.__getitem__), []
        for i in rows:
            columns = best(ratios[i], min)
            met = {"tie"} if columns[1:] else set()
            met |= {"entering-tie"} if rows[1:] and self.rule != "any" else set()
            moves += [(i, j, met) for j in (columns[:1] if self.rule == "bland" else columns)]
        return "optimal" if not gains else None if all(ratios.values()) else "infeasible", moves


def vertices(problem, without=None, box=10**6):
    """The vertices of the region within a large box, by trying every choice of tight rows."""
    size = len(problem.costs)
    rows = [([Fraction(-(j == k)) for k in range(size)], 0) for j in range(size)]
    rows.append(([Fraction(1)] * size, box))
    for index, row in enumerate(problem.constraints):
        for sign in {"<=": [1], ">=": [-1], "=": [1, -1]}[row.relation] * (index != without):
            rows.append(([sign * exact(a) for a in row.coefficients], sign * exact(row.rhs)))
    found = set()
    for tight in combinations(rows, size):
        if inv := inverse([a for a, _ in tight]):
            point = tuple(dot(line, [b for _, b in tight]) for line in inv)
            if all(dot(a, point) <= b for a, b in rows):
                found.add(point)
    return found
