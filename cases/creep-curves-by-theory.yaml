# The creep curve of a braked wheel, by Kalker's exact theory, FASTSIM and Polach's formula.
#   contactsim sweep cases/creep-curves-by-theory.yaml --vary analysis.creepage.longitudinal=0:0.6:0.05% --vary contact.tangential=exact,fastsim,polach
#   contactsim plot creep-curves-by-theory-sweep.h5
# Look for: three curves that start with the same slope, and level off toward friction times the load, 30 kN.
# FASTSIM stays a little below the exact curve. Polach's formula starts above it, and nears the limit most slowly.
title: A braked wheel by three theories
analysis:
  type: rolling
  force: 100 kN
  speed: 100 km/h
  creepage: {longitudinal: 0.15 %}
wheel: {shape: cylinder, radius: 460 mm}
contact:
  friction: 0.3
  surface: {transverse_radius: 300 mm}
