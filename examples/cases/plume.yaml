# A hot blob, a hundred times less viscous than the mantle, rises from its floor. In metres, kilograms and seconds.
parameters: { km: 1000, Myr: 3.156e13 }
mesh: { type: grid, min: [0, 0], max: [400 * km, 1000 * km], cells: [48, 120], axisymmetric: true }
interface:
  type: level-set
  shape: hypot(x, y) - 150 * km
  extension: true # keeps the volume while the blob pinches off
physics:
  - type: stokes
    inside: { density: 3270, viscosity: 1e19 }
    outside: { density: 3300, viscosity: 1e21 }
    gravity: [0, -9.81]
    boundaries: { xmax: slip, ymin: slip, ymax: slip }
time: { end: 18 * Myr }
output:
  - { type: csv, every: 0.5 * Myr }
  - { type: png, every: 6 * Myr, field: velocityY }
  - { type: report, field: velocityY }
