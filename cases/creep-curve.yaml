# A braked wheel in steady rolling, by Kalker's exact theory. The patch is a circle of radius 6.7 mm.
#   contactsim run cases/creep-curve.yaml
#   contactsim run cases/creep-curve.yaml --set analysis.creepage.spin=0.5
# Look for: a force of −18.1 kN, with stick at the front of the patch and slip over the rear 39 % of it.
# The force reaches friction times the load, 30 kN, at a creepage of about 0.5 %.
title: A braked wheel in steady rolling
analysis:
  type: rolling
  force: 100 kN
  speed: 108 km/h
  creepage: {longitudinal: 0.15 %}
wheel: {shape: cylinder, radius: 460 mm}
contact:
  friction: 0.3
  surface: {transverse_radius: 460 mm}
