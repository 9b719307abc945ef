"""Which module builds which kind of bridge."""

from importlib import import_module

from contactsim.analyses.bridge import Bridge
from contactsim.analyses.study import Study

_KEYS_THAT_SET_EI = {"mass_per_length", "spans", "supports", "GA", "rotary_inertia"}


def build_bridge(study: Study) -> Bridge:
    """A bridge of type `name` is the class `NameBridge` in the module `name_bridge`."""
    section = study.sections.bridge
    assert section is not None
    _warn_of_changed_stiffness(study)
    module = import_module(f"contactsim.analyses.{section.type}_bridge")
    return getattr(module, f"{section.type.title()}Bridge")(study, section)


def _warn_of_changed_stiffness(study: Study) -> None:
    """A beam that is given by its frequency takes whatever EI gives that, so an option may change EI unnoticed."""
    if not getattr(study.sections.bridge, "frequency", None):
        return
    options = study.deck.source.options
    changed = {path[1]: option for path, option in options.items() if path[0] in ("bridge", "structure") and path[1:]}
    if "frequency" in changed:
        return
    for key in sorted(changed.keys() & _KEYS_THAT_SET_EI):
        message = (
            f"{changed[key]} changes bridge.{key}, but the frequency stays as written, so EI changes too. "
            "To keep the stiffness, give EI in place of frequency: contactsim validate shows its value"
        )
        study.warn("bridge.frequency", message, "stiffness follows frequency")
