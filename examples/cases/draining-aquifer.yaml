# A flooded bank of sand, with a lens of silt, drains into a river after the flood. In metres and days.
mesh: { type: grid, min: [0, 0], max: [30, 10], cells: [96, 32] }
interface: { type: level-set, shape: y - 9 }
physics:
  - type: groundwater
    conductivity: "hypot((x - 18) / 6, y - 4) < 1 ? 0.2 : 5"
    porosity: 0.25
    recharge: 0.02
    boundaries: { xmax: { level: 2 } } # water also seeps out above the river
time: { end: 6 }
output:
  - { type: csv, every: 0.1 }
  - { type: png, every: 2, field: fluxX }
  - { type: report, field: pressure }
