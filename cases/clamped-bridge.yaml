# de Looij's bridge of section 8.7: a train of 76 t, as one force, on a clamped span.
#   contactsim run cases/clamped-bridge.yaml
# Look for: 14.9 mm at rest and 15.0 mm at speed, a third of a second after entry; and the frequencies of table 8.4.
title: One heavy force on a clamped span
bridge:
  spans: [20 m]
  E: 200 GPa
  I: 0.0104 m^4
  mass_per_length: 7900 kg/m
  supports: clamped
damping: {type: modal, ratio: 0}
train:
  axles: [[0 m, 745.56 kN]]
  speed: 30 m/s
solver: {modes: 10}
