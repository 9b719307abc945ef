"""The whole deck as one typed model. Validation and the JSON Schema both come from it."""

from typing import Annotated, Any, Literal

from pydantic import Field, Tag

from contactsim.deck import units
from contactsim.deck.fields import ByType, Section, Text, quantity
from contactsim.deck.sections.analysis import ANALYSES, AnalysisSection, Passage
from contactsim.deck.sections.beam import BeamSection
from contactsim.deck.sections.damping import DampingSection
from contactsim.deck.sections.matrices import MatricesSection
from contactsim.deck.sections.output import OutputSection
from contactsim.deck.sections.solver import IntegratorSection, SolverSection
from contactsim.deck.sections.train import TrainSection

BridgeSection = Annotated[
    Annotated[BeamSection, Tag("<beam>")] | Annotated[MatricesSection, Tag("<matrices>")], ByType(("beam", "matrices"))
]


class Sections(Section):
    """A contactsim deck. A bare number is SI, and any quantity may carry a unit."""

    format: Literal[1] = 1
    title: Text | None = None
    gravity: Annotated[float, quantity(units.ACCELERATION, "positive")] = 9.81
    analysis: AnalysisSection = Field(default_factory=Passage.model_construct)
    bridge: BridgeSection | None = None
    damping: DampingSection | None = None
    train: TrainSection | None = None
    solver: SolverSection = Field(default_factory=SolverSection.model_construct)
    integrator: IntegratorSection = Field(default_factory=IntegratorSection.model_construct)
    output: OutputSection = Field(default_factory=OutputSection.model_construct)


def json_schema() -> dict[str, Any]:
    """The schema for editors. It knows each key's form, but not the rules between keys or the units' dimensions."""
    schema = Sections.model_json_schema()
    properties = schema["properties"]
    properties["analysis"] = {"anyOf": [{"enum": list(ANALYSES)}, properties["analysis"]]}
    properties["structure"] = {**properties["bridge"], "description": "A second name for bridge"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_tidied(schema), "title": "contactsim deck"}


def _tidied(node: Any) -> Any:
    """Without the titles and null defaults that pydantic makes up."""
    if isinstance(node, list):
        return [_tidied(item) for item in node]
    if not isinstance(node, dict):
        return node
    made_up = ("title" if isinstance(node.get("title"), str) else "", "default" if node.get("default") is None else "")
    return {key: _tidied(value) for key, value in node.items() if key not in made_up}
