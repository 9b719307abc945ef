# A light continuous bridge with a short end span, whose bearing there cannot hold it down.
#   contactsim run cases/lifting-bearing.yaml
#   contactsim sweep cases/lifting-bearing.yaml --speeds 30:90:5
# Look for: the bearing stays down under a slow train, and the sweep names the first speed at which it lifts.
title: An end bearing that lifts
bridge:
  spans: [22 m, 16 m]
  EI: 16 GNm2
  mass_per_length: 4.5 t/m
  supports:
    - pinned
    - pinned
    - {stiffness: 800 MN/m, damping: 1 MN*s/m, unilateral: true}
damping: {type: eurocode, construction: steel}
train: {name: HSLM-A1, speed: 85 m/s}
