title: 'Week 4: Ties, rays and other optima'
course: Linear Programming
seed: week4-degeneracy
instructions: |
  Something unusual happens in each of these. Follow the stated rule, and show every step.

# The titles are plain so that they give no outcome away.
problems:
  - id: p1
    kind: tableau
    rule: bland
    generate: {pivots: 3, features: [tie, zero-pivot]}

  - id: p2
    kind: tableau
    generate: {pivots: 2, outcome: unbounded}

  - id: p3
    kind: dictionary
    generate: {variables: 2, pivots: 2, features: [multiple-optima]}

  - id: p4
    kind: find-the-mistake
    rule: dantzig
