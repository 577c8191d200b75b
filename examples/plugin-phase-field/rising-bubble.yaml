# The rising bubble of Hysing et al. (2009), on the phase field of this folder.
plugins: [./]
mesh: { type: grid, min: [0, 0], max: [1, 2], cells: [64, 128] }
interface: { type: phase-field, shape: "hypot(x - 0.5, y - 0.5) - 0.25" }
physics:
  - type: navier-stokes
    inside: { density: 100, viscosity: 1 }
    outside: { density: 1000, viscosity: 10 }
    surfaceTension: 24.5
    gravity: [0, -0.98]
    boundaries: { xmin: slip, xmax: slip }
time: { end: 3 }
output:
  - { type: csv, every: 0.01 }
  - { type: png, every: 1, field: phase }
