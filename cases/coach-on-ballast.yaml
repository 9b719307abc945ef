# The default example of TTB-2D (D. Cantero), with smooth rails: one coach on ballasted track over a 50 m span.
#   contactsim run cases/coach-on-ballast.yaml
# Look for: 0.541 mm at midspan, and axle forces within 1 % of the static 108.9 kN.
title: A coach, its track and a bridge
bridge:
  spans: [50.1 m]
  EI: 1795.5 GNm2
  mass_per_length: 69886 kg/m
damping: {type: rayleigh, ratio: 1 %, frequencies: [3.1924 Hz, 12.7695 Hz]}
track:
  type: viscoelastic
  rails: 1                         # the values below are already those of both rails
  rail: {EI: 13247.606 kNm2, mass_per_length: 121.28 kg/m}
  sleeper_spacing: 0.6 m
  layers:
    - {stiffness: 65 MN/m, damping: 75 kN*s/m, mass: 251 kg}
    - {stiffness: 137.75 MN/m, damping: 58.8 kN*s/m}
  approach:
    length: 50 m
    layers:
      - {stiffness: 65 MN/m, damping: 75 kN*s/m, mass: 251 kg}
      - {stiffness: 137.75 MN/m, damping: 58.8 kN*s/m, mass: 531.4 kg}
      - {stiffness: 77.5 MN/m, damping: 31.15 kN*s/m}
train:
  model: vehicle
  speed: 120 km/h
  vehicles:
    - count: 1
      length: 25 m
      bogie_spacing: 19 m
      wheelbase: 2.56 m
      body: {mass: 32 t, inertia: 1970 t*m^2}
      bogie: {mass: 2615 kg, inertia: 1476 kg*m^2}
      wheelset_mass: 1813 kg
      primary: {stiffness: 2400 kN/m, damping: 8 kN*s/m}
      secondary: {stiffness: 860 kN/m, damping: 40 kN*s/m}
