# Grain boundaries move by their curvature and meet at 120°. The small grain in the middle shrinks.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [160, 160] }
interface:
  type: diffusion-generated # or projected-level-sets
  shape: { box: { min: [-0.35, -0.3], max: [0.35, 0.3] } }
  regions:
    north: 0.3 - y
    west: x + 0.35
    south: y + 0.3
physics:
  - { type: prescribed-motion, curvature: 1 }
time: { end: 0.15 }
