"""The report: one page of HTML that needs no other file, no network and no script."""

import base64
import html
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from contactsim.assessment.eurocode import LOWEST_SPEED
from contactsim.report.figures.canvas import encoded, house_style
from contactsim.report.figures.registry import KINDS, picture, suitable
from contactsim.report.figures.sketch import sketch
from contactsim.report.json_summary import criteria
from contactsim.report.selection import Choice, resolved_deck
from contactsim.report.sweep_selection import failure_note, sweep_axes
from contactsim.report.wording import as_stored, both_speeds, brief, counted, listing, spelt_out
from contactsim.results import layout
from contactsim.results.result import Result

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_VERDICTS = {"pass": "Passes", "fail": "Fails", "incomplete": "Incomplete, so nothing is proven"}
_MOST_ENTRIES = 12
_STYLE = """
@page { size: A4; margin: 16mm 15mm;
  @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif } }
body { font: 10pt/1.4 system-ui, sans-serif; color: #222; background: #fff; max-width: 190mm; margin: 2em auto;
  padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 17pt; margin: 0 0 .2em }
h2 { font-size: 12.5pt; border-bottom: 1px solid #bbb; margin: 1.4em 0 .5em; break-after: avoid }
h3 { font-size: 10.5pt; margin: 1em 0 .3em; break-after: avoid }
p, ul { margin: .4em 0 }
table { border-collapse: collapse; width: 100%; font-size: 9pt; margin: .5em 0 }
th, td { text-align: left; vertical-align: top; padding: .15em .8em .15em 0; border-bottom: 1px solid #e4e4e4 }
th, td:first-child { overflow-wrap: break-word }
.inputs { table-layout: fixed }
.inputs th:first-child { width: 36% }
tr, figure, li, .verdict { break-inside: avoid }
figure { margin: 1em 0 }
figcaption.name { font-weight: bold }
img { display: block; width: 100%; max-height: 205mm; object-fit: contain }
pre { font: 8pt/1.35 ui-monospace, "DejaVu Sans Mono", monospace; white-space: pre-wrap; margin: .5em 0 }
.quiet { color: #555; font-size: 9pt }
.verdict { border: 2px solid; padding: .5em .8em; font-size: 12pt; font-weight: bold }
.pass { color: #14662b }
.fail, .incomplete { color: #b3101c }
.warnings { border-left: 4px solid #d98a00; padding-left: 1.8em }
@media print { body { margin: 0; padding: 0; max-width: none } }
"""


def page(result: Result, name: str, summary: str) -> str:
    """The report as HTML. `name` is the result file's, and `summary` the text that its run printed."""
    title = " ".join(str(result.attrs.get("title", name)).split())
    origin = f"Analysis: {result.attrs['analysis']}. Case file: {result[layout.deck.NAME]}. Result: {name}."
    with house_style():
        sections = {
            "Verdict": _verdict(result),
            "Warnings": _warnings(result),
            "Model": _model(result),
            "Summary": _preformatted(summary),
            "Plots": "\n".join(_plots(result, name)),
            "Inputs": _inputs(result),
        }
    head = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{_tag('title', title)}\n<style>{_STYLE}</style>\n</head>\n<body>",
        _tag("h1", title),
        _tag("p", f"{origin} Computed by contactsim {result.attrs.get('version', '')}.", "quiet"),
    ]
    body = [f"<section>\n{_tag('h2', heading)}\n{part}\n</section>" for heading, part in sections.items() if part]
    return "\n".join([*head, *body, "</body>\n</html>\n"])


def _safe(text: Any) -> str:
    return html.escape(spelt_out(text))


def _tag(name: str, text: Any, style: str = "") -> str:
    """An element that holds only text."""
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{_safe(text)}</{name}>"


def _list(items: Iterable[str], style: str = "") -> str:
    return f'<ul class="{style}">' + "".join(_tag("li", item) for item in items) + "</ul>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]], style: str = "") -> str:
    head = "".join(_tag("th", heading) for heading in headings)
    body = "\n".join("<tr>" + "".join(_tag("td", cell) for cell in row) + "</tr>" for row in rows)
    return f'<table class="{style}"><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>'


def _preformatted(text: str) -> str:
    """The type shrinks until the widest row of a table, or the widest indented line, fits the paper."""
    lines = text.expandtabs(4).replace("\r\n", "\n").split("\n")
    widest = max((len(line) for line in lines if "  " in line), default=1)
    return f'<pre style="font-size: {np.clip(820 / widest, 5.5, 8):.1f}pt">' + "\n".join(map(_safe, lines)) + "</pre>"


def _image(figure: Figure, description: str) -> str:
    data = base64.b64encode(encoded(figure, "svg")).decode()
    return f'<img alt="{_safe(description)}" src="data:image/svg+xml;base64,{data}">'


