# Frøseth's examples 3 and 4: damping that couples a cantilever's first two modes.
#   contactsim run cases/cantilever-coupled-modes.yaml
#   contactsim run cases/cantilever-coupled-modes.yaml --set solver.backend=direct
#   contactsim run cases/cantilever-coupled-modes.yaml --set "analysis={type: modes, count: 5}"
# Look for: complex modes and Newmark agree, and the coupling draws the two resonances together (table 3.2).
# The matrix is indefinite though the motion is stable, so it runs with a warning.
title: Non-classical damping
analysis:
  type: transient
  duration: 10 s
  loads: [{x: 15 m, amplitude: 1 kN, shape: sine, frequency: 10 rad/s}]
bridge:
  spans: [15 m]
  EI: 1666.66667 kNm2          # steel, 0.1 m square
  mass_per_length: 100 kg/m
  supports: [clamped, free]
damping:
  type: modal
  ratio: 5 %
  coupling: [{modes: [1, 2], value: -7.5 1/s}]
solver: {elements: 4}
output:
  probes:
    tip: {x: 15 m}
