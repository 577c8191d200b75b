# A soap film that starts as an ellipse rings about a circle, accelerated by its curvature.
mesh: { type: grid, min: [-1.6, -1.6], max: [1.6, 1.6], cells: [96, 96] }
interface: { type: level-set, shape: "hypot(x / 1.15, 1.15 * y) - 1" }
physics:
  - { type: volume-preserving-acceleration, tension: 1 }
time: { end: 3.6 }
