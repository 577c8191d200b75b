# Two fires merge, pass round a lake, and slow down in damp woods. Lengths are in km and times in hours.
mesh: { type: grid, min: [0, 0], max: [3, 2], cells: [192, 128] }
interface:
  type: semi-implicit-level-set
  shape:
    union:
      - circle: { center: [0.5, 0.6], radius: 0.15 }
      - circle: { center: [0.6, 1.4], radius: 0.1 }
physics:
  - type: forest-fire
    spreadRate: "hypot(x - 1.4, y - 1) < 0.2 ? 0 : x + y > 3 ? 0.2 : 1"
    criticalRadius: 0.05
time: { end: 1.8 }
