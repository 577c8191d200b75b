# No physics takes the buoyancy, so the case must be refused.
mesh: { type: grid, min: [-1, -1], max: [1, 1], cells: [32, 32] }
physics:
  - { type: euler, outside: { gamma: 1.4, density: 1, pressure: 1 }, gravity: [0, -1] }
  - { type: scalar-transport, outside: { initial: x, expansion: 0.5 } }
time: { end: 0.1 }
output: [{ type: csv }]