def _verdict(result: Result) -> str:
    if "verdict" not in result.attrs:
        return _tag("p", "None: this result is not a design check. The command contactsim check gives a verdict.")
    verdict = result.attrs["verdict"]
    line_speed = result[layout.check.LINE_SPEED]
    lowest = result[layout.axes.SPEED][0]
    headline = f"{_VERDICTS[verdict]} for a line speed of {both_speeds(line_speed)}"
    if verdict == "pass" and min(line_speed, LOWEST_SPEED) < lowest * (1 - 1e-6):
        headline = f"Passes from {both_speeds(lowest)}. Lower speeds were not checked"
    fastest = result[layout.check.MAX_SPEED]
    highest_passing = result[layout.check.HIGHEST_SPEED]
    speeds = f"The check covers train speeds from {both_speeds(lowest)} to {both_speeds(fastest)}."
    if highest_passing:
        speeds += f" The highest train speed that passes is {both_speeds(highest_passing)}."
    else:
        speeds += " No speed is shown to pass."
    parts = [_tag("p", headline, f"verdict {verdict}"), _tag("p", speeds)]
    rows = [_criterion_row(criterion) for criterion in criteria(result)]
    headings = ["Criterion", "Value", "Limit", "Outcome", "Train", "Speed"]
    if len(result.get(layout.check.CASE, [])) > 1:
        for heading, entry in (
            ("Track", layout.check.GOVERNING_TRACK),
            ("Direction", layout.check.GOVERNING_DIRECTION),
        ):
            headings.append(heading)
            rows = [[*row, name] for row, name in zip(rows, result[entry], strict=True)]
    parts.append(_table(headings, rows))
    for heading, entry in (("Assumptions", layout.check.ASSUMPTIONS), ("Not checked", layout.check.NOT_CHECKED)):
        if entry in result:
            parts += [_tag("h3", heading), _list(result[entry])]
    return "\n".join(parts)


def _criterion_row(criterion: dict[str, Any]) -> list[str]:
    value = criterion["value"]
    limit = criterion["limit"]
    # As many digits as it takes to tell the value from its limit.
    digits = next((n for n in range(4, 17) if f"{value:.{n}g}" != f"{limit:.{n}g}"), 4)
    symbol = as_stored(criterion["unit"]).symbol
    figures = [f"{number:.{digits}g} {symbol}".rstrip() for number in (value, limit)]
    outcome = "passes" if criterion["passed"] else "FAILS"
    speed = both_speeds(criterion["governing_speed"])
    return [criterion["criterion"], *figures, outcome, criterion["governing_train"], speed]


def _warnings(result: Result) -> str:
    texts = [*failure_note(result, "missing from every figure below"), *result.warnings]
    return _list(texts, "warnings") if texts else _tag("p", "The run gave none.")


def _model(result: Result) -> str:
    if not (drawn := sketch(result)):
        return _tag("p", "The structure is given by large matrices, and has no geometry to draw.")
    figure, caption = drawn
    if varied := sweep_axes(result)[2:]:
        if layout.plan.OUTLINE in result:
            caption += f" The sweep varies {listing(varied)}. The outline, supports and tracks of the plan are those"
            caption += " of its first variant, and all else is as written in the case file."
        else:
            caption += f" It shows the case file as written, and the sweep varies {listing(varied)}."
    return f"<figure>{_image(figure, 'Sketch of the model')}{_tag('figcaption', caption, 'quiet')}</figure>"


def _plots(result: Result, name: str) -> Iterator[str]:
    # The sketch of the model shows the plan.
    kinds = [kind for kind in suitable(result) if kind != "plan"]
    for number, kind in enumerate(kinds, 1):
        caption = KINDS[kind].caption
        figure = picture({name: result}, kind, Choice(), headed=False)
        yield f"<figure>{_tag('figcaption', f'Figure {number}. {caption}', 'name')}{_image(figure, caption)}</figure>"


def _inputs(result: Result) -> str:
    parts = []
    if axes := sweep_axes(result):
        rows = [[as_stored(result.units(axis)).label(axis), _axis_values(result[axis])] for axis in axes]
        parts += [
            _tag("h3", "Swept, in place of the case file's own values"),
            _table(["Axis", "Values"], rows, "inputs"),
        ]
    parts.append(_tag("h3", "As resolved, with every default, in SI (m, kg, s, N, Pa, Hz, rad)"))
    parts.append(_table(["Key", "Value"], _flattened(resolved_deck(result)), "inputs"))
    parts += [_tag("h3", "As written"), _preformatted(result[layout.deck.WRITTEN])]
    if overrides := json.loads(result.get(layout.deck.OVERRIDES, "[]")):
        pairs = overrides.items() if isinstance(overrides, dict) else overrides
        rows = [[key, _inline(value)] for key, value in pairs]
        parts += [_tag("h3", "Changed for this run"), _table(["Key", "Value"], rows, "inputs")]
    if tables := result.group(layout.deck.TABLES):
        parts.append(_tag("p", f"Files read, which the result holds whole: {listing(tables, 100)}."))
    return "\n".join(parts)


def _axis_values(values: Any) -> str:
    if len(values) <= 2 * _MOST_ENTRIES or values.dtype.kind != "f":
        return listing(values, 200)
    return f"{len(values)} values from {values.min():.6g} to {values.max():.6g}"


def _flattened(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Rows down to the third level of keys. Long tables are only counted."""
    depth = len(key.split(".")) if key else 0
    if isinstance(value, dict) and (depth < 2 or (depth == 2 and _is_short_and_nested(list(value.values())))):
        for name, item in value.items():
            yield from _flattened(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and _is_short_and_nested(value):
        yield from ((f"{key}, entry {number}", _inline(item)) for number, item in enumerate(value, 1))
    elif value not in ([], {}):
        yield key, _inline(value)


def _is_short_and_nested(items: list[Any]) -> bool:
    return len(items) <= 2 * _MOST_ENTRIES and any(isinstance(item, dict) for item in items)


def _inline(value: Any, outer: bool = True) -> str:
    if not isinstance(value, dict | list):
        return json.dumps(value) if value is None or isinstance(value, bool) else brief(value)
    if len(value) > _MOST_ENTRIES:
        return f"({counted(len(value), 'item')}: see {layout.deck.RESOLVED} in the result)"
    if isinstance(value, list):
        return f"[{', '.join(_inline(item, False) for item in value)}]"
    text = ", ".join(f"{key}: {_inline(item, False)}" for key, item in value.items())
    return text if outer else f"{{{text}}}"
