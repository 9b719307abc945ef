bridge: {spans: [10 m], frequency: 8 Hz, mass_per_length: 10 t/m, section_modulus: 0.1 m^3}
damping: {type: modal, ratio: 2 %}
train: {axles: axles.csv, speed: 80 m/s, model: sprung, suspension: {unsprung_mass: 1.8 t, stiffness: 2 MN/m, damping: 50 kN*s/m}}
wheel: {shape: sphere, radius: 0.46 m}
contact: {law: hertz}
analysis: {type: passage, free_vibration: 0 s}
integrator: {dt: 1 ms}
solver: {modes: 1}
output: {stations: 0, pressure_frames: 1}
