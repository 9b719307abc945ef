# Frøseth's 52 m truss as a beam, under both trains of his study.
#   contactsim run cases/steel-span-two-trains.yaml
#   contactsim sweep cases/steel-span-two-trains.yaml --speeds 20:140:2.5 --trains froseth
# Look for: the freight train's 17.8 m wagons resonate near 101.7 m/s, with a DAF2 of 1.87. The other train barely does.
title: A 52 m steel span under a passenger and a freight train
bridge:
  spans: [52 m]
  frequency: 35.9 rad/s
  mass_per_length: 2500 kg/m     # with the track
damping: {type: eurocode, construction: steel}
train: {name: froseth-2, speed: 100 m/s}
