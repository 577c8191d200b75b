# A bubble rises through a liquid ten times as dense: test case 1 of Hysing et al.,
# Int. J. Numer. Meth. Fluids 60 (2009) 1259-1288.
parameters: { R: 0.25 }
mesh: { type: grid, min: [0, 0], max: [1, 2], cells: [64, 128] }
interface:
  type: level-set
  shape: hypot(x - 0.5, y - 0.5) - R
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
  - { type: vtk, every: 0.5 }
  - { type: png, every: 1, field: velocityY }
  - { type: report, field: velocityY }
