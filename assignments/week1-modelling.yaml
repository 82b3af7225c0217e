title: 'Week 1: Modelling and standard form'
course: Linear Programming
seed: week1-modelling
instructions: |
  A model is marked by what it means, so you may scale a constraint or list them in any order.

problems:
  - id: p1
    kind: formulate
    title: A production plan
    options: {story: [production, cargo]}

  - id: p2
    kind: formulate
    title: The cheapest mix
    options: {story: diet}

  - id: p3
    kind: standard-form
    title: Equations in non-negative variables
    options: {free: 1}

  - id: p4
    kind: standard-form
    title: Inequality form
    options: {form: inequality, sense: max, non-positive: 1}
    generate: {sense: min}
