# A ball of gas at 829 MPa expands in water, 0.5 m above a rigid floor, in SI units. Its shock comes back from the floor
# after 0.4 ms, and is turned into a fan by the bubble. The water holds the tension that follows: it cannot cavitate.
mesh: { type: grid, axisymmetric: true, min: [0, -0.5], max: [1, 1], cells: [300, 450] }
interface: { type: level-set, shape: "hypot(x, y) - 0.1" }
physics:
  - type: euler
    inside: { gamma: 1.4, density: 1270, pressure: 8.29e8 }
    outside: { gamma: 7.15, stiffness: 3.309e8, density: 1000, pressure: 1e5 }
    boundaries: { xmax: outflow, ymax: outflow }
time: { end: 5e-4 }
output:
  - { type: csv, every: 5e-6, probes: { floor: { field: pressure, at: [0, -0.5] } } }
  - { type: png, every: 1e-4, field: pressure }
  - { type: report, field: pressure }
