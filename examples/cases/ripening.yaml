# Under volume-preserving curvature flow the shapes round off, and the largest eats the others.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [96, 96] }
interface:
  type: level-set
  shape:
    union:
      - box: { min: [-0.8, -0.2], max: [0.2, 0.4] }
      - circle: { center: [0.55, -0.5], radius: 0.25 }
      - circle: { center: [0.6, 0.6], radius: 0.18 }
physics:
  - { type: volume-preserving-flow }
time: { end: 0.09 }
