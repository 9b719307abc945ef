# The verification example of VBI-2D (D. Cantero): one sprung mass with no wheel mass.
#   contactsim run cases/sprung-mass-vbi.yaml
# Look for: 0.4185 mm at midspan.
title: A sprung mass on a concrete span
bridge:
  spans: [25 m]
  E: 35 GPa
  I: 1.3901 m^4
  mass_per_length: 18358 kg/m
damping: {type: modal, ratio: 0}
train:
  model: sprung
  axles: [[0 m, 56.4075 kN]]
  suspension: {unsprung_mass: 0 kg, stiffness: 1595 kN/m, damping: 0 N*s/m}
  speed: 25 m/s
