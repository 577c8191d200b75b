# A seed with four lobes grows into an undercooled melt, and branches. Without dimensions.
mesh: { type: grid, min: [-2, -2], max: [2, 2], cells: [200, 200] }
interface:
  type: level-set
  shape: hypot(x, y) - 0.15 - 0.03 * cos(4 * atan2(y, x))
physics:
  - type: phase-change
    inside: { conductivity: 1 }
    outside: { conductivity: 1, initial: -0.55 }
    latentHeat: 1
    curvature: 0.02 # blunts the tips
time: { end: 0.3 }
output:
  - { type: csv, every: 0.01 }
  - { type: png, every: 0.1, field: temperature }
  - { type: report, field: temperature }
