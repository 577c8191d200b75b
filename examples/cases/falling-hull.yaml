# A wooden hull from an STL file falls aslant into water, rights itself and floats. SI units.
mesh: { type: grid, min: [-0.25, -0.2, -0.15], max: [0.25, 0.2, 0.2], cells: [60, 48, 42] }
interface: { type: volume-of-fluid, shape: z }
solids:
  hull:
    shape: { stl: { file: hull.stl, scale: 1e-3, translate: [0, 0, 0.07] } } # drawn in millimetres
    density: 450
    angularVelocity: [5, 2, 0]
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1e-3 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    gravity: [0, 0, -9.81]
    boundaries: { zmax: outflow }
time: { end: 2 }
output:
  - { type: csv, every: 0.01 } # with the place, the angles and the forces of the hull
  - { type: vtk, every: 0.1 } # with the surfaces of the water and the hull, for ParaView
  - { type: report, field: speed, normal: x }
