# The ten HSLM-A trains over a 20 m span.
#   contactsim sweep cases/hslm-sweep.yaml --speeds 20:120:1 --trains HSLM-A
# Look for: each train resonates at 4 Hz times its coach length, from 72 m/s for A1 to 108 m/s for A10.
title: HSLM-A on a 20 m span
bridge:
  spans: [20 m]
  frequency: 4 Hz
  mass_per_length: 20 t/m
damping: {type: modal, ratio: 2 %}
train: {name: HSLM-A1, speed: 72 m/s}
