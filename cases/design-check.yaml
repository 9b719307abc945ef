# The Eurocode check of a 27 m prestressed span on a 300 km/h line.
#   contactsim check cases/design-check.yaml
# Look for: it passes narrowly, governed by HSLM-A10 at 84 m/s, where every second cycle meets a bogie.
# With --set bridge.mass_per_length=22t/m it fails, and the highest speed that passes is 80 m/s.
title: 27 m prestressed span
document: {project: Line upgrade, reference: "C-104, revision A"}   # also author, checker and date, for the report
bridge:
  spans: [27 m]
  frequency: 6.2 Hz
  mass_per_length: 30 t/m
damping: {type: eurocode, construction: prestressed}
check: {line_speed: 300 km/h, track: ballasted, maintenance: careful}
