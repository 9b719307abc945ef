# A rigid sphere pressed into rubber (de Looij §4.5.3).
#   contactsim run cases/sphere-on-rubber.yaml
#   contactsim run cases/sphere-on-rubber.yaml --set contact.law=hertz
# Look for: Hertz's 2.667 kN and 12.73 MPa. The half-space, which takes the true sphere, is within 0.2 % of both.
title: Sphere on rubber
analysis: {type: indentation, approach: 1 mm}
wheel: {shape: sphere, radius: 100 mm, material: rigid}
contact:
  law: halfspace
  surface:
    material: {E: 150 MPa, nu: 0.5}
