# One track of a double-track box girder: a single line of members, loaded 2.25 m off its axis.
#
#   contactsim sweep cases/box-girder-eccentric-track.yaml --speeds 150:350:10km/h
#
# Look for: the track deflects more than the axis, by the twist times 2.25 m.
title: Box girder with an eccentric track
bridge:
  type: frame
  materials:
    concrete: {E: 36 GPa, nu: 0.2, density: 2500 kg/m^3}
  sections:
    box: {material: concrete, A: 8.5 m^2, Iy: 9 m^4, Iz: 80 m^4, J: 18 m^4, Ip: 150 m^4, added_mass: 12 t/m}
  nodes: {west: [0 m, 0 m, 0 m], east: [40 m, 0 m, 0 m]}
  members:
    girder: {nodes: [west, east], section: box}
  supports: {west: [x, y, z, rx], east: [y, z, rx]}
  rails: [[west, east]]
  eccentricity: 2.25 m
damping: {type: eurocode, construction: prestressed}
train: {name: HSLM-A10}
output:
  probes:
    track: {x: 20 m}
    axis: {member: girder, position: 0.5}
    twist: {x: 20 m, direction: rx}
