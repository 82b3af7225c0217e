"""One small LP, worked by hand in three notations. Its optimum is 34/5, at (6/5, 8/5)."""

LP = "max 3 x1 + 2 x2\nsubject to\n2 x1 + x2 <= 4\nx1 + 3 x2 <= 6\n"
UNBOUNDED = "max 3 x1 + 2 x2\nsubject to\n2 x1 - x2 <= 4\nx1 - 3 x2 <= 6\n"
ONE_PIVOT = "max 3 x1 + x2\nsubject to\n2 x1 + x2 <= 4\nx1 + 3 x2 <= 6\n"
ROSTER = b"id,name,email\ns001,Student One,s001@example.edu\ns002,Student Two,s002@example.edu\n"

START = """\
basis | x1 x2 x3 x4 | rhs
x3 | 2 1 1 0 | 4
x4 | 1 3 0 1 | 6
z | -3 -2 0 0 | 0

"""
MIDDLE = """\
basis | x1 x2 x3 x4 | rhs
x1 | 1 1/2 1/2 0 | 2
x4 | 0 5/2 -1/2 1 | 4
z | 0 -1/2 3/2 0 | 6

"""
END = """\
basis | x1 x2 x3 x4 | rhs
x1 | 1 0 3/5 -1/5 | 6/5
x2 | 0 1 -1/5 2/5 | 8/5
z | 0 0 7/5 1/5 | 34/5

"""
CONCLUSION = "status: optimal\nobjective: 34/5\nsolution: x1 = 6/5, x2 = 8/5\n"

RIGHT = START + MIDDLE + END + CONCLUSION
# The conclusion is a fifth of the marks, so this earns 8 of 10.
UNCONCLUDED = START + MIDDLE + END
SLIP = RIGHT.replace("7/5 1/5", "9/5 1/5")
UNREADABLE = RIGHT.replace("5/2 -1/2", "5//2 -1/2")


def assignment_text(*kinds, lp=LP, head=""):
    """YAML with a problem of each kind. With no `lp`, each student has their own."""
    own = "".join(f"      {line}\n" for line in (lp or "").splitlines())
    source = f"    lp: |\n{own}" if lp else "    generate: {constraints: 2, variables: 2}\n"
    problems = (f"  - id: p{k}\n    kind: {kind}\n{source}" for k, kind in enumerate(kinds, 1))
    return f"title: Week 1\nseed: tests\n{head}problems:\n{''.join(problems)}"
