# Potential flow wraps a patch of dye round a post. The mesh is from Gmsh: see channel.geo.
parameters: { R: 0.3 }
mesh: { type: gmsh, file: channel.msh }
interface:
  type: dg-level-set
  shape: { circle: { center: [-1.2, 0.1], radius: 0.4 } }
physics:
  - type: prescribed-motion
    velocity:
      - 1 - R^2 * (x^2 - y^2) / (x^2 + y^2)^2
      - -2 * R^2 * x * y / (x^2 + y^2)^2
time: { end: 2 }
output:
  - { type: csv, every: 0.05 }
  - { type: report }
  - { type: png, every: 0.5 }
  - { type: vtk, every: 0.5 }
