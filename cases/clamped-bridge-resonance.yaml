# de Looij's section 8.7.3: as one force leaves the clamped span the next enters, once in every cycle at 4.568 Hz.
#   contactsim run cases/clamped-bridge-resonance.yaml
#   contactsim sweep cases/clamped-bridge-resonance.yaml --speeds 80:100:1
# Look for: a swing that grows with every force at 91.356 m/s, and beats at 100 m/s.
title: Resonance of a clamped span
bridge:
  spans: [20 m]
  EI: 2080 MNm2
  mass_per_length: 7900 kg/m
  supports: clamped
damping: {type: modal, ratio: 0}
train:
  axles: [
    [0 m, 745.56 kN], [20 m, 745.56 kN], [40 m, 745.56 kN], [60 m, 745.56 kN], [80 m, 745.56 kN],
    [100 m, 745.56 kN], [120 m, 745.56 kN], [140 m, 745.56 kN], [160 m, 745.56 kN], [180 m, 745.56 kN],
  ]
  speed: 91.356 m/s
