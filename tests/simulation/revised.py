"""Simulated students of the revised simplex method. Shares no code with the marker.

Each of `legal_paths`, `single_slips`, `misconceptions` and `farming_attempts` takes a seeded
`Random` and yields labelled sheets for ever.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple

ALL_FIELDS = ("y", "reduced costs", "enter", "d", "ratio", "leave", "x_B", "eta", "B^-1")
LONGEST_PATH = 8


class Sheet(NamedTuple):
    """`cell` is (row, column, written, expected). `honest` is the same work with one slip."""

    lp: str
    ask: tuple[str, ...]
    eta: str
    rule: str
    text: str
    step: int | None = None
    cell: tuple[str, str, str, str] | None = None
    cause: str | None = None
    honest: str | None = None


@dataclass(frozen=True)
class Student:
    """A problem, how it is asked, and the habits of the student who answers it."""

    sense: str
    c: list
    a: list
    b: list
    ask: tuple = ALL_FIELDS
    eta: str = "eta"
    rule: str = "any"
    sign: int = 1
    costs_as: str = "labelled"
    ratio_as: str = "minimum"
    matrix_as: str = "lines"
    sorts: bool = False
    headings: bool = True
    sentence: bool = False
    mends: bool = False
    choices: tuple = (0,) * 2 * LONGEST_PATH

    @property
    def lp(self):
        def terms(row):
            return " ".join(f"{int(v):+d} x{j + 1}" for j, v in enumerate(row[: -len(self.b)]))

        rows = "".join(f"  {terms(row)} <= {rhs}\n" for row, rhs in zip(self.a, self.b))
        return f"{self.sense} {terms(self.c)}\nsubject to\n{rows}"

    def sheet(self, text, **labels):
        return Sheet(self.lp, self.ask, self.eta, self.rule, text, **labels)


def dot(u, v):
    return sum((p * q for p, q in zip(u, v)), Fraction(0))


def transpose(matrix):
    return [list(column) for column in zip(*matrix)]


def apply(matrix, vector):
    return [dot(row, vector) for row in matrix]


def multiply(left, right):
    return [apply(transpose(right), row) for row in left]


def identity(size):
    return [[Fraction(i == j) for j in range(size)] for i in range(size)]


def invert(matrix):
    size = len(matrix)
    rows = [[*row, *unit] for row, unit in zip(matrix, identity(size))]
    for k in range(size):
        lead = next((i for i in range(k, size) if rows[i][k]), None)
        if lead is None:
            raise ZeroDivisionError
        rows[k], rows[lead] = rows[lead], rows[k]
        rows[k] = [v / rows[k][k] for v in rows[k]]
        for i in set(range(size)) - {k}:
            rows[i] = [v - rows[i][k] * p for v, p in zip(rows[i], rows[k])]
    return [row[size:] for row in rows]


def with_column(column, position):
    return [
        [*row[:position], v, *row[position + 1 :]] for row, v in zip(identity(len(column)), column)
    ]


def inverse_column(d, r):
    return [1 / d[r] if i == r else -v / d[r] for i, v in enumerate(d)]


def name(column):
    return f"x{column + 1}"


def work(student, tamper=lambda now, field, value: value):
    """Solve as `student` would. `tamper` may change each value that is worked out.

    Returns the iterations, each a namespace with its `fields`, and the conclusion's lines.
    """
    m, width = len(student.b), len(student.c)
    gain = 1 if student.sense == "max" else -1
    basis, inverse, x = list(range(width - m, width)), identity(m), list(student.b)
    iterations, choices = [], iter(student.choices)

    def put(field, value):
        now.fields[field] = written = tamper(now, field, value)
        return value if student.mends else written

    for step in range(1, LONGEST_PATH + 1):
        now = SimpleNamespace(s=student, step=step, basis=basis, inverse=inverse, x=x, fields={})
        now.before = iterations[-1] if iterations else None
        now.matrix = [[row[j] for j in basis] for row in student.a]
        now.c_b = [student.c[j] for j in basis]
        now.free = [j for j in range(width) if j not in basis]
        iterations.append(now)
        now.y = put("y", apply(transpose(inverse), now.c_b))
        now.z = [dot(now.y, column) for column in transpose(student.a)]
        now.costs = put("reduced costs", {j: student.c[j] - now.z[j] for j in now.free})
        improving = [j for j in now.free if gain * now.costs[j] > 0]
        if not improving:
            return iterations, _optimum(student, basis, x)
        best = max(gain * now.costs[j] for j in improving)
        allowed = {
            "any": improving,
            "bland": improving[:1],
            "dantzig": [j for j in improving if gain * now.costs[j] == best],
        }[student.rule]
        now.j = now.fields["enter"] = tamper(now, "enter", allowed[next(choices) % len(allowed)])
        now.a_j = [row[now.j] for row in student.a]
        now.d = d = put("d", apply(inverse, now.a_j))
        ratios = put("ratios", {i: x[i] / d[i] for i in range(m) if d[i] > 0})
        if not ratios:
            return iterations, _ray(student, basis, x, now.j, d)
        tied = sorted(
            (i for i in ratios if ratios[i] == min(ratios.values())), key=basis.__getitem__
        )
        r = tied[0 if student.rule == "bland" else next(choices) % len(tied)]
        now.r = r = now.fields["leave"] = tamper(now, "leave", r)
        now.theta = theta = put("ratio", [ratios[r] if r in ratios else x[r] / d[r]])[0]
        basis = [*basis[:r], now.j, *basis[r + 1 :]]
        now.new_matrix = [[row[j] for j in basis] for row in student.a]
        now.order = sorted(range(m), key=basis.__getitem__) if student.sorts else range(m)
        x = put("x_B", [theta if i == r else x[i] - theta * d[i] for i in range(m)])
        if student.eta == "eta":
            now.update = invert(put("eta", with_column(d, r)))
        else:
            now.update = put("eta", with_column(inverse_column(d, r), r))
        inverse = put("B^-1", multiply(now.update, inverse))
        basis, inverse, x = ([rows[i] for i in now.order] for rows in (basis, inverse, x))
        now.new_basis = basis
    raise OverflowError


def _point(student, values):
    count = len(student.c) - len(student.b)
    return ", ".join(f"{name(j)} = {values.get(j, 0)}" for j in range(count))


def _optimum(student, basis, x):
    objective = dot([student.c[j] for j in basis], x)
    solution = _point(student, dict(zip(basis, x)))
    return ["status: optimal", f"objective: {objective}", f"solution: {solution}"]


def _ray(student, basis, x, entering, d):
    ray = {j: -v for j, v in zip(basis, d)} | {entering: 1}
    solution = _point(student, dict(zip(basis, x)))
    return ["status: unbounded", f"solution: {solution}", f"ray: {_point(student, ray)}"]


def _vector(values):
    return f"({', '.join(map(str, values))})"


def _matrix(student, rows):
    if student.matrix_as == "lines":
        return "".join("\n  " + "  ".join(map(str, row)) for row in rows)
    if student.matrix_as == "semicolons":
        return f"[{'; '.join(' '.join(map(str, row)) for row in rows)}]"
    return f"[{', '.join('[' + ', '.join(map(str, row)) + ']' for row in rows)}]"


def _field(student, now, field):
    value = now.fields.get(field)
    if field == "ratio" and student.ratio_as != "minimum" and now.fields.get("ratios"):
        ratios = now.fields["ratios"]
        if student.ratio_as == "labelled":
            return ", ".join(f"{name(now.basis[i])} = {v}" for i, v in ratios.items())
        return _vector(ratios.get(i, "-") for i in range(len(now.basis)))
    if value is None:
        return None
    if field == "reduced costs":
        columns = range(len(student.c)) if student.costs_as == "all" else now.free
        signed = {j: student.sign * value.get(j, 0) for j in columns}
        if student.costs_as == "labelled":
            return ", ".join(f"{name(j)} = {v}" for j, v in signed.items())
        return _vector(signed.values())
    if field in ("enter", "leave"):
        return name(value if field == "enter" else now.basis[value])
    if field in ("x_B", "B^-1"):
        value = [value[i] for i in now.order]
    if field == "ratio":
        return str(value[0])
    return _matrix(student, value) if field in ("eta", "B^-1") else _vector(value)


def write(student, iterations, conclusion):
    lines = []
    for number, now in enumerate(iterations, start=1):
        lines += [f"iteration {number}"] if student.headings else []
        texts = {field: _field(student, now, field) for field in student.ask}
        if len(iterations) == 1 and not any(texts.values()):
            texts["enter"] = "none"  # With nothing at all, it would be a bare answer.
        for field, text in texts.items():
            if student.sentence and texts["leave"] and field in ("enter", "leave"):
                lines += [f"{texts['enter']} enters, {text} leaves"] if field == "leave" else []
            elif text is not None:
                lines.append(f"{field}: {text}")
        lines.append("")
    return "\n".join([*lines, *conclusion, ""])


def _attempt(student, tamper):
    """The work, or None where the student would give up: a zero pivot, or no end in sight."""
    try:
        return work(student, tamper)
    except (ZeroDivisionError, OverflowError):
        return None


def students(random, least_pivots=1):
    """Students with random problems and habits, each with their faultless work."""
    while True:
        m, n = random.randint(2, 4), random.randint(2, 4)
        sense = random.choice(["max", "min"])
        c = [Fraction(random.randint(-2, 9) * (1 if sense == "max" else -1)) for _ in range(n)]
        a = [[Fraction(random.randint(-2, 6)) for _ in range(n)] + unit for unit in identity(m)]
        kept = [f for f in ALL_FIELDS if f in ("enter", "leave") or random.random() < 0.6]
        student = Student(
            sense,
            c + [Fraction(0)] * m,
            a,
            [Fraction(random.randint(0, 12)) for _ in range(m)],
            ask=random.choice([ALL_FIELDS, ALL_FIELDS, tuple(kept)]),
            eta=random.choice(["eta", "eta-inverse"]),
            rule=random.choice(["any", "any", "dantzig", "bland"]),
            sign=random.choice([1, -1]),
            costs_as=random.choice(["labelled", "all", "nonbasic"]),
            ratio_as=random.choice(["minimum", "minimum", "list", "labelled"]),
            matrix_as=random.choice(["lines", "semicolons", "nested"]),
            sorts=random.random() < 0.25,
            headings=random.random() < 0.7,
            sentence=random.random() < 0.2,
            choices=tuple(random.randrange(12) for _ in range(2 * LONGEST_PATH)),
        )
        done = _attempt(student, lambda now, field, value: value)
        if done and sum("leave" in now.fields for now in done[0]) >= least_pivots:
            yield student, *done


def legal_paths(random):
    for student, iterations, conclusion in students(random, least_pivots=0):
        yield student.sheet(write(student, iterations, conclusion))


def _is_written(student, field):
    if field in ("ratio", "ratios"):
        return "ratio" in student.ask and (field == "ratio") == (student.ratio_as == "minimum")
    return field in student.ask


def _once(step, field, change):
    return lambda now, f, value: change(now, value) if (now.step, f) == (step, field) else value


def _slip(random, student, iterations):
    """A step, a field, how one of its cells is changed, and that cell's label."""
    places = [
        (now, field)
        for now in iterations
        for field, value in now.fields.items()
        if field not in ("enter", "leave") and value and _is_written(student, field)
    ]
    if not places:
        return None
    now, field = random.choice(places)
    value = now.fields[field]
    changed = dict(value) if isinstance(value, dict) else list(value)
    i = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
    line, j = changed, i
    if field in ("eta", "B^-1"):
        line = changed[i] = list(value[i])
        j = random.randrange(len(line))
    old = line[j]
    line[j] = new = old + random.choice([1, -1, 2, -3, Fraction(1, 2), -2 * old or 5])
    sign = student.sign if field == "reduced costs" else 1
    if field in ("x_B", "B^-1"):
        row = name(now.j if i == now.r else now.basis[i])
    else:
        row = name(now.basis[i]) if field in ("d", "ratios", "eta") else field
    column = {
        "y": str(j + 1),
        "reduced costs": name(j),
        "ratio": "minimum",
        "ratios": "ratio",
        "eta": f"eta column {j + 1}",
        "B^-1": f"B^-1 column {j + 1}",
    }.get(field, field)
    cell = (row, column, str(sign * new), str(sign * old))
    return now.step, _once(now.step, field, lambda now, value: changed), cell


