# Frøseth's example 11: twenty loads, spaced so that one arrives in every cycle of the first mode (1.876 Hz).
#   contactsim run cases/load-series-resonance.yaml
#   contactsim sweep cases/load-series-resonance.yaml --speeds 4:22:0.5
# Look for: resonance at 10 m/s (DAF 1.72), and cancellation at 20 m/s, where the loads are half a cycle apart.
title: Resonance from a series of loads
bridge:
  spans: [25 m]
  EI: 437500 kNm2
  mass_per_length: 785 kg/m
damping: {type: modal, ratio: 0}
train:
  speed: 10 m/s
  axles: [
    [0 m, 50 kN], [5.33 m, 50 kN], [10.66 m, 50 kN], [15.99 m, 50 kN], [21.32 m, 50 kN],
    [26.65 m, 50 kN], [31.98 m, 50 kN], [37.31 m, 50 kN], [42.64 m, 50 kN], [47.97 m, 50 kN],
    [53.3 m, 50 kN], [58.63 m, 50 kN], [63.96 m, 50 kN], [69.29 m, 50 kN], [74.62 m, 50 kN],
    [79.95 m, 50 kN], [85.28 m, 50 kN], [90.61 m, 50 kN], [95.94 m, 50 kN], [101.27 m, 50 kN],
  ]
