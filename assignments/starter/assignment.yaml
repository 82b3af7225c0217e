# An assignment for simplex-grader. It builds as it is; change whatever you like.
# Indent with spaces. A line that starts with "#" is a comment.

title: Homework 1
course: Linear Programming

# The seed decides who gets which LP. Keep it private, and keep it once problems are handed out.
seed: starter

# Printed at the top of each handout. Markdown, with $maths$.
instructions: |
  Show every step, and use exact fractions such as $7/2$.

# due: 2027-02-05 17:00
# timezone: Europe/London
# late: {per-day: 10%, grace-minutes: 15, max-days: 3}

paper: a4          # or letter
feedback: full     # or hint (gives no value away), or verdict (right or wrong only)

# Your textbook's layout: z-bottom, z-top, row-zero, cj-zj, dictionary, dictionary-top,
# a-level or condensed.
# To change one setting of it, write: style: {preset: z-bottom, slacks: s}
style: z-bottom

# Which pivots are right: any, dantzig, bland, greatest-improvement or lexicographic.
rule: any

# How a sequence of pivots divides its marks. A problem may have its own style, rule and shares.
shares: {setup: 15, pivots: 65, conclusion: 20}

problems:
  # Each student gets their own LP, made to order.
  - id: p1
    kind: tableau
    points: 10
    generate:
      constraints: 2
      variables: 2
      pivots: 2
      max-denominator: 4     # anywhere in the working; 1 means integers throughout

  - id: p2
    kind: dictionary
    points: 10
    generate:
      constraints: 3
      variables: 3
      pivots: 2
      outcome: optimal       # or unbounded
      features: [tie]        # or degenerate, multiple-optima, …

  # Or everyone gets an LP of your own: typed here, or named as a file with "lp: workshop.lp".
  - id: p3
    kind: revised
    points: 10
    title: The workshop
    text: A workshop makes $x_1$ tables and $x_2$ shelves from limited timber and labour.
    lp: |
      max 3 x1 + 2 x2
      subject to
        2 x1 + x2 <= 8
        x1 + x2 <= 6
