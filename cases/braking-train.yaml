# A train that brakes hard on a wavy, damp rail. Each wheel carries the same traction while its force rises and falls.
#   contactsim run cases/braking-train.yaml
#   contactsim run cases/braking-train.yaml --set contact.friction=0.15
# Look for: /contact/slip_share, which runs from 34 % to 59 % as /contact/force falls, and a greatest von Mises stress
# of 764 MPa inside the wheel. With the lower friction, the run warns that adhesion is exceeded.
title: A braking train, with stick and slip in its patches
bridge:
  spans: [20 m]
  frequency: 6 Hz
  mass_per_length: 12 t/m
damping: {ratio: 1.5 %}
track:
  irregularity: {type: sine, amplitude: 0.5 mm, wavelength: 3 m}
train:
  model: sprung
  axles: [[0 m, 170 kN], [2.5 m, 170 kN], [12 m, 170 kN], [14.5 m, 170 kN]]
  suspension: {unsprung_mass: 1800 kg, stiffness: 2.4 MN/m, damping: 40 kN s/m}
  speed: 160 km/h
  acceleration: -1.3 m/s2
wheel: {shape: cylinder, radius: 0.46 m}
contact:
  law: hertz
  friction: 0.2
  surface: {transverse_radius: 0.3 m}
output: {subsurface: true, pressure_frames: 12}
