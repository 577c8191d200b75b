# A circle with an uneven parameter grows by the Cauchy-Riemann equations, fastest where its points are sparse.
# The problem is ill-posed: more cells, or a later end, make the answer worse.
mesh: { type: grid, min: [-3, -3], max: [3, 3], cells: [60, 60] }
interface: { type: level-set, shape: { circle: { center: [0, 0], radius: 1 } }, reinitialise: 1 }
physics:
  - type: parametric-flow
    parameter: atan2(y, x) + 0.05 * sin(3 * atan2(y, x))
    normalRate: 1 # or, by a conjugate function, velocity: [ys, -xs]
time: { end: 0.3 }
