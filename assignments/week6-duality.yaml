title: 'Week 6: Duality and the dual simplex method'
course: Linear Programming
seed: week6-duality
instructions: |
  Number the dual variables in the order of the constraints.
rule: dantzig

problems:
  - id: p1
    kind: duality
    title: Complementary slackness
    points: 15

  - id: p2
    kind: duality
    title: The dual of a general LP
    options: {ask: [dual], free: 1, non-positive: 1}
    generate: {relations: ['<=', '>=', '='], pivots: 1}

  - id: p3
    kind: dual-simplex
    points: 15
    generate: {constraints: 2, variables: 3, pivots: 2}
