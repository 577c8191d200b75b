# A 4 mm drop of water strikes a shallow pool at a slant, and throws up a lopsided crown. Half of it, mirrored at z = 0. SI units.
parameters: { R: 2e-3, depth: R, height: depth + 1.15*R }
mesh: { type: grid, min: [-4*R, 0, 0], max: [6*R, 5*R, 5*R], cells: [96, 48, 48] }
interface:
  type: volume-of-fluid
  shape: min(hypot(x, y - height, z) - R, y - depth)
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1e-3 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    surfaceTension: 0.072
    gravity: [0, -9.81, 0]
    velocity:
      - "hypot(x, y - height, z) < 1.08*R ? 0.5 : 0"
      - "hypot(x, y - height, z) < 1.08*R ? -1.7 : 0"
      - 0
    boundaries: { xmin: slip, xmax: slip, zmin: slip, zmax: slip, ymax: outflow }
time: { end: 0.008 }
output:
  - { type: csv, every: 2e-4 }
  - { type: vtk, every: 0.002 } # with the surface, for ParaView
  - { type: report, field: speed, at: 0 }
