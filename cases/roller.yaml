# de Looij's chapter 10: a steel roller, 8 m wide, crosses a steel slab. The half-space is solved in every step.
#   contactsim run cases/roller.yaml
#   contactsim run cases/roller.yaml --set train.speed=6 --set solver.patch=table
#   contactsim run cases/roller.yaml --set "analysis={type: static, position: 10}"
# Look for: about three iterations a step in /solver/iterations, and a strip of pressure 0.55 mm long in each frame.
# The slab sags 14.0 mm under the standing roller. With --set solver.coupling=picard the run fails, and says why.
title: A roller on a bridge, with its pressure
analysis: {type: passage, free_vibration: 0.1 s}
bridge:
  spans: [20 m]
  EI: 2080 MNm2
  mass_per_length: 7900 kg/m
damping: {type: modal, ratio: 0}
train:
  model: mass
  axles: [[0 m, 175.29489 kN]]     # 17 869 kg
  speed: 30 m/s
wheel:
  shape: cylinder
  radius: 0.3 m
  width: 8 m
  per_axle: 1
  material: {E: 200 GPa, nu: 0.3}
contact:
  law: halfspace
  surface:
    material: {E: 200 GPa, nu: 0.3}
  grid: {cells: [25, 11]}
solver: {modes: 30, coupling: quasi-newton}
integrator: {scheme: generalized-alpha, rho_inf: 0.5, dt: 1 ms}
output: {pressure_frames: all}
