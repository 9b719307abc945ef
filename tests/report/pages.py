"""Helpers to read a report."""

import html
import re


def rows(page):
    """The text in the cells of each row of every table."""
    found = []
    for row in re.findall(r"<tr\b.*?</tr>", page, re.DOTALL):
        cells = re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", row, re.DOTALL)
        found.append([" ".join(html.unescape(cell).split()) for cell in cells])
    return found


def headings(page):
    return re.findall(r"<h2>(.*?)</h2>", page)


def inputs(page):
    """The value of each input, by its key."""
    return {row[2]: row[1] for row in rows(page) if len(row) == 3}
