# A stand-in for the Tallerås truss of Frøseth's chapter 5: 52 m by 5 m, with ten panels and two stringers.
# Its sections are FITTED to the thesis's mass and first frequencies. It is NOT VALIDATED against the real bridge.
#
#   contactsim run cases/truss-stand-in-modes.yaml
#   contactsim run cases/truss-stand-in-modes.yaml --set track=null
#
# Look for: without track, 104 t and horizontal, torsional and vertical modes (1, 3 and 4) near the thesis's 20.7, 39.0
# and 41.4 rad/s. The track adds 26 t and lowers the vertical one by a tenth: its effective mass then shows it third.
title: Tallerås stand-in (fitted, not validated)
analysis: {type: modes, count: 8}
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