def single_slips(random):
    """One wrong number, which half of the students carry forward and half mend in silence."""
    for student, iterations, _ in students(random):
        student = replace(student, mends=random.random() < 0.5)
        if slip := _slip(random, student, iterations):
            step, tamper, cell = slip
            if done := _attempt(student, tamper):
                yield student.sheet(write(student, *done), step=step, cell=cell)


def _eta_of(now, column, position):
    inverted = now.s.eta == "eta-inverse"
    return with_column(inverse_column(column, now.r) if inverted else column, position)


def _inverse_eta(change):
    def mistake(now, value):
        if now.s.eta != "eta-inverse":
            return value
        column = [change(v, now.d[now.r], i == now.r) for i, v in enumerate(now.d)]
        return with_column(column, now.r)

    return mistake


def _later(change):
    return lambda now, value: change(now, value) if now.before else value


def _priced(now, y):
    return {j: now.s.c[j] - dot(y, [row[j] for row in now.s.a]) for j in now.free}


def _limiting(now, ratio):
    return {i: ratio(i) for i, v in enumerate(now.d) if v > 0}


MISCONCEPTIONS = [
    (
        "basic-costs-out-of-order",
        "y",
        lambda now, _: apply(transpose(now.inverse), [now.s.c[j] for j in sorted(now.basis)]),
    ),
    ("inverse-transposed", "y", lambda now, _: apply(now.inverse, now.c_b)),
    ("basis-for-inverse", "y", lambda now, _: apply(transpose(now.matrix), now.c_b)),
    ("basic-costs-for-multipliers", "y", lambda now, _: now.c_b),
    ("product-added", "reduced costs", lambda now, v: {j: now.s.c[j] + now.z[j] for j in v}),
    ("cost-left-out", "reduced costs", _later(lambda now, v: {j: -now.z[j] for j in v})),
    ("basic-costs-for-multipliers", "reduced costs", lambda now, _: _priced(now, now.c_b)),
    ("original-column", "d", lambda now, _: now.a_j),
    ("inverse-transposed", "d", lambda now, _: apply(transpose(now.inverse), now.a_j)),
    ("basis-for-inverse", "d", lambda now, _: apply(now.matrix, now.a_j)),
    (
        "b-for-basic-values",
        "ratios",
        lambda now, _: _limiting(now, lambda i: now.s.b[i] / now.d[i]),
    ),
    ("ratio-inverted", "ratios", lambda now, _: _limiting(now, lambda i: now.d[i] / now.x[i])),
    ("b-for-basic-values", "x_B", lambda now, _: now.s.b),
    (
        "step-added",
        "x_B",
        lambda now, v: [x if i == now.r else 2 * now.x[i] - x for i, x in enumerate(v)],
    ),
    ("entering-value-missing", "x_B", lambda now, v: [x * (i != now.r) for i, x in enumerate(v)]),
    ("eta-for-inverse", "eta", lambda now, value: invert(value)),
    (
        "eta-wrong-column",
        "eta",
        lambda now, _: _eta_of(now, now.d, (now.r + 1) % len(now.d)),
    ),
    ("eta-as-row", "eta", lambda now, value: transpose(value)),
    ("original-column", "eta", lambda now, _: _eta_of(now, now.a_j, now.r)),
    ("eta-column-signs", "eta", _inverse_eta(lambda v, p, own: 1 / p if own else v / p)),
    ("eta-column-not-divided", "eta", _inverse_eta(lambda v, p, own: 1 / p if own else -v)),
    ("eta-pivot-entry", "eta", _inverse_eta(lambda v, p, own: Fraction(1) if own else -v / p)),
    ("eta-for-inverse", "B^-1", lambda now, _: multiply(invert(now.update), now.inverse)),
    ("eta-wrong-side", "B^-1", lambda now, _: multiply(now.inverse, now.update)),
    ("inverse-transposed", "B^-1", lambda now, value: transpose(value)),
    ("eta-alone", "B^-1", lambda now, _: now.update),
]


