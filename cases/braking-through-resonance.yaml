# A train that enters above the resonant speed f d = 3.5 Hz × 18 m = 63 m/s, and leaves below it.
#   contactsim run cases/braking-through-resonance.yaml
#   contactsim run cases/braking-through-resonance.yaml --set train.speed=63 --set train.acceleration=0
# Look for: a peak acceleration of 6.8 m/s² at midspan. A train that holds the resonant speed builds up 7.9 m/s².
title: Braking through resonance
bridge:
  spans: [24 m]
  frequency: 3.5 Hz
  mass_per_length: 18 t/m
damping: {ratio: 1 %}
train: {name: HSLM-A1, speed: 67 m/s, acceleration: -1.2 m/s2}
output:
  probes:
    midspan: {x: 12 m}
