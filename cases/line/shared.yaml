# What the invented bridges of bridges.csv share. It is no whole case file, since the rows give the bridges.
#   contactsim screen cases/line/bridges.csv --deck cases/line/shared.yaml
# Look for: the light composite and steel spans lead the list. Canal is the bridge of cases/design-check.yaml.
title: An invented line
check: {track: ballasted, maintenance: careful}
