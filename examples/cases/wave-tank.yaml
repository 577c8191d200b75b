# A hinged paddle makes waves, which rock a float and run up a beach. SI units.
parameters: { w: 2*pi/1.1 }
mesh: { type: grid, min: [0, 0], max: [4, 0.6], cells: [400, 60] }
interface: { type: volume-of-fluid, shape: y - 0.3 }
solids:
  paddle:
    shape: { box: { min: [-1, -1], max: [0.15, 2] } } # past the walls, so that nothing gets behind it
    center: [0.15, 0]
    angularVelocity: -0.09*w*sin(w*t) # leans up to 10° forward
  float: { shape: { box: { min: [1.3, 0.26], max: [1.54, 0.34] } }, density: 500, locked: [x] }
  beach: { shape: y - 0.25*(x - 2.2) }
physics:
  - type: navier-stokes
    inside: { density: 1000, viscosity: 1e-3 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    gravity: [0, -9.81]
    boundaries: { ymax: outflow } # the tank is open
time: { end: 12 }
output:
  - { type: csv, every: 0.02 } # with paddle.torqueZ, float.centerY and float.angleZ
  - { type: report, field: speed }
