# A circle is wound into a spiral and unwound again. What differs at the end is the method's error.
parameters: { T: 4 }
mesh: { type: grid, min: [0, 0], max: [1, 1], cells: [128, 128] }
interface:
  type: level-set
  shape: { circle: { center: [0.5, 0.75], radius: 0.15 } }
physics:
  - type: prescribed-motion
    velocity:
      - -sin(pi * x)^2 * sin(2 * pi * y) * cos(pi * t / T)
      - sin(pi * y)^2 * sin(2 * pi * x) * cos(pi * t / T)
time: { end: T }
