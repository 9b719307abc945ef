"""The report of an identification, which has a record in place of a case file."""

from contactsim.report.document.markup import Html, prose, section, table
from contactsim.report.document.pictures import plot, warnings
from contactsim.report.document.summary_tables import summary
from contactsim.report.document.title_block import program
from contactsim.results.layout import identified
from contactsim.results.result import Result

_METHOD = (
    "A sum of decaying oscillations is fitted by least squares to the free decay after each passage.",
    "The standard errors come from the noise near each mode, and from the scatter within and between the decays.",
    "They do not cover the logger's clock, the calibration of the sensors, or another season or a heavier train.",
    "Damping that is measured at a small amplitude need not hold at resonance.",
)


def identification_parts(result: Result, name: str) -> list[Html]:
    """The parts of the page. `name` is the result file's."""
    facts = [
        ["Program", program(result)],
        ["Record", result[identified.RECORD_NAME]],
        ["Digest of the record (SHA-256)", result[identified.RECORD_DIGEST]],
        ["Command", result[identified.COMMAND]],
        ["Result", name],
    ]
    return [
        section("Warnings", warnings(result)),
        section("Modes", summary(result)),
        section("Plots", plot(result, name, "identified")),
        section("Method and scope", prose(*_METHOD)),
        section("Origin", table([], facts, style="facts")),
    ]


def identification_footer(result: Result) -> str:
    """What ties a loose sheet to its record."""
    return f"{program(result)}, record {result[identified.RECORD_DIGEST][:12]}"
