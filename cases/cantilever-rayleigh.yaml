# Frøseth's example 1: a harmonic force on a cantilever's tip, with Rayleigh damping fitted to modes 1 and 4.
#   contactsim run cases/cantilever-rayleigh.yaml
#   contactsim run cases/cantilever-rayleigh.yaml --set "damping={ratio: 5 %}"
#   contactsim run cases/cantilever-rayleigh.yaml --set "analysis={type: modes, count: 4}"
# Look for: the warning that mode 2 gets only 1.6 % (table 3.1). It hardly matters here, as mode 1 governs.
title: Rayleigh damping under a tip force
analysis:
  type: harmonic
  frequencies: 0:100:0.05 rad/s
  loads: [{x: 15 m, amplitude: 1 kN}]
bridge:
  spans: [15 m]
  EI: 1666.66667 kNm2          # steel, 0.1 m square
  mass_per_length: 100 kg/m
  supports: [clamped, free]
damping: {type: rayleigh, ratio: 5 %, modes: [1, 4]}
solver: {backend: direct, elements: 4}
output:
  probes:
    tip: {x: 15 m}
