"""A slab in cylindrical bending and torsion, with closed-form modes, written as other programs write it."""

import numpy as np

SPAN = 20.0
WIDTH = 8.0
MASS = 20_000.0
"""Per length."""
FREQUENCIES = (4.0, 9.0, 16.0, 36.0)
_WAVES = (1, 1, 2, 3)
_TWISTS = (False, True, False, False)


def rises(x, y):
    """(place, mode), for a modal mass of 1 kg, with x from 0 and y from the centre line."""
    columns = []
    for waves, twists in zip(_WAVES, _TWISTS, strict=True):
        across = np.sqrt(12) * y / WIDTH if twists else 1.0
        columns.append(np.sin(waves * np.pi * x / SPAN) * across * np.sqrt(2 / (MASS * SPAN)))
    return np.column_stack(columns)


def grid(along=20, across=4, levels=(0.0,)):
    """Nodes (node, 3), and the elements' nodes from 0: quadrilaterals at one level, and bricks between several."""
    x = np.linspace(0, SPAN, along + 1)
    y = np.linspace(-WIDTH / 2, WIDTH / 2, across + 1)
    z, x, y = np.meshgrid(levels, x, y, indexing="ij")
    index = np.arange(x.size).reshape(x.shape)
    elements = np.stack([index[:, :-1, :-1], index[:, 1:, :-1], index[:, 1:, 1:], index[:, :-1, 1:]], axis=-1)
    if len(levels) > 1:
        elements = np.concatenate([elements[:-1], elements[1:]], axis=-1)
    return np.column_stack([x.ravel(), y.ravel(), z.ravel()]), elements.reshape(-1, elements.shape[-1]).tolist()


def upward(values):
    """Translations (node, 3, mode) that are vertical."""
    return np.stack([0 * values, 0 * values, values], axis=1)


def frd(nodes, elements, motion):
    def rows(values):
        return [f" -1{n:10d}" + "".join(f"{value:12.5E}" for value in row) for n, row in enumerate(values, 1)]

    lines = ["    1C", f"    2C{len(nodes):30d}{1:38d}", *rows(nodes), " -3", f"    3C{len(elements):30d}{1:38d}"]
    for number, element in enumerate(elements, 1):
        kind = {2: 11, 4: 9, 8: 1}[len(element)]
        lines += [f" -1{number:10d}{kind:5d}    0    1", " -2" + "".join(f"{node + 1:10d}" for node in element)]
    lines.append(" -3")
    for mode, frequency in enumerate(FREQUENCIES):
        lines.append(f"  100CL  101{frequency:12.8f}{len(nodes):12d}{2:22d}{mode + 1:5d}MODAL      1")
        lines += [" -4  DISP        4    1", " -5  D1          1    2    1    0", *rows(motion[..., mode]), " -3"]
    return "\n".join([*lines, " 9999", ""])


def universal(nodes, elements, motion, dataset=2414, modal_mass=1.0, factors=(1.0, 1.0)):
    def reals(values):
        return "".join(f"{value:13.5E}" for value in values)

    def integers(*values):
        return "".join(f"{value:10d}" for value in values)

    sets = {2411: [], 2412: []}
    if factors:
        sets[164] = ["         9user", "".join(f"{value:25.17E}" for value in (*factors, 1)).replace("E", "D"), "0.0"]
    for number, node in enumerate(nodes, 1):
        sets[2411] += [integers(number, 0, 0, 11), "".join(f"{value:25.16E}" for value in node).replace("E", "D")]
    for number, element in enumerate(elements, 1):
        sets[2412].append(integers(number, {2: 21, 4: 94, 8: 115}[len(element)], 1, 1, 7, len(element)))
        sets[2412] += [integers(0, 1, 1)] * (len(element) == 2) + [integers(*(node + 1 for node in element))]
    blocks = list(sets.items())
    for mode, frequency in enumerate(FREQUENCIES):
        rows = ["NONE"] * 5 + [integers(1, 2, 2, 8, 2, motion.shape[1])]
        if dataset == 55:
            rows += [integers(2, 4, 1, mode + 1), reals([frequency, modal_mass, 0, 0])]
        else:
            rows = [integers(mode + 1), "mode", integers(1), *rows, integers(0, 0, 1, 0, 0, mode + 1, 0, 0)]
            rows += [integers(0, 0), reals([0, frequency, 0, modal_mass, 0, 0]), reals([0] * 6)]
        for number, row in enumerate(motion[..., mode], 1):
            rows += [integers(number), reals(row)]
        blocks.append((dataset, rows))
    return "".join("\n".join(["    -1", f"{number:6d}", *rows, "    -1", ""]) for number, rows in blocks)
