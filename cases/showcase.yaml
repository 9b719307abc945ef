# A whole train on uneven ballasted track, with a flat on one axle, and the pressure under its wheels.
#   contactsim run cases/showcase.yaml
# Look for: axle 6 leaves the rail and strikes it once a turn, in /axles/force and /axles/lift_off. The worst pressure
# frame is at one of those blows.
title: A train with a wheel flat on an uneven track
analysis: {type: passage, free_vibration: 0.2 s}
bridge:
  spans: [18 m]
  EI: 12 GNm2
  mass_per_length: 9 t/m
damping: {type: eurocode, construction: prestressed}
track:
  type: viscoelastic
  rail: UIC60
  layers:                          # for one rail: pad and half a sleeper, then ballast
    - {stiffness: 150 MN/m, damping: 50 kN*s/m, mass: 145 kg}
    - {stiffness: 120 MN/m, damping: 60 kN*s/m, mass: 400 kg}
  approach: {length: 24 m}
  irregularity:
    - {type: spectrum, name: german-low, seed: 1}
    - {type: dip, x: -1 m, length: 6 m, depth: 1 mm}      # settlement behind the abutment
train:
  model: vehicle
  speed: 200 km/h
  vehicles:
    - length: 19 m                 # the locomotive
      bogie_spacing: 10 m
      wheelbase: 3 m
      body: {mass: 56 t, inertia: 1400 t*m^2}
      bogie: {mass: 8 t, inertia: 7 t*m^2}
      wheelset_mass: 2500 kg
      primary: {stiffness: 4 MN/m, damping: 60 kN*s/m}
      secondary: {stiffness: 2 MN/m, damping: 120 kN*s/m}
    - count: 5
      length: 25 m
      bogie_spacing: 19 m
      wheelbase: 2.56 m
      body: {mass: 32 t, inertia: 1970 t*m^2}
      bogie: {mass: 2615 kg, inertia: 1476 kg*m^2}
      wheelset_mass: 1813 kg
      primary: {stiffness: 2400 kN/m, damping: 8 kN*s/m}
      secondary: {stiffness: 860 kN/m, damping: 40 kN*s/m}
wheel:
  shape: cylinder
  radius: 0.46 m
  flat: {length: 50 mm, axles: [6]}
contact:
  law: halfspace
  surface: {transverse_radius: 0.3 m}
output:
  lowpass: 30 Hz
  probes:
    deck: {x: 9 m}
    rail: {x: 9.3 m, on: rail, section_modulus: 375 cm^3}
    sleeper: {x: 9 m, on: sleeper}
