# Two discs grow, merge and turn, with no reinitialisation. Try type spline-level-set too.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [96, 96] }
interface:
  type: non-local-level-set
  thickness: 0.1
  shape:
    union:
      - circle: { center: [-0.35, 0], radius: 0.25 }
      - circle: { center: [0.3, 0.1], radius: 0.2 }
physics:
  - { type: prescribed-motion, velocity: [-y, x], normalSpeed: 0.15 }
time: { end: pi/2 }
output:
  - { type: csv, every: 0.05 }
  - { type: png, every: pi/4, field: profile }
