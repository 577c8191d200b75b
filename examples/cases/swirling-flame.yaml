# A spark in a swirling, turbulent charge, on a polar grid that is finer at the wall. The inside is the burnt gas. SI units.
parameters: { R: 0.04, swirl: 600 }
mesh: { type: grid, polar: true, min: [R/8, 0], max: [R, 2*pi], cells: [56, 192], stretch: { x: 2 - x/R } }
interface:
  type: g-equation
  shape: { circle: { center: [R/2, 0], radius: R/10 } }
  symmetry: [rmin, rmax]
physics:
  - type: prescribed-motion
    velocity: ["-swirl * y * (1 - hypot(x, y)/R)", "swirl * x * (1 - hypot(x, y)/R)"]
  - type: premixed-flame
    speed: 0.4
    closure: { type: peters, thickness: 5e-5, fluctuation: 1 }
time: { end: 6e-3 }
output:
  - { type: csv, every: 2e-4 }
  - { type: png, every: 2e-3, field: distance }
  - { type: vtk, every: 2e-3 }
