# Three spans, deeper over the piers, on bearings with dashpots.
#   contactsim run cases/continuous-bridge.yaml
#   contactsim sweep cases/continuous-bridge.yaml --speeds 140:360:5km/h --trains HSLM-A
# Look for: hogging over the pier in /envelope/min_moment, and the damping that the bearings add to the first mode.
title: A haunched continuous bridge on elastic bearings
bridge:
  spans: [24 m, 32 m, 24 m]
  E: 36 GPa
  I: [                            # [x, value], linear in between
    [0 m, 1.4 m^4], [18 m, 1.4 m^4], [24 m, 2.6 m^4], [30 m, 1.4 m^4],
    [50 m, 1.4 m^4], [56 m, 2.6 m^4], [62 m, 1.4 m^4], [80 m, 1.4 m^4],
  ]
  mass_per_length: [17 t/m, 18 t/m, 17 t/m]    # per span
  section_modulus: 1.3 m^3
  supports:
    - pinned
    - {stiffness: 6000 MN/m, damping: 20 MN*s/m}
    - {stiffness: 6000 MN/m, damping: 20 MN*s/m}
    - pinned
damping: {type: eurocode, construction: prestressed}
train: {name: HSLM-A4, speed: 300 km/h}
output:
  probes:
    side span: {x: 10 m}
    pier: {x: 24 m, side: left, section_modulus: -2 m^3}    # the top fibre
    main span: {x: 40 m}
