# A rigid cylinder strikes a steel block that has inertia (de Looij ch. 7).
#   contactsim run cases/cylinder-on-block.yaml
# Look for: a rebound at nearly the landing speed of 0.99 m/s, with the energy kept. /body/gap is zero, never
# negative, while there is a force, and /block/stress_zz shows the stress under the contact.
title: Cylinder on an elastic block
analysis: {type: drop, mass: 248 kg, height: 50 mm, duration: 101.3 ms}
wheel: {shape: cylinder, radius: 100 mm, width: 1 m, material: rigid}
contact:
  surface:
    material: {E: 200 GPa, nu: 0.285}
solver:
  backend: half-plane
  block: {width: 60 mm, depth: 30 mm, density: 7900 kg/m3, cells: [160, 80]}
