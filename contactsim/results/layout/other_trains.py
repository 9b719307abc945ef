"""The trains that share the bridge with the one that is run or swept."""

from contactsim.results.layout.entry import Counter, Entry, Group

GROUP = Group("/other_trains", "The other trains, numbered from 1 in the order of the case file.")

SPEED = Entry("/other_trains/{number}/speed", "m/s", (), "The train's speed at its own time 0.")
ACCELERATION = Entry("/other_trains/{number}/acceleration", "m/s^2", (), "Its acceleration, negative if it brakes.")
DELAY = Entry("/other_trains/{number}/delay", "s", (), "The time that is 0 for this train.")
AXLE = Counter("/other_trains/{number}/axle", "The number of each axle, from the front.")
POSITION = Entry("/other_trains/{number}/position", "m", ("axle",), "The distance of each axle behind the leading one.")
LOAD = Entry("/other_trains/{number}/load", "N", ("axle",), "The static load of each axle.")
