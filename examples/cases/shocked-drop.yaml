# A shock of Mach 1.47 in a tube of air meets a drop of water, 4.8 mm across, in SI units. The wind behind the shock
# flattens the drop, and tears rings from its rim. The conservative coupling keeps the water's mass as it breaks up.
parameters:
  M: 1.47
  R: 2.4e-3
  compression: 2.4 * M^2 / (0.4 * M^2 + 2)
  wind: M * sqrt(1.4 * 101325 / 1.2) * (1 - 1 / compression)
  behind: 101325 * (7 * M^2 - 1) / 6
mesh: { type: grid, axisymmetric: true, min: [0, -3*R], max: [4*R, 6*R], cells: [64, 144] }
interface: { type: level-set, shape: "hypot(x, y) - R" }
physics:
  - type: euler
    coupling: conservative
    inside: { gamma: 6.12, stiffness: 3.43e8, density: 1000, pressure: 101325 }
    outside:
      gamma: 1.4
      density: "y < -1.25*R ? 1.2 * compression : 1.2"
      velocity: [0, "y < -1.25*R ? wind : 0"]
      pressure: "y < -1.25*R ? behind : 101325"
    boundaries:
      ymin: { type: inflow, velocity: [0, wind], density: 1.2 * compression }
      xmax: slip
      ymax: { type: non-reflecting, pressure: behind }
time: { end: 4e-4 }
output:
  - { type: csv, every: 5e-6 }
  - { type: png, every: 1e-4, field: velocityY }
  - { type: report, field: velocityY }
