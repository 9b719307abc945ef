# A ball that bounces on steel for ten seconds (de Looij ch. 6).
#   contactsim run cases/bouncing-ball.yaml
#   contactsim run cases/bouncing-ball.yaml --set integrator.scheme=newmark --set integrator.dt=0.1ms
# Look for: 11 impacts of 0.25 ms and 662 kN, and a drift of the energy under 1e-6. A fixed step of 0.1 ms cannot
# follow the impacts: the energy wanders, and a warning says so.
title: Bouncing ball
analysis: {type: drop, mass: 10 kg, height: 1 m, duration: 10 s}
wheel: {shape: sphere, radius: 100 mm, material: rigid}
contact:
  law: hertz
  surface:
    material: {E: 200 GPa, nu: 0.3}
