# A viscous liquid slides under a runnier, lighter one, and a small wave between them grows and breaks. Only its shape is seeded.
parameters: { thickness: 0.04 } # of the sheared layer on each side
mesh: { type: amr, min: [0, -0.75], max: [1, 0.75], cells: [16, 24], periodic: [x], levels: 2, ratio: 4 }
interface: { type: level-set, shape: "y - 0.02 * cos(2 * pi * x)" }
physics:
  - type: cut-cell
    inside: { density: 1.5, viscosity: 1.5e-3 }
    outside: { density: 1, viscosity: 5e-4 }
    surfaceTension: 0.01
    gravity: [0, -0.5]
    # The slopes are as 1 to 3, so that the shear stress is the same on both sides.
    velocity: ["(y > 0 ? 1.5 : 0.5) * tanh(y / thickness) - 0.3", 0]
    boundaries: { ymin: slip, ymax: slip }
time: { end: 1.5 }
output:
  - { type: csv, every: 0.05 }
  - { type: png, every: 0.25, field: velocityY }
  - { type: report, field: velocityY }
