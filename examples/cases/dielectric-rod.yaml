# The potential round a charged rod of high permittivity, between two plates. Nothing moves, so the run has no steps.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [128, 128] }
physics:
  - type: poisson
    shape: { circle: { center: [0, 0], radius: 0.4 } }
    inside: { coefficient: 10 }
    fluxJump: -1 # minus the charge per area
    boundaries: { xmin: { value: -1 }, xmax: { value: 1 } }
time: { end: 0 }
output:
  - { type: csv }
  - { type: png, field: potential }
