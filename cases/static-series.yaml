# de Looij's section 8.5.4: two narrow loads on a beam of unit size, each given by its resultant.
#   contactsim run cases/static-series.yaml
#   contactsim run cases/static-series.yaml --set "solver={backend: finite-difference, elements: 1000}"
# Look for: /diagram/displacement of two modes already has the right shape. Its error falls faster than 1/modes³.
title: A static deflection as a series of modes
analysis:
  type: static
  loads:
    - {x: 0.3 m, amplitude: -0.002 N}
    - {x: 0.9 m, amplitude: 0.004 N}
bridge: {spans: [1 m], EI: 1 Nm2, mass_per_length: 1 kg/m}
solver: {modes: 2, static_correction: false}
output: {stations: 400}
