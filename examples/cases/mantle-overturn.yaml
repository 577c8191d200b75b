# A light layer rises through a heavier one without inertia: the benchmark of van Keken et al. (1997).
# The rms speed peaks at 0.0031 near t = 208. Try conservative-level-set or front-tracking as the interface's type.
parameters: { W: 0.9142 }
mesh: { type: grid, min: [0, 0], max: [W, 1], cells: [80, 88] }
interface:
  type: level-set
  shape: y - 0.2 - 0.02 * cos(pi * x / W)
physics:
  - type: stokes
    inside: { density: 1, viscosity: 1 }
    outside: { density: 2, viscosity: 1 }
    gravity: [0, -1]
    boundaries: { xmin: slip, xmax: slip }
services:
  - { type: layer, height: 0.2 } # adds the columns entrainment and growthRate
time: { end: 750 }
output:
  - { type: csv, every: 5 }
  - { type: png, every: 250, field: velocityY }
  - { type: report, field: velocityY }
