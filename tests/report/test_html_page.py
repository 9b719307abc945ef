"""The report, as text and in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from contactsim.report.figures import canvas
from contactsim.report.figures.sketch import sketch
from contactsim.report.html_page import page
from contactsim.report.wording import spelt_out
from contactsim.results.hdf5 import write_result
from tests.report.pages import rows
from tests.report.samples import HOSTILE, sample

_CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
_QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
_QUIET += " --disable-component-update --disable-sync"
# The report allows no script of its own, so a second page looks into it.
_INSPECTOR = """<iframe src="report.html" width="700" height="900"></iframe><pre id="found"></pre><script>
onload = () => {
  const page = frames[0].document, root = page.documentElement;
  found.textContent = JSON.stringify({
    title: page.querySelector("h1").textContent,
    headings: [...page.querySelectorAll("h2")].map(each => each.textContent),
    warnings: [...page.querySelectorAll(".warnings li")].map(each => each.textContent),
    images: [...page.images].map(each => [each.src.slice(0, 5), each.naturalWidth > 0]),
    active: page.querySelectorAll("script, link, a, iframe, [onerror]").length,
    overflow: root.scrollWidth - root.clientWidth,
  });
};
</script>"""


@pytest.mark.parametrize(
    ("name", "caption", "text"),
    [
        ("passage", "A beam of 1 span, with its probes in red. Below it, the train's 6 axles.", "20 m"),
        ("complex", "A beam of 1 span", "elastic"),
        ("imported", "1 imported mode", "10 m"),
        ("frame", "3 nodes and 2 members, 6 × 3 × 2 m", "z"),
        ("rocker", "Degrees of freedom", "2"),
        ("indentation", "The wheel and the surface", "surface: crown of radius 0.3 m"),
    ],
)
def test_each_model_has_a_sketch(name, caption, text):
    with canvas.house_style():
        figure, words = sketch(sample(name))
    assert caption in words
    assert text in [each.get_text() for each in figure.axes[0].texts]


def test_the_page_lists_the_inputs_with_their_defaults():
    text = page(sample("frame"), "frame.h5")
    assert ["Acceleration of gravity", "9.81 m/s²", "gravity"] in rows(text)
    assert ["Materials, steel: Young's modulus E", "200 GPa", "bridge.materials.steel.E"] in rows(text)
    assert ["Materials, steel: Poisson's ratio ν", "0.3", "bridge.materials.steel.nu"] in rows(text)
    assert "not a design check" in text
    assert re.findall(r'<img alt="(.*?)"', text) == ["Sketch of the model", "Mode shapes"]


@pytest.mark.skipif(_CHROMIUM is None, reason="there is no Chromium on PATH")
def test_the_report_shows_and_prints_in_chromium(command, tmp_path):
    write_result(sample("hostile"), tmp_path / "hostile.h5")
    assert command("report", "hostile.h5", "-o", "report.html").status == 0
    (tmp_path / "inspector.html").write_text(_INSPECTOR)
    browser = [_CHROMIUM, *_QUIET.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    browser += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)

    def visit(name, *options):
        arguments = [*browser, *options, (tmp_path / name).as_uri()]
        return subprocess.run(arguments, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout

    document = visit("inspector.html", "--allow-file-access-from-files", "--dump-dom")
    assert json.loads(html.unescape(re.search(r'<pre id="found">(.*?)</pre>', document)[1])) == {
        "title": spelt_out(HOSTILE),
        "headings": ["Warnings", "Model", "Summary", "Plots", "Inputs", "Record"],
        "warnings": sample("hostile").warnings,
        "images": [["data:", True]] * 4,
        "active": 0,
        "overflow": 0,
    }
    visit("report.html", "--print-to-pdf=report.pdf")
    sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", (tmp_path / "report.pdf").read_bytes())
    assert 3 <= len(sheets) <= 7
    assert all(abs(int(width) - 595) <= 1 and abs(int(height) - 842) <= 1 for width, height in sheets)


def test_the_page_of_a_check_gives_each_assumption_once(command, tmp_path):
    command("init")
    command("check", "--line-speed", "130km/h", "--trains", "HSLM-A1")
    assert command("report", "case-check.h5").status == 0
    assert (tmp_path / "case-check.html").read_text(encoding="utf-8").count("Track defects:") == 1
