# A contactsim deck. Try it:
#   contactsim run                                   one passage, at the speed below
#   contactsim sweep --speeds 20:140:2.5             the same train at 49 speeds, in m/s
#   contactsim sweep --speeds 100:420:5km/h --trains HSLM-A
#   contactsim check --line-speed 250km/h            the design check
#   contactsim validate                              check the deck, and show every default
#
# A bare number is SI (m, kg, s, N, Hz). Any quantity may carry a unit.
title: A 20 m span

bridge:
  spans: [20 m]                # several spans make a continuous beam: [18 m, 24 m]
  frequency: 4 Hz              # of the first mode. Or give EI, or E and I
  mass_per_length: 20 t/m      # with track and ballast
  supports: pinned             # or one for each: [clamped, {stiffness: 2000 MN/m, damping: 5 MN*s/m}]
  # section_modulus: 1.5 m^3   # adds the stress in the bottom fibre

damping:
  type: modal                  # or {type: eurocode, construction: steel}
  ratio: 2 %

train:
  name: HSLM-A1                # `contactsim trains` lists the others
  # axles: [[0 m, 225 kN], [3.3 m, 225 kN]]    # in place of name; or a table file, axles.csv
  speed: 250 km/h

check:
  code: EN 1991-2              # every criterion decides the verdict, with the standard's cautious defaults
  # line_speed: 250 km/h       # or give it as --line-speed
  # added_mass: [0, 2 t/m]     # the lower and the upper bound, on top of mass_per_length

output:
  probes:                      # where the response is recorded
    mid: {x: 10 m}
    quarter: {x: 5 m}
