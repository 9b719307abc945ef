"""Which module carries out which analysis."""

from importlib import import_module

from contactsim.analyses.study import Plan, Study


def prepare(study: Study) -> Plan:
    """Build and check the deck's analysis. Analysis `name` is the class `NamePlan` in the module `name`."""
    name = study.sections.analysis.type
    return getattr(import_module(f"contactsim.analyses.{name}"), f"{name.title()}Plan")(study)
