"""The load models moved along an influence line in small steps. Nothing here comes from the package."""

import numpy as np

CELL = 0.001
"""In m. The line is sampled at the middle of each cell."""


def placed(name, influence, length):
    """The least and the greatest effect of a model, where `influence(x)` is the effect of 1 N downwards."""
    x = (np.arange(round(length / CELL)) + 0.5) * CELL
    line = np.pad(influence(x), round(60 / CELL))
    return np.array([-_greatest(name, np.maximum(-line, 0)), _greatest(name, np.maximum(line, 0))])


def _greatest(name, adverse):
    area = CELL * (adverse.cumsum() - adverse / 2)
    count = len(adverse) - round(58 / CELL)

    def ahead(values, distance):
        return values[round(distance / CELL) :][:count]

    def between(start, end):
        return ahead(area, end) - ahead(area, start)

    if name == "SW/0":
        return 133e3 * (between(0, 15) + between(20.3, 35.3)).max()
    if name == "SW/2":
        return 150e3 * (between(0, 25) + between(32, 57)).max()
    axles = sum(ahead(adverse, 0.8 + 1.6 * number) for number in range(4))
    return (250e3 * axles + 80e3 * (area[-1] - between(0, 6.4))).max()
