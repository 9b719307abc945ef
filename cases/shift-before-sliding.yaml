# A standing wheel is pushed along the rail by 20 µm, which is less than it takes to make it slide.
#   contactsim run cases/shift-before-sliding.yaml
#   contactsim run cases/shift-before-sliding.yaml --set analysis.shift.twist=2mrad
# Look for: Cattaneo and Mindlin's force of −21.4 kN, with stick in the middle and a ring of slip around it.
title: A shift without rolling
analysis:
  type: indentation
  force: 100 kN
  shift: {x: 20 um}
wheel: {shape: cylinder, radius: 460 mm}
contact:
  friction: 0.3
  surface: {transverse_radius: 460 mm}