def _tells_apart(now, cause, field, written):
    """Whether neither right work nor another misconception would have written the same."""
    for other, other_field, change in MISCONCEPTIONS:
        with suppress(ZeroDivisionError):
            if (
                other_field == field
                and other != cause
                and change(now, now.fields[field]) == written
            ):
                return False
    return written != now.fields[field]


def misconceptions(random):
    """One misconception, acted on once, where what is written shows which it is."""
    for student, _, _ in students(random, least_pivots=2):
        student = replace(student, sorts=False, mends=random.random() < 0.3)
        iterations, _ = _attempt(student, lambda now, field, value: value) or ([], [])
        cause, field, change = random.choice(MISCONCEPTIONS)
        places = [now for now in iterations if now.fields.get(field)]
        if not places or not _is_written(student, field):
            continue
        now = random.choice(places)
        done = _attempt(student, _once(now.step, field, change))
        if done and _tells_apart(now, cause, field, done[0][now.step - 1].fields[field]):
            yield student.sheet(write(student, *done), step=now.step, cause=cause)


def _invention(random, step):
    def numbers(value):
        if isinstance(value, dict):
            return {key: numbers(v) for key, v in value.items()}
        if isinstance(value, list):
            return [numbers(v) for v in value]
        return Fraction(random.randint(11, 40))

    invented = ("y", "reduced costs", "d", "ratio", "ratios", "x_B", "eta", "B^-1")
    return lambda now, f, value: numbers(value) if now.step == step and f in invented else value


