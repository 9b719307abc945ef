# An existing span that fails on paper, and a record of one passage over it. The record is SIMULATED, not measured.
#   contactsim check cases/measured/bridge.yaml
#   contactsim identify cases/measured/simulated-passage.csv
#   contactsim fit cases/measured/bridge.yaml --record cases/measured/simulated-passage.csv \
#     --key bridge.frequency --key bridge.mass_per_length --key damping.ratio --key train.speed
#
# Look for: the fit finds the values that the record was made with, 7.2 Hz, 11 t/m, 2.1 % and 162 km/h.
title: An existing span of 18 m

bridge:
  spans: [18 m]
  frequency: 6.2 Hz            # from the drawings, which leave out the stiffness of the track and the parapets
  mass_per_length: 10 t/m

damping:
  ratio: 1.14 %                # the standard's lower bound for prestressed concrete at this span

train:                         # the train that was recorded: a locomotive and four coaches
  speed: 170 km/h              # from the timetable
  axles: [
    [0, 200 kN], [3, 200 kN], [11, 200 kN], [14, 200 kN],
    [19, 130 kN], [21.5, 130 kN], [36.5, 130 kN], [39, 130 kN],
    [44, 130 kN], [46.5, 130 kN], [61.5, 130 kN], [64, 130 kN],
    [69, 130 kN], [71.5, 130 kN], [86.5, 130 kN], [89, 130 kN],
    [94, 130 kN], [96.5, 130 kN], [111.5, 130 kN], [114, 130 kN]]

check:
  line_speed: 180 km/h

output:
  probes:                      # named as the record's channels are
    mid: {x: 9 m}
    side: {x: 5.4 m}
