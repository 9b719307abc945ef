"""Warnings for a simplified theory of rolling contact that is used beyond its range."""

from contactsim.contact.tangential.base import CreepForces, RollingContact, TangentialLaw
from contactsim.contact.tangential.simplified import SimplifiedTheory
from contactsim.model.context import RunContext


def check_creep_forces(context: RunContext, law: TangentialLaw, contact: RollingContact, forces: CreepForces) -> None:
    """Warn of each doubt that the law has about the forces that it gave for this contact."""
    if isinstance(law, SimplifiedTheory):
        for topic, doubt in law.doubts(contact, forces).items():
            context.warn("contact.tangential", doubt, topic)
