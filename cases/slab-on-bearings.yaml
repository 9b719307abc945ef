# A thick slab with shear deformation, on three damped bearings at each end, loaded on its left track.
# Look for: the bearings under that track (1.3 and 2.3) taking most of the train, and complex modes whose damping
# is above the concrete's own 1.5 %.
#
#   contactsim run cases/slab-on-bearings.yaml
title: Slab on bearings
bridge:
  type: slab
  spans: [10 m]
  width: 10 m
  thickness: 0.85 m
  material: {E: 34 GPa, nu: 0.2, density: 2500 kg/m^3}
  added_mass: 1100 kg/m^2
  shear_deformation: true
  ballast: {depth: 0.3 m}
  supports: {bearings: [-3.5 m, 0 m, 3.5 m], stiffness: 4000 MN/m, damping: 3 MN*s/m, width: 0.6 m}
  tracks:
    left: {y: 2.1 m}
    right: {y: -2.1 m}
damping: {type: modal, ratio: 1.5 %}
track: {spread: 2.4 m}
train: {name: HSLM-A1, track: left, speed: 200 km/h}
output:
  probes:
    under_track: {x: 5 m, y: 2.1 m}
    edge: {x: 5 m, y: 5 m}
