# A two-track bridge deck from a Universal File: 20 m by 8 m and 20 t/m, bending at 4 Hz and twisting at 9 Hz.
# The file holds closed-form modes on a mesh of 12 by 2 shells, with their units and modal masses.
#
#   contactsim sweep cases/universal-file.yaml --speeds 40:90:1
#
# Look for: resonance at 72 m/s, where the 18 m coaches meet 4 Hz. The edge beside the track twists as well.
title: Modes from a Universal File
bridge:
  type: modes
  file: imported/two-track-slab.unv
  tracks:
    up: {y: 2.25 m}
    down: {y: -2.25 m}
damping: {type: modal, ratio: 1 %}
train: {name: HSLM-A1, track: down}
solver:
  static_correction: false # there is no stiffness matrix to take it from
output:
  probes:
    middle: {x: 10 m, y: 0 m}
    edge: {x: 10 m, y: -4 m}
