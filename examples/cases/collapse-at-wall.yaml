# A bubble of gas at 1 bar, 1 mm in radius, collapses in water at 100 bar, with its centre 1.5 mm above a wall. SI units.
# The wall holds back the water below, so a jet from above pierces the bubble, and its shock strikes the wall.
parameters: { R: 1e-3, height: 1.5 * R, bubble: 1e5, far: 1e7 }
mesh: { type: grid, axisymmetric: true, min: [0, 0], max: [5*R, 6*R], cells: [150, 180] }
interface: { type: level-set, shape: "hypot(x, y - height) - R" }
physics:
  - type: euler
    coupling: conservative
    inside: { gamma: 1.4, density: 1, pressure: bubble }
    outside: { gamma: 6.12, stiffness: 3.43e8, density: 1000, pressure: far, cavitationPressure: 2300 }
    boundaries: { xmax: non-reflecting, ymax: non-reflecting }
time: { end: 1.4e-5 }
output:
  - { type: csv, every: 5e-8, probes: { wall: { field: pressure, at: [0, 0] } } }
  - { type: png, every: 1e-6, field: pressure }
  - { type: report, field: pressure }
