# Frøseth's section 5.8 on the 52 m beam: a rail on pads and sleepers, against the track's mass alone.
#   contactsim run cases/steel-span-track.yaml
#   contactsim run cases/steel-span-track.yaml --set track.type=simplified
#   contactsim run cases/steel-span-track.yaml --set "analysis={type: modes, count: 3}"
# Look for: nearly the same frequency and DAF2. On a long span a track is little more than its mass.
title: Viscoelastic against simplified track
bridge:
  spans: [52 m]
  EI: 241.85 GNm2
  mass_per_length: 2000 kg/m       # bare: 104 t
damping: {type: modal, ratio: 0.5 %}
track:
  type: viscoelastic
  rail: UIC60
  sleeper_spacing: 0.6 m
  layers:                          # for one rail
    - {stiffness: 500 MN/m, damping: 200 kN*s/m, mass: 115 kg}    # pad, and half a sleeper
    - {stiffness: 538 MN/m, damping: 120 kN*s/m}
train: {name: froseth-2, speed: 62.5 m/s}
