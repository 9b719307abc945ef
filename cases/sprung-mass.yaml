# Frøseth's example 10: a sprung mass between its two limits.
#   contactsim run cases/sprung-mass.yaml
#   contactsim run cases/sprung-mass.yaml --set train.suspension.stiffness=1e4 --set train.suspension.damping=100
#   contactsim run cases/sprung-mass.yaml --set train.suspension.stiffness=1e9 --set train.suspension.damping=1e5
# Look for: a soft spring acts as a force (108 mm) and a stiff one as a mass (145 mm). In between is 83 mm, below both.
title: A sprung mass
bridge:
  spans: [25 m]
  EI: 437500 kNm2
  mass_per_length: 785 kg/m
damping: {type: rayleigh, ratio: 5 %, modes: [1, 2]}
gravity: 9.82 m/s^2
train:
  model: sprung
  axles: [[0 m, 98.2 kN]]
  suspension: {unsprung_mass: 500 kg, stiffness: 1 MN/m, damping: 1 kN*s/m}
  speed: 90 m/s
