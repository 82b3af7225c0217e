title: 'Week 7: Bases and sensitivity'
course: Linear Programming
seed: week7-sensitivity
instructions: |
  A basis decides its whole tableau. Work from $B^{-1}$, and solve nothing from the start.
rule: dantzig

problems:
  - id: p1
    kind: basis-tableau

  - id: p2
    kind: sensitivity
    title: Changing a resource
    options: {ask: [shadow prices, rhs ranges, new value]}

  - id: p3
    kind: sensitivity
    title: Changing a price
    options: {ask: [cost ranges]}
    generate: {constraints: 2}
