"""HTML in which a user's text stays text, and the style that prints it on A4."""

import base64
import html
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from matplotlib.figure import Figure

from contactsim.report.figures.canvas import encoded
from contactsim.report.wording import spelt_out

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_MOST_UNBROKEN_ROWS = 14
_MOST_WIDE_COLUMNS = 9
_LONGEST_WORD = 24
_LONGEST_UNBROKEN = 10
_STYLE = """
@page { size: A4; margin: 16mm 15mm;
  @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif } }
body { font: 9.5pt/1.4 system-ui, sans-serif; color: #222; background: #fff; max-width: 180mm; margin: 2em auto;
  padding: 0 1em; overflow-wrap: anywhere; counter-reset: section figure; print-color-adjust: exact }
h1 { font-size: 17pt; line-height: 1.2; margin: 0 0 .3em }
h2 { font-size: 12.5pt; border-bottom: 1px solid #888; margin: 1.3em 0 .5em; break-after: avoid }
h2::before { counter-increment: section; content: counter(section); margin-right: .7em }
h3 { font-size: 10pt; margin: 1em 0 .3em; break-after: avoid }
p, ul { margin: .4em 0 }
p:has(+ table), p:has(+ figure) { break-after: avoid }
ul { padding-left: 1.4em }
table { border-collapse: collapse; width: 100%; font-size: 8.5pt; line-height: 1.3; margin: .5em 0 .8em }
th, td { text-align: left; vertical-align: top; padding: .2em .45em; border-bottom: 1px solid #ddd;
  overflow-wrap: break-word }
th { background: #eef1f4; vertical-align: bottom; white-space: pre-line }
.number { text-align: right; font-variant-numeric: tabular-nums }
td.number, td.whole { white-space: nowrap }
td.long, th.long { overflow-wrap: anywhere; white-space: normal }
table.wide { font-size: 7pt }
table.wide th, table.wide td { padding: .2em .3em }
tr, figure, li, p, table.short { break-inside: avoid }
tr.exceeded td { color: #b3101c; font-weight: bold }
tr.governs td { font-weight: bold }
tr.group td { font-weight: bold; padding-top: .5em }
tr.group { break-after: avoid }
.inputs, .title-block { table-layout: fixed }
.inputs th:first-child { width: 38% }
.inputs th:nth-child(3) { width: 28% }
.inputs td:nth-child(3) { color: #666; font-size: 7.5pt }
.title-block td { border: 1px solid #888; height: 1.9em; vertical-align: middle }
.title-block td:nth-child(odd) { width: 13%; background: #eef1f4 }
.facts td:first-child { width: 28% }
.ticks td:last-child::before { content: ""; display: block; width: 1em; height: 1em; border: 1px solid; margin: auto }
figure { margin: .8em 0 }
figcaption { font-size: 8.5pt; color: #444 }
figcaption::before { counter-increment: figure; content: "Figure " counter(figure) ". "; font-weight: bold }
img { display: block; width: 100%; max-height: 205mm; object-fit: contain }
pre { font: 8pt/1.35 ui-monospace, "DejaVu Sans Mono", monospace; white-space: pre-wrap; margin: .5em 0 }
.quiet { color: #555; font-size: 8.5pt }
.verdict { border: 2px solid; padding: .5em .8em; font-size: 12pt; font-weight: bold }
.pass { color: #14662b }
.fail, .incomplete { color: #b3101c }
.warnings { border-left: 4px solid #d98a00; padding-left: 1.8em }
@media print { body { margin: 0; padding: 0; max-width: none } details:not([open]) { display: none } }
"""


class Html(str):
    """Text that is markup already. The functions of this module escape any other text that they are given."""


class StyledRow(list[Any]):
    """The cells of a table's row that has a `style`: "exceeded", "governs", or "group" for a heading in one cell."""

    def __init__(self, cells: Iterable[Any], style: str = "") -> None:
        super().__init__(cells)
        self.style = style


def markup(content: Any) -> Html:
    """Markup as it is, and anything else as text that can do nothing."""
    if isinstance(content, Html):
        return content
    return Html(html.escape(spelt_out(content)))


