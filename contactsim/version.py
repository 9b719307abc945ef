"""The program's version, and that of the deck and result formats."""

VERSION = "0.1.0"
FORMAT = 1
