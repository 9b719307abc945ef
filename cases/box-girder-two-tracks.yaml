# A box girder 13 m wide with two tracks: a single line of members, with the train on the southern track.
#
#   contactsim sweep cases/box-girder-two-tracks.yaml --speeds 150:350:10km/h
#
# Look for: the girder twists, so the edge beside the train deflects most, and the far edge least.
title: Box girder with two tracks
bridge:
  type: frame
  materials:
    concrete: {E: 36 GPa, nu: 0.2, density: 2500 kg/m^3}
  sections:
    box: {material: concrete, A: 8 m^2, Iy: 5.5 m^4, Iz: 75 m^4, J: 12 m^4, Ip: 140 m^4, added_mass: 12 t/m}
  nodes: {west: [0 m, 0 m, 0 m], east: [32 m, 0 m, 0 m]}
  members:
    girder: {nodes: [west, east], section: box}
  supports: {west: [x, y, z, rx], east: [y, z, rx]}
  tracks:
    north: {rails: [[west, east]], eccentricity: 2.25 m}
    south: {rails: [[west, east]], eccentricity: -2.25 m}
  width: 13 m
damping: {type: eurocode, construction: prestressed}
train: {name: HSLM-A4, track: south}
output:
  probes:
    near_edge: {x: 16 m, y: -6.5 m}
    axis: {x: 16 m, y: 0 m}
    far_edge: {x: 16 m, y: 6.5 m}
