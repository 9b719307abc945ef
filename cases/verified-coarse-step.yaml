# A span near resonance, solved with a time step that is too long.
#   contactsim run cases/verified-coarse-step.yaml --verify
#   contactsim run cases/verified-coarse-step.yaml --verify --set integrator=null
# Look for: errors of a few per cent, nearly all from the time step. With the default step they vanish.
title: A step that is too long, and its estimated error
bridge:
  spans: [18 m]
  frequency: 5 Hz
  mass_per_length: 15 t/m
damping: {type: modal, ratio: 1.5 %}
train: {name: HSLM-A1, speed: 320 km/h}
integrator: {scheme: newmark, dt: 6 ms}
