# Two trains that meet on a slab with two tracks.
#   contactsim run cases/trains-that-meet.yaml
#   contactsim run cases/trains-that-meet.yaml --set other_trains=null
# Look for: a static deflection of 1.7 mm at the centre, against 1.1 mm under the first train alone. The peak
# acceleration at the edge rises far less, from 1.18 to 1.27 m/s², since the two vibrations are not in step.
title: Trains that meet
bridge:
  type: slab
  spans: [14 m]
  width: 11 m
  thickness: 0.95 m
  material: {E: 34 GPa, nu: 0.2, density: 2500 kg/m3}
  added_mass: 1200 kg/m2
  tracks:
    north: {y: 2.25 m}
    south: {y: -2.25 m}
damping: {ratio: 2 %}
train: {name: HSLM-A2, speed: 250 km/h, track: north}
other_trains:
  - {name: HSLM-A1, speed: 200 km/h, track: south, direction: backward, delay: 0.5 s}
output:
  probes:
    centre: {x: 7 m, y: 0 m}
    edge: {x: 7 m, y: 5.5 m}
