# A shock of Mach 1.22 in air passes a cylinder of helium, in SI units: the upper half of a tube, after Haas and
# Sturtevant (1987). The columns inside.mass and outside.mass show what the method loses at the front.
parameters:
  M: 1.22
  rho: 1.225
  p: 101325
  squeeze: 2.4 * M^2 / (0.4 * M^2 + 2) # Rankine and Hugoniot's conditions
  wind: M * sqrt(1.4 * p / rho) * (1 - 1 / squeeze)
  start: -0.033375
mesh: { type: grid, min: [-0.089, 0], max: [0.178, 0.0445], cells: [576, 96] }
interface: { type: level-set, shape: "hypot(x, y) - 0.025" }
physics:
  - type: euler
    inside: { gamma: 5/3, density: 0.169, pressure: p }
    outside:
      gamma: 1.4
      density: "x < start ? squeeze * rho : rho"
      velocity: ["x < start ? wind : 0", 0]
      pressure: "x < start ? p * (7 * M^2 - 1) / 6 : p"
    boundaries: { xmin: outflow, xmax: outflow }
time: { end: 6e-4 }
output:
  - { type: csv, every: 1e-5 }
  - { type: png, every: 1e-4, field: density, size: 864 }
  - { type: report, field: density }
