# A dumbbell shrinks by its mean curvature. The neck pinches off first, and leaves two pieces.
mesh: { type: grid, min: [-1, -0.5, -0.5], max: [1, 0.5, 0.5], cells: [96, 48, 48] }
interface:
  type: level-set
  shape:
    union:
      - sphere: { center: [-0.55, 0, 0], radius: 0.35 }
      - sphere: { center: [0.55, 0, 0], radius: 0.35 }
      - max(hypot(y, z) - 0.14, abs(x) - 0.55)
physics:
  - { type: prescribed-motion, curvature: 1 }
time: { end: 0.02 }
