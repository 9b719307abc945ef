# The fatigue life of three details of the stand-in truss (fitted, not validated) under the standard traffic mix.
#
#   contactsim run cases/truss-fatigue-life.yaml
#
# Look for: the stringer, which feels every bogie, has many cycles in a passage and the shortest life. The chord feels
# the train as one load.
title: Fatigue of a riveted truss
bridge:
  type: frame
  materials:
    steel: {E: 210 GPa, nu: 0.33, density: 7850 kg/m^3}
  sections: talleras/sections.csv
  nodes: talleras/nodes.csv
  members: talleras/members.csv
  supports: {A0: [x, y, z], B0: [x, y, z], A10: [y, z], B10: [y, z]}
  rails:
    - [R0, R1, R2, R3, R4, R5, R6, R7, R8, R9, R10]
    - [S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10]
track:
  type: simplified
  rail: UIC60
  sleeper_spacing: 0.6 m
  layers: [{mass: 115 kg}]
damping: {type: eurocode, construction: steel}
train: {name: fatigue-5, speed: 80 km/h}
solver:
  max_frequency: 30 Hz # raise it to see what the ringing of single members takes off the lives
fatigue:
  category: 71 MPa
  gamma_Mf: 1.35
  details:
    chord: {stress_factor: 1.15} # for the rivet holes
  traffic: standard
  max_speed: 160 km/h
output:
  probes:
    stringer: {member: R4-R5, position: 0.5, fibre: [0 mm, -350 mm]}
    cross_girder: {member: R5-S5, position: 0.5, fibre: [0 mm, -500 mm]}
    chord: {member: A4-A5, position: 0.5, fibre: [0 mm, -180 mm]}
