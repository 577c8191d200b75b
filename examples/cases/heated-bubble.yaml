# An air bubble leaves a hot floor and lifts warm oil in its wake. Two physics work together: the flow carries the heat,
# and the warm oil is buoyant. SI units, with the temperature in degrees Celsius.
parameters: { R: 0.004 }
mesh: { type: grid, min: [-4*R, 0], max: [4*R, 12*R], cells: [128, 192] }
interface:
  type: conservative-level-set
  shape: { circle: { center: [0, 1.6*R], radius: R } }
physics:
  - type: navier-stokes
    inside: { density: 1.2, viscosity: 1.8e-5 }
    outside: { density: 900, viscosity: 0.05 }
    surfaceTension: 0.03
    gravity: [0, -9.81]
  - type: scalar-transport
    inside: { diffusivity: 2.2e-5, capacity: 1200, initial: 80 }
    outside: { diffusivity: 9e-8, capacity: 1.8e6, initial: 20 + 60 * exp(-y / R), expansion: 7e-4 }
    reference: 20
    boundaries: { ymin: { value: 80 } }
time: { end: 0.24 }
output:
  - { type: csv, every: 0.005 }
  - { type: png, every: 0.12, field: temperature }
  - { type: report, field: temperature }
