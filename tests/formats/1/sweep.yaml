# contactsim sweep sweep.yaml --speeds 40,80 --trains axles.csv,HSLM-A1 --vary damping.ratio=1,2% -o sweep.h5
bridge: {spans: [10 m], frequency: 8 Hz, mass_per_length: 10 t/m, section_modulus: 0.1 m^3}
damping: {type: modal, ratio: 2 %}
