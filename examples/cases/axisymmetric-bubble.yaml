# A 2 cm air bubble rises through a syrup, and takes the shape of a dimpled cap. x is the radius. SI units.
parameters: { R: 0.01 }
mesh: { type: grid, min: [0, 0], max: [4*R, 12*R], cells: [80, 240], axisymmetric: true }
interface:
  type: conservative-level-set # the plain one loses 7% of the bubble at its sharp rim
  shape: { sphere: { center: [0, 2*R], radius: R } }
physics:
  - type: navier-stokes
    inside: { density: 1.2, viscosity: 1.8e-5 }
    outside: { density: 1300, viscosity: 0.3 }
    surfaceTension: 0.078
    gravity: [0, -9.81]
time: { end: 0.3 }
output:
  - { type: csv, every: 0.005 }
  - { type: png, every: 0.1, field: velocityY }
  - { type: report, field: velocityY }
