# A shear layer rolls up. The velocity jumps by 1/|∇φ| = 1 across it.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [128, 128], periodic: [x, y] }
physics:
  - { type: vortex-method, shape: y - 0.05 * sin(pi*x), sheet: { width: 0.12 } }
time: { end: 4.5 }
