"""Sensors whose extremes a caller reads itself, so that nothing of them is stored in a result."""

from contactsim.outputs.base import Output, OutputSettings, PassageResponse
from contactsim.results.result import Result


class FurtherSensors(Output):
    """The sensors that stand in place of stations in the settings, if any do. `PassageSolver.extremes` reads them."""

    def __init__(self, settings: OutputSettings) -> None:
        super().__init__(settings)
        if isinstance(settings.envelopes, tuple):
            self.sensors = settings.envelopes

    def store(self, response: PassageResponse, result: Result) -> None:
        """Store nothing."""
