# de Looij's section 8.7.1: the clamped span by finite differences and Verlet's scheme, just inside its limit.
#   contactsim run cases/finite-differences.yaml
#   contactsim run cases/finite-differences.yaml --set "analysis={type: modes, count: 5}" --set solver.elements=19
# Look for: 15.0 mm, as by modes; and the frequencies of table 8.2. With --set integrator.dt=3.92e-5 the run is
# refused. Add --set integrator.allow_unstable=true to see the blow-up.
title: Finite differences at their stability limit
bridge:
  spans: [20 m]
  EI: 2080 MNm2
  mass_per_length: 7900 kg/m
  supports: clamped
damping: {type: modal, ratio: 0}
train:
  axles: [[0 m, 745.56 kN]]
  speed: 30 m/s
solver: {backend: finite-difference, elements: 100}
integrator: {scheme: verlet, dt: 38.9 us}
