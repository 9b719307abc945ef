"""Sizes past which input is refused at once. docs/deck.md lists them."""

DECK_BYTES = 16 * 2**20
TABLE_BYTES = 128 * 2**20
NESTING = 32
DECK_VALUES = 1_000_000
"""Counted with every alias expanded."""

SPANS = 200
ELEMENTS_PER_SPAN = 5_000
DEGREES_OF_FREEDOM = 200_000
DENSE_DEGREES_OF_FREEDOM = 2_500
"""For whatever needs every mode of a structure."""
MODES = 1_000
AXLES = 10_000
PROBES = 1_000

STEPS = 100_000_000
"""In one passage or transient."""
RANGE_VALUES = 100_000
"""Speeds of a sweep, or frequencies of a harmonic analysis."""
VARIANTS = 10_000
"""Combinations of the values of varied keys."""
MEMORY_BYTES = 2 * 2**30
"""For any one result, table of mode shapes or table of influence lines."""
