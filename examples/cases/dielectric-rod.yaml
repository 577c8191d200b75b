# The potential round a charged rod of high permittivity, as it is drawn from one plate towards the other.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [96, 96] }
interface:
  type: level-set
  shape: { circle: { center: [-0.4, 0], radius: 0.3 } }
physics:
  - { type: prescribed-motion, velocity: [0.8, 0] }
  - type: poisson
    inside: { coefficient: 10 }
    fluxJump: -1 # minus the charge per area
    boundaries: { xmin: { value: -1 }, xmax: { value: 1 } }
time: { end: 1 }
output:
  - { type: csv, every: 0.1, probes: { middle: { field: potential, at: [0, 0] } } }
  - { type: png, every: 0.5, field: potential }
