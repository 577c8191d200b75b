# Two mounds of groundwater spread over dry ground and merge, by the porous medium equation.
mesh: { type: grid, min: [-5], max: [5], cells: [400] }
physics:
  - type: porous-medium
    name: height
    exponent: 2
    initial: max(0, 1 - (x + 1.5)^2, 0.5 - (x - 2)^2)
time: { end: 2 }
