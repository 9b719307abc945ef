# Frøseth's example 2: a harmonic moment on a cantilever's tip, which drives the second mode.
#   contactsim run cases/cantilever-moment.yaml
#   contactsim run cases/cantilever-moment.yaml --set "damping={ratio: 5 %}"
# Look for: at 12.7 rad/s the tip turns three times as far with Rayleigh damping as with 5 % in every mode.
title: Rayleigh damping under a tip moment
analysis:
  type: harmonic
  frequencies: 5:100:0.05 rad/s
  loads: [{x: 15 m, direction: ry, amplitude: 1 kNm}]
bridge:
  spans: [15 m]
  EI: 1666.66667 kNm2          # steel, 0.1 m square
  mass_per_length: 100 kg/m
  supports: [clamped, free]
damping: {type: rayleigh, ratio: 5 %, modes: [1, 4]}
solver: {backend: direct, elements: 4}
output:
  probes:
    tip: {x: 15 m, direction: ry}
