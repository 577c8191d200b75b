# A slanted scratch in a film heals by surface diffusion, and throws up ridges on either side as it does.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [48, 48] }
physics:
  - type: surface-diffusion-graph
    height: -0.2 * exp(-((y - 0.4*x) / 0.15)^2 - (x / 0.6)^4)
time: { end: 0.001 }
