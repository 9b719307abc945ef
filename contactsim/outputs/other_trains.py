"""The axles and the motion of the trains that share the bridge with the one that is run or swept."""

from contactsim.model.timetable import Timetable
from contactsim.results import layout
from contactsim.results.result import Result


def store_other_trains(timetable: Timetable, result: Result) -> None:
    """Store each of the other trains under its number, which counts from 1 in the order of the deck."""
    paths = layout.other_trains
    for index, (train, _, motion) in enumerate(timetable.others, 1):
        number = str(index)
        paths.SPEED(number=number).store(result, motion.speed)
        paths.ACCELERATION(number=number).store(result, motion.acceleration)
        paths.DELAY(number=number).store(result, motion.delay)
        paths.AXLE(number=number).store_count(result, len(train.loads))
        paths.POSITION(number=number).store(result, train.positions)
        paths.LOAD(number=number).store(result, train.loads)
