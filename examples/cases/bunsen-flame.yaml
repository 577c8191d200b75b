# A slot burner of methane and air. The inside is the burnt gas, which expands 7.4 times. SI units.
parameters: { H: 6.8e-3 }
mesh: { type: grid, min: [-3*H, 0], max: [3*H, 6*H], cells: [120, 120] }
interface:
  type: g-equation
  shape: H/2 - abs(x) - (y - H)/2 # a wedge of fresh gas through the lips
  anchor: y - H # nothing burns below the lips
physics:
  - { type: premixed-flame, speed: 0.4, diffusivity: 2e-5, heatRelease: true, temperature: 300 }
  - type: navier-stokes
    outside: { density: 1.13, viscosity: 1.13 * 1.6e-5 }
    inside: { density: 1.13 / 7.4, viscosity: 7e-5 }
    obstacle: max(H/2 - abs(x), y - H)
    boundaries:
      ymin: { type: inflow, velocity: [0, 1.5] }
      xmin: outflow
      xmax: outflow
      ymax: outflow
time: { end: 0.04 }
output:
  - { type: csv, every: 1e-3, probes: { plume: { field: temperature, at: [0, 4*H] } } }
  - { type: png, every: 0.01, field: speed }
  - { type: report, field: temperature }
