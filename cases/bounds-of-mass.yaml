# A span that passes with its least mass, and fails with its greatest.
#   contactsim check cases/bounds-of-mass.yaml
# Look for: 6 t/m more ballast lowers the first frequency from 4 to 3.5 Hz, and so the resonance of HSLM-A1 from 259 to
# 227 km/h, which is within the speeds that are checked. The summary says what would pass.
title: 20 m span with both bounds of mass
bridge:
  spans: [20 m]
  frequency: 4 Hz
  mass_per_length: 20 t/m
damping: {type: modal, ratio: 2 %}
check:
  code: EN 1991-2
  line_speed: 190 km/h
  added_mass: [0, 6 t/m]
