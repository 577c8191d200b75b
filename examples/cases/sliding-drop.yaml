# A drop of water and glycerol slides down a slope, once its weight overcomes the hysteresis of its contact angle. SI units.
# It is held up to a weight along the slope of σ (cos 60° − cos 90°) per length, which this one has at 22°. Try slope: 15.
parameters: { slope: 35, a: slope*pi/180 }
mesh: { type: grid, min: [0, -10.5e-3], max: [16e-3, 1.5e-3], cells: [128, 96] }
interface:
  type: level-set
  shape: { circle: { center: [3.5e-3, -3.5e-3*tan(a)], radius: 2.2e-3 } } # half of it lies within the slope
solids:
  slope:
    shape: y*cos(a) + x*sin(a)
    contactAngle: { advancing: 90, receding: 60 }
    slipLength: 1.5e-4
physics:
  - type: navier-stokes
    inside: { density: 1150, viscosity: 0.01 }
    outside: { density: 1.2, viscosity: 1.8e-5 }
    surfaceTension: 0.065
    gravity: [0, -9.81]
time: { end: 0.1 }
output:
  - { type: csv, every: 0.002 }
  - { type: png, every: 0.025, field: speed }
  - { type: report, field: speed }
