# A ripple on a water film that runs down a wall grows into a solitary wave. SI units.
# The flow is along x, and the cells are ten times as long as they are high.
parameters: { h0: 0.2e-3, L: 0.03, g: 9.81, nu: 1e-6 }
mesh: { type: grid, min: [0, 0], max: [L, 4*h0], cells: [150, 40], periodic: [x] }
interface:
  type: level-set
  shape: y - h0 * (1 + 0.1 * sin(2*pi*x/L))
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1000*nu }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    surfaceTension: 0.072
    gravity: [g, 0]
    force: [-1.2*g, 0] # the air is borne by its surroundings
    velocity: ["y < h0 ? g/nu * y * (h0 - y/2) : g/nu * h0/6 * (4*h0 - y)", 0]
    viscousStress: sharp
services:
  - { type: film, axis: x }
time: { end: 0.25 }
output:
  - { type: csv, every: 0.005 }
  - { type: png, every: 0.125, field: velocityX, stretch: 10 }
  - { type: report, field: velocityX, stretch: 10 }
