# A bubble of light gas rises on the axis of a tube, through a gas twice as heavy, after Glimm, Grove and Zhang (2002).
# The points of the front carry the states of both gases, which slip along it. The column maxY is the bubble's tip.
parameters: { g: 0.14, p: 5, light: 1, heavy: 2 }
mesh: { type: grid, min: [0, 0.5], max: [0.5, 2.5], cells: [40, 160], axisymmetric: true }
interface: { type: front-tracking, shape: y - 1.5 - 0.015 * cos(2 * pi * x) }
physics:
  - type: euler
    coupling: front-states
    scheme: lax-wendroff
    gravity: [0, -g]
    inside: # at rest, and of one temperature
      gamma: 1.4
      density: light * exp(-g * light * (y - 1.5) / p)
      pressure: p * exp(-g * light * (y - 1.5) / p)
    outside:
      gamma: 1.4
      density: heavy * exp(-g * heavy * (y - 1.5) / p)
      pressure: p * exp(-g * heavy * (y - 1.5) / p)
time: { end: 9 }
output:
  - { type: csv, every: 0.1 }
  - { type: png, every: 1, field: velocityY, size: 480 }
  - { type: report, field: density }
