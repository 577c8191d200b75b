# A star relaxes by surface diffusion towards the rounded square of least energy. See the column volumeDrift.
mesh: { type: grid, min: [-2, -2], max: [2, 2], cells: [56, 56] }
interface:
  type: surface-diffusion-level-set
  shape: hypot(x, y) - 1 - 0.25 * cos(5 * atan2(y, x))
  surfaceEnergy: { type: formula, gamma: 1 - 0.2 * (nx^4 + ny^4) }
time: { end: 0.015 }
