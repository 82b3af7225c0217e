title: Simplex basics
course: Linear Programming
seed: simplex-basics
instructions: |
  Write your working on your answer sheet, one step after another. Use exact fractions.
  Each step is marked from your own previous one, so a slip costs you only once.
style: z-bottom
rule: any

problems:
  - id: p1
    kind: tableau
    title: The tableau method
    generate: {constraints: 3, variables: 2, pivots: 2, max-denominator: 4, rhs-range: [2, 24]}

  - id: p2
    kind: dictionary
    title: Dictionaries
    style: dictionary
    generate: {constraints: 3, variables: 3, pivots: 2, max-denominator: 4, features: [tie]}

  - id: p3
    kind: revised
    title: The revised simplex method
    rule: dantzig
    generate: {constraints: 2, variables: 3, pivots: 2, max-denominator: 4, outcome: unbounded}
