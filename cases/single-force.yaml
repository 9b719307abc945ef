# Frøseth's example 5: one force crosses a 25 m beam.
#   contactsim run cases/single-force.yaml
#   contactsim run cases/single-force.yaml --set solver.elements=4
#   contactsim run cases/single-force.yaml --set "solver={backend: analytic, modes: 20}"
# Look for: with lumped loads, the mesh's answer nears the series' (9.31 mm, DAF 1.25) as elements are added.
title: One moving force, by lumped loads on a mesh
bridge:
  spans: [25 m]
  EI: 437500 kNm2             # steel, 0.2 m by 0.5 m
  mass_per_length: 785 kg/m
damping: {type: rayleigh, ratio: 5 %, modes: [1, 2]}
train:
  axles: [[0 m, 10 kN]]
  speed: 25 m/s
solver: {backend: direct, elements: 32, loads: lumped}
