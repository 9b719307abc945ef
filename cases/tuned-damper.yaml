# A bridge's first mode as one mass, with a tuned mass damper on it, given as matrices.
#   contactsim run cases/tuned-damper.yaml
#   contactsim run cases/tuned-damper.yaml --set analysis=modes
# Look for: the damper splits the 4 Hz mode in two, each with about 7 % of effective damping.
title: A tuned mass damper, released from a deflection
analysis:
  type: transient
  duration: 4 s
  initial: {displacement: [-5 mm, -5 mm]}
structure:
  type: matrices
  mass: [[200e3, 0], [0, 10e3]]                          # kg
  stiffness: [[5.73e6, -5.73e6], [-5.73e6, 5.73e6]]      # N/m, the damper's spring
  supports:
    - {dofs: {1: 1}, stiffness: 126.3 MN/m, damping: 50 kN*s/m}
damping:
  type: matrix
  matrix: [[64e3, -64e3], [-64e3, 64e3]]                 # N·s/m
output:
  probes:
    deck: {dof: 1}
    damper: {dof: 2}
