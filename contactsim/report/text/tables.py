"""Figures and tables as plain text."""

import re
from collections.abc import Sequence


def figure(value: float) -> str:
    """Four significant digits, without an exponent for any everyday size."""
    return f"{value:.0f}" if 999.95 <= abs(value) < 1e8 else f"{value:#.4g}" if value else "0"


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """Plain columns that are never cut or wrapped, the first `left` of them flush left. Headings may have two lines."""
    tiers = [heading.split("\n") for heading in headings]
    lines = [[[*tier, ""][level] for tier in tiers] for level in range(max(map(len, tiers)))]
    lines += [[harmless(cell).replace("\n", "\\n").replace("\t", "\\t") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(f"{cell:{'<' if i < left else '>'}{widths[i]}}" for i, cell in enumerate(line)).rstrip()
        for line in lines
    )


_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def harmless(text: str) -> str:
    """Text whose control characters are spelt out, so that a terminal cannot take them for commands."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
