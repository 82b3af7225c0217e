title: 'Week 2: Vertices and directions'
course: Linear Programming
seed: week2-geometry
instructions: |
  Sketch each feasible region before you calculate. You need not hand in the sketches.

problems:
  - id: p1
    kind: geometry
    title: The graphical method
    options: {ask: [vertices, basic, feasible, solution, objective]}

  - id: p2
    kind: geometry
    title: A degenerate vertex
    points: 5
    options: {ask: [vertices, degenerate]}

  - id: p3
    kind: geometry
    title: An unbounded region
    options: {ask: [vertices, cone, rays, combination]}

  - id: p4
    kind: basic-directions
    title: Moving along an edge
