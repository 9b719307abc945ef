# Frøseth's section 5.9 on the 52 m beam: his freight train with its suspension, against its forces alone.
#   contactsim sweep cases/steel-span-sprung.yaml --speeds 60,80,100
#   contactsim sweep cases/steel-span-sprung.yaml --speeds 60,80,100 --set train.model=force
# Look for: the two agree away from resonance. At 100 m/s the suspension takes most of the resonance away.
title: Sprung masses against moving forces
bridge:
  spans: [52 m]
  frequency: 35.9 rad/s
  mass_per_length: 2500 kg/m
damping: {type: eurocode, construction: steel}
train: {name: froseth-2, model: sprung, speed: 100 m/s}    # it comes with its suspension
