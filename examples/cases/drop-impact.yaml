# A 3 mm water drop falls into a pool at 1.5 m/s, and opens a crater. Axisymmetric: x is the radius. SI units.
parameters: { R: 1.5e-3, depth: 8*R }
mesh: { type: grid, min: [0, 0], max: [8*R, 12*R], cells: [128, 192], axisymmetric: true }
interface:
  type: volume-of-fluid
  shape: min(hypot(x, y - depth - 1.3*R) - R, y - depth)
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1e-3 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    surfaceTension: 0.072
    gravity: [0, -9.81]
    velocity: [0, "hypot(x, y - depth - 1.3*R) < 1.15*R ? -1.5 : 0"]
    boundaries: { xmax: slip, ymax: outflow }
time: { end: 0.03 }
output:
  - { type: csv, every: 2e-4 }
  - { type: png, every: 0.01, field: speed, range: [0, 0.6] }
  - { type: report, field: speed, range: [0, 0.6] }
