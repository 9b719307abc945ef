# Frøseth's example 12: twenty loads, one in every third cycle of the first mode.
#   contactsim run cases/load-series-damped.yaml
#   contactsim run cases/load-series-damped.yaml --set damping.ratio=0
# Look for: without damping the swing grows with every load; with it, the swing levels off.
title: Damping bounds the resonance from a series of loads
bridge:
  spans: [25 m]
  EI: 437500 kNm2
  mass_per_length: 785 kg/m
damping: {type: rayleigh, ratio: 5 %, modes: [1, 2]}
train:
  speed: 10 m/s
  axles: [
    [0 m, 50 kN], [15.99 m, 50 kN], [31.98 m, 50 kN], [47.97 m, 50 kN], [63.96 m, 50 kN],
    [79.95 m, 50 kN], [95.94 m, 50 kN], [111.93 m, 50 kN], [127.92 m, 50 kN], [143.91 m, 50 kN],
    [159.9 m, 50 kN], [175.89 m, 50 kN], [191.88 m, 50 kN], [207.87 m, 50 kN], [223.86 m, 50 kN],
    [239.85 m, 50 kN], [255.84 m, 50 kN], [271.83 m, 50 kN], [287.82 m, 50 kN], [303.81 m, 50 kN],
  ]
