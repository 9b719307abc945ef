# contactsim check check.yaml --trains HSLM-A1 -o check.h5
bridge: {spans: [10 m], frequency: 8 Hz, mass_per_length: 10 t/m, section_modulus: 0.1 m^3}
damping: {type: modal, ratio: 2 %}
check: {line_speed: 123 km/h}
