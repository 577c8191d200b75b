# An Isofront case: a bubble that rises through a heavier liquid. Units are any that are consistent.
#   npx isofront run NAME.yaml      runs it, into results/NAME
#   npx isofront list               names every type
#   npx isofront describe TYPE      gives the options of one

# Numbers for any formula. A formula such as 2*R may stand wherever a number does.
parameters: { R: 0.25 }

mesh:
  type: grid
  min: [0, 0] # three entries here and below make it 3D
  max: [4*R, 8*R]
  cells: [64, 128]
  # periodic: [x]
  # axisymmetric: true # x is then the radius

interface:
  type: level-set # or conservative-level-set, dg-level-set, front-tracking, ...
  # Also a formula that is negative inside, box, polygon, stl, union, intersection or difference.
  shape: { circle: { center: [2*R, 2*R], radius: R } }

physics:
  - type: navier-stokes
    inside: { density: 100, viscosity: 1 }
    outside: { density: 1000, viscosity: 10 }
    surfaceTension: 24.5
    gravity: [0, -0.98]
    boundaries: { xmin: slip, xmax: slip } # the others are walls

time:
  end: 3 # the steps are chosen for you; cfl, maxStep and step change that

output:
  - { type: csv, every: 0.01 } # diagnostics.csv
  - { type: report, field: velocityY } # report.html, with an animation
  - { type: checkpoint } # lets --resume go on after a stop, or to a later end
  # - { type: vtk, every: 0.1 } # for ParaView
