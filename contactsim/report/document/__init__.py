"""The parts of the report: its markup, its tables of inputs, and the sections of a calculation document."""
