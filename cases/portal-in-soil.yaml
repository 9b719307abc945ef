# A concrete underpass of 12 m on spread footings, with backfill behind its walls.
#
#   contactsim sweep cases/portal-in-soil.yaml --speeds 150:350:10km/h
#
# Look for: the lowest mode is sway, which a train hardly excites. The second bends the bridge deck, and the soil's
# dashpots give it several times the damping of the concrete. The corner has nearly the moment of midspan.
title: Portal frame in soil
bridge:
  type: portal
  span: 12 m
  height: 5.5 m
  width: 6.5 m
  deck_thickness: 0.9 m
  wall_thickness: 0.8 m
  material: {E: 34 GPa, nu: 0.2, density: 2500 kg/m^3}
  added_mass: 7 t/m
  footings:
    vertical: {stiffness: 3 GN/m, damping: 25 MN*s/m}
    rotational: {stiffness: 4 GN*m/rad}
  backfill: {stiffness: 10 MN/m^3, damping: 60 kN*s/m^3}
damping: {type: modal, ratio: 1.5 %}
track: {spread: 2.4 m}
train: {name: HSLM-A1}
output:
  probes:
    midspan: {x: 6 m}
    corner: {node: left_corner, direction: x}
    wall: {member: left_wall, position: 0.5, direction: x}
    footing: {node: left_foot}
