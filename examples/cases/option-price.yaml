# The ask for a call with strike 25, up to a year from expiry, under transaction costs. x is ln(S/25).
mesh: { type: grid, min: [-2], max: [2], cells: [320] }
physics:
  - { type: option-price, strike: 25, volatility: 0.3, interest: 0.011, risk: 0.2 }
time: { end: 1 }
output:
  - { type: csv, every: 0.05, probes: { priceAt28: { field: price, at: [ln(28/25)] } } }
  - { type: report }
