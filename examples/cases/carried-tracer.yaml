# A smooth cloud goes once round a vortex on Voronoi cells, in steps that cross four cells at the corners.
mesh: { type: voronoi, min: [-1, -1], max: [1, 1], cells: [64, 64] }
physics:
  - { type: prescribed-motion, velocity: [-y, x] }
  - { type: semi-implicit-advection, initial: exp(-((x - 0.45)^2 + y^2) / 0.05), inflow: 0 }
time: { end: 2*pi, cfl: 4 }
