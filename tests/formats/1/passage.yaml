bridge: {spans: [10 m], frequency: 8 Hz, mass_per_length: 10 t/m, section_modulus: 0.1 m^3}
damping: {type: modal, ratio: 2 %}
train: {axles: axles.csv, speed: 80 m/s}
analysis: {type: passage, free_vibration: 0.05 s}
integrator: {dt: 2 ms}
solver: {modes: 1}
output: {stations: 4}
