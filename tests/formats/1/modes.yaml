bridge: {spans: [10 m], frequency: 8 Hz, mass_per_length: 10 t/m, section_modulus: 0.1 m^3}
damping: {type: modal, ratio: 2 %}
analysis: {type: modes, count: 2}
