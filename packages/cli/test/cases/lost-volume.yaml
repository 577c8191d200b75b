# Too coarse to keep its volume, so the run must warn.
mesh: { type: grid, min: [0, 0], max: [1, 2], cells: [16, 32] }
interface: { type: level-set, shape: "hypot(x - 0.5, y - 0.5) - 0.25" }
physics:
  - {
      type: navier-stokes,
      inside: { density: 1, viscosity: 0.1 },
      outside: { density: 1000, viscosity: 10 },
      surfaceTension: 1.96,
      gravity: [0, -0.98],
    }
time: { end: 8 }
