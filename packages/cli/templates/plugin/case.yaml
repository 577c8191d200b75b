plugins: [./] # this folder; once the package is installed, its name
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [64, 64] }
interface: { type: level-set, shape: "hypot(x, y) - 0.8" }
physics:
  - { type: TYPE, rate: 2 }
time: { end: 0.2 }
