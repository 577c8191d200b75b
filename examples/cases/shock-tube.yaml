# Water at 1 GPa bursts into air, in SI units. A fan runs left into the water, and a shock right into the air.
mesh: { type: grid, min: [0], max: [1], cells: [1000] }
interface: { type: level-set, shape: x - 0.7 }
physics:
  - type: euler
    inside: { gamma: 4.4, stiffness: 6e8, density: 1000, pressure: 1e9 }
    outside: { gamma: 1.4, density: 1.2, pressure: 1e5 }
    boundaries: { xmin: outflow, xmax: outflow }
time: { end: 2.4e-4 }
output:
  - { type: csv, every: 1e-5, probes: { gauge: { field: pressure, at: [0.8] } } }
  - { type: vtk, every: 6e-5 }
  - { type: report, field: velocityX }
