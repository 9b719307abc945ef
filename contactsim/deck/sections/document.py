"""The section `document`: what the title block of a report says."""

from pydantic import Field

from contactsim.deck.fields import Section, Text


class DocumentSection(Section):
    """The title block of the report. It changes no result, and a key that is left out gives a box to fill in."""

    project: Text | None = None
    reference: Text | None = Field(None, description="The number and revision of the calculation")
    author: Text | None = None
    checker: Text | None = None
    date: Text | None = Field(None, description="Printed as it is written")
