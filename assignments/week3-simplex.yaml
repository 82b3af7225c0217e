title: 'Week 3: The simplex method'
course: Linear Programming
seed: week3-simplex
instructions: |
  Show every step, in exact fractions. Each step is marked from your own previous one.

problems:
  - id: p1
    kind: one-step
    points: 5
    rule: dantzig

  - id: p2
    kind: dictionary
    generate: {constraints: 3, variables: 2, pivots: 2, max-denominator: 4}

  - id: p3
    kind: tableau
    points: 15
    rule: dantzig
    generate: {constraints: 3, variables: 3, pivots: 3, max-denominator: 4}

  - id: p4
    kind: tableau
    title: A minimization
    generate: {constraints: 2, variables: 3, pivots: 2, sense: min}
