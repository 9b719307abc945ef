# The design check of a skew slab with two tracks, over its whole width and in both directions.
#
#   contactsim check cases/two-track-slab-check.yaml --trains HSLM-A5
#
# Look for: the acceleration is greatest at a free edge, and the two directions on one track differ. The slab is the
# same when turned half round, so only two of the four cases are solved.
title: Check of a skew slab with two tracks
bridge:
  type: slab
  spans: [14 m]
  width: 11 m
  skew: 30 deg
  thickness: 1 m
  material: {E: 35 GPa, nu: 0.2, density: 2500 kg/m^3}
  added_mass: 1100 kg/m^2
  tracks:
    up: {y: 2.25 m}
    down: {y: -2.25 m}
damping: {type: eurocode, construction: reinforced}
check: {line_speed: 300 km/h}
