# A wheel at rest takes up a driving force, and then rolls on by two lengths of its patch.
#   contactsim run cases/rolling-from-rest.yaml
# Look for: in the first frame, a traction that is at its bound in an outer ring, as Cattaneo and Mindlin found. In the
# last, the slip lies at the rear of the patch, and the creepage has settled near the steady −0.15 %.
title: From rest to steady rolling under a constant force
analysis:
  type: rolling
  force: 100 kN
  force_x: 18 kN
  speed: 1 m/s
  distance: 27 mm
wheel: {shape: cylinder, radius: 460 mm}
contact:
  friction: 0.3
  surface: {transverse_radius: 460 mm}
  grid: {cells: [39, 39]}
output: {pressure_frames: 9}
