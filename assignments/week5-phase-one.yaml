title: 'Week 5: Finding a feasible start'
course: Linear Programming
seed: week5-phase-one
instructions: |
  The origin is not feasible in these problems. Show every step of every phase.
rule: dantzig

problems:
  - id: p1
    kind: two-phase
    title: One auxiliary variable
    style: dictionary
    phase-one: auxiliary
    generate: {constraints: 3, variables: 2, phase-one-pivots: 2, pivots: 1}

  - id: p2
    kind: two-phase
    title: Artificial variables
    points: 15
    phase-one: artificial
    generate: {relations: ['<=', '>=', '='], variables: 3, pivots: 1}

  - id: p3
    kind: big-m
    generate: {constraints: 2, variables: 2, sense: min, pivots: 1}

  - id: p4
    kind: two-phase
    phase-one: artificial
    generate: {constraints: 3, variables: 2, outcome: infeasible, phase-one-pivots: 2}
