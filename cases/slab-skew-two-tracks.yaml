# A skew concrete slab with two ballasted tracks.
# Look for: the greatest acceleration at a free edge, and not under the train. The first two modes, bending and
# torsion, lie only 5 Hz apart, and a track off the centre line drives both.
#
#   contactsim run cases/slab-skew-two-tracks.yaml
title: Skew slab with two tracks
bridge:
  type: slab
  spans: [13 m]
  width: 11.6 m
  skew: 30 deg
  thickness: 0.95 m
  material: {E: 34 GPa, nu: 0.2, density: 2500 kg/m^3}
  added_mass: 1200 kg/m^2
  ballast: {depth: 0.35 m}
  tracks:
    up: {y: 2.25 m}
    down: {y: -2.25 m}
damping: {type: modal, ratio: 2 %}
train: {name: HSLM-A3, track: up, speed: 240 km/h}
output:
  probes:
    under_track: {x: 7.8 m, y: 2.25 m}
    left_edge: {x: 9.85 m, y: 5.8 m}
    right_edge: {x: 3.15 m, y: -5.8 m}