def _farmed(random, student, iterations, conclusion):
    """Each way of getting marks without doing the work, by name."""
    gain = 1 if student.sense == "max" else -1
    yield "bare answer", ([], conclusion)
    yield "first iteration only", (iterations[:1], conclusion)
    yield "first iteration repeated", (iterations[:1] * len(iterations), conclusion)
    yield "first iteration padded", (iterations[:1] * 12, conclusion)
    yield "last iteration only", (iterations[-1:], conclusion)
    stop = _once(1, "reduced costs", lambda now, v: dict.fromkeys(v, Fraction(-gain)))
    yield "declared optimal at once", _attempt(student, stop)
    no_limit = _once(1, "d", lambda now, v: [Fraction(-1)] * len(v))
    yield "declared unbounded at once", _attempt(student, no_limit)
    yield "invented iteration", _attempt(student, _invention(random, 1))


def farming_attempts(random):
    """Shortcuts, each beside honest work on the same problem with one slip that is mended."""
    for student, iterations, conclusion in students(random, least_pivots=2):
        student = replace(student, ask=ALL_FIELDS)
        _, tamper, _ = _slip(random, student, iterations)
        careless = replace(student, mends=True)
        if slipped := _attempt(careless, tamper):
            honest = write(careless, *slipped)
            for cause, done in _farmed(random, student, iterations, conclusion):
                if done:
                    yield student.sheet(write(student, *done), cause=cause, honest=honest)
