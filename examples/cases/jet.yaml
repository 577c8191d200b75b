# Water leaves a 0.2 mm nozzle with a slight pulse, and breaks into drops. Axisymmetric: x is the radius. SI units.
parameters: { R: 1e-4, U: 2.5, frequency: U / (9*R) }
mesh: { type: grid, min: [0, 0], max: [4*R, 64*R], cells: [32, 512], axisymmetric: true }
interface:
  type: conservative-level-set
  shape: 1 # no water yet
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1e-3 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    surfaceTension: 0.072
    boundaries:
      ymin:
        { type: inflow, shape: x - R, velocity: [0, "x < R ? U * (1 + 0.05 * sin(2*pi*frequency*t)) : 0"] }
      ymax: outflow
      xmax: outflow
time: { end: 3e-3 }
output:
  - { type: csv, every: 2e-5 }
  - { type: png, every: 1e-3, field: pressure, size: 1024, range: [0, 2000] }
  - { type: report, field: pressure, range: [0, 2000] }