def joined(parts: Iterable[Any], separator: str = "\n") -> Html:
    """The parts one after another, without those that are empty."""
    return Html(separator.join(markup(part) for part in parts if part))


def tag(name: str, content: Any, style: str = "") -> Html:
    """An element, with the class `style` if there is one."""
    opening = name
    if style:
        opening += f' class="{markup(style)}"'
    return Html(f"<{opening}>{markup(content)}</{name}>")


def prose(*sentences: str, style: str = "") -> Html:
    """A paragraph of those sentences that are not empty, or nothing if all are."""
    text = " ".join(filter(None, sentences))
    if not text:
        return Html()
    return tag("p", text, style)


def items(texts: Iterable[str], style: str = "") -> Html:
    """A list with bullets."""
    return tag("ul", joined(tag("li", text) for text in texts), style)


def lines(text: str) -> Html:
    """Text that keeps its line breaks."""
    return Html("\n".join(map(markup, text.replace("\r\n", "\n").split("\n"))))


def table(
    headings: Sequence[str], rows: Iterable[Sequence[Any]], numbers: Collection[int] = (), style: str = ""
) -> Html:
    """A table whose columns `numbers`, counted from 0, are flush right. A heading may have a second line.

    A short table is kept on one page, and a long one repeats its headings on each.
    """
    body = [_row(row, numbers, len(headings)) for row in rows]
    styles = [style]
    if len(body) <= _MOST_UNBROKEN_ROWS:
        styles.append("short")
    if len(headings) > _MOST_WIDE_COLUMNS:
        styles.append("wide")
    parts = []
    if headings:
        cells = [_cell("th", lines(heading), column in numbers) for column, heading in enumerate(headings)]
        parts.append(tag("thead", tag("tr", joined(cells, ""))))
    parts.append(tag("tbody", joined(body)))
    return tag("table", joined(parts), " ".join(styles).strip())


def _row(row: Sequence[Any], numbers: Collection[int], columns: int) -> Html:
    style = getattr(row, "style", "")
    if style == "group":
        return tag("tr", Html(f'<td colspan="{columns}">{markup(row[0])}</td>'), style)
    cells = [_cell("td", cell, column in numbers) for column, cell in enumerate(row)]
    return tag("tr", joined(cells, ""), style)


def _cell(name: str, content: Any, is_number: bool) -> Html:
    """A cell with a very long word may break anywhere, so that no name pushes its table off the paper.

    A short name such as HSLM-A1 does not break at its hyphen.
    """
    styles = []
    if is_number:
        styles.append("number")
    if any(len(word) > _LONGEST_WORD for word in str(content).split()):
        styles.append("long")
    elif "-" in str(content) and len(str(content)) <= _LONGEST_UNBROKEN:
        styles.append("whole")
    return tag(name, content, " ".join(styles))


def image(figure: Figure, description: str, caption: str = "") -> Html:
    """A numbered figure that is held in the page. Its caption is the `description`, unless another is given."""
    data = base64.b64encode(encoded(figure, "svg")).decode()
    picture = Html(f'<img alt="{markup(description)}" src="data:image/svg+xml;base64,{data}">')
    return tag("figure", joined([picture, tag("figcaption", caption or description)]))


def section(heading: str, *parts: Html) -> Html:
    """A numbered section, or nothing if all of its parts are empty."""
    if not any(parts):
        return Html()
    return tag("section", joined([tag("h2", heading), *parts]))


def subsection(heading: str, *parts: Html) -> Html:
    """Parts under a small heading, or nothing if all of them are empty."""
    if not any(parts):
        return Html()
    return joined([tag("h3", heading), *parts])


def whole_page(title: str, parts: Iterable[Html], footer: str = "") -> str:
    """A page that needs no other file, no network and no script. The `footer` is printed on every sheet."""
    # Every character is written by its number, so that none can end the string or the style.
    footer_text = "".join(f"\\{ord(character):06x}" for character in spelt_out(footer))
    footer_style = f'@page {{ @bottom-left {{ content: "{footer_text}"; font: 8pt sans-serif }} }}'
    head = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        tag("title", title),
        f"<style>{_STYLE}{footer_style}</style>\n</head>\n<body>",
    ]
    return "\n".join([*head, tag("h1", title), joined(parts), "</body>\n</html>\n"])
