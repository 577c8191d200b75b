# A steep Stokes wave of third order overturns and plunges. One wavelength of deep water, periodic along x. SI units.
parameters:
  length: 0.5
  steepness: 0.55
  k: 2*pi / length
  a: steepness / k
  omega: sqrt(9.81 * k * (1 + steepness^2))
mesh: { type: grid, min: [0, -length/2], max: [length, length/4], cells: [256, 192], periodic: [x] }
interface:
  type: volume-of-fluid
  shape: y - a * (cos(k*x) + steepness/2 * cos(2*k*x) + 3/8 * steepness^2 * cos(3*k*x))
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1e-3 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    surfaceTension: 0.072
    gravity: [0, -9.81]
    # That of the water, up to the crests. The solver then makes the air's own flow fit it.
    velocity:
      - "y < 1.5*a ? omega * a * exp(k*y) * cos(k*x) : 0"
      - "y < 1.5*a ? omega * a * exp(k*y) * sin(k*x) : 0"
    boundaries: { ymin: slip, ymax: slip }
time: { end: 0.8 }
output:
  - { type: csv, every: 0.01 }
  - { type: png, every: 0.1, field: fraction }
  - { type: report, field: fraction }
