# The whole check of a continuous bridge to EN 1991-2, in which every criterion decides the verdict.
#
#   contactsim check cases/whole-check.yaml --trains HSLM-A1,HSLM-A10
#
# Look for: a row for each limit on deflection and on the ends of the bridge deck, with SW/0 beside load model 71
# because the bridge is continuous. Twist and the lateral frequency are listed as not checked, since a beam has neither.
title: Whole check of two continuous spans
bridge:
  spans: [22 m, 22 m]
  EI: 6e10
  mass_per_length: 24 t/m
damping: {type: eurocode, construction: prestressed}
check:
  code: EN 1991-2
  line_speed: 220 km/h
  alpha: 1.21
  deck_height: 1.7 m
  overhang: 0.6 m
