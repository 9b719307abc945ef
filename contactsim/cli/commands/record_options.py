"""The options that say how to read a measured record, which every command that reads one takes."""

import functools
from collections.abc import Callable
from typing import Any

import click

_OPTIONS = (
    click.option("--sample-rate", type=float, metavar="HZ", help="Samples per second, for a record without times."),
    click.option(
        "--unit",
        "record_units",
        multiple=True,
        metavar="[NAME=]UNIT",
        help="The unit of a record's channel, or of all that have none.",
    ),
    click.option(
        "--channel",
        "record_channels",
        multiple=True,
        metavar="NAME[=PROBE]",
        help="Read only these channels of a record. NAME=PROBE also renames one.",
    ),
    click.option("--invert", multiple=True, metavar="NAME", help="Change the sign of this channel of a record."),
    click.option("--sheet", metavar="NAME", help="The sheet, MAT variable or TDMS group that holds the record."),
    click.option("--window", type=(float, float), metavar="FROM TO", help="Read only these seconds of a record."),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy", "ymd"]),
        help="The order of day, month and year in a record's dates.",
    ),
)


def record_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options to a command, which receives them together as `reading`, a `RecordOptions`."""

    @functools.wraps(command)
    def with_reading(*arguments: Any, **options: Any) -> Any:
        from contactsim.deck.readers.measurements import RecordOptions

        reading = RecordOptions(
            sample_rate=options.pop("sample_rate"),
            units=options.pop("record_units"),
            channels=options.pop("record_channels"),
            sheet=options.pop("sheet"),
            window=options.pop("window"),
            date_order=options.pop("date_order"),
            inverted=options.pop("invert"),
        )
        return command(*arguments, reading=reading, **options)

    for option in reversed(_OPTIONS):
        with_reading = option(with_reading)
    return with_reading
