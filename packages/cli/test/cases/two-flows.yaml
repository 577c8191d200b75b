# Two solvers give the same fields and columns, so the run must warn.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [32, 32] }
interface: { type: level-set, shape: "hypot(x, y) - 0.5" }
physics:
  - {
      type: navier-stokes,
      inside: { density: 1, viscosity: 0.1 },
      outside: { density: 2, viscosity: 0.1 },
      gravity: [0, -1],
    }
  - {
      type: stokes,
      inside: { density: 1, viscosity: 0.1 },
      outside: { density: 2, viscosity: 0.1 },
      gravity: [0, -1],
    }
time: { end: 0.1, maxStep: 0.01 }
output: [{ type: csv }]
