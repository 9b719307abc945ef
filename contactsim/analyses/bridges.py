"""Which module builds which kind of bridge."""

from importlib import import_module

from contactsim.analyses.bridge import Bridge
from contactsim.analyses.study import Study


def build_bridge(study: Study) -> Bridge:
    """A bridge of type `name` is the class `NameBridge` in the module `name_bridge`."""
    section = study.sections.bridge
    assert section is not None
    module = import_module(f"contactsim.analyses.{section.type}_bridge")
    return getattr(module, f"{section.type.title()}Bridge")(study, section)
