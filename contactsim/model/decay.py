"""How fast a bridge's free vibration dies away."""

from contactsim.model.bridge_model import BridgeModel


def slowest_decay(bridge_model: BridgeModel) -> float:
    """The least ζω, in 1/s, among the kept modes. A track's mass slows it in proportion to the mass that it adds."""
    rate = float(-bridge_model.oscillators.poles.real.max())
    if bridge_model.track:
        track_mass = bridge_model.track.mass_on_bridge * bridge_model.bridge.length
        rate /= 1 + track_mass / bridge_model.bridge.total_mass
    return rate
