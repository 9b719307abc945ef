"""The two wheels and the two rails of a wheelset, as the deck describes them."""

import numpy as np

from contactsim.contact.geometry import profiles
from contactsim.contact.geometry.wheelset import WheelsetGeometry
from contactsim.model.wheel_rail import ContactPair


class WheelsetPair(ContactPair):
    """The case file's wheel and rail, placed in a track by its gauge, with their mirror images on the right."""

    geometry: WheelsetGeometry

    def _seat(self) -> profiles.Seating:
        wheel = self._wheel_curve() + np.array([(self.surface.wheel_spacing or 0.0) / 2, 0.0])
        rail = self._rail_curve()
        if not wheel[:, 0].min() < rail[rail[:, 1].argmin(), 0] < wheel[:, 0].max():
            spans = [f"{1e3 * curve[:, 0].min():.4g} to {1e3 * curve[:, 0].max():.4g} mm" for curve in (wheel, rail)]
            found = f"the wheel, {spans[0]} from the middle, is not over the top of the rail, at {spans[1]}"
            raise self.context.deck.error("contact.surface.wheel_spacing", f"{found}: check this key and the gauge")
        self.geometry = WheelsetGeometry(wheel, rail, self.radius)
        return super()._seat()
