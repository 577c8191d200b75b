# Water soaks into a dry brick, whose diffusivity rises steeply with the saturation u. Lengths are in m and times in s.
mesh: { type: grid, min: [0], max: [0.1], cells: [200] }
physics:
  - type: nonlinear-diffusion
    name: saturation
    beta: 1e-9 * exp(7 * u) / 7 # its derivative by u is the diffusivity
    initial: 0
    boundaries: { xmin: { value: 1 } }
time: { end: 7200 }
