# A steel wheel rolls on aluminium without creepage. The pressure draws the softer surface inward more than the harder.
#   contactsim run cases/unlike-materials.yaml
#   contactsim run cases/unlike-materials.yaml --set analysis.force_x=0
# Look for: a force of 1.5 kN although there is no creepage. The second command finds the creepage of free rolling.
title: Steel rolling on aluminium
analysis: {type: rolling, force: 20 kN, speed: 30 m/s}
wheel: {shape: cylinder, radius: 460 mm}
contact:
  friction: 0.3
  surface:
    transverse_radius: 460 mm
    material: {E: 70 GPa, nu: 0.33}
