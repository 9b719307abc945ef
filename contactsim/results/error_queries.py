"""Reading the estimated errors of a verified result."""

from urllib.parse import unquote

from contactsim.results import layout
from contactsim.results.result import Result

SETTING_WORDS = {
    layout.error.STEP: "time step",
    layout.error.MESH: "mesh",
    layout.error.RESIDUAL_MODES: "residual modes",
    layout.error.CONTACT_GRID: "contact grid",
    layout.error.SPEED_NUDGE: "speed nudge",
}


def verified_figures(result: Result) -> list[str]:
    """The paths of the figures that have an estimated error."""
    paths = [path for path in result if layout.error.GROUP.holds(path) and path != layout.error.MODE]
    return [layout.error.figure_of(path) for path in paths]


def verified_settings(result: Result) -> list[str]:
    """The settings whose share of the errors the result holds."""
    return [setting for setting in layout.error.SETTINGS if result.only(layout.error.SHARE(setting=setting).prefix)]


def figure_words(path: str) -> tuple[str, str]:
    """What a figure belongs to and what it is, as ("mid", "peak displacement") for a probe."""
    if path == layout.error.ENVELOPE_PEAK:
        return "all stations", "peak acceleration"
    *_, owner, name = path.split("/")
    return unquote(owner), name.replace("_", " ").replace("daf", "DAF")
