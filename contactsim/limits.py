"""Sizes past which input is refused at once. docs/reference/deck.md lists them."""

DECK_BYTES = 16 * 2**20
TABLE_BYTES = 128 * 2**20
NESTING = 32
DECK_VALUES = 1_000_000
"""The values in a deck, counted with every YAML alias expanded."""

SPANS = 200
ELEMENTS_PER_SPAN = 5_000
DEGREES_OF_FREEDOM = 200_000
DENSE_DEGREES_OF_FREEDOM = 2_500
"""The degrees of freedom of a structure, in any analysis that needs all of its modes."""
MODES = 1_000
AXLES = 10_000
PROBES = 1_000

STEPS = 100_000_000
"""The time steps in one passage or one transient analysis."""
RANGE_VALUES = 100_000
"""Speeds of a sweep, or frequencies of a harmonic analysis."""
VARIANTS = 10_000
"""Combinations of the values of varied keys."""
MEMORY_BYTES = 2 * 2**30
"""The size of any one result, table of mode shapes or table of influence lines."""
OTHER_TRAINS = 20
"""The trains on a bridge besides the one that is run or swept."""
BRIDGES = 100_000
"""The rows of a table that is screened."""
RECORD_VALUES = 40_000_000
"""The samples of a measured record, times the columns that are read."""
