# A wheelset with coned treads, shifted across the track until its flange climbs the rail. The profiles are made of
# arcs, and follow no standard.
#   contactsim run cases/wheelset-on-track.yaml
#   contactsim plot wheelset-on-track.h5 --kind profiles
# Look for: a conicity near the cone's 1/40 while both wheels run on it, and opposite forces along the track, which
# steer the wheelset back. At 10.7 and 10.8 mm the left wheel touches with both its tread and its flange.
title: Wheelset on track
analysis:
  type: wheelset
  force: 100 kN
  speed: 100 km/h
  shift: [0:10:2 mm, 10.6 mm, 10.7 mm, 10.8 mm, 11 mm, 12 mm]
wheel:
  shape: profile
  radius: 460 mm
  profile: wheel-tread.csv
contact:
  friction: 0.3
  surface:
    profile: rail-head.csv
    inclination: 1/40
    gauge: 1435 mm
    wheel_spacing: 1500 mm
