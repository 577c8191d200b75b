# A column of water collapses in air, and runs over a block. SI units.
mesh: { type: grid, min: [0, 0], max: [0.6, 0.4], cells: [192, 128] }
interface:
  type: volume-of-fluid # keeps the volume of the spray
  shape: { box: { min: [-1, -1], max: [0.15, 0.3] } } # past the walls, so that it wets them
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1e-3 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    surfaceTension: 0.072
    gravity: [0, -9.81]
    obstacle: { box: { min: [0.3, -1], max: [0.325, 0.05] } }
    boundaries: { ymax: outflow } # the tank is open
time: { end: 0.3 }
output:
  - { type: csv, every: 0.005, probes: { onBlock: { field: pressure, at: [0.295, 0.01] } } }
  - { type: png, every: 0.1, field: pressure }
  - { type: report, field: pressure }
