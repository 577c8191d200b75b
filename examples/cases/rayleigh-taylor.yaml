# A heavy fluid falls into a light one, at an Atwood number of 1/2, on cut cells within patches that follow the front.
parameters: { reynolds: 76 }
mesh: { type: amr, min: [0, 0], max: [1, 4], cells: [12, 48], periodic: [x], levels: 3 }
interface: { type: level-set, shape: "y - 2 - 0.05 * cos(2 * pi * x)" }
physics:
  - type: cut-cell
    inside: { density: 1, viscosity: 1 / reynolds }
    outside: { density: 3, viscosity: 3 / reynolds }
    gravity: [0, -1]
time: { end: 4 }
output:
  - { type: csv, every: 0.1 }
  - { type: png, every: 1, field: velocityY }
  - { type: report, field: velocityY }
