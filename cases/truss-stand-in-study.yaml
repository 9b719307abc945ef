# Frøseth's case study (5.5 to 5.10) on a stand-in for the Tallerås truss.
# Its sections are FITTED to the thesis's mass and first frequencies. It is NOT VALIDATED against the real bridge.
#
#   contactsim sweep cases/truss-stand-in-study.yaml --speeds 20:140:2.5 --trains froseth
#   contactsim run cases/truss-stand-in-study.yaml
#
# Look for: train 2's vertical resonance near 102 m/s, where its 17.8 m wagons meet the first vertical mode,
# and the peak near 6 Hz in /probes/vertical/displacement_spectrum. docs/theory/talleras.md sets the results beside the thesis.
title: Tallerås stand-in (fitted, not validated)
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
damping: {type: rayleigh, a0: 0.19 1/s, a1: 4.1e-5 s}
train: {name: froseth-2, speed: 102.5 m/s}
solver:
  max_frequency: 30 Hz # docs/theory/talleras.md shows what higher modes add to the stresses
output:
  spectra: true
  probes:
    vertical: {x: 26 m}
    lateral: {x: 26 m, direction: y}
    hanger: {member: A1-U1, position: 0.5, fibre: [0 mm, 0 mm]}
    cross_girder: {member: R5-S5, position: 0.5, fibre: [0 mm, 500 mm]}
