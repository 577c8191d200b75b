# The shock and the helium of shock-bubble.yaml, on four levels that follow the front and the steep waves.
parameters:
  M: 1.22
  rho: 1.225
  p: 101325
  squeeze: 2.4 * M^2 / (0.4 * M^2 + 2)
  wind: M * sqrt(1.4 * p / rho) * (1 - 1 / squeeze)
  start: -0.033375
mesh:
  type: amr
  min: [-0.0445, 0]
  max: [0.1335, 0.0445]
  cells: [96, 24] # of the coarsest level
  levels: 4
  refine: { change: { pressure: 4000 } }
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
time: { end: 4e-4 }
output:
  - { type: csv, every: 1e-5 }
  - { type: png, every: 1e-4, field: density, size: 1152 }
  - { type: report, field: density }
