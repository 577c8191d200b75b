# Two air bubbles rise through oil in 3D. The lower one is drawn into the wake of the upper. SI units.
parameters: { R: 0.005 }
mesh: { type: grid, min: [-3*R, 0, -3*R], max: [3*R, 10*R, 3*R], cells: [48, 80, 48] }
interface:
  type: conservative-level-set
  shape:
    union:
      - sphere: { center: [0.4*R, 1.6*R, 0], radius: R }
      - sphere: { center: [-0.4*R, 4.2*R, 0], radius: R }
physics:
  - type: navier-stokes
    inside: { density: 1.2, viscosity: 1.8e-5 }
    outside: { density: 900, viscosity: 0.08 }
    surfaceTension: 0.03
    gravity: [0, -9.81, 0]
time: { end: 0.1 }
output:
  - { type: csv, every: 0.005 }
  - { type: vtk, every: 0.05 } # with the surface, for ParaView
  - { type: png, every: 0.05, field: velocityY }
  - { type: report, field: velocityY }
