"""Structures: their matrices or modes, and the rows that say what a sensor reads.

`base.py` says what every structure offers, and `sensors.py` how places and quantities are named. Imports go down this
list only:

- `track/` and `frame/`, which both build on the beam's element;
- `beam/`, `damping.py` and `matrices.py`;
- `modal/`, which finds the modes of any structure;
- `statics.py`, `base.py`, `sensors.py` and `constraints.py`.
"""
