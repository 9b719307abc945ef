# A coned wheel on an inclined rail, from two-column profile files. Both are made of arcs, and follow no standard.
#   contactsim run cases/wheel-on-rail-profiles.yaml
#   contactsim run cases/wheel-on-rail-profiles.yaml --set wheel.offset=7mm
# Look for: an elliptical patch on the crown at an angle of 25 mrad, with Hertz's 1238 MPa. Shifted toward the
# field side, the hollow of the tread comes on to the crown, and the patch is no longer an ellipse.
title: Wheel and rail profiles
analysis: {type: indentation, force: 100 kN}
wheel:
  shape: profile
  radius: 460 mm
  profile: wheel-tread.csv
  offset: 0 mm
contact:
  surface:
    profile: rail-head.csv
    inclination: 1/40
