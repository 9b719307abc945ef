# A bridge known only by three modes, as another program would export them: a 20 m span of 20 t/m, scaled to 1.
#
#   contactsim sweep cases/imported-modes.yaml --speeds 40:90:1
#
# Look for: resonance at 72 m/s, where the 18 m coaches meet 4 Hz.
title: Imported modes
bridge:
  type: modes
  modes: imported/modes.csv
  shapes: imported/shapes.csv
train: {name: HSLM-A1}
solver:
  static_correction: false # there is no stiffness matrix to take it from
